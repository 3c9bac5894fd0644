//! The record beside each picture, which says what it was drawn from and what its bytes were.
//!
//! The records are what a later run trusts. Each is a file of its own, so an interrupted run loses
//! none, and copying the folders of several shards together loses none either.

use std::io::SeekFrom;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::manifest::Facts;
use crate::collection::hashes::hash_of_bytes;
use crate::collection::ownership::{Proof, bytes_at};
use crate::collection::warnings::StoredWarning;
use crate::pick::look::Look;

/// The version of a record. Version 1 has no warnings, so its picture is drawn once more to find
/// them.
pub const VERSION: u32 = 2;
/// The folder of the thumbnails and the records.
pub const OWN_FOLDER: &str = "_gallery";

/// What is stored about one picture or contact sheet.
#[derive(Serialize, Deserialize)]
pub struct Record {
    pub version: u32,
    /// See [`key`].
    pub key: String,
    /// The picture's length.
    pub bytes: u64,
    /// Hashes of the picture and of its thumbnail. The first release stored none.
    pub sha256: Option<String>,
    pub thumbnail_sha256: Option<String>,
    /// That of its preview, if it has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub preview_sha256: Option<String>,
    /// The hashes of cfdg's own files that those took the place of. A record is written before
    /// its files, so a run that stops in between leaves the earlier ones.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub replaced: Vec<String>,
    /// None for a contact sheet.
    pub facts: Option<Facts>,
    /// What the page sorts it by.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub look: Option<Look>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<StoredWarning>,
}

impl Record {
    /// The record in a file, unless that is missing or damaged.
    pub fn read(path: &Path) -> Option<Self> {
        serde_json::from_slice(&bytes_at(path, SeekFrom::Start(0), 1 << 16)).ok()
    }

    /// What shows that a file is its picture.
    pub fn proofs_of_picture(&self) -> Vec<Proof<'_>> {
        self.and_replaced(self.sha256.as_deref().map_or(Proof::Length(self.bytes), Proof::Hash))
    }

    /// What shows that a file is its thumbnail, if it has recorded that.
    pub fn proofs_of_thumbnail(&self) -> Option<Vec<Proof<'_>>> {
        Some(self.and_replaced(Proof::Hash(self.thumbnail_sha256.as_deref()?)))
    }

    /// What shows that a file is its preview, or the one that it had before.
    pub fn proofs_of_preview(&self) -> Vec<Proof<'_>> {
        self.preview_sha256.iter().chain(&self.replaced).map(|hash| Proof::Hash(hash)).collect()
    }

    fn and_replaced<'a>(&'a self, latest: Proof<'a>) -> Vec<Proof<'a>> {
        std::iter::once(latest).chain(self.replaced.iter().map(|hash| Proof::Hash(hash))).collect()
    }
}

/// A hash of everything that decides an output's bytes, the renderer's version included.
pub fn key(what: &str) -> String {
    hash_of_bytes(format!("{}\0{what}", env!("CARGO_PKG_VERSION")).as_bytes())
}
