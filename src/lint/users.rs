//! Finding what uses a design: the files that import it, and the definitions that it is drawn with.

use std::collections::{BTreeSet, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::outside::{Outside, names_in};
use crate::api::design::Loader;
use crate::api::settings::table::Settings;
use crate::base::budget::Budget;
use crate::base::diagnostic::FileId;
use crate::base::error::Failure;
use crate::project::{Project, Subject};
use crate::source::{Source, decode, library};
use crate::syntax::load::{Input, Unit, load};
use crate::syntax::tree::ItemKind;
use crate::syntax::{Lookalikes, is_lookalike};

/// One file of a design that has been read.
struct Part {
    /// Its path with links resolved, if it is on the disk.
    real: Option<PathBuf>,
    /// The part that imports it.
    parent: Option<usize>,
    names: BTreeSet<String>,
}

/// A design that imports something, or has definitions.
struct User {
    parts: Vec<Part>,
    /// If an import was not found, the names of all files that it imports, in lower case.
    sought: Vec<OsString>,
}

/// The designs that have been read so far.
#[derive(Default)]
pub struct Users {
    /// Those that are still to be read.
    waiting: Vec<(Loader, PathBuf)>,
    read: Vec<User>,
    /// Whether one was too large to be read.
    has_unread: bool,
    /// The folders whose neighbours have been added.
    homes: HashSet<PathBuf>,
    /// The folders and project files that have been looked through.
    searched: HashSet<PathBuf>,
    /// The project files that could not be read.
    broken: HashSet<PathBuf>,
}

/// The last part of a path, in lower case.
fn plain_name(path: &Path) -> OsString {
    path.file_name().unwrap_or_default().to_ascii_lowercase()
}

/// The entries of a folder that are not hidden. Links to folders are not followed.
fn entries(folder: &Path) -> impl Iterator<Item = (PathBuf, bool)> {
    let all = folder.read_dir().into_iter().flatten().flatten();
    all.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        .map(|entry| (entry.path(), entry.file_type().is_ok_and(|kind| kind.is_dir())))
}

/// Whether a loader may read this file, which a sandbox or imports from elsewhere can forbid.
fn may_read(loader: &Loader, file: &Path, design: &Path) -> bool {
    file.to_str().is_some_and(|name| matches!(loader.imports.find(name, design), Ok(Some(_))))
}

impl User {
    fn of(unit: &Unit, budget: &Budget) -> Self {
        let part = |(source, file): (&Source, u32)| Part {
            real: Some(&source.path)
                .filter(|_| unit.origins()[file as usize].depth > 0)
                .and_then(|path| path.canonicalize().ok()),
            parent: source.imported_at.map(|import| import.file.0 as usize),
            names: names_in(unit, FileId(file), budget),
        };
        let imports = unit.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Import { file, .. } => Some(plain_name(file.replace('\\', "/").as_ref())),
            _ => None,
        });
        let sought = imports.filter(|_| unit.lacks_import).collect();
        Self { parts: unit.sources.iter().zip(0..).map(part).collect(), sought }
    }

    /// Adds the names that it has outside a file and that file's imports, if it uses the file.
    fn add_needs(&self, real: &Path, outside: &mut Outside) {
        let is_file = |part: &Part| part.real.as_deref() == Some(real);
        let is_sought = self.sought.contains(&plain_name(real));
        if !is_sought && !self.parts.iter().any(is_file) {
            return;
        }
        outside.is_imported |=
            is_sought || self.parts.iter().any(|part| is_file(part) && part.parent.is_some());
        let mut is_inside: Vec<bool> = Vec::new();
        for part in &self.parts {
            let own = is_file(part) || part.parent.is_some_and(|parent| is_inside[parent]);
            outside.names.extend(part.names.iter().filter(|_| !own).cloned());
            is_inside.push(own);
        }
    }
}

impl Users {
    /// Adds a design, to be read when it is first needed.
    pub fn add(&mut self, loader: Loader, path: PathBuf) {
        self.waiting.push((loader, path));
    }

    /// What is needed of the file at this path. This recurses over trees.
    pub fn of(
        &mut self,
        loader: &Loader,
        path: &Path,
        budget: &Budget,
    ) -> Result<Outside, Failure> {
        let mut outside = Outside::default();
        let Some(real) = path.canonicalize().ok().filter(|real| real.is_file()) else {
            return Ok(outside);
        };
        // Nothing lies below a file, so only a folder for imports can give this name from there.
        let name = real.file_name().unwrap_or_default().to_string_lossy();
        let found = loader.imports.find(&name, &real.join("importer")).ok().flatten();
        outside.is_imported = found.and_then(|own| own.canonicalize().ok()).as_ref() == Some(&real);
        // Through a link, a file has neighbours in two places.
        let typed = Path::new(".").join(path.parent().unwrap_or(path)).canonicalize().ok();
        for folder in typed.as_deref().into_iter().chain(real.parent()) {
            if self.homes.insert(folder.to_owned()) {
                self.add_neighbours(loader, folder, &real);
            }
            outside.is_unknown |= !self.add_project(loader, folder, &real);
        }
        while let Some((loader, path)) = self.waiting.last() {
            match read(loader, path, budget) {
                Ok(user) => self.read.extend(user),
                Err(failure) if failure.is_memory() => self.has_unread = true,
                Err(failure) => return Err(failure),
            }
            self.waiting.pop();
        }
        outside.is_unknown |= self.has_unread;
        self.read.iter().for_each(|user| user.add_needs(&real, &mut outside));
        Ok(outside)
    }

