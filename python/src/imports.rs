//! A design's imports as they were when it was loaded, so that it can be read again with other
//! definitions after the files or the current folder have changed, or in another process.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cfdg::{Folders, Imports};

/// The files that imports have led to.
#[derive(Clone, Default)]
pub struct Snapshot {
    /// The path of each, by the name in the import and the path of the importer.
    pub paths: BTreeMap<(String, PathBuf), PathBuf>,
    /// The bytes of each, by its path.
    pub files: BTreeMap<PathBuf, Arc<[u8]>>,
}

impl Imports for Snapshot {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        Ok(self.paths.get(&(name.to_owned(), importer.to_owned())).cloned())
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.files.get(path).ok_or(io::ErrorKind::NotFound)?.to_vec())
    }
}

/// Imports from the disk, which fill a snapshot. Clones share that.
#[derive(Clone)]
pub struct Recorder {
    folders: Folders,
    snapshot: Arc<Mutex<Snapshot>>,
}

impl Recorder {
    /// Records what is imported from these folders.
    pub fn new(folders: Folders) -> Self {
        Self { folders, snapshot: Arc::default() }
    }

    /// What has been imported so far.
    pub fn snapshot(&self) -> MutexGuard<'_, Snapshot> {
        self.snapshot.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Imports for Recorder {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let found = self.folders.find(name, importer)?;
        let entry = found.clone().map(|path| ((name.to_owned(), importer.to_owned()), path));
        self.snapshot().paths.extend(entry);
        Ok(found)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = self.folders.read(path)?;
        self.snapshot().files.insert(path.to_owned(), bytes.as_slice().into());
        Ok(bytes)
    }
}
