//! Imports that take a file's text from the editor if it is open there.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use cfdg::paths::tidy;
use cfdg::{Folders, Imports};

use super::snapshot::{Open, Snapshot};

/// What tells one file from another, by whatever links it is reached. It need not exist.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| tidy(path))
}

/// The files that a design imports, or would if they existed.
#[derive(Debug, Default)]
pub struct Dependencies {
    /// By their [`identity`].
    files: BTreeSet<PathBuf>,
    /// Whether an import was not found, so that any new file may be the one.
    lacks_one: bool,
}

impl Dependencies {
    /// Whether an import was not found.
    pub fn lack_one(&self) -> bool {
        self.lacks_one
    }

    /// The [`identity`] of each file that was found.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter()
    }

    /// Whether a change of this file may change the design.
    pub fn include(&self, identity: &Path) -> bool {
        self.lacks_one || self.files.contains(identity)
    }
}

/// The imports of one analysis.
pub struct Unsaved {
    snapshot: Arc<Snapshot>,
    folders: Folders,
    /// The one path by which each of these files goes if it is not open, by its [`identity`].
    pub known: Arc<HashMap<PathBuf, PathBuf>>,
    pub dependencies: Arc<Mutex<Dependencies>>,
}

impl Unsaved {
    pub fn new(snapshot: Arc<Snapshot>, folders: Folders) -> Self {
        Self { snapshot, folders, known: Arc::default(), dependencies: Arc::default() }
    }

    /// The open document of a file.
    fn open(&self, identity: &Path) -> Option<&Open> {
        self.snapshot.documents.iter().find(|open| open.identity == identity)
    }
}

impl Imports for Unsaved {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let beside = importer.with_file_name("").join(name);
        let found = if self.open(&identity(&beside)).is_some() {
            Ok(Some(beside))
        } else {
            self.folders.find(name, importer)
        };
        let mut dependencies = self.dependencies.lock().unwrap_or_else(PoisonError::into_inner);
        let Ok(Some(path)) = found else {
            dependencies.lacks_one = true;
            return found;
        };
        let identity = identity(&path);
        let own = self.open(&identity).map(|open| &open.path).or(self.known.get(&identity));
        let path = own.cloned().unwrap_or(path);
        dependencies.files.insert(identity);
        Ok(Some(path))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.open(&identity(path)) {
            Some(open) => Ok(open.text.as_bytes().to_vec()),
            None => self.folders.read(path),
        }
    }
}
