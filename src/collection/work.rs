//! One entry of a gallery or a suite, with settings of its own.

use std::path::PathBuf;

use super::inputs::Inputs;
use super::series::Series;
use crate::api::animation::Animation;
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::api::overrides::Overrides;
use crate::api::profile::Profile;
use crate::api::settings::table::Settings;
use crate::api::shot::Shot;
use crate::base::diagnostic::{Problem, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::encode::Format;

/// A design with its own name and settings, for a [gallery](crate::gallery::Gallery::works) or a
/// [suite](crate::golden::Suite::works). It takes no overrides, series or format from those.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let (design, out) = (folder.path().join("dot.cfdg"), folder.path().join("site"));
/// # std::fs::write(&design, "shape Dot { CIRCLE [s 1..2 1] }")?;
/// use cfdg::{Inputs, Seed, Work, gallery::Gallery};
///
/// let mut dusk = Work::new(design);
/// (dusk.name, dusk.title) = (Some("dusk".into()), Some("A dot at dusk".into()));
/// dusk.overrides.chance = Some(Seed::new("1303").into());
///
/// let mut gallery = Gallery::new(Inputs::default(), &out);
/// gallery.works.push(dusk);
/// gallery.render(|_, _| {})?;
/// assert!(out.join("dusk.png").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Work {
    /// A design's file, or a folder in which every design gets these settings.
    pub design: PathBuf,
    /// What its files are called, with `/` after each folder and no extension. For a folder of
    /// designs, it is the folder of their files. Without one, files are named after their design.
    pub name: Option<String>,
    /// They win over the options, and bring definitions.
    pub overrides: Overrides,
    /// Which pictures it has.
    pub series: Series,
    /// That of its pictures in a gallery; PNG by default. A golden is always a PNG.
    pub format: Format,
    /// Its options and limits, in place of those of the gallery or the suite. The threads and the
    /// monitor are still theirs.
    pub options: Option<Options>,
    /// The imports that its designs may have, in place of those of the gallery or the suite. The
    /// paths of these inputs do not count.
    pub imports: Option<Inputs>,
    /// What a gallery's page calls it.
    pub title: Option<String>,
    /// Who made it, or what it is after.
    pub credit: Option<String>,
    /// More words about it.
    pub description: Option<String>,
}

/// The number of the frame that stands for a film. It shows a design that grows when it is whole,
/// and any other halfway through.
pub(crate) fn poster(film: Animation, design: &Design) -> u32 {
    film.frames.div_ceil(if design.is_animated() { 2 } else { 1 })
}

impl Settings {
    /// The format of a gallery's pictures: the one that it names, or else GIF for a film and PNG for
    /// a still picture.
    pub fn gallery_format(&self, overrides: &Overrides) -> Format {
        let is_film = overrides.animation.and(overrides.film()).is_some();
        self.format.unwrap_or(if is_film { Format::Gif } else { Format::Png })
    }
}

impl Work {
    /// One PNG of this design, with no name and no settings.
    pub fn new(design: impl Into<PathBuf>) -> Self {
        Self {
            design: design.into(),
            name: None,
            overrides: Overrides::default(),
            series: Series::default(),
            format: Format::Png,
            options: None,
            imports: None,
            title: None,
            credit: None,
            description: None,
        }
    }

    /// Its options before any override. `share` is the part of the limits of the whole `run` that
    /// one picture has just now. Its own limits count in full only when it runs alone.
    pub(crate) fn limits(&self, share: &Options, run: &Options) -> Options {
        let Some(own) = &self.options else { return share.clone() };
        let mut limits = Options {
            threads: share.threads,
            monitor: share.monitor.clone(),
            front_end: share.front_end,
            ..own.clone()
        };
        if share.max_memory < run.max_memory {
            limits.max_memory = own.max_memory.min(share.max_memory);
            limits.max_disk = own.max_disk.into_iter().chain(share.max_disk).min();
        }
        limits
    }

    /// As [`Work::limits`], with its overrides applied.
    pub(crate) fn picture_options(&self, share: &Options, run: &Options) -> Options {
        let mut options = self.limits(share, run);
        self.overrides.apply_to(&mut options);
        if options.icc.is_inherited && !self.format.uses_profile() {
            options.icc = Profile::default();
        }
        options
    }

    /// The loader of its design, before any swept value.
    pub(crate) fn loader(&self, options: &Options, guard: &Guard) -> Loader {
        let profiles = self.overrides.more.icc.iter().chain([&options.icc]);
        profiles.filter_map(Profile::path).for_each(|path| guard.protect(path));
        let loader = Loader::new().limited_as(options).guard(guard.clone());
        self.overrides.all_definitions().fold(loader, Loader::define)
    }

    /// What each file of a gallery shows. A still format gets the first frame of a film that it is
    /// to be like.
    pub(crate) fn shot(&self) -> Shot {
        match self.overrides.shot() {
            Some(Shot::Film(film)) if !self.format.is_film() => Shot::Picture(Some(film.frame(1))),
            Some(Shot::Film(mut film)) if !self.format.uses_plays() => {
                film.plays = 0;
                Shot::Film(film)
            }
            shot => shot.unwrap_or(Shot::STILL),
        }
    }

    /// Checks the settings that do not depend on a format.
    pub(crate) fn validate(&self, run: &Options) -> Result<(), Error> {
        let options = self.picture_options(run, run);
        options.validate()?;
        self.series.validate()?;
        self.series.target(&options.chance)?;
        match self.overrides.shot() {
            Some(Shot::Film(film)) => film.validate_for(&options),
            _ => Ok(()),
        }
    }

    /// Says in an error which work it is about.
    pub(crate) fn blame(&self, error: Error) -> Error {
        let name = display_path(self.name.as_ref().map_or(&self.design, AsRef::as_ref));
        let mut diagnostics = error.diagnostics().to_vec();
        if let Some(first) = diagnostics.first_mut().filter(|_| error.kind() == ErrorKind::Options)
        {
            first.message = format!("the work `{name}`: {}", first.message);
        }
        Error::new(error.kind(), diagnostics)
    }

    /// A warning for each definition that a sweep replaces, and each sweep that a morph replaces.
    pub(crate) fn sweep_warnings(&self) -> impl Iterator<Item = Problem> {
        let is_defined = |name: &&String| {
            let defines =
                |own: &String| own.split_once('=').is_some_and(|(own, _)| own.trim() == *name);
            self.overrides.definitions.iter().any(defines)
        };
        self.series.sweeps.iter().map(|sweep| &sweep.name).filter_map(move |name| {
            let message = if self.overrides.morphs(name) {
                format!("`{name}` is both swept and morphed, and the morph wins")
            } else if is_defined(&name) {
                format!("`{name}` is both defined and swept, and the sweep wins")
            } else {
                return None;
            };
            Some(Problem::warning(None, message).hint("leave out one of the two"))
        })
    }
}
