//! Imports from texts that JavaScript has handed over.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use cfdg::Imports;
use cfdg::paths::tidy;

/// Imports from a map of paths to texts: beside the importer first, and then from the top.
#[derive(Clone)]
pub struct Files(BTreeMap<PathBuf, String>);

impl Files {
    /// The files with these paths and texts.
    pub fn new(files: Vec<(String, String)>) -> Self {
        Self(files.into_iter().map(|(path, text)| (tidy(path.as_ref()), text)).collect())
    }
}

impl Imports for Files {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let name = name.replace('\\', "/");
        let candidates = [tidy(&importer.with_file_name(&name)), tidy(name.as_ref())];
        Ok(candidates.into_iter().find(|path| self.0.contains_key(path)))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0
            .get(path)
            .map(|text| text.clone().into_bytes())
            .ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}
