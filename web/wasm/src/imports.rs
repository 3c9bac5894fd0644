//! Imports from texts that JavaScript has handed over.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use cfdg::Imports;
use cfdg::paths::tidy;

/// One of the texts.
struct File {
    /// Its path as JavaScript wrote it.
    key: String,
    path: PathBuf,
    text: String,
    is_read: AtomicBool,
}

/// Imports from paths with their texts: beside the importer first, and then from the top. Clones
/// share them.
#[derive(Clone)]
pub struct Files(Arc<Vec<File>>);

impl Files {
    /// The files with these paths and texts.
    pub fn new(files: Vec<(String, String)>) -> Self {
        let file = |(key, text): (String, String)| File {
            path: tidy(key.as_ref()),
            key,
            text,
            is_read: AtomicBool::new(false),
        };
        Self(Arc::new(files.into_iter().map(file).collect()))
    }

    /// The last file with this path.
    fn get(&self, path: &Path) -> Option<&File> {
        self.0.iter().rfind(|file| file.path == path)
    }

    /// The same files and one more, which replaces any at its path.
    pub fn with(&self, key: String, text: String) -> Self {
        let path = tidy(key.as_ref());
        let kept = self.0.iter().filter(|file| file.path != path);
        let kept = kept.map(|file| (file.key.clone(), file.text.clone()));
        Self::new(kept.chain([(key, text)]).collect())
    }

    /// The key and the text of each.
    pub fn texts(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|file| (file.key.as_str(), file.text.as_str()))
    }

    /// The key of the file at a path.
    pub fn key_of(&self, path: &Path) -> Option<&str> {
        self.get(&tidy(path)).map(|file| file.key.as_str())
    }

    /// The keys of those that have been imported so far.
    pub fn imported(&self) -> Vec<String> {
        let read = self.0.iter().filter(|file| file.is_read.load(Relaxed));
        read.map(|file| file.key.clone()).collect()
    }
}

impl Imports for Files {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let name = name.replace('\\', "/");
        let candidates = [tidy(&importer.with_file_name(&name)), tidy(name.as_ref())];
        Ok(candidates.into_iter().find(|path| self.get(path).is_some()))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = self.get(path).ok_or(io::ErrorKind::NotFound)?;
        file.is_read.store(true, Relaxed);
        Ok(file.text.clone().into_bytes())
    }
}
