//! The pictures of earlier runs that are no part of this one.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use walkdir::WalkDir;

use super::manifest::{Entry, Sheet, Status};
use super::plan::Task;
use super::record::{OWN_FOLDER, Output};
use crate::base::diagnostic::{Diagnostic, Problem, display_path};
use crate::base::files::Guard;
use crate::collection::names::{folded, is_same_file, slashed};
use crate::collection::series::split_suffix;

/// The recorded pictures that this run has no place for, as paths from the gallery's folder. Those
/// of a design that fails are not stale, since it may soon be mended. `entries` lie beside `tasks`.
pub fn find(folder: &Path, tasks: &[Task], entries: &[Entry], sheets: &[Sheet]) -> Vec<String> {
    let with = |status| {
        let pairs = tasks.iter().zip(entries);
        pairs.filter(move |(_, entry)| entry.status == status).map(|(task, _)| task)
    };
    let failing: HashSet<String> =
        with(Status::Failed).map(|task| folded(&task.subject.stem)).collect();
    let pictures = with(Status::Drawn).map(|task| &task.picture);
    let current: HashMap<String, &String> = pictures
        .chain(sheets.iter().map(|sheet| &sheet.picture))
        .map(|picture| (folded(picture), picture))
        .collect();
    // A disk may list a name in another spelling than it was written in.
    let is_current = |picture: &String| {
        current.get(&folded(picture)).is_some_and(|&own| {
            own == picture || is_same_file(&folder.join(own), &folder.join(picture))
        })
    };
    let is_failing = |picture: &String| {
        let stem = picture.rsplit_once('.').map_or("", |(stem, _)| stem);
        failing.contains(&folded(split_suffix(stem).0))
    };
    let records = folder.join(OWN_FOLDER);
    let files = WalkDir::new(&records).sort_by_file_name().into_iter().flatten();
    let picture_of = |file: walkdir::DirEntry| {
        slashed(file.path().strip_prefix(&records).ok()?).strip_suffix(".json").map(str::to_owned)
    };
    let mut stale: Vec<String> = files.filter_map(picture_of).collect();
    stale.retain(|picture| {
        !is_current(picture) && !is_failing(picture) && Output { folder, picture }.is_recorded()
    });
    stale
}

/// Deletes a stale picture with its thumbnail and its record, unless it is no longer as cfdg wrote
/// it.
///
/// # Errors
/// The warnings that say why it is kept.
pub fn remove(output: Output, guard: &Guard) -> Result<(), Vec<Diagnostic>> {
    let paths = output.paths();
    let [picture, ..] = &paths;
    if picture.symlink_metadata().is_ok() && !output.is_as_written() {
        let message =
            format!("`{}` is kept: it has changed since cfdg wrote it", display_path(picture));
        return Err(vec![Problem::warning(None, message).into()]);
    }
    let mut present = paths.iter().filter(|path| path.symlink_metadata().is_ok());
    present
        .try_for_each(|path| guard.remove(path, output.folder))
        .map_err(|error| error.into_warnings())
}
