//! Checking designs strictly, and fixing them.

use std::fmt;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::finding::Finding;
use super::fixing::{Round, are_alike};
use super::outside::{Outside, lexemes_of};
use super::review::{all_remarks, main_file, review};
use super::users::Users;
use crate::api::design::{Design, Loader};
use crate::base::budget::Budget;
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::threads::on_deep_stack;
use crate::collection::inputs::Found;
use crate::source::Rewriter;
use crate::tidy::{DesignFile, Rewrite};

/// One fix can make way for another, as when a variable was used only by an unused shape. Each
/// round compiles the design again, so a longer chain is left for another run.
const MOST_ROUNDS: usize = 100;

/// Finds lints in designs, and fixes them.
///
/// What another design uses of a file is not unused. For a file on the disk, it looks for such
/// designs in the file's folder, in those directly above and inside it, and in its project. It
/// reads each of them once, so make a new one after they have changed.
#[derive(Default)]
pub struct Linter {
    users: Mutex<Users>,
}

/// A design with its safe fixes applied.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fixed {
    /// The new file, which is unchanged if there was nothing to fix.
    pub rewrite: Rewrite,
    /// The [title](super::Fix::title) of each fix.
    pub titles: Vec<String>,
}

impl fmt::Debug for Linter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Linter").finish_non_exhaustive()
    }
}

impl Linter {
    /// One that knows of no other designs yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tells it of one more design, whose imports and definitions then count as uses.
    pub fn consider(&mut self, loader: &Loader, design: &Found) {
        if let Ok(loader) = design.loader(loader.clone()) {
            let users = self.users.get_mut().unwrap_or_else(PoisonError::into_inner);
            users.add(loader, design.path().to_owned());
        }
    }

    /// What others need of the file at this path.
    pub(crate) fn outside(
        &self,
        loader: &Loader,
        path: &Path,
        budget: &Budget,
    ) -> Result<Outside, Failure> {
        self.users.lock().unwrap_or_else(PoisonError::into_inner).of(loader, path, budget)
    }

    /// All that [`Design::check`] finds, and the findings of the lints, without those that a comment
    /// allows. A strict check passes if they are only notes.
    ///
    /// # Errors
    /// If a limit of the design's [`Loader`] is reached.
    pub fn check(&self, design: &Design) -> Result<Vec<Finding>, Error> {
        let (unit, budget) = (design.unit(), design.loader().start());
        let path = main_file(unit).map_or(Path::new(""), |main| &unit.sources.get(main).path);
        let remarks = on_deep_stack(|| {
            let outside = self.outside(design.loader(), path, &budget)?;
            let lexemes = |file| lexemes_of(unit, file, &budget);
            review(unit, &lexemes, design.program().checked_problems(), &outside, &budget)
        })?;
        Ok(remarks.into_iter().map(|remark| Finding::new(remark, &unit.sources)).collect())
    }

    /// The file with every safe fix applied. Its encoding, its line ends and its comments stay, and
    /// if it was formatted it still is. Its imports are not changed.
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn fix(&self, file: &DesignFile) -> Result<Fixed, Error> {
        let (loader, path) = (&file.loader, file.path.as_path());
        let budget = loader.start();
        let outside = on_deep_stack(|| self.outside(loader, path, &budget))?;
        let (mut bytes, mut titles) = (file.bytes().to_vec(), Vec::new());
        let mut design = loader.read(path, &bytes[..])?;
        for _ in 0..MOST_ROUNDS {
            let problems = design.program().checked_problems();
            let unit = design.unit();
            let lexemes = |file| lexemes_of(unit, file, &budget);
            let remarks =
                on_deep_stack(|| all_remarks(unit, &lexemes, problems, &outside, &budget))?;
            let round = Round::of(&remarks);
            if round.titles.is_empty() {
                break;
            }
            budget.check_memory(bytes.len().saturating_mul(Rewriter::BYTES_PER_BYTE))?;
            bytes = round.apply(&bytes, design.text());
            design = match loader.read(path, &bytes[..]) {
                Ok(new) if are_alike([&design, &new]) => new,
                Err(error) if error.kind() != ErrorKind::Design => return Err(error),
                _ => {
                    let name = display_path(path);
                    let message = format!("cannot fix `{name}`: its meaning would change");
                    return Err(Error::plain(ErrorKind::Design, message));
                }
            };
            titles.extend(round.titles);
        }
        if !titles.is_empty() && file.formatted().is_ok_and(|own| !own.is_changed()) {
            bytes = DesignFile::read(loader, path, &bytes[..])?.formatted()?.bytes().to_vec();
        }
        Ok(Fixed { rewrite: file.rewrite(bytes, false), titles })
    }
}
