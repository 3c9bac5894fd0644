//! Keeping the user's own folders off a gallery's page, which is made to be published.
//!
//! The page names no folder above an input. Where every input is a folder in the current one, or a
//! file at or below it, paths are shown as they were typed, and the page's commands run there.
//! Otherwise each path starts at the last name of its input. A work's path is shown as it is given
//! if it leads down, and in a project from the project's folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use super::plan::Task;
use super::settings::Gallery;
use crate::api::recipe::Recipe;
use crate::base::diagnostic::{Diagnostic, Location, Problem, Severity, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::collection::inputs::Inputs;
use crate::collection::members::Member;
use crate::collection::work::Work;

/// What stands for a folder of imports that the page may not name.
const ELSEWHERE: &str = "IMPORTS";

/// Whether a path only leads down from the current folder.
fn leads_down(path: &Path) -> bool {
    path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}

impl Gallery {
    /// The paths of the inputs and of the works.
    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.inputs.paths.iter().chain(self.works.iter().map(|work| &work.design))
    }

    /// The page's heading: the one that was asked for, or the name of the only input.
    pub(super) fn heading(&self) -> String {
        let name = match self.paths().take(2).collect::<Vec<_>>()[..] {
            [only] if only.is_dir() => {
                only.canonicalize().ok().and_then(|real| real.file_name().map(PathBuf::from))
            }
            [only] => only.file_stem().map(PathBuf::from),
            _ => None,
        };
        let fallback = || name.map_or("Gallery".to_owned(), |name| display_path(&name));
        self.title.clone().unwrap_or_else(fallback)
    }
}

/// Paths, commands and messages as a gallery's page may show them.
pub struct Privacy<'a> {
    gallery: &'a Gallery,
    /// The folders whose names are kept off the page, each with what stands for it. The longest
    /// comes first.
    hidden: Vec<(&'a Path, PathBuf)>,
    /// Whether paths that lead down from the current folder are shown whole.
    is_as_typed: bool,
    /// Whether its commands find their designs, in the current folder or in that of the project.
    finds_designs: bool,
    /// Each folder for imports, as the page's commands give it.
    imports: BTreeMap<&'a Path, PathBuf>,
}

impl<'a> Privacy<'a> {
    /// Works out what this gallery's page must not name.
    pub fn of(gallery: &'a Gallery) -> Self {
        let above = |path: &'a PathBuf| path.file_name().and(path.parent()).unwrap_or(path);
        let is_nested = |path: &Path| path.iter().filter(|part| *part != ".").count() > 1;
        let project = gallery.origin.as_ref().map(|origin| origin.folder());
        let in_project =
            |path: &'a Path| path.strip_prefix(project?).ok().filter(|rest| leads_down(rest));
        let is_as_typed = project.is_none()
            && gallery.paths().all(|path| leads_down(path))
            && !gallery.inputs.paths.iter().any(|path| is_nested(path) && path.is_dir());
        let is_whole = |path: &Path| is_as_typed && leads_down(path);
        let inputs = gallery.paths().filter(|path| !is_as_typed && in_project(path).is_none());
        let mut hidden: Vec<(&Path, PathBuf)> =
            inputs.map(|path| (above(path), PathBuf::new())).collect();
        let finds_designs = hidden.is_empty();
        hidden.extend(project.map(|folder| (folder, PathBuf::new())));
        let of_works = gallery.works.iter().filter_map(|work| work.imports.as_ref());
        let folders = of_works.chain([&gallery.inputs]).flat_map(|own| &own.import_folders);
        let mut imports = BTreeMap::new();
        for folder in folders.collect::<BTreeSet<_>>() {
            let within = |input: &PathBuf| {
                let real = folder.canonicalize().ok()?;
                let rest = real.strip_prefix(input.canonicalize().ok()?).ok()?;
                let start = if is_whole(input) {
                    input
                } else {
                    input.strip_prefix(input.parent()?).ok()?
                };
                Some(start.join(rest))
            };
            let shown = if is_whole(folder) {
                folder.clone()
            } else if let Some(rest) = in_project(folder) {
                if rest == Path::new("") { ".".into() } else { rest.to_owned() }
            } else {
                gallery.paths().find_map(within).unwrap_or(ELSEWHERE.into())
            };
            hidden.push((folder, shown.clone()));
            imports.insert(folder.as_path(), shown);
        }
        hidden.sort_by_key(|(folder, _)| (std::cmp::Reverse(folder.as_os_str().len()), *folder));
        hidden.dedup_by_key(|(folder, _)| *folder);
        Self { gallery, hidden, is_as_typed, finds_designs, imports }
    }

