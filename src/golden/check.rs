//! One design against one golden.

use std::path::Path;

use super::changes::differing_settings;
use super::compare::{Outcome, Tolerance, Verdict, compare};
use super::film::compare_frames;
use super::stored::{Stored, check_fetched};
use crate::api::animation::Reel;
use crate::api::design::{Design, Loader};
use crate::api::drawing::Drawing;
use crate::api::options::Options;
use crate::api::shot::Shot;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::{Guard, make_folder_for};
use crate::base::memory;
use crate::collection::redraw::{first_frame, open_frames};
use crate::collection::warnings::{Warnings, add_new};
use crate::encode::metadata::Inserting;
use crate::encode::{Format, png};
use crate::raster::Picture;

/// Reads a PNG file.
///
/// # Errors
/// [`ErrorKind::Io`](crate::ErrorKind::Io) if it cannot be read, or is too large for memory.
pub fn read_picture(path: impl AsRef<Path>) -> Result<Picture, Error> {
    first_frame(path.as_ref(), memory::default_limit()).map(|(picture, _)| picture)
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
    /// Whether a golden that is changed or missing, or has another recipe, is written.
    pub update: bool,
    /// Whether to draw with [`Check::options`] and the loader's definitions even where the golden
    /// has a recipe.
    pub ignore_recipe: bool,
}

/// What a design has drawn, ready to be written as its golden.
pub(super) enum Drawn {
    Still(Box<Drawing>),
    Film(Box<Reel>),
}

impl Drawn {
    /// Writes it with these further chunks. `last_look` can still refuse when the file is whole.
    pub fn save(
        &self,
        golden: &Path,
        guard: &Guard,
        chunks: Vec<u8>,
        last_look: &dyn Fn() -> Result<(), Error>,
    ) -> Result<(), Error> {
        make_folder_for(golden)?;
        guard.write(golden, |writer| {
            let writer = Inserting { writer, after: png::HEAD_BYTES, bytes: chunks };
            match self {
                Self::Still(drawing) => drawing.write(Format::Png, writer),
                Self::Film(reel) => reel.write(Format::Apng, writer, |_| {}),
            }?;
            last_look()
        })
    }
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
        let golden = golden.as_ref();
        check_fetched(golden)?;
        let Stored { picture, recipe } =
            match Stored::read(golden, self.options.max_memory, self.update) {
                // A recipe that is not used need not be readable.
                Err(_) if self.ignore_recipe => Stored {
                    picture: Some(first_frame(golden, self.options.max_memory)?.0),
                    recipe: None,
                },
                stored => stored?,
            };
        let used = recipe.as_ref().filter(|_| !self.ignore_recipe);
        // A golden is a PNG, which takes no profile.
        let mut options = Options { icc: Default::default(), ..self.options.clone() };
        let mut loader = self.loader.clone();
        if let Some(recipe) = used {
            recipe.apply_to(&mut options);
            loader = recipe.definitions.iter().fold(loader, Loader::define);
        }
        let shot = used.map_or(Shot::STILL, Shot::of);
        let design = loader.load(design)?;
        let (mut outcome, drawn) = self.judge(&design, &options, shot, picture, golden)?;
        let new_recipe = shot.in_recipe(design.recipe(&options));
        let has_other_recipe =
            recipe.is_some_and(|old| !differing_settings(&old, &new_recipe).is_empty());
        if self.update && (outcome.verdict != Verdict::Same || has_other_recipe) {
            drawn.save(golden, design.guard(), Vec::new(), &|| Ok(()))?;
        }
        let mut warnings = Warnings::of_design(&design.diagnostics().into(), &options);
        warnings.of_picture = outcome.warnings;
        outcome.warnings = warnings.iter().collect();
        Ok(outcome)
    }

    /// Draws a design, and compares it with the first picture of its golden and with any further
    /// frames there. The outcome has only the warnings about the picture.
    pub(super) fn judge(
        &self,
        design: &Design,
        options: &Options,
        shot: Shot,
        expected: Option<Picture>,
        golden: &Path,
    ) -> Result<(Outcome, Drawn), Error> {
        match shot {
            Shot::Picture(frame) => {
                let drawing = design.draw_frame(options, frame)?;
                let actual = drawing.pixels()?.clone();
                let mut outcome = match expected {
                    Some(expected) => compare(expected, actual, self.tolerance),
                    None => Outcome::missing(actual),
                };
                outcome.warnings = drawing.diagnostics();
                Ok((outcome, Drawn::Still(Box::new(drawing))))
            }
            Shot::Film(animation) => {
                let reel = design.animate(options, animation)?;
                let compared = expected.map(|_| {
                    let frames = open_frames(golden, options.max_memory)?;
                    let damaged = |cause| Error::unreadable(golden, &cause);
                    let limit = options.max_memory;
                    compare_frames(&reel, frames, self.tolerance, limit, damaged)
                });
                let is_replaced = |error: &Error| self.update && error.kind() == ErrorKind::Io;
                let mut outcome =
                    match compared.filter(|found| !found.as_ref().is_err_and(is_replaced)) {
                        Some(outcome) => outcome?,
                        None => {
                            let first = reel.frame(1)?;
                            Outcome {
                                warnings: first.diagnostics(),
                                ..Outcome::missing(first.pixels()?.clone())
                            }
                        }
                    };
                add_new(&mut outcome.warnings, reel.diagnostics());
                Ok((outcome, Drawn::Film(Box::new(reel))))
            }
        }
    }
}
