//! Going through the changes of a suite one at a time, on a page.

use std::fs::File;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::results::{Case, Results};
use super::suite::Suite;
use super::{junit, report};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::temporary::TemporaryFolder;
use crate::base::files::{Guard, make_folder_for};

/// One run of a suite, with a report on which each change can be accepted. It is what
/// `cfdg test --review` serves, and is no part of the library's promises.
#[doc(hidden)]
pub struct Review {
    suite: Suite,
    /// What the run found.
    shown: Results,
    /// The same, with the cases that have been accepted since.
    latest: Mutex<Results>,
    /// Holds the report's pictures, where no other run can replace them.
    folder: TemporaryFolder,
}

impl Review {
    /// Runs the suite.
    ///
    /// # Errors
    /// As [`Suite::run`], or if the pictures cannot be kept.
    pub fn new(suite: &Suite, progress: impl Fn(usize, usize) + Sync) -> Result<Self, Error> {
        let place = suite.options.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        let folder =
            TemporaryFolder::new_in(&place).map_err(|cause| Error::unwritable(&place, &cause))?;
        let mut suite = suite.clone();
        let report = suite.report.get_or_insert_with(|| folder.path.clone()).clone();
        let shown = suite.run(progress)?;
        for path in pictures(&shown).filter(|_| report != folder.path) {
            let copy = folder.path.join(path);
            make_folder_for(&copy)?;
            std::fs::copy(report.join(path), &copy)
                .map_err(|cause| Error::unwritable(&copy, &cause))?;
        }
        Ok(Self { suite, latest: Mutex::new(shown.clone()), shown, folder })
    }

    fn latest(&self) -> MutexGuard<'_, Results> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The results as they stand. It waits for a change that is being accepted.
    pub fn results(&self) -> Results {
        self.latest().clone()
    }

    /// How many changes can still be accepted.
    pub fn changes_left(&self) -> usize {
        self.latest().cases.iter().filter(|case| case.can_be_accepted()).count()
    }

    /// The page. Its script has this token as its nonce, and sends it with each request.
    ///
    /// # Errors
    /// If it cannot be made.
    pub fn page(&self, token: &str) -> Result<String, Error> {
        report::review_page(&self.shown, &self.latest(), token)
    }

    /// The picture that has this path from the page, if one has.
    pub fn picture(&self, path: &str) -> Option<File> {
        File::open(self.folder.path.join(pictures(&self.shown).find(|own| *own == path)?)).ok()
    }

    /// Stores the picture that the page shows for the case with this index, and gives its new case.
    /// One that has been accepted stays so. The suite's JUnit file is kept up to date.
    ///
    /// # Errors
    /// As [`Suite::accept`], or if there is no such case.
    pub fn accept(&self, index: usize) -> Result<Case, Error> {
        let mut latest = self.latest();
        let (Some(shown), Some(case)) = (self.shown.cases.get(index), latest.cases.get_mut(index))
        else {
            return Err(Error::plain(ErrorKind::Options, "there is no such change"));
        };
        if case.status.fails() || !shown.can_be_accepted() {
            let accepted = self.suite.accept(shown)?;
            if accepted.status.fails() {
                return Err(Error::plain(ErrorKind::Render, accepted.detail));
            }
            *case = accepted;
        }
        let case = case.clone();
        // What has been printed cannot be written again.
        if let Some(file) =
            self.suite.junit.as_ref().filter(|file| !Guard::is_standard_output(file))
        {
            junit::write(file, &Guard::default(), &latest)?;
        }
        Ok(case)
    }
}

/// The paths of all pictures of a report.
fn pictures(results: &Results) -> impl Iterator<Item = &String> {
    results.cases.iter().flat_map(|case| &case.evidence.pictures).map(|(_, path)| path)
}
