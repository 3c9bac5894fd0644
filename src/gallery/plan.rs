//! Which pictures a gallery consists of, and what each is called.

use std::path::Path;

use super::settings::Gallery;
use super::sweep::Sweep;
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::{Guard, file_safe};
use crate::base::limits;
use crate::base::memory::MemoryCounter;
use crate::collection::inputs::{Found, Member};
use crate::collection::names::{self, Taken, slashed};
use crate::collection::parallel::side_by_side;
use crate::random::Chance;

/// What a picture takes until the run ends: its task, its entry, and its parts of the manifest and
/// the page.
const BYTES_PER_PICTURE: u64 = 2500;
/// Bytes of one design's source that the page shows.
const LONGEST_SOURCE: usize = 200_000;
/// What stands after the `@` in the name of a contact sheet.
const SHEET: &str = "contact-sheet";

/// One design of the gallery.
pub struct Subject<'a> {
    pub found: &'a Found,
    /// Its path from the folder that holds all inputs.
    pub name: String,
    /// The start of its pictures' paths. No part after it holds an `@`, and the design's own are
    /// doubled, so no two pictures get one name.
    stem: String,
    pub loaded: Result<Loaded<'a>, Error>,
}

/// What is kept of a design that loads.
pub struct Loaded<'a> {
    /// None if it is too large to keep, and must be loaded again for each picture.
    pub design: Option<Design>,
    /// As much of its text as the page shows.
    pub text: String,
    /// Whether it has a start shape, and so is no library.
    pub has_start: bool,
    /// The sweeps of the variables that it defines.
    sweeps: Vec<&'a Sweep>,
}

/// One picture of the gallery.
pub struct Task<'a> {
    pub subject: &'a Subject<'a>,
    pub chance: Chance,
    /// The swept values, as definitions.
    pub definitions: Vec<String>,
    /// What tells it from its design's other pictures.
    pub label: String,
    /// Its path from the gallery's folder.
    pub picture: String,
}

impl Gallery {
    /// The loader of a design, before any swept value.
    pub(super) fn loader(&self, options: &Options, guard: &Guard) -> Loader {
        self.overrides
            .all_definitions()
            .fold(Loader::new().limited_as(options).guard(guard.clone()), Loader::define)
    }
}

/// Loads every design, which also tells the guard of all their files. Gives the bytes that they
/// hold, too.
pub fn load<'a>(
    gallery: &'a Gallery,
    root: &Path,
    members: &'a [Member],
    guard: &Guard,
) -> Result<(Vec<Subject<'a>>, u64), Error> {
    let held = MemoryCounter::default();
    let load = |member: &Member, options: &Options| {
        let design = member.found.load(gallery.loader(options, guard))?;
        let variables = design.variables();
        let sweeps = gallery
            .sweeps
            .iter()
            .filter(|sweep| variables.iter().any(|variable| variable.name == sweep.name));
        let (shown, rest) =
            design.text().split_at(design.text().floor_char_boundary(LONGEST_SOURCE));
        let text = format!("{shown}{}", if rest.is_empty() { "" } else { "\n…" });
        let is_kept = ((held.bytes() + design.memory()) as u64) < gallery.options.max_memory / 8;
        held.add(text.len() + if is_kept { design.memory() } else { 0 });
        Ok(Loaded {
            sweeps: sweeps.collect(),
            text,
            has_start: design.has_start(),
            design: is_kept.then_some(design),
        })
    };
    let loaded = side_by_side(members, &gallery.options, &|_, _| {}, load)?;
    let stems = names::stems(
        root,
        members.iter().map(|member| member.relative.as_path()),
        &Taken::default(),
    );
    let subject = |(member, loaded): (&'a Member, _)| Subject {
        found: &member.found,
        name: slashed(&member.relative),
        stem: stems.get(&member.relative).map_or(String::new(), |stem| stem.replace('@', "@@")),
        loaded,
    };
    Ok((members.iter().zip(loaded).map(subject).collect(), held.bytes() as u64))
}

impl<'a> Subject<'a> {
    fn sweeps(&self) -> &[&Sweep] {
        self.loaded.as_ref().map_or(&[], |loaded| &loaded.sweeps)
    }