    /// Whether its commands run, as they are, in the folder where the gallery was made, or in that of
    /// its project.
    pub fn commands_run_as_typed(&self) -> bool {
        let finds_profile = |work: &Work| {
            let options = work.picture_options(&self.gallery.options, &self.gallery.options);
            options.icc.file.is_none_or(|file| !self.path(&file).starts_with(ELSEWHERE))
        };
        self.finds_designs
            && finds_profile(&self.gallery.work_of_inputs())
            && self.gallery.works.iter().all(finds_profile)
            && self.imports.values().all(|shown| shown != Path::new(ELSEWHERE))
    }

    /// Whether a project file lists the gallery's works.
    pub fn is_of_project(&self) -> bool {
        self.gallery.origin.is_some()
    }

    /// The path of a design, an import or a profile.
    pub fn path(&self, path: &Path) -> PathBuf {
        if self.is_as_typed && leads_down(path) {
            return path.strip_prefix(".").unwrap_or(path).to_owned();
        }
        let cut = |(folder, shown): &(&Path, PathBuf)| {
            Some(shown.join(path.strip_prefix(folder).ok().filter(|rest| leads_down(rest))?))
        };
        let elsewhere = || Path::new(ELSEWHERE).join(path.file_name().unwrap_or_default());
        self.hidden.iter().find_map(cut).unwrap_or_else(elsewhere)
    }

    /// The imports that a design may have.
    pub fn imports(&self, member: &Member) -> Inputs {
        let own = member.work.imports.as_ref().unwrap_or(&self.gallery.inputs);
        let shown = own.import_folders.iter().filter_map(|own| self.imports.get(own.as_path()));
        let mut imports = Inputs { sandbox: own.sandbox, ..Inputs::default() };
        imports.import_folders = shown.cloned().collect();
        imports.import_folders.dedup();
        imports
    }

    /// The command that draws a picture again.
    pub fn command(&self, task: &Task, recipe: &Recipe) -> String {
        let member = task.subject.member;
        let recipe = &recipe.with_profile_at(|path| self.path(path));
        task.command(&self.imports(member), recipe, &self.path(member.found.path()))
    }

    /// The text of a diagnostic. It quotes the line at fault only if the page shows sources.
    pub fn diagnostic(&self, diagnostic: &Diagnostic) -> String {
        let mut shown = diagnostic.clone();
        for Location { file, .. } in shown.location.iter_mut().chain(&mut shown.imported_from) {
            *file = display_path(&self.path(file.as_ref()));
        }
        if self.gallery.shows_source { format!("{shown:#}") } else { shown.to_string() }
    }

    /// The text of an error. One about a file, a disk or another program names paths in its own
    /// words, so the page only says which kind it was. The terminal and the manifest say the rest.
    pub fn error(&self, error: &Error) -> String {
        let text = |diagnostic: &Diagnostic| {
            let summary = match error.kind() {
                _ if diagnostic.severity != Severity::Error => None,
                ErrorKind::Design if diagnostic.location.is_none() => {
                    Some("the design cannot be read")
                }
                ErrorKind::Io => Some("the picture cannot be written"),
                ErrorKind::Movie => Some("`ffmpeg` could not make the movie"),
                ErrorKind::Memory => {
                    Some("the picture needs more than its limit on memory and disk")
                }
                _ => None,
            };
            match summary {
                Some(message) => Diagnostic::from(Problem::error(None, message)).to_string(),
                None => self.diagnostic(diagnostic),
            }
        };
        error.diagnostics().iter().map(text).collect::<Vec<_>>().join("\n")
    }
}
