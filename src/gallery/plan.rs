//! Which pictures a gallery consists of, and what each is called.

use std::borrow::Cow;
use std::path::Path;

use super::settings::Gallery;
use crate::api::design::Design;
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::base::limits;
use crate::collection::inputs::Inputs;
use crate::collection::loading::Loaded;
use crate::collection::members::{Member, Members};
use crate::collection::names::{self, Taken, slashed};
use crate::collection::series::{SHEET, Series, Variant};
use crate::encode::Format;

/// Bytes of one design's source that the page shows.
const LONGEST_SOURCE: usize = 200_000;
/// A contact sheet of more pictures than this is cut into pages.
const MOST_ON_ONE_SHEET: usize = 400;
/// The pictures of such a page.
const SHEET_PAGE: usize = 100;

/// One design of one work of the gallery.
pub struct Subject<'a> {
    pub member: &'a Member,
    /// The name that its work gives it, or else its `source`.
    pub name: String,
    /// Its design's path from the root.
    pub source: String,
    /// The start of its pictures' paths.
    pub stem: String,
    pub loaded: Result<Loaded, Error>,
    /// The limits of the whole run.
    run: &'a Options,
}

/// One picture of the gallery.
pub struct Task<'a> {
    pub subject: &'a Subject<'a>,
    pub variant: Variant,
    /// Its path from the gallery's folder.
    pub picture: String,
}

impl Task<'_> {
    /// The command that draws it from a design at this path, with these imports.
    pub fn command(&self, inputs: &Inputs, recipe: &Recipe, design: &Path) -> String {
        let name = Path::new(self.picture.rsplit('/').next().unwrap_or_default());
        let codec =
            if self.subject.member.work.format == Format::ProRes { " --prores" } else { "" };
        inputs.command_for(recipe, design, name) + codec
    }
}

/// The start of the paths of each member's pictures.
pub fn stems(root: &Path, members: &Members) -> Result<Vec<String>, Error> {
    let places = members.without_names().map(|member| member.relative.as_path());
    let by_place = names::stems(root, places, &Taken::default(), |stem| stem.replace('@', "@@"));
    members.stems(&by_place)
}

/// The subject of each member. `stems` and `designs` lie beside those.
pub fn subjects<'a>(
    gallery: &'a Gallery,
    members: &'a Members,
    stems: Vec<String>,
    designs: Vec<Result<Loaded, Error>>,
) -> Vec<Subject<'a>> {
    let subject = |((member, stem), loaded): ((&'a Member, String), _)| Subject {
        member,
        name: member.label(),
        source: slashed(&member.relative),
        stem,
        loaded,
        run: &gallery.options,
    };
    members.list.iter().zip(stems).zip(designs).map(subject).collect()
}

impl<'a> Subject<'a> {
    /// How many pictures it has. A design that does not load fails once, and not once for each
    /// variation.
    fn count(&self) -> usize {
        self.loaded.as_ref().map_or(1, |loaded| loaded.series.count())
    }

    /// Whether it loads, and is no library.
    pub fn is_drawable(&self) -> bool {
        self.loaded.as_ref().is_ok_and(|loaded| loaded.has_start)
    }

    /// As much of its text as the page shows. A design that was too large to keep is read again.
    pub fn text(&self) -> Cow<'_, str> {
        fn shown(design: &Design) -> Cow<'_, str> {
            match design.text().split_at(design.text().floor_char_boundary(LONGEST_SOURCE)) {
                (whole, "") => whole.into(),
                (start, _) => format!("{start}\n…").into(),
            }
        }
        let Member { found, work, .. } = self.member;
        match self.loaded.as_ref().map(|loaded| &loaded.design) {
            Ok(Some(design)) => shown(design),
            Ok(None) => {
                match found.load(work.loader(&work.limits(self.run, self.run), &Guard::default())) {
                    Ok(design) => shown(&design).into_owned().into(),
                    Err(_) => "// The design could not be read again.".into(),
                }
            }
            Err(_) => "".into(),
        }
    }

    /// How many of its pictures make one row of a grid, if they form one.
    pub fn row(&self) -> Option<usize> {
        let series = &self.loaded.as_ref().ok()?.series;
        self.columns().filter(|&row| row < series.count())
    }

    /// How many values its last sweep has, unless only some of its pictures are kept.
    pub fn columns(&self) -> Option<usize> {
        let series = &self.loaded.as_ref().ok()?.series;
        series.sweeps.last().filter(|_| !series.chooses()).map(|sweep| sweep.values.len())
    }

    /// How many pictures a page of its contact sheet has, and how many columns if they form a grid.
    pub fn sheet_page(&self) -> (usize, Option<usize>) {
        if self.count() <= MOST_ON_ONE_SHEET {
            return (self.count().max(1), self.row());
        }
        let row = self.row().filter(|&row| row <= SHEET_PAGE / 4);
        (row.map_or(SHEET_PAGE, |row| SHEET_PAGE / row * row), row)
    }

    /// The paths of the pages of its contact sheet, from the gallery's folder.
    pub fn sheets(&self) -> impl ExactSizeIterator<Item = String> {
        (0..self.count().div_ceil(self.sheet_page().0)).map(|page| match page {
            0 => format!("{}@{SHEET}.png", self.stem),
            _ => format!("{}@{SHEET}@{}.png", self.stem, page + 1),
        })
    }

    /// Its picture with this index.
    fn task(&'a self, index: usize) -> Task<'a> {
        let work = &self.member.work;
        let first = work.picture_options(self.run, self.run).chance;
        let variant = match &self.loaded {
            Ok(loaded) => loaded.series.variant(index, &first),
            Err(_) => Series { sweeps: Vec::new(), ..work.series.clone() }.variant(0, &first),
        };
        let picture = format!("{}{}.{}", self.stem, variant.suffix, work.format.extension());
        Task { subject: self, variant, picture }
    }
}

/// This shard's pictures, and the bytes that they will hold, which may be at most `room`.
pub fn tasks<'a>(
    gallery: &Gallery,
    subjects: &'a [Subject<'a>],
    room: u64,
) -> Result<(Vec<Task<'a>>, u64), Error> {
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
        subjects[subject].task(place - starts[subject])
    };
    Ok((places.map(task).collect(), bytes))
}

/// The paths of the contact sheets of some tasks' designs. A design's tasks come one after another.
pub fn sheets_of<'a>(tasks: impl Iterator<Item = &'a Task<'a>>) -> Vec<String> {
    let mut subjects: Vec<&Subject> = tasks.map(|task| task.subject).collect();
    subjects.dedup_by(|first, second| std::ptr::eq(*first, *second));
    subjects.into_iter().flat_map(Subject::sheets).collect()
}
