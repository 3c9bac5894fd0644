//! The several pictures of one design, and their names.
//!
//! A picture's name is its design's stem and then a *suffix*: `@` and its code or seed, if there
//! are several, and `@name=value` for each swept variable. An `@` in the stem is doubled, and a
//! part holds none, so no two pictures get one name.

use std::sync::Arc;

use super::names::folded;
use crate::api::design::Design;
use crate::api::settings::table::Settings;
use crate::api::sweep::Sweep;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::file_safe;
use crate::random::{Chance, Seed, Variation};

/// What stands after the `@` in the name of a contact sheet.
pub(crate) const SHEET: &str = "contact-sheet";

/// How many pictures are picked near one, unless that is said.
const PICKED_NEAR: usize = 12;

/// Which pictures a gallery or a suite has of each design. The default is one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// These variations, in place of the one in the options.
    pub codes: Vec<Variation>,
    /// Or these seeds.
    pub seeds: Vec<Seed>,
    /// Or so many, counting up from the options' variation or seed; 1 by default.
    pub variations: u32,
    /// Each applies to the designs that define its variable. Several make a grid.
    pub sweeps: Vec<Sweep>,
    /// Of all those pictures, keep so many that differ most.
    pub pick: Option<u32>,
    /// Or pick those most like the picture of this code, or of this seed if the series has seeds.
    pub near: Option<String>,
    /// Keep only the pictures in which each of these shapes is drawn.
    pub with: Vec<String>,
    /// And in which none of these is.
    pub without: Vec<String>,
    /// The indexes of the pictures that are kept, once they have been chosen.
    pub(crate) chosen: Option<Arc<[usize]>>,
}

impl Default for Series {
    fn default() -> Self {
        Self {
            codes: Vec::new(),
            seeds: Vec::new(),
            variations: 1,
            sweeps: Vec::new(),
            pick: None,
            near: None,
            with: Vec::new(),
            without: Vec::new(),
            chosen: None,
        }
    }
}

/// One picture of a series.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub chance: Chance,
    /// The swept values, as definitions.
    pub definitions: Vec<String>,
    /// Its code or seed and each swept value, as people read them.
    pub labels: Vec<String>,
    pub suffix: String,
}

fn wrong(message: impl Into<String>) -> Error {
    Error::plain(ErrorKind::Options, message)
}

/// The first item that an earlier one equals.
fn repeated<T: Eq + std::hash::Hash + Copy>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut seen = std::collections::HashSet::new();
    items.into_iter().find(|&item| !seen.insert(item))
}

