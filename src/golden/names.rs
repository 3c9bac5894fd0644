//! `cfdg-names/`: which design each unusually named golden is of.
//!
//! Each name is a small file of its own, named after its design, so that branches which add
//! different designs merge.

use std::collections::BTreeMap;
use std::io::SeekFrom;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::base::error::Error;
use crate::base::files::Guard;
use crate::collection::hashes::hash_of_bytes;
use crate::collection::ownership::bytes_at;

/// The folder of these files, in the folder of goldens.
const FOLDER: &str = "cfdg-names";
/// The version of each. Every later release must read every earlier version.
const VERSION: u32 = 1;

/// What one file holds.
#[derive(Serialize, Deserialize)]
struct Name {
    version: u32,
    /// The design's path from the root.
    design: String,
    /// The stem of its golden.
    golden: String,
}

/// Whether a stem leads only down from the folder of goldens.
pub fn stays_inside(stem: &str) -> bool {
    Path::new(stem).components().all(|part| matches!(part, Component::Normal(_)))
}

/// The file for a design.
fn path(goldens: &Path, design: &str) -> PathBuf {
    goldens.join(FOLDER).join(format!("{:.16}.json", hash_of_bytes(design.as_bytes())))
}

/// The stems in a folder of goldens, by their designs.
///
/// # Errors
/// If a file is damaged, or comes from a later release.
pub fn read(goldens: &Path) -> Result<BTreeMap<String, String>, Error> {
    let is_ours = |file: &PathBuf| {
        let name = file.file_name().and_then(|name| name.to_str()?.strip_suffix(".json"));
        name.is_some_and(|name| {
            name.len() == 16 && name.bytes().all(|byte| byte.is_ascii_hexdigit())
        })
    };
    let read = |file: PathBuf| {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::unreadable(&file, cause).hint("restore it, or delete it")
        };
        let text = crate::source::decode(&bytes_at(&file, SeekFrom::Start(0), 1 << 16)).text;
        let Name { version, design, golden } =
            serde_json::from_str(&text).map_err(|cause| damaged(&cause))?;
        if version > VERSION {
            return Err(Error::unreadable(
                &file,
                &format!("it has version {version}, which needs a later cfdg"),
            ));
        }
        if stays_inside(&golden) {
            Ok((design, golden))
        } else {
            Err(damaged(&"its name leads out of the folder"))
        }
    };
    let entries = goldens.join(FOLDER).read_dir().into_iter().flatten().flatten();
    entries.map(|entry| entry.path()).filter(is_ours).map(read).collect()
}

/// Stores the stem of a design's golden.
pub fn write(goldens: &Path, design: &str, stem: &str, guard: &Guard) -> Result<(), Error> {
    let name = Name { version: VERSION, design: design.to_owned(), golden: stem.to_owned() };
    guard.save(&path(goldens, design), format!("{:#}\n", serde_json::json!(name)).as_bytes())
}

/// Forgets the stem of a design's golden.
pub fn remove(goldens: &Path, design: &str, guard: &Guard) -> Result<(), Error> {
    let file = path(goldens, design);
    if file.exists() { guard.remove(&file, goldens) } else { Ok(()) }
}
