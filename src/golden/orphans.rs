//! Goldens whose design is gone.

use std::path::Path;

use super::places::Places;
use super::record::RECORD;
use super::report;
use super::results::Results;
use super::suite::Suite;
use crate::api::recipe::Recipe;
use crate::base::diagnostic::{Diagnostic, Problem, display_path};
use crate::base::error::Error;
use crate::base::files::Guard;

/// The orphans in the run's part of the suite, as paths from the folder of goldens.
pub fn find(suite: &Suite, places: &Places) -> Vec<String> {
    // Those beside a design that was named alone are worth a remark, but are no part of the run.
    let stems = if suite.strict || suite.prune {
        let folders =
            suite.inputs.paths.iter().filter(|path| path.is_dir() && suite.only.is_empty());
        places.orphans(folders.map(AsRef::as_ref))
    } else {
        places.orphans(suite.inputs.folders())
    };
    let is_anothers = |stem: &String| {
        let is_nested = |folder: &Path| {
            let marks = [RECORD, "_gallery"].map(|mark| places.folder.join(folder).join(mark));
            !folder.as_os_str().is_empty() && marks.iter().any(|mark| mark.exists())
        };
        Path::new(stem).ancestors().skip(1).any(is_nested)
            || suite.report.as_ref().is_some_and(|folder| report::holds(folder, &places.path(stem)))
    };
    stems.into_iter().filter(|stem| !is_anothers(stem)).map(|stem| format!("{stem}.png")).collect()
}

/// Why an orphan is not deleted, if it is not.
fn reason_to_keep(places: &Places, orphan: &str) -> Option<&'static str> {
    let design = places.root.join(orphan);
    if design.ancestors().any(|above| above.is_symlink() && !above.exists()) {
        return Some("its design may be behind a link that leads nowhere just now");
    }
    let recipe = Recipe::read(places.folder.join(orphan)).ok().flatten();
    recipe.is_none().then_some("it has no recipe, so cfdg may not have written it")
}

/// Deletes the orphans that are surely goldens, and warns of the others.
pub fn prune(places: &Places, guard: &Guard, results: &mut Results) {
    for orphan in std::mem::take(&mut results.orphans) {
        let path = places.folder.join(&orphan);
        let warnings: Vec<Diagnostic> = match reason_to_keep(places, &orphan) {
            Some(reason) => {
                let message = format!("`{}` is kept: {reason}", display_path(&path));
                vec![Problem::warning(None, message).into()]
            }
            None => {
                guard.remove(&path, &places.folder).err().map_or(Vec::new(), Error::into_warnings)
            }
        };
        if warnings.is_empty() { &mut results.pruned } else { &mut results.orphans }.push(orphan);
        results.warnings.extend(warnings);
    }
}
