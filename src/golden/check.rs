//! One design against one golden.

use std::fs::File;
use std::io::{BufReader, Write};
use std::path::Path;

use super::compare::{Outcome, Tolerance, Verdict, compare};
use super::film::compare_frames;
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::api::shot::Shot;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::make_folder_for;
use crate::base::memory;
use crate::encode::metadata::Inserting;
use crate::encode::{Format, png};
use crate::raster::Picture;

/// Reads a PNG file.
///
/// # Errors
/// [`ErrorKind::Io`](crate::ErrorKind::Io) if it cannot be read, or is too large for memory.
pub fn read_picture(path: impl AsRef<Path>) -> Result<Picture, Error> {
    read_within(path.as_ref(), memory::default_limit())
}

/// Opens a PNG file whose frames each take at most a quarter of this memory, since comparing holds
/// three more of that size.
fn open_within(path: &Path, max_memory: u64) -> Result<png::Frames<BufReader<File>>, Error> {
    let file = File::open(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let room = usize::try_from(max_memory / 4).unwrap_or(usize::MAX);
    png::Frames::open(BufReader::new(file), room).map_err(|cause| match cause {
        ::png::DecodingError::LimitsExceeded => {
            let error = Error::unreadable(path, &"it is too large for the memory limit")
                .advise("{max_memory} raises the limit");
            Error::new(ErrorKind::Memory, error.diagnostics().to_vec())
        }
        cause => Error::unreadable(path, &cause),
    })
}

/// Reads the first frame.
fn read_within(path: &Path, max_memory: u64) -> Result<Picture, Error> {
    open_within(path, max_memory)?.read().map_err(|cause| Error::unreadable(path, &cause))
}

/// A golden as it is on disk.
#[derive(Default)]
pub(super) struct Stored {
    /// None if there is no golden, or a damaged one that is about to be replaced.
    pub picture: Option<Picture>,
    pub recipe: Option<Recipe>,
}

/// Draws a design with the recipe in its golden, and compares the two.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// Loads the design. The definitions in a golden's recipe are added to it.
    pub loader: Loader,
    /// For a design that has no golden yet, and for what a recipe does not hold, such as limits.
    pub options: Options,
    /// What counts as the same.
    pub tolerance: Tolerance,
    /// Whether a golden that is changed or missing is written.
    pub update: bool,
    /// Whether to draw with [`Check::options`] and the loader's definitions even where the golden
    /// has a recipe.
    pub ignore_recipe: bool,
}

impl Check {
    /// Checks one design against one PNG file, and against each frame if that is animated.
    ///
    /// # Errors
    /// If the design fails, or the golden cannot be read or written. When updating, a damaged
    /// golden counts as missing.
    pub fn run(
        &self,
        design: impl AsRef<Path>,
        golden: impl AsRef<Path>,
    ) -> Result<Outcome, Error> {
        let Stored { picture, recipe } = self.read(golden.as_ref())?;
        let mut options = self.options.clone();
        let mut loader = self.loader.clone();
        if let Some(recipe) = &recipe {
            recipe.apply_to(&mut options);
            loader = recipe.definitions.iter().fold(loader, Loader::define);
        }
        let shot = recipe.as_ref().map_or(Shot::STILL, Shot::of);
        self.judge(&loader.load(design)?, &options, shot, picture, golden.as_ref(), None)
    }

    /// Reads a golden, if there is one.
    pub(super) fn read(&self, golden: &Path) -> Result<Stored, Error> {
        if !golden.exists() {
            return Ok(Stored::default());
        }
        let recipe = if self.ignore_recipe { Ok(None) } else { Recipe::read(golden) };
        match read_within(golden, self.options.max_memory) {
            Ok(picture) => Ok(Stored { picture: Some(picture), recipe: recipe? }),
            // What replaces a damaged golden is drawn with its recipe, if that has survived.
            Err(error) if self.update && error.kind() == ErrorKind::Io => {
                Ok(Stored { picture: None, recipe: recipe.ok().flatten() })
            }
            Err(error) => Err(error),
        }
    }

    /// Draws a design, compares it with what was expected, and updates the golden if that is asked
    /// for. The new golden keeps `source`, if there is one.
    pub(super) fn judge(
        &self,
        design: &Design,
        options: &Options,
        shot: Shot,
        expected: Option<Picture>,
        golden: &Path,
        source: Option<&str>,
    ) -> Result<Outcome, Error> {
        let save =
            |outcome: &Outcome, write: &dyn Fn(&mut (dyn Write + Send)) -> Result<(), Error>| {
                if !self.update || outcome.verdict == Verdict::Same {
                    return Ok(());
                }
                make_folder_for(golden)?;
                let bytes = source.map(png::source_chunk).transpose()?.unwrap_or_default();
                design.guard().write(golden, |writer| {
                    write(&mut Inserting { writer, after: png::HEAD_BYTES, bytes })
                })
            };
        match shot {
            Shot::Picture(frame) => {
                let drawing = design.draw_frame(options, frame)?;
                let actual = drawing.pixels()?.clone();
                let outcome = match expected {
                    Some(expected) => compare(expected, actual, self.tolerance),
                    None => Outcome::missing(actual),
                };
                save(&outcome, &|writer| drawing.write(Format::Png, writer)).map(|()| outcome)
            }
            Shot::Film(animation) => {
                let reel = design.animate(options, animation)?;
                let compared = expected.map(|_| {
                    let frames = open_within(golden, options.max_memory)?;
                    let damaged = |cause| Error::unreadable(golden, &cause);
                    let limit = options.max_memory;
                    compare_frames(&reel, animation, frames, self.tolerance, limit, damaged)
                });
                let is_replaced = |error: &Error| self.update && error.kind() == ErrorKind::Io;
                let outcome = match compared.filter(|found| !found.as_ref().is_err_and(is_replaced))
                {
                    Some(outcome) => outcome?,
                    None => Outcome::missing(reel.frame(1)?.pixels()?.clone()),
                };
                save(&outcome, &|writer| reel.write(Format::Apng, writer, |_| {})).map(|()| outcome)
            }
        }
    }
}
