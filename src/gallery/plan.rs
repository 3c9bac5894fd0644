//! Which pictures a gallery consists of, and what each is called.

use std::path::Path;

use super::settings::Gallery;
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::base::limits;
use crate::base::memory::MemoryCounter;
use crate::collection::inputs::{Found, Inputs, Member};
use crate::collection::names::{self, Taken, slashed};
use crate::collection::parallel::side_by_side;
use crate::collection::series::{SHEET, Series, Variant};
use crate::encode::Format;
use crate::random::Chance;

/// Bytes of one design's source that the page shows.
const LONGEST_SOURCE: usize = 200_000;

/// One design of the gallery.
pub struct Subject<'a> {
    pub found: &'a Found,
    /// Its path from the folder that holds all inputs.
    pub name: String,
    /// The start of its pictures' paths.
    pub stem: String,
    pub loaded: Result<Loaded, Error>,
}

/// What is kept of a design that loads.
pub struct Loaded {
    /// None if it is too large to keep, and must be loaded again for each picture.
    pub design: Option<Design>,
    /// As much of its text as the page shows.
    pub text: String,
    /// Whether it has a start shape, and so is no library.
    pub has_start: bool,
    /// With the sweeps of the variables that it defines.
    pub series: Series,
}

/// One picture of the gallery.
pub struct Task<'a> {
    pub subject: &'a Subject<'a>,
    pub variant: Variant,
    /// Its path from the gallery's folder.
    pub picture: String,
}

impl Gallery {
    /// The command that draws a task's picture from a design at this path, with these imports.
    pub(super) fn command(
        &self,
        inputs: &Inputs,
        recipe: &Recipe,
        design: &Path,
        task: &Task,
    ) -> String {
        let name = Path::new(task.picture.rsplit('/').next().unwrap_or_default());
        let codec = if self.format == Format::ProRes { " --prores" } else { "" };
        inputs.command_for(recipe, design, name) + codec
    }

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
        let (shown, rest) =
            design.text().split_at(design.text().floor_char_boundary(LONGEST_SOURCE));
        let text = format!("{shown}{}", if rest.is_empty() { "" } else { "\n…" });
        let is_kept = ((held.bytes() + design.memory()) as u64) < gallery.options.max_memory / 8;
        held.add(text.len() + if is_kept { design.memory() } else { 0 });
        Ok(Loaded {
            series: gallery.series.of(&design),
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
        |stem| stem.replace('@', "@@"),
    );
    let subject = |(member, loaded): (&'a Member, _)| Subject {
        found: &member.found,
        name: slashed(&member.relative),
        stem: stems.get(&member.relative).cloned().unwrap_or_default(),
        loaded,
    };
    Ok((members.iter().zip(loaded).map(subject).collect(), held.bytes() as u64))
}

impl<'a> Subject<'a> {
    /// How many pictures it has. A design that does not load fails once, and not once for each
    /// variation.
    fn count(&self) -> usize {
        self.loaded.as_ref().map_or(1, |loaded| loaded.series.count())
    }

    /// How many of its pictures make one row of a grid, if they form one.
    pub fn row(&self) -> Option<usize> {
        let series = &self.loaded.as_ref().ok()?.series;
        Some(series.sweeps.last()?.values.len()).filter(|&row| row < series.count())
    }

    /// The path of its contact sheet, from the gallery's folder.
    pub fn sheet(&self) -> String {
        format!("{}@{SHEET}.png", self.stem)
    }

    /// Its picture with this index.
    fn task(&'a self, index: usize, gallery: &Gallery, first: &Chance) -> Task<'a> {
        let variant = match &self.loaded {
            Ok(loaded) => loaded.series.variant(index, first),
            Err(_) => Series { sweeps: Vec::new(), ..gallery.series.clone() }.variant(0, first),
        };
        let picture = format!("{}{}.{}", self.stem, variant.suffix, gallery.format.extension());
        Task { subject: self, variant, picture }
    }
}

/// This shard's pictures, and the bytes that they will hold, which may be at most `room`.
pub fn tasks<'a>(
    gallery: &Gallery,
    subjects: &'a [Subject<'a>],
    first: &Chance,
    room: u64,
) -> Result<(Vec<Task<'a>>, u64), Error> {
    let loaded =
        subjects.iter().map(|subject| subject.loaded.as_ref().map(|loaded| &loaded.series));
    gallery.series.check_sweeps(&loaded.collect::<Vec<_>>())?;
    let mut total = 0usize;
    let mut starts = Vec::new();
    for subject in subjects {
        starts.push(total);
        total = total.saturating_add(subject.count());
    }
    if total > limits::GALLERY_PICTURES {
        return Err(Error::plain(
            ErrorKind::Options,
            format!("that is more than {} pictures", limits::GALLERY_PICTURES),
        ));
    }
    let places = gallery.shard.unwrap_or_default().places(total);
    let bytes = places.len() as u64 * limits::BYTES_PER_LISTED_PICTURE;
    if bytes > room {
        let limit = gallery.options.max_memory >> 20;
        let message = format!(
            "a list of {} pictures does not fit in the memory limit of {limit} MB",
            places.len()
        );
        return Err(Error::plain(ErrorKind::Memory, message)
            .advise("draw fewer, split them with {shard}, or raise {max_memory}"));
    }
    let task = |place: usize| {
        let subject = starts.partition_point(|&start| start <= place) - 1;
        subjects[subject].task(place - starts[subject], gallery, first)
    };
    Ok((places.map(task).collect(), bytes))
}
