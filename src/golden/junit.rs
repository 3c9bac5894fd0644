//! The results as JUnit XML, which CI systems show.

use std::io::SeekFrom;
use std::path::Path;

use askama::Template;

use super::results::{Case, Results, Status};
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::collection::html;
use crate::collection::ownership::{Proof, Survey, bytes_at};
use crate::collection::walk::has_extension;

/// What fills `junit.xml`.
#[derive(Template)]
#[template(path = "golden/junit.xml")]
struct Document<'a> {
    results: &'a Results,
    /// The failed case of a suite that compared nothing.
    vacuous: Option<Case>,
    /// A case for each orphan, which is skipped unless the run is strict.
    orphans: Vec<Case>,
}

impl Document<'_> {
    /// Every case, after its class.
    fn all(&self) -> impl Iterator<Item = (&'static str, &Case)> {
        let goldens = self.results.cases.iter().chain(&self.vacuous).map(|case| ("goldens", case));
        goldens.chain(self.orphans.iter().map(|case| ("orphans", case)))
    }

    fn totals(&self) -> Totals {
        let mut totals = Totals::default();
        for (_, case) in self.all() {
            totals.tests += 1;
            totals.seconds += case.seconds;
            match case.status {
                Status::Failed => totals.errors += 1,
                Status::Skipped => totals.skipped += 1,
                status => totals.failures += usize::from(status.fails()),
            }
        }
        totals
    }
}

/// The sums over all cases.
#[derive(Default)]
struct Totals {
    tests: usize,
    failures: usize,
    errors: usize,
    skipped: usize,
    seconds: f64,
}

/// Adds the file to a survey. The user has named it, so it may be replaced if it is named as XML or
/// holds such results. Any other file is more likely an input that was put in the wrong place.
pub fn survey(path: &Path, survey: &Survey) -> Result<(), Error> {
    fn is_for_results(path: &Path) -> bool {
        let start = bytes_at(path, SeekFrom::Start(0), 256);
        path.canonicalize().is_ok_and(|real| has_extension(&real, "xml"))
            || String::from_utf8_lossy(&start).contains("<testsuite")
    }
    if path.is_file() && !Guard::is_standard_output(path) {
        survey.add(path, &[Proof::Content(is_for_results)])?;
    }
    Ok(())
}

/// Writes the whole file.
pub fn write(path: &Path, guard: &Guard, results: &Results) -> Result<(), Error> {
    let vacuous = results.is_vacuous().then(|| {
        let detail = "no design has anything to draw, so nothing was compared";
        Case::new("the suite".to_owned(), Status::Failed, detail.to_owned())
    });
    let orphan = |golden: &String| {
        let status = if results.is_strict { Status::Missing } else { Status::Skipped };
        Case::new(golden.clone(), status, "it is an orphan: its design is gone".to_owned())
    };
    let orphans = results.orphans.iter().map(orphan).collect();
    html::write(path, guard, &Document { results, vacuous, orphans })
}
