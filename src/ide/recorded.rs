//! Imports that note what they find and read.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::source::{Imports, decode};

/// The text of a file in UTF-8. One with zeros is in UTF-16.
fn plain_text(bytes: &[u8]) -> Option<&str> {
    let text = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'))?;
    Some(text.trim_start_matches('\u{feff}'))
}

/// The text in which the positions of a file count, whatever its encoding is.
pub fn text_of(bytes: &[u8]) -> String {
    plain_text(bytes).map_or_else(|| decode(bytes).text, str::to_owned)
}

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
        if let Some(text) = plain_text(&bytes) {
            self.record().texts.insert(path.to_owned(), text.to_owned());
        }
        Ok(bytes)
    }
}
