//! One design against one golden.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use super::compare::{Outcome, Tolerance, Verdict, compare};
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::api::recipe::{FrameChoice, Recipe};
use crate::base::error::Error;
use crate::base::files::make_folder_for;
use crate::base::memory;
use crate::encode::{Format, png};
use crate::raster::Picture;

/// Reads a PNG file.
///
/// # Errors
/// [`ErrorKind::Io`](crate::ErrorKind::Io) if it cannot be read, or is too large for memory.
pub fn read_picture(path: impl AsRef<Path>) -> Result<Picture, Error> {
    read_within(path.as_ref(), memory::default_limit())
}

/// Reads a PNG file that takes at most a quarter of this memory, since comparing holds three more
/// of its size.
fn read_within(path: &Path, max_memory: u64) -> Result<Picture, Error> {
    let file = File::open(path).map_err(|cause| Error::unreadable(path, &cause))?;
    png::read(BufReader::new(file), usize::try_from(max_memory / 4).unwrap_or(usize::MAX)).map_err(
        |cause| match cause {
            ::png::DecodingError::LimitsExceeded => {
                let error = Error::unreadable(path, &"it is too large for the memory limit")
                    .hint("`--max-memory` raises the limit");
                Error::new(crate::ErrorKind::Memory, error.diagnostics().to_vec())
            }
            cause => Error::unreadable(path, &cause),
        },
    )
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
    /// Checks one design against one PNG file.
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
        self.judge(
            &loader.load(design)?,
            &options,
            recipe.and_then(|recipe| recipe.frame),
            picture,
            golden.as_ref(),
        )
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
            Err(error) if self.update && error.kind() == crate::ErrorKind::Io => {
                Ok(Stored { picture: None, recipe: recipe.ok().flatten() })
            }
            Err(error) => Err(error),
        }
    }

    /// Draws a design, compares it with what was expected, and updates the golden if that is asked
    /// for.
    pub(super) fn judge(
        &self,
        design: &Design,
        options: &Options,
        frame: Option<FrameChoice>,
        expected: Option<Picture>,
        golden: &Path,
    ) -> Result<Outcome, Error> {
        let drawing = design.draw_frame(options, frame)?;
        let actual = drawing.pixels()?.clone();
        let outcome = match expected {
            Some(expected) => compare(expected, actual, self.tolerance),
            None => Outcome {
                verdict: Verdict::Missing,
                pixels: 0,
                largest: 0.0,
                expected: None,
                actual,
            },
        };
        if self.update && outcome.verdict != Verdict::Same {
            make_folder_for(golden)?;
            design.guard().write(golden, |writer| drawing.write(Format::Png, writer))?;
        }
        Ok(outcome)
    }
}
