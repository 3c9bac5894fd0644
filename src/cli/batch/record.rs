//! What a gallery remembers: the manifest, and a record beside each picture.
//!
//! The records are what a later run trusts. Each is a file of its own, so an interrupted run loses
//! none, and copying the folders of several shards together loses none either.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

use crate::inputs::{Fault, save};

/// Of the manifest and the records.
const VERSION: u32 = 1;
pub const MANIFEST: &str = "manifest.json";
/// The folder of the thumbnails and the records.
const OWN_FOLDER: &str = "_gallery";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Drawn,
    Skipped,
    Failed,
}

/// One picture of the manifest. Paths start from the gallery's folder, but `source` from that of the inputs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub source: String,
    pub label: String,
    pub status: Status,
    pub recipe: Option<serde_json::Value>,
    pub command: Option<String>,
    #[serde(flatten)]
    pub facts: Option<Facts>,
    pub error: Option<String>,
}

/// What is known once a picture is drawn.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Facts {
    pub picture: String,
    pub thumbnail: String,
    pub width: u32,
    pub height: u32,
    pub shapes: u64,
    pub seconds: f64,
}

impl Entry {
    pub fn title(&self) -> String {
        format!("{} ({})", self.source, self.label)
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Sheet {
    pub source: String,
    pub picture: String,
}

#[derive(Serialize, Deserialize)]
struct Record<T> {
    version: u32,
    key: String,
    /// The output's length, which shows whether it was cut short or replaced.
    bytes: u64,
    facts: T,
}

/// A hash of everything that decides an output's bytes, the renderer's version included.
pub fn key(parts: &[&str]) -> String {
    let hasher = parts.iter().fold(Sha256::new_with_prefix(env!("CARGO_PKG_VERSION")), |hasher, part| {
        hasher.chain_update([0]).chain_update(part)
    });
    format!("{:x}", hasher.finalize())
}

pub fn thumbnail_of(picture: &str) -> String {
    format!("{OWN_FOLDER}/{picture}.thumb.webp")
}

fn record_of(out: &Path, picture: &str) -> PathBuf {
    out.join(format!("{OWN_FOLDER}/{picture}.json"))
}

/// What was noted of an output, if it is still there and was made with this key.
pub fn recall<T: for<'de> Deserialize<'de>>(out: &Path, picture: &str, key: &str) -> Option<T> {
    let record: Record<T> = serde_json::from_slice(&std::fs::read(record_of(out, picture)).ok()?).ok()?;
    (record.version == VERSION && record.key == key && out.join(picture).metadata().ok()?.len() == record.bytes)
        .then_some(record.facts)
}

/// Called before an output is replaced, so that its old record cannot vouch for the new file.
pub fn forget(out: &Path, picture: &str) {
    // Mostly there is none.
    let _ = std::fs::remove_file(record_of(out, picture));
}

pub fn note<T: Serialize>(out: &Path, picture: &str, key: String, facts: T) -> Result<(), Fault> {
    let bytes = out.join(picture).metadata().map_err(Fault::plain)?.len();
    save(
        &record_of(out, picture),
        &serde_json::to_vec(&Record { version: VERSION, key, bytes, facts }).map_err(Fault::plain)?,
    )
}

pub fn write_manifest(out: &Path, pictures: &[Entry], sheets: &[Sheet]) -> Result<(), Fault> {
    #[derive(Serialize)]
    struct Manifest<'a> {
        version: u32,
        renderer: &'a str,
        pictures: &'a [Entry],
        sheets: &'a [Sheet],
    }
    let manifest =
        Manifest { version: VERSION, renderer: concat!("cfdg ", env!("CARGO_PKG_VERSION")), pictures, sheets };
    save(&out.join(MANIFEST), (serde_json::to_string_pretty(&manifest).map_err(Fault::plain)? + "\n").as_bytes())
}

/// Removes the temporary files of a run that was killed. Other shards may be writing theirs now, so a shard spares fresh ones.
pub fn sweep_up(out: &Path, is_shard: bool) {
    let is_old = |entry: &walkdir::DirEntry| {
        entry
            .metadata()
            .ok()
            .and_then(|meta| meta.modified().ok()?.elapsed().ok())
            .is_some_and(|age| age > Duration::from_secs(3600))
    };
    let is_temporary = |entry: &walkdir::DirEntry| {
        entry.file_name().to_str().is_some_and(|name| name.starts_with(".cfdg-") && name.ends_with(".tmp"))
    };
    for leftover in
        WalkDir::new(out).into_iter().flatten().filter(|entry| is_temporary(entry) && (!is_shard || is_old(entry)))
    {
        // One that stays does no harm.
        let _ = std::fs::remove_file(leftover.path());
    }
}
