//! The record beside each picture, which says what it was drawn from and what its bytes were.
//!
//! The records are what a later run trusts. Each is a file of its own, so an interrupted run loses
//! none, and copying the folders of several shards together loses none either.

use std::fs::File;
use std::io::{self, SeekFrom, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::manifest::Facts;
use crate::api::recipe::Recipe;
use crate::base::error::Error;
use crate::base::files::{Guard, make_folder_for};
use crate::collection::ownership::{Survey, bytes_at, is_marked_png, is_whole_picture};

/// The version of a record. One of another version only means that its picture is drawn again.
const VERSION: u32 = 1;
/// The folder of the thumbnails and the records.
pub const OWN_FOLDER: &str = "_gallery";

/// What is stored about one picture or contact sheet.
#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    /// See [`key`].
    key: String,
    /// The picture's length.
    bytes: u64,
    /// Hashes of the picture and of its thumbnail. The first release stored none.
    sha256: Option<String>,
    thumbnail_sha256: Option<String>,
    /// None for a contact sheet.
    facts: Option<Facts>,
}

/// A hash of everything that decides an output's bytes, the renderer's version included.
pub fn key(what: &str) -> String {
    format!(
        "{:x}",
        Sha256::new_with_prefix(env!("CARGO_PKG_VERSION"))
            .chain_update([0])
            .chain_update(what)
            .finalize()
    )
}

fn hash_of_file(path: &Path) -> Option<String> {
    let mut hashed = Hashing::new(io::sink());
    io::copy(&mut File::open(Some(path).filter(|path| path.is_file())?).ok()?, &mut hashed).ok()?;
    Some(hashed.hash())
}

/// A writer that hashes and counts what passes through it.
struct Hashing<W> {
    writer: W,
    hasher: Sha256,
    bytes: u64,
}

impl<W: Write> Hashing<W> {
    fn new(writer: W) -> Self {
        Self { writer, hasher: Sha256::new(), bytes: 0 }
    }

    fn hash(self) -> String {
        format!("{:x}", self.hasher.finalize())
    }
}

impl<W: Write> Write for Hashing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.writer.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        self.bytes += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// One picture or contact sheet of a gallery, with the files that go with it.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    /// The gallery's folder.
    pub folder: &'a Path,
    /// The picture's path from there.
    pub picture: &'a str,
}

impl Output<'_> {
    /// The thumbnail's path from the gallery's folder.
    pub fn thumbnail(self) -> String {
        format!("{OWN_FOLDER}/{}.thumb.webp", self.picture)
    }

    /// The paths of the picture, its thumbnail and its record.
    pub fn paths(self) -> [std::path::PathBuf; 3] {
        [self.picture.to_owned(), self.thumbnail(), format!("{OWN_FOLDER}/{}.json", self.picture)]
            .map(|path| self.folder.join(path))
    }

    fn record(self) -> Option<Record> {
        let [.., record] = self.paths();
        serde_json::from_slice(&bytes_at(&record, SeekFrom::Start(0), 1 << 16)).ok()
    }

    /// Whether the picture was made with this key, and it and its thumbnail are as they were
    /// written. If so, gives its facts.
    pub fn recall(self, key: &str) -> Option<Option<Facts>> {
        let [picture, thumbnail, _] = self.paths();
        let record =
            self.record().filter(|record| record.version == VERSION && record.key == key)?;
        let is_intact =
            |path: &Path, hash: &Option<String>| hash.is_some() && hash_of_file(path) == *hash;
        let has_thumbnail =
            record.facts.is_none() || is_intact(&thumbnail, &record.thumbnail_sha256);
        let here = |facts| Facts {
            picture: self.picture.to_owned(),
            thumbnail: self.thumbnail(),
            ..facts
        };
        (has_thumbnail && is_intact(&picture, &record.sha256)).then(|| record.facts.map(here))
    }

    /// Writes the picture and its record. `write` gives the facts and the thumbnail's file, unless
    /// it writes a contact sheet.
    pub fn write(
        self,
        key: String,
        guard: &Guard,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<Option<(Facts, Vec<u8>)>, Error>,
    ) -> Result<Option<Facts>, Error> {
        let [picture_path, thumbnail_path, record_path] = self.paths();
        let mut facts = None;
        make_folder_for(&picture_path)?;
        guard.write(&picture_path, |writer| {
            let mut hashed = Hashing::new(writer);
            let thumbnail;
            (facts, thumbnail) = write(&mut hashed)?.unzip();
            let thumbnail = thumbnail.as_deref();
            thumbnail.map_or(Ok(()), |bytes| guard.save(&thumbnail_path, bytes))?;
            // The record goes first, so that no picture is ever there without one and taken for the
            // user's own.
            let record = Record {
                version: VERSION,
                key,
                bytes: hashed.bytes,
                sha256: Some(hashed.hash()),
                thumbnail_sha256: thumbnail.map(|bytes| format!("{:x}", Sha256::digest(bytes))),
                facts: facts.clone(),
            };
            guard.save(&record_path, &serde_json::to_vec(&record).unwrap_or_default())
        })?;
        Ok(facts)
    }

    /// Whether it has a record, and so was part of some run.
    pub fn is_recorded(self) -> bool {
        self.record().is_some()
    }

    /// Whether its picture has the bytes that were written. The first release noted only their
    /// number.
    pub fn is_as_written(self) -> bool {
        let [picture, ..] = self.paths();
        self.record().is_some_and(|record| match record.sha256 {
            Some(_) => hash_of_file(&picture) == record.sha256,
            None => picture.metadata().is_ok_and(|file| file.len() == record.bytes),
        })
    }

    /// Adds its files to a survey. A file in the gallery's own folder is cfdg's, unless it is a
    /// link to elsewhere.
    pub fn survey(self, survey: &mut Survey) -> Result<(), Error> {
        let [picture, thumbnail, record] = self.paths();
        survey.add(&picture, |path| self.is_own_picture(path))?;
        survey.add(&thumbnail, |path| {
            !path.is_symlink()
                || self.record().is_some_and(|record| record.thumbnail_sha256 == hash_of_file(path))
        })?;
        survey.add(&record, |path| !path.is_symlink() || self.record().is_some())
    }

    /// Whether the picture that is there is cfdg's, whole or damaged, and not one that the user put
    /// in its place.
    fn is_own_picture(self, path: &Path) -> bool {
        let recipe = || Recipe::read(path).ok().flatten();
        let [.., record_path] = self.paths();
        let record = self.record();
        if record
            .as_ref()
            .is_some_and(|record| path.metadata().is_ok_and(|file| file.len() == record.bytes))
        {
            return true;
        }
        if !is_whole_picture(path) {
            return record_path.exists() && !path.is_symlink();
        }
        match (record, recipe()) {
            // The same recipe in other bytes means that another program has saved it, perhaps
            // retouched.
            (Some(record), Some(recipe)) => record.key != key(&recipe.to_json()),
            (Some(_), None) => false,
            (None, recipe) => recipe.is_some() || is_marked_png(path) || record_path.exists(),
        }
    }
}
