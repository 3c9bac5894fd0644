//! Where a gallery keeps the trials of the designs that it chooses among.

use std::collections::HashSet;
use std::path::Path;

use walkdir::WalkDir;

use super::output::Outputs;
use super::plan::Subject;
use super::record::OWN_FOLDER;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{Guard, temporary};
use crate::collection::names::{folded, slashed};
use crate::pick::store::{self, Store};

/// What follows a design's stem in the name of its folder of trials.
const SUFFIX: &str = "@trials";

/// The store of the design with this stem. Without a guard it is only read.
pub fn store<'a>(gallery: &Path, stem: &str, guard: Option<&'a Guard>) -> Store<'a> {
    let folder = gallery.join(OWN_FOLDER).join(format!("{stem}{SUFFIX}"));
    if guard.is_some() {
        temporary::remove_abandoned(&folder);
    }
    Store { folder, guard }
}

/// Deletes the trials of the designs that this run does not choose among, and gives a warning for
/// each file that could not be deleted.
pub fn prune(outputs: &Outputs, subjects: &[Subject]) -> Vec<Diagnostic> {
    let choosing = subjects.iter().filter(|subject| subject.member.work.series.chooses());
    let used: HashSet<String> = choosing.map(|subject| folded(&subject.stem)).collect();
    let own = outputs.folder.join(OWN_FOLDER);
    let is_unused = |path: &Path| {
        let folder = path.parent().and_then(|folder| folder.strip_prefix(&own).ok()).map(slashed);
        let stem = folder.as_ref().and_then(|folder| folder.strip_suffix(SUFFIX));
        stem.is_some_and(|stem| !used.contains(&folded(stem))) && store::is_own(path)
    };
    let files = WalkDir::new(&own).sort_by_file_name().into_iter().flatten();
    let unused: Vec<_> =
        files.map(|file| file.into_path()).filter(|path| is_unused(path)).collect();
    let failures =
        unused.iter().filter_map(|path| outputs.guard.remove(path, outputs.folder).err());
    failures.flat_map(Error::into_warnings).collect()
}
