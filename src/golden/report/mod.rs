//! The report: a page that shows each changed picture beside its golden, and its pictures.

mod page;

use std::path::Path;

use super::compare::Outcome;
use super::results::Evidence;
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::encode::png;
use crate::raster::{Bands, Picture};
pub use page::{review_page, write_page};

pub const PAGE: &str = "index.html";
/// The folder of the report's pictures.
const PICTURES: &str = "pictures";
const ROLES: [&str; 3] = ["expected", "actual", "difference"];

/// A picture's path from the report.
fn picture_path(stem: &str, role: &str) -> String {
    format!("{PICTURES}/{stem}.{role}.png")
}

/// Whether a file lies among the pictures of the report in this folder.
pub fn holds(folder: &Path, file: &Path) -> bool {
    folder
        .join(PICTURES)
        .canonicalize()
        .is_ok_and(|pictures| file.canonicalize().is_ok_and(|file| file.starts_with(pictures)))
}

/// The paths from the report of all pictures that it could have for the golden with this stem.
pub fn picture_paths(stem: &str) -> [String; 3] {
    ROLES.map(|role| picture_path(stem, role))
}

/// Pictures of one size and format as one, each under the one before.
fn stacked(pictures: &[&Picture]) -> Option<Picture> {
    let first = pictures.first()?;
    let height = first.height().checked_mul(pictures.len() as u32)?;
    let bytes = pictures.iter().flat_map(|picture| picture.bytes()).copied().collect();
    Some(Picture::new(first.width(), height, first.format(), bytes))
}

/// Writes the pictures of one case.
pub fn save_pictures(
    folder: &Path,
    stem: &str,
    outcome: &Outcome,
    guard: &Guard,
) -> Result<Evidence, Error> {
    let size = outcome.actual.size();
    let fits = |frame: &Outcome| frame.expected.as_ref().is_some_and(|own| own.size() == size);
    let shown = outcome.shown.iter().filter(|(_, frame)| fits(frame));
    let (frames, mut outcomes): (Vec<u32>, Vec<&Outcome>) =
        shown.map(|(number, frame)| (*number, frame)).unzip();
    if outcomes.is_empty() {
        outcomes.push(outcome);
    }
    let differences: Vec<Picture> = outcomes.iter().filter_map(|own| own.difference()).collect();
    let columns: [Vec<&Picture>; 3] = [
        outcomes.iter().filter_map(|own| own.expected.as_ref()).collect(),
        outcomes.iter().map(|own| &own.actual).collect(),
        differences.iter().collect(),
    ];
    let mut pictures = Vec::new();
    for (role, column) in ROLES.into_iter().zip(columns) {
        let Some(picture) = stacked(&column) else { continue };
        let path = picture_path(stem, role);
        guard.save(&folder.join(&path), &png::marked_file(&picture)?)?;
        pictures.push((role, path));
    }
    let expected_size = outcome.expected.as_ref().map(Picture::size);
    Ok(Evidence { pictures, size, expected_size, frames, ..Evidence::default() })
}