impl Series {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        if self.variations == 0 {
            return Err(wrong("there must be at least one variation"));
        }
        if self.pick == Some(0) {
            return Err(wrong("at least one picture must be picked"));
        }
        if let Some(shape) = self.with.iter().find(|shape| self.without.contains(shape)) {
            return Err(wrong(format!("no picture is both with and without `{shape}`")));
        }
        if !self.codes.is_empty() && !self.seeds.is_empty() {
            return Err(wrong("a series has variation codes or seeds, and not both"));
        }
        if self.variations > 1 && self.listed() > 0 {
            return Err(wrong("a list of variation codes or seeds cannot also be counted up")
                .advise("leave out {variations}, or give one code or seed"));
        }
        if let Some(seed) = repeated(&self.seeds) {
            return Err(wrong(format!("the seed {:?} is listed twice", seed.as_str())));
        }
        let parts: Vec<_> = self.seeds.iter().map(|own| folded(&name_part(own.as_str()))).collect();
        if let Some(part) = repeated(&parts) {
            let message = format!(
                "two seeds differ from `{part}` only in letter case or in the form of an accent, so \
                 their pictures would share a file on some disks"
            );
            return Err(wrong(message).hint("choose another seed, or give each a work of its own"));
        }
        if let Some(code) = repeated(&self.codes) {
            return Err(wrong(format!("the variation {code} is listed twice")));
        }
        let name = repeated(self.sweeps.iter().map(|sweep| &sweep.name));
        name.map_or(Ok(()), |name| Err(wrong(format!("`{name}` is swept twice"))))
    }

    /// The same series with only the sweeps of variables that a design defines.
    pub(crate) fn of(&self, design: &Design) -> Self {
        let variables = design.variables();
        let mut own = self.clone();
        own.sweeps.retain(|sweep| variables.iter().any(|variable| variable.name == sweep.name));
        own
    }

    /// Fails if a sweep is in the series of no design. A design that does not load may be the one
    /// that was meant, so the error then holds its mistakes.
    pub(crate) fn check_sweeps(&self, designs: &[Result<&Self, &Error>]) -> Result<(), Error> {
        let is_used = |sweep: &&Sweep| {
            designs.iter().flatten().flat_map(|own| &own.sweeps).any(|own| own.name == sweep.name)
        };
        let Some(unused) = self.sweeps.iter().find(|sweep| !is_used(sweep)) else { return Ok(()) };
        let error =
            wrong(format!("no design defines a global variable `{}` to sweep", unused.name));
        let all = std::iter::once(&error).chain(designs.iter().filter_map(|design| design.err()));
        Err(Error::new(ErrorKind::Options, all.flat_map(Error::diagnostics).cloned().collect()))
    }

    /// Whether it keeps only some of its pictures.
    pub(crate) fn chooses(&self) -> bool {
        self.picks().is_some() || !self.with.is_empty() || !self.without.is_empty()
    }

    /// How many pictures it picks by their looks, if it does.
    pub(crate) fn picks(&self) -> Option<usize> {
        self.pick.map(|count| count as usize).or(self.near.as_ref().map(|_| PICKED_NEAR))
    }

    /// The code or the seed that it picks near, if it does. `first` is where it starts to count.
    pub(crate) fn target(&self, first: &Chance) -> Result<Option<Chance>, Error> {
        let Some(near) = &self.near else { return Ok(None) };
        if !self.seeds.is_empty() || (self.codes.is_empty() && matches!(first, Chance::Seed(_))) {
            return Ok(Some(Seed::new(near.as_str()).into()));
        }
        let code = near.trim().parse::<Variation>().map_err(|_| {
            wrong(format!("`{}` is no variation code to be near", near.escape_debug()))
                .advise("to pick among seeds, give the first with {seed}")
        })?;
        Ok(Some(code.into()))
    }

    /// How many codes or seeds it lists.
    pub(crate) fn listed(&self) -> usize {
        self.codes.len() + self.seeds.len()
    }

    /// How many codes or seeds it has.
    pub(crate) fn chances(&self) -> usize {
        self.listed().max(self.variations as usize)
    }

    /// How many pictures it has.
    pub(crate) fn count(&self) -> usize {
        self.chosen.as_ref().map_or_else(|| self.candidates(), |chosen| chosen.len())
    }

    /// How many pictures it has before any are chosen.
    pub(crate) fn candidates(&self) -> usize {
        let counts = self.sweeps.iter().map(|sweep| sweep.values.len());
        counts.fold(self.chances(), usize::saturating_mul)
    }

    /// Its picture with this index.
    pub(crate) fn variant(&self, index: usize, first: &Chance) -> Variant {
        self.candidate(self.chosen.as_ref().map_or(index, |chosen| chosen[index]), first)
    }

    /// The picture with this index before any are chosen. The last sweep changes fastest, and the
    /// variation slowest.
    pub(crate) fn candidate(&self, mut index: usize, first: &Chance) -> Variant {
        let mut definitions = Vec::new();
        let mut labels = Vec::new();
        for sweep in self.sweeps.iter().rev() {
            let value = &sweep.values[index % sweep.values.len()];
            definitions.insert(0, format!("{}={value}", sweep.name));
            labels.insert(0, format!("{}={}", sweep.name, sweep.label(value)));
            index /= sweep.values.len();
        }
        let code = self.codes.get(index).map(|&code| code.into());
        let listed = code.or_else(|| self.seeds.get(index).map(|seed| seed.clone().into()));
        let chance = listed.unwrap_or_else(|| first.offset(index as i64));
        labels.insert(0, chance.to_string());
        let named = labels.iter().take(usize::from(self.chances() > 1)).map(|own| name_part(own));
        let parts = named.chain(definitions.iter().map(|own| definition_part(own)));
        let suffix = parts.map(|part| format!("@{part}")).collect();
        Variant { chance, definitions, labels, suffix }
    }

    /// The flags that ask for it.
    pub(crate) fn flags(&self) -> Vec<String> {
        let settings = Settings {
            variation: Some(self.codes.clone()).filter(|codes| !codes.is_empty()),
            seed: Some(self.seeds.clone()),
            variations: Some(self.variations).filter(|&count| count > 1),
            sweep: Some(self.sweeps.clone()),
            pick: self.pick,
            near: self.near.clone(),
            with: Some(self.with.clone()),
            without: Some(self.without.clone()),
            ..Settings::default()
        };
        settings.flags()
    }
}

impl Settings {
    /// The pictures that it asks for of each design.
    pub fn series(&self) -> Series {
        fn several<T: Clone>(list: &Option<Vec<T>>) -> Vec<T> {
            list.clone().filter(|list| list.len() > 1).unwrap_or_default()
        }
        Series {
            codes: several(&self.variation),
            seeds: several(&self.seed),
            variations: self.variations.unwrap_or(1),
            sweeps: self.sweep.clone().unwrap_or_default(),
            pick: self.pick,
            near: self.near.clone(),
            with: self.with.clone().unwrap_or_default(),
            without: self.without.clone().unwrap_or_default(),
            chosen: None,
        }
    }
}

/// A code, seed or swept value as part of a file's name. It is never empty, and never that of a
/// contact sheet.
pub(crate) fn name_part(part: &str) -> String {
    match part {
        "" => "~".to_owned(),
        _ if part.to_lowercase() == SHEET => part.replace('-', "~2d~"),
        _ => file_safe(part),
    }
}

/// A swept definition as part of a file's name. A colour loses its `#`, which would end a link.
pub(crate) fn definition_part(definition: &str) -> String {
    name_part(&definition.replacen("=#", "=", 1))
}

/// A path without its extension, cut where the suffix of its last part starts.
pub(crate) fn split_suffix(path: &str) -> (&str, &str) {
    let start = path.rfind('/').map_or(0, |slash| slash + 1);
    let single = path[start..].replace("@@", "__").find('@');
    path.split_at(single.map_or(path.len(), |at| start + at))
}

/// Whether a path is that of a contact sheet, or of a further page of one.
pub(crate) fn is_sheet(path: &str) -> bool {
    let suffix = path.strip_suffix(".png").map(|path| split_suffix(path).1);
    suffix.is_some_and(|suffix| suffix.split('@').nth(1) == Some(SHEET))
}
