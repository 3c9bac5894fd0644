//! The designs that a work's `design` stands for, and their names.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};

use super::confine::Confinement;
use super::file::Project;
use crate::base::diagnostic::{Diagnostic, Problem, closest, display_path};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::files::file_safe;
use crate::collection::names::slashed;
use crate::collection::walk::files_under;

/// What a work's `design` stands for.
pub struct Designs {
    /// Each design with its name, which is its way from the folder without the extension.
    pub list: Vec<(PathBuf, String)>,
    /// Whether they were found in a folder or by a pattern.
    pub is_searched: bool,
    /// About links that were not followed.
    pub warnings: Vec<Diagnostic>,
}

fn wrong(problem: Problem) -> Error {
    Failure::new(ErrorKind::Options, problem).into()
}

/// The name of a design, from its way down from a folder.
pub fn name_of(way: &Path) -> String {
    let part = |part: &str| {
        let is_odd = part.starts_with('.')
            || part.contains(|c: char| c.is_control() || "<>:\"|?*\\".contains(c));
        if is_odd { file_safe(part.trim_start_matches('.')) } else { part.to_owned() }
    };
    slashed(&way.with_extension("")).split('/').map(part).collect::<Vec<_>>().join("/")
}

impl Project {
    /// The designs of a file, a folder or a pattern, as the project file names it.
    pub(super) fn designs(
        &self,
        written: &str,
        confinement: Option<&Confinement>,
    ) -> Result<Designs, Error> {
        let written = written.replace('\\', "/");
        let check = |path: &Path| confinement.map_or(Ok(()), |own| own.check(path));
        // A pattern's folder is all that comes before its first part with a wildcard.
        let path = self.resolve(&written);
        let wildcard = written.find(['*', '?', '[']).filter(|_| path.symlink_metadata().is_err());
        let split = wildcard.map(|at| written[..at].rfind('/').map_or(0, |slash| slash + 1));
        let (folder, pattern) = match split.map(|at| written.split_at(at)) {
            Some((folder, pattern)) => (self.resolve(folder), Some(pattern.trim_end_matches('/'))),
            None => (path.clone(), None),
        };
        check(&path).and(check(&folder)).map_err(wrong)?;
        let found = folder.metadata().map_err(|cause| wrong(missing(&folder, &cause)))?;
        if pattern.is_none() && !found.is_dir() {
            let name = name_of(path.file_name().unwrap_or_default().as_ref());
            return Ok(Designs { list: vec![(path, name)], is_searched: false, warnings: vec![] });
        }
        let pattern = pattern.map(Pattern::new).transpose().map_err(|cause| {
            wrong(Problem::error(None, format!("the pattern is wrong: {}", cause.msg)))
        })?;
        let listing = files_under(&folder, "cfdg", |link| check(link).is_ok())?;
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        let mut list = Vec::new();
        for file in listing.files {
            let way = file.strip_prefix(&folder).unwrap_or(&file);
            let fits = |own: &Pattern| {
                let parts = way.ancestors().filter(|part| *part != Path::new(""));
                parts.map(slashed).any(|part| own.matches_with(&part, options))
            };
            if pattern.as_ref().is_none_or(fits) {
                check(&file).map_err(wrong)?;
                list.push((file.strip_prefix(".").unwrap_or(&file).to_owned(), name_of(way)));
            }
        }
        if list.is_empty() {
            let message = format!("there is no `.cfdg` file at `{}`", display_path(&path));
            return Err(wrong(Problem::error(None, message)));
        }
        Ok(Designs { list, is_searched: true, warnings: listing.warnings })
    }
}

/// The problem of a path that is not there, with a neighbour that it may misspell.
fn missing(path: &Path, cause: &std::io::Error) -> Problem {
    let problem = Problem::error(None, format!("cannot read `{}`: {cause}", display_path(path)));
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let with_extension = names.iter().find(|own| own.strip_suffix(".cfdg") == Some(&name));
    let near = || closest(&name, names.iter().map(String::as_str));
    match with_extension.map(String::as_str).or_else(near) {
        Some(meant) => problem.respell(&name, meant),
        None => problem,
    }
}
