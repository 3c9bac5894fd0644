//! `manifest.json`: every picture of the latest run, for other programs to read.

use std::io::SeekFrom;
use std::path::Path;

use serde::{Deserialize, Serialize, Serializer};

use crate::api::recipe::Recipe;
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::collection::ownership::bytes_at;

pub const MANIFEST: &str = "manifest.json";
/// The version of the manifest. Every later release must keep every field of it.
const VERSION: u32 = 1;

/// What became of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Drawn,
    Skipped,
    Failed,
}

/// One picture of the manifest. Paths start from the gallery's folder, but `source` from that of
/// the inputs.
#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    pub source: String,
    pub label: String,
    pub status: Status,
    #[serde(serialize_with = "recipe_as_stored")]
    pub recipe: Option<Recipe>,
    pub command: Option<String>,
    #[serde(flatten)]
    pub facts: Option<Facts>,
    pub error: Option<String>,
}

fn recipe_as_stored<S: Serializer>(
    recipe: &Option<Recipe>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    recipe
        .as_ref()
        .and_then(|recipe| serde_json::from_str::<serde_json::Value>(&recipe.to_json()).ok())
        .serialize(serializer)
}

impl Entry {
    /// Its design and its label.
    pub fn title(&self) -> String {
        format!("{} ({})", self.source, self.label)
    }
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
    /// Whether some pixel is not opaque.
    #[serde(default)]
    pub transparent: bool,
    /// A hash that is the same for the same picture. One that is too large to hold has none.
    pub pixels: Option<String>,
}

/// One contact sheet of the manifest.
#[derive(Clone, Debug, Serialize)]
pub struct Sheet {
    pub source: String,
    pub picture: String,
}

/// The whole file.
#[derive(Serialize)]
struct Manifest<'a> {
    version: u32,
    renderer: &'a str,
    pictures: &'a [Entry],
    sheets: &'a [Sheet],
}

pub fn write(
    path: &Path,
    pictures: &[Entry],
    sheets: &[Sheet],
    guard: &Guard,
) -> Result<(), Error> {
    let manifest = Manifest {
        version: VERSION,
        renderer: concat!("cfdg ", env!("CARGO_PKG_VERSION")),
        pictures,
        sheets,
    };
    guard.write(path, |writer| {
        let written =
            serde_json::to_writer_pretty(&mut *writer, &manifest).map_err(std::io::Error::from);
        written
            .and_then(|()| writer.write_all(b"\n"))
            .map_err(|cause| Error::unwritable(path, &cause))
    })
}

/// Whether a file is a manifest that cfdg wrote.
pub fn is_own(path: &Path) -> bool {
    let head: String = String::from_utf8_lossy(&bytes_at(path, SeekFrom::Start(0), 128))
        .split_whitespace()
        .collect();
    head.starts_with(r#"{"version":"#) && head.contains(r#","renderer":"cfdg"#)
}
