//! The pictures of earlier runs that are no part of this one.

use std::collections::{HashMap, HashSet};

use walkdir::WalkDir;

use super::manifest::{Entry, Status};
use super::output::Outputs;
use super::plan::{Task, sheets_of};
use super::record::OWN_FOLDER;
use crate::collection::names::{folded, is_same_file, slashed};
use crate::collection::series::split_suffix;

/// The recorded pictures that this run has no place for, as paths from the gallery's folder. Those
/// of a design that fails are not stale, since it may soon be mended. `entries` lie beside `tasks`.
pub fn find<'a>(
    outputs: &Outputs,
    tasks: &'a [Task<'a>],
    entries: &[Entry],
    has_sheets: bool,
) -> Vec<String> {
    let folder = outputs.folder;
    let with = |status| {
        let pairs = tasks.iter().zip(entries);
        pairs.filter(move |(_, entry)| entry.status == status).map(|(task, _)| task)
    };
    let failing: HashSet<String> =
        with(Status::Failed).map(|task| folded(&task.subject.stem)).collect();
    let pictures = with(Status::Drawn).map(|task| task.picture.clone());
    let sheets = sheets_of(with(Status::Drawn).filter(|_| has_sheets));
    let current: HashMap<String, String> =
        pictures.chain(sheets).map(|picture| (folded(&picture), picture)).collect();
    // A disk may list a name in another spelling than it was written in.
    let is_current = |picture: &String| {
        current.get(&folded(picture)).is_some_and(|own| {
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
        !is_current(picture) && !is_failing(picture) && outputs.at(picture).record().is_some()
    });
    stale
}
