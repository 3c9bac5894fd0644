//! Which goldens a run checks.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use super::moves::Moves;
use super::places::Places;
use super::suite::{Mode, Suite};
use crate::api::design::Design;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits;
use crate::collection::loading::Loaded;
use crate::collection::members::Member;
use crate::collection::names::folded;
use crate::collection::series::{Series, Variant};

/// One golden to check.
pub struct Task<'a> {
    pub member: &'a Member,
    /// Its design, if the plan has loaded that.
    pub loaded: Option<&'a Loaded>,
    /// Its path from the folder of goldens, without the extension.
    pub stem: String,
    /// What tells it from its design's other goldens. It is empty for the plain one.
    pub suffix: String,
    /// What the series asks of it, if it is one of the series.
    pub asked: Option<Variant>,
    /// The stem that its file has, if that is still named after where its design was.
    pub moved_from: Option<String>,
}

impl Task<'_> {
    /// The name of its case.
    pub fn name(&self) -> String {
        self.member.label() + &self.suffix
    }

    /// Whether its design has something to draw or, if that is not loaded, once had.
    pub fn can_be_drawn(&self, places: &Places) -> bool {
        self.loaded.map_or_else(|| places.files.contains(&self.stem), |own| own.has_start)
    }

    /// The diagnostics of its design, shared with the design's other goldens if they are the same.
    pub fn diagnostics_of(&self, design: &Design) -> Arc<[Diagnostic]> {
        let own = design.diagnostics();
        let shared =
            self.loaded.map(|loaded| &loaded.diagnostics).filter(|shared| ***shared == *own);
        shared.cloned().unwrap_or_else(|| own.into())
    }
}

/// All goldens of the members: those that each has, and those that its series asks for. A listed
/// work has only the latter. `loaded` lies beside the members, or is empty if no series needs it.
pub fn tasks<'a>(
    suite: &Suite,
    mode: Mode,
    places: &'a Places,
    loaded: &'a [Result<Loaded, Error>],
    moves: &Moves,
) -> Result<Vec<Task<'a>>, Error> {
    let count =
        loaded.iter().flatten().map(|own| own.series.count()).fold(0, usize::saturating_add);
    if (count as u64).saturating_mul(limits::BYTES_PER_LISTED_PICTURE)
        > suite.options.max_memory / 2
    {
        let limit = suite.options.max_memory >> 20;
        let message = format!("{count} goldens do not fit in the memory limit of {limit} MB");
        return Err(Error::plain(ErrorKind::Memory, message).hint("ask for fewer"));
    }
    let mut tasks = Vec::new();
    for (index, member) in places.members.list.iter().enumerate() {
        let own = loaded.get(index).and_then(|own| own.as_ref().ok());
        // A design that does not load, or has nothing to draw, asks for nothing.
        let series = match own {
            None if loaded.is_empty() => Some(&member.work.series),
            own => own.filter(|own| own.has_start).map(|own| &own.series),
        };
        let moved = moves.of(index);
        let mut goldens = BTreeMap::new();
        if !(member.is_listed && series.is_some()) {
            let had = places
                .suffixes(member)
                .chain(moved.into_iter().flat_map(BTreeMap::keys).map(String::as_str));
            goldens.extend(had.map(|suffix| (suffix.to_owned(), None)));
        }
        let asked = series.map_or(Vec::new(), |series| asked(suite, mode, member, series));
        let ordered: Vec<(String, Option<Variant>)> = if member.is_listed && !asked.is_empty() {
            asked
        } else {
            goldens.extend(asked);
            // A choice that has kept nothing has ruled out the plain picture too. A work must
            // still miss a golden, or it would pass with nothing compared.
            let is_ruled_out = series.is_some_and(|series| series.count() == 0)
                && !(member.is_listed && mode == Mode::Compare);
            goldens.extend((goldens.is_empty() && !is_ruled_out).then_some((String::new(), None)));
            goldens.into_iter().collect()
        };
        tasks.extend(ordered.into_iter().map(|(suffix, asked)| Task {
            member,
            loaded: own,
            stem: places.stem(member, &suffix),
            moved_from: moved.and_then(|moved| moved.get(&suffix)).cloned(),
            suffix,
            asked,
        }));
    }
    check_new_names(places, &tasks)?;
    Ok(tasks)
}

/// The goldens that a member should have whether or not it has others, each after its suffix.
fn asked(
    suite: &Suite,
    mode: Mode,
    member: &Member,
    series: &Series,
) -> Vec<(String, Option<Variant>)> {
    let work = &member.work;
    let first = work.picture_options(&suite.options, &suite.options).chance;
    let variants = (0..series.count()).map(|index| series.variant(index, &first));
    let is_outright =
        |own: &Variant| !own.suffix.is_empty() || member.is_listed || series.listed() > 0;
    let mut asked: Vec<_> =
        variants.filter(is_outright).map(|own| (own.suffix.clone(), Some(own))).collect();
    // A single variation goes into the plain golden, as it does into a gallery's plain picture.
    if asked.is_empty()
        && matches!(mode, Mode::Update | Mode::AddMissing)
        && work.overrides.chance.is_some()
    {
        asked.push((String::new(), None));
    }
    asked
}

/// Fails if a variant would be one file with another golden, on any disk.
fn check_new_names(places: &Places, tasks: &[Task]) -> Result<(), Error> {
    let claimed: BTreeSet<&String> = places.claimed().collect();
    let moved: HashSet<&String> =
        tasks.iter().filter_map(|task| task.moved_from.as_ref()).collect();
    let all =
        places.files.iter().filter(|stem| !moved.contains(stem)).chain(claimed.iter().copied());
    let mut taken: HashMap<String, &String> = all.map(|stem| (folded(stem), stem)).collect();
    for Task { stem, .. } in
        tasks.iter().filter(|task| task.asked.is_some() && !task.suffix.is_empty())
    {
        let other = *taken.entry(folded(stem)).or_insert(stem);
        if claimed.contains(stem) || (other != stem && !places.files.contains(stem)) {
            let message = format!("the golden `{stem}.png` would share a file with `{other}.png`");
            let error = Error::plain(ErrorKind::Options, message);
            return Err(error.hint("choose another seed, or rename one of the designs"));
        }
    }
    Ok(())
}
