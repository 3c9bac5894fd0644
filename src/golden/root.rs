//! Working out the root of a folder of goldens that has no record.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::api::recipe::Recipe;
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::collection::inputs::{Found, Inputs, place_under, real_folder};
use crate::collection::names::slashed;

/// Whether a root has the design that a golden is named after.
pub fn fits(root: &Path, stem: &str) -> bool {
    root.join(format!("{stem}.cfdg")).is_file()
}

/// The root of a folder that has no record: the inputs' own folder, or one above it.
pub fn infer_root(
    inputs: &Inputs,
    designs: &[&Found],
    folder: &Path,
    existing: &BTreeSet<String>,
) -> Result<PathBuf, Error> {
    let common = inputs.common_folder()?;
    let typed = inputs
        .folders()
        .next()
        .and_then(|first| std::path::absolute(Path::new(".").join(first)).ok())
        .unwrap_or_default();
    let candidates: BTreeSet<PathBuf> = common
        .ancestors()
        .chain(typed.ancestors())
        .filter_map(|above| above.canonicalize().ok())
        .collect();
    let mut readings: Vec<(PathBuf, BTreeSet<&String>)> = Vec::new();
    for root in candidates {
        let places: Option<Vec<PathBuf>> =
            place_under(&root, designs.iter().copied()).into_iter().collect();
        let Some(places) = places else { continue };
        // The inputs themselves may have any extension, or names that are not UTF-8.
        let own: BTreeSet<String> =
            places.iter().map(|place| slashed(&place.with_extension(""))).collect();
        let fitting: BTreeSet<&String> =
            existing.iter().filter(|stem| own.contains(*stem) || fits(&root, stem)).collect();
        readings.extend((!fitting.is_empty()).then_some((root, fitting)));
    }
    // One reading fits if it explains all the goldens that any other does, and more.
    let is_best = |(root, fitting): &&(PathBuf, BTreeSet<&String>)| {
        readings.iter().all(|(other, theirs)| {
            other == root || (theirs.is_subset(fitting) && theirs.len() < fitting.len())
        })
    };
    if let Some((root, _)) = readings.iter().find(is_best) {
        return Ok(root.clone());
    }
    let has_recipe = |stem: &String| {
        Recipe::read(folder.join(format!("{stem}.png"))).is_ok_and(|recipe| recipe.is_some())
    };
    let reason = match &readings[..] {
        [] if !existing.iter().any(has_recipe) => return Ok(common),
        [] => "none of them fits a design in or above the inputs".to_owned(),
        _ => format!(
            "they fit {}",
            readings
                .iter()
                .map(|(root, _)| format!("`{}`", shown(root)))
                .collect::<Vec<_>>()
                .join(" and ")
        ),
    };
    let message = format!(
        "cannot tell which folder of designs the goldens in `{}` mirror: {reason}",
        display_path(folder)
    );
    Err(Error::plain(ErrorKind::Options, message)
        .advise("name that folder with {root}; {update} then records it"))
}

/// The way from one real folder to another, with `/` between its parts.
pub fn way_between(from: &Path, to: &Path) -> String {
    let Some((up, down)) = from
        .ancestors()
        .enumerate()
        .find_map(|(up, above)| Some((up, to.strip_prefix(above).ok()?)))
    else {
        // They are on different drives.
        return to.to_string_lossy().into_owned();
    };
    let way: PathBuf = std::iter::repeat_n(Path::new(".."), up).chain([down]).collect();
    if way.as_os_str().is_empty() { ".".to_owned() } else { slashed(&way) }
}

/// A real folder as the user would type it.
pub fn shown(folder: &Path) -> String {
    display_path(
        real_folder(Path::new(""))
            .map_or(folder.to_owned(), |here| way_between(&here, folder).into())
            .as_ref(),
    )
}
