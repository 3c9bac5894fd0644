//! Which of a suite's goldens one run takes: those that it names, and its shard of them.

use std::path::Path;

use glob::{MatchOptions, Pattern};

use super::plan::Task;
use super::suite::Suite;
use crate::base::error::{Error, ErrorKind};
use crate::collection::names::slashed;

/// The goldens of this run, in their order.
pub fn select<'a>(suite: &Suite, tasks: &'a [Task<'a>]) -> Result<Vec<&'a Task<'a>>, Error> {
    let mut is_named = vec![suite.only.is_empty(); tasks.len()];
    for name in &suite.only {
        let mut places = places_of(name, tasks);
        if places.is_empty() {
            places = places_under(Path::new(name), tasks);
        }
        if places.is_empty() {
            let message = format!("`{}` is not a golden of these designs", name.escape_debug());
            let hint = "give its path from the folder of goldens, as in `trees/oak@C.png`, or a pattern, as in `trees/*`";
            return Err(Error::plain(ErrorKind::Options, message).hint(hint));
        }
        places.into_iter().for_each(|place| is_named[place] = true);
    }
    let named: Vec<&Task> =
        tasks.iter().zip(is_named).filter(|(_, is)| *is).map(|(task, _)| task).collect();
    Ok(suite.shard.unwrap_or_default().places(named.len()).map(|place| named[place]).collect())
}

/// The places of the tasks that a name or a pattern picks. A golden's exact path picks only that
/// one, whatever characters it holds.
fn places_of(name: &str, tasks: &[Task]) -> Vec<usize> {
    let name = name.strip_prefix("./").unwrap_or(name).trim_end_matches('/');
    if let Some(place) = tasks.iter().position(|task| name.strip_suffix(".png") == Some(&task.stem))
    {
        return vec![place];
    }
    let pattern = Pattern::new(name).ok().filter(|_| name.contains(['*', '?', '[']));
    let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
    let fits = |path: &str| {
        let fits_whole =
            |path: &str| pattern.as_ref().is_some_and(|own| own.matches_with(path, options));
        // As in a `.gitignore`, a pattern without a folder fits in any folder.
        path == name
            || fits_whole(path)
            || path.rsplit_once('/').is_some_and(|(_, last)| fits_whole(last))
    };
    let is_picked = |task: &Task| {
        let base = task.stem.strip_suffix(&task.suffix).unwrap_or(&task.stem);
        let mut folders = task.stem.match_indices('/').map(|(at, _)| &task.stem[..at]);
        let names = [
            format!("{}.png", task.stem),
            task.name(),
            task.member.label(),
            slashed(&task.member.relative),
        ];
        fits(&task.stem) || fits(base) || names.iter().any(|name| fits(name)) || folders.any(fits)
    };
    (0..tasks.len()).filter(|&place| is_picked(&tasks[place])).collect()
}

/// The places of the tasks whose design is at this path or under it, as a shell would complete it.
fn places_under(path: &Path, tasks: &[Task]) -> Vec<usize> {
    let Ok(real) = path.canonicalize() else { return Vec::new() };
    let is_under = |task: &Task| {
        task.member.found.path().canonicalize().is_ok_and(|design| design.starts_with(&real))
    };
    (0..tasks.len()).filter(|&place| is_under(&tasks[place])).collect()
}