    /// Adds the designs in a folder, in the folders directly inside it, and in the one above it.
    fn add_neighbours(&mut self, loader: &Loader, folder: &Path, design: &Path) {
        let mut plain = loader.clone();
        plain.definitions.clear();
        let inner = entries(folder).filter(|&(_, is_folder)| is_folder).map(|(path, _)| path);
        let around = folder.ancestors().take(2).map(Path::to_owned);
        for folder in around.chain(inner) {
            if self.searched.contains(&folder) {
                continue;
            }
            let is_design = |path: &PathBuf| {
                path.extension().is_some_and(|own| own.eq_ignore_ascii_case("cfdg"))
            };
            let (allowed, refused): (Vec<_>, Vec<_>) = entries(&folder)
                .map(|(path, _)| path)
                .filter(is_design)
                .partition(|path| may_read(loader, path, design));
            // What one design's sandbox refuses, that of another may allow.
            self.searched
                .extend(Some(folder).filter(|_| refused.is_empty() || !allowed.is_empty()));
            self.waiting.extend(allowed.into_iter().map(|path| (plain.clone(), path)));
        }
    }

    /// Adds the works of the project that a folder belongs to. False if its file cannot be read.
    fn add_project(&mut self, loader: &Loader, folder: &Path, design: &Path) -> bool {
        let Some(file) = Project::find(folder).and_then(|file| file.canonicalize().ok()) else {
            return true;
        };
        if may_read(loader, &file, design) && self.searched.insert(file.clone()) {
            match Project::load(&file).and_then(|own| own.subjects(&Settings::default())) {
                Ok(subjects) => self.waiting.extend(subjects.into_iter().map(work)),
                Err(_) => drop(self.broken.insert(file.clone())),
            }
        }
        !self.broken.contains(&file)
    }
}

/// A work of a project, with all that it defines or sweeps.
fn work(Subject { design, settings, .. }: Subject) -> (Loader, PathBuf) {
    let imports = settings.inputs(Vec::<PathBuf>::new()).imports_of(&design);
    let mut loader = Loader::new().imports(imports);
    loader.definitions = settings.definitions().to_vec();
    let recipe = settings.overrides().ok().and_then(|overrides| overrides.like);
    loader.definitions.extend(recipe.into_iter().flat_map(|recipe| recipe.definitions));
    for sweep in settings.series().sweeps {
        let values: BTreeSet<String> = sweep.values.iter().map(ToString::to_string).collect();
        loader.definitions.push(format!("{} = {}", sweep.name, Vec::from_iter(values).join(", ")));
    }
    (loader, design)
}

/// Reads a design, unless it cannot be read or can need nothing of any file.
fn read(loader: &Loader, path: &Path, budget: &Budget) -> Result<Option<User>, Failure> {
    budget.check()?;
    let Some(bytes) = path.is_file().then(|| loader.imports.read(path).ok()).flatten() else {
        return Ok(None);
    };
    let text = decode(&bytes).text;
    if loader.definitions.is_empty() && !text.contains("import") && !text.contains("include") {
        return Ok(None);
    }
    let overrides = loader.definitions.clone();
    let input = Input { overrides, path: path.to_owned(), bytes, ..Input::default() };
    let mut user = None;
    let lenient = [Lookalikes::Symbols, Lookalikes::SymbolsOrNothing];
    let lenient = lenient.into_iter().filter(|_| text.contains(is_lookalike));
    for lookalikes in [Lookalikes::Letters].into_iter().chain(lenient) {
        let unit = load(&input, &*loader.imports, lookalikes, budget)?;
        let is_built_in = |source: &Source| source.path.starts_with(library::FOLDER);
        if unit.lacks_import || unit.sources.iter().filter(|own| !is_built_in(own)).count() > 1 {
            let User { parts, sought } = User::of(&unit, budget);
            let all = user.get_or_insert(User { parts: Vec::new(), sought: Vec::new() });
            let first = all.parts.len();
            let moved = |part: Part| Part { parent: part.parent.map(|own| own + first), ..part };
            all.parts.extend(parts.into_iter().map(moved));
            all.sought.extend(sought);
        }
    }
    Ok(user)
}
