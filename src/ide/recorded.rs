//! Imports that note what they find and read.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::source::Imports;

/// The file that each name meant for each importer, if it meant one.
pub type Found = HashMap<(String, PathBuf), Option<PathBuf>>;

/// What some imports have answered.
#[derive(Default)]
pub struct Record {
    pub found: Found,
    /// Each file's text as an editor would show it, unless decoding gives that.
    pub texts: HashMap<PathBuf, String>,
}

/// Imports with a record.
pub struct Recorded<'a> {
    imports: &'a dyn Imports,
    record: Mutex<Record>,
}

impl<'a> Recorded<'a> {
    pub fn new(imports: &'a dyn Imports) -> Self {
        Self { imports, record: Mutex::default() }
    }

    /// The record so far.
    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Imports for Recorded<'_> {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let found = self.imports.find(name, importer)?;
        self.record().found.insert((name.to_owned(), importer.to_owned()), found.clone());
        Ok(found)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = self.imports.read(path)?;
        // Text with zeros is UTF-16, and decoding it gives what an editor shows.
        if let Some(text) = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0')) {
            let text = text.trim_start_matches('\u{feff}').to_owned();
            self.record().texts.insert(path.to_owned(), text);
        }
        Ok(bytes)
    }
}