    /// How many pictures it has. A design that does not load fails once, and not once for each
    /// variation.
    fn count(&self, gallery: &Gallery) -> usize {
        let variations = if self.loaded.is_ok() { gallery.variations as usize } else { 1 };
        self.sweeps()
            .iter()
            .fold(variations, |count, sweep| count.saturating_mul(sweep.values.len()))
    }

    /// How many of its pictures make one row of a grid, if they form one.
    pub fn row(&self, gallery: &Gallery) -> Option<usize> {
        self.sweeps()
            .last()
            .map(|sweep| sweep.values.len())
            .filter(|_| self.sweeps().len() > 1 || gallery.variations > 1)
    }

    /// The path of its contact sheet, from the gallery's folder.
    pub fn sheet(&self) -> String {
        format!("{}@{SHEET}.png", self.stem)
    }

    /// Its picture with this index. The last sweep changes fastest, and the variation slowest.
    fn task(&'a self, mut index: usize, gallery: &Gallery, first: &Chance) -> Task<'a> {
        let mut definitions = Vec::new();
        for sweep in self.sweeps().iter().rev() {
            definitions
                .insert(0, format!("{}={}", sweep.name, sweep.values[index % sweep.values.len()]));
            index /= sweep.values.len();
        }
        let chance = first.offset(index as i64);
        let parts: Vec<String> =
            std::iter::once(chance.to_string()).chain(definitions.iter().cloned()).collect();
        let named_parts = &parts[usize::from(gallery.variations == 1)..];
        let suffix: String =
            named_parts.iter().map(|part| format!("@{}", name_part(part))).collect();
        let picture = format!("{}{suffix}.{}", self.stem, gallery.format.extension());
        Task { subject: self, chance, definitions, label: parts.join(" "), picture }
    }
}

/// A code, seed or swept value as part of a file's name. It is never empty, and never that of a
/// contact sheet.
fn name_part(part: &str) -> String {
    match part {
        "" => "~".to_owned(),
        _ if part.to_lowercase() == SHEET => part.replace('-', "~2d~"),
        _ => file_safe(part),
    }
}

fn check_sweeps(sweeps: &[Sweep], subjects: &[Subject]) -> Result<(), Error> {
    for (place, sweep) in sweeps.iter().enumerate() {
        if sweeps[..place].iter().any(|earlier| earlier.name == sweep.name) {
            return Err(Error::plain(
                ErrorKind::Options,
                format!("`{}` is swept twice", sweep.name),
            ));
        }
        if !subjects.iter().flat_map(Subject::sweeps).any(|used| used.name == sweep.name) {
            // A design that does not load may be the one that was meant.
            let error = Error::plain(
                ErrorKind::Options,
                format!("no design defines a global variable `{}` to sweep", sweep.name),
            );
            let all = std::iter::once(&error)
                .chain(subjects.iter().filter_map(|subject| subject.loaded.as_ref().err()));
            return Err(Error::new(
                ErrorKind::Options,
                all.flat_map(Error::diagnostics).cloned().collect(),
            ));
        }
    }
    Ok(())
}

/// This shard's pictures, and the bytes that they will hold, which may be at most `room`.
pub fn tasks<'a>(
    gallery: &Gallery,
    subjects: &'a [Subject<'a>],
    first: &Chance,
    room: u64,
) -> Result<(Vec<Task<'a>>, u64), Error> {
    check_sweeps(&gallery.sweeps, subjects)?;
    let mut total = 0usize;
    let mut starts = Vec::new();
    for subject in subjects {
        starts.push(total);
        total = total.saturating_add(subject.count(gallery));
    }
    if total > limits::GALLERY_PICTURES {
        return Err(Error::plain(
            ErrorKind::Options,
            format!("that is more than {} pictures", limits::GALLERY_PICTURES),
        ));
    }
    let places = gallery.shard.unwrap_or_default().places(total);
    let bytes = places.len() as u64 * BYTES_PER_PICTURE;
    if bytes > room {
        let limit = gallery.options.max_memory >> 20;
        let message = format!(
            "a list of {} pictures does not fit in the memory limit of {limit} MB",
            places.len()
        );
        return Err(Error::plain(ErrorKind::Memory, message)
            .hint("draw fewer, split them with `--shard`, or raise `--max-memory`"));
    }
    let task = |place: usize| {
        let subject = starts.partition_point(|&start| start <= place) - 1;
        subjects[subject].task(place - starts[subject], gallery, first)
    };
    Ok((places.map(task).collect(), bytes))
}
