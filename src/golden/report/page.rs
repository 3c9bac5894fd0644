//! The report's `index.html`.

use std::path::Path;

use askama::Template;

use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::collection::html::{self, link};
use crate::golden::results::{Case, Evidence, Results, Status};

const STYLE: &str = include_str!("report.css");

/// What fills `report.html`.
#[derive(Template)]
#[template(path = "golden/report/report.html")]
struct Page<'a> {
    results: &'a Results,
    /// The same, after the changes that a review has accepted.
    latest: &'a Results,
    /// The token of the review, if the page is one.
    token: Option<&'a str>,
    /// The cases that have a section, each after its index. What fails comes first.
    cases: Vec<(usize, &'a Case)>,
    script: String,
}

/// One of a case's pictures.
struct Image<'a> {
    role: &'static str,
    path: &'a str,
    size: (u32, u32),
}

/// The pictures of a still, or those of one frame.
struct Row<'a> {
    frame: Option<u32>,
    /// How far down its file the frame lies, in hundredths.
    place: f64,
    /// The size that holds each picture, so that all are shown at one scale.
    size: (u32, u32),
    images: Vec<Image<'a>>,
}

/// Writes the page.
pub fn write_page(path: &Path, guard: &Guard, results: &Results) -> Result<(), Error> {
    html::write_page(path, guard, &Page::new(results, results, None))
}

/// The page with Accept and Skip. `latest` has the changes that were accepted so far.
pub fn review_page(results: &Results, latest: &Results, token: &str) -> Result<String, Error> {
    let page = Page::new(results, latest, Some(token)).render();
    page.map_err(|cause| Error::plain(ErrorKind::Io, format!("cannot make the page: {cause}")))
}

impl<'a> Page<'a> {
    fn new(results: &'a Results, latest: &'a Results, token: Option<&'a str>) -> Self {
        let is_shown =
            |(_, case): &(_, &Case)| !matches!(case.status, Status::Same | Status::Skipped);
        let mut cases: Vec<_> = results.cases.iter().enumerate().filter(is_shown).collect();
        cases.sort_by_key(|(_, case)| !case.status.fails());
        let review = token.map_or("", |_| include_str!("review.js"));
        let script = html::script(&[include_str!("report.js"), review]);
        Self { results, latest, token, cases, script }
    }

    /// Whether the case with this index has been accepted.
    fn is_accepted(&self, index: &usize) -> bool {
        self.latest.cases.get(*index).is_some_and(|case| !case.status.fails())
    }

    /// The lists of names at the end of the page, each after its heading.
    fn lists(&self) -> impl Iterator<Item = (&'static str, Vec<&String>)> {
        let Results { cases, orphans, pruned, .. } = self.results;
        let names = |status| {
            cases.iter().filter(|case| case.status == status).map(|case| &case.name).collect()
        };
        let lists: [(_, Vec<&String>); _] = [
            ("Goldens whose design is gone", orphans.iter().collect()),
            ("Goldens that were deleted", pruned.iter().collect()),
            ("Designs with nothing to draw", names(Status::Skipped)),
            ("The same", names(Status::Same)),
        ];
        lists.into_iter().filter(|(_, names)| !names.is_empty())
    }
}

/// A row for each frame that is shown, or one for a still.
fn rows(case: &Case) -> impl Iterator<Item = Row<'_>> {
    let Evidence { pictures, size, expected_size, frames, .. } = &case.evidence;
    let expected_size = expected_size.unwrap_or(*size);
    let row = move |index: usize| Row {
        frame: frames.get(index).copied(),
        place: 100.0 * index as f64 / frames.len().saturating_sub(1).max(1) as f64,
        size: (size.0.max(expected_size.0), size.1.max(expected_size.1)),
        images: Vec::from_iter(pictures.iter().map(|&(role, ref path)| Image {
            role,
            path,
            size: if role == "expected" { expected_size } else { *size },
        })),
    };
    (0..frames.len().max(1)).filter(|_| !pictures.is_empty()).map(row)
}

/// The name of the file of a case's design.
fn design_name(case: &Case) -> String {
    display_path(case.design.file_name().unwrap_or_default().as_ref())
}
