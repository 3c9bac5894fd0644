//! `manifest.json`: every picture of the latest run, for other programs to read.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::Arc;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize, Serializer};

use crate::api::recipe::Recipe;
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::collection::hashes::Hashing;
use crate::collection::ownership::bytes_at;
use crate::collection::warnings::Warnings;
use crate::collection::work::Work;
use crate::pick::look::Look;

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
    /// The name that its work gives it, if that has one.
    pub name: Option<String>,
    pub label: String,
    /// The manifest holds its title, credit and description.
    #[serde(flatten, serialize_with = "words_of_work")]
    pub work: Arc<Work>,
    pub status: Status,
    #[serde(serialize_with = "recipe_as_stored")]
    pub recipe: Option<Recipe>,
    pub command: Option<String>,
    #[serde(flatten)]
    pub facts: Option<Facts>,
    #[serde(skip)]
    pub look: Option<Look>,
    pub error: Option<String>,
    pub warnings: Warnings,
    /// What `error` is the text of.
    #[serde(skip)]
    pub cause: Option<Error>,
}

/// Writes a work's title, credit and description.
fn words_of_work<S: Serializer>(work: &Arc<Work>, serializer: S) -> Result<S::Ok, S::Error> {
    let Work { title, credit, description, .. } = &**work;
    serializer.collect_map([("title", title), ("credit", credit), ("description", description)])
}

/// Writes a recipe as an object, in the form that pictures carry.
fn recipe_as_stored<S: Serializer>(
    recipe: &Option<Recipe>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let stored =
        recipe.as_ref().map(|own| serde_json::from_str::<serde_json::Value>(&own.to_json()));
    stored.transpose().map_err(serde::ser::Error::custom)?.serialize(serializer)
}

impl Entry {
    /// Its name, or else its design, and its label.
    pub fn title(&self) -> String {
        format!("{} ({})", self.name.as_ref().unwrap_or(&self.source), self.label)
    }
}

/// What is known once a picture is drawn.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Facts {
    pub picture: String,
    pub thumbnail: String,
    /// A larger still, for a picture that a page cannot show as it is.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub preview: Option<String>,
    pub width: u32,
    pub height: u32,
    pub shapes: u64,
    pub seconds: f64,
    /// Whether some pixel is not opaque.
    #[serde(default)]
    pub transparent: bool,
    /// A hash that is the same for the same picture. One that is too large to hold has none.
    pub pixels: Option<String>,
    /// Whether a maximum of shapes ended it before its rules did.
    #[serde(default)]
    pub cut_short: bool,
    /// The hash of its file.
    pub sha256: Option<String>,
}

/// One page of a contact sheet.
#[derive(Clone, Debug, Serialize)]
pub struct Sheet {
    pub source: String,
    pub name: Option<String>,
    /// Counted from 1.
    pub page: usize,
    pub picture: String,
    pub sha256: Option<String>,
}

/// The whole file.
#[derive(Clone, Copy, Serialize)]
struct Manifest<'a> {
    version: u32,
    renderer: &'a str,
    /// The hash of the file with this field empty, which shows whether it was edited.
    seal: &'a str,
    title: &'a str,
    description: Option<&'a str>,
    pictures: &'a [Entry],
    sheets: &'a [Sheet],
}

/// A writer that drops white space, which version control and formatters may change.
struct WithoutSpace<W>(W);

impl<W: Write> Write for WithoutSpace<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        bytes.split(u8::is_ascii_whitespace).try_for_each(|word| self.0.write_all(word))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes the manifest of a gallery with this title and description.
pub fn write(
    path: &Path,
    (title, description): (&str, Option<&str>),
    pictures: &[Entry],
    sheets: &[Sheet],
    guard: &Guard,
) -> Result<(), Error> {
    let renderer = concat!("cfdg ", env!("CARGO_PKG_VERSION"));
    let unsealed =
        Manifest { version: VERSION, renderer, seal: "", title, description, pictures, sheets };
    let write_sealed = |writer: &mut dyn Write| -> io::Result<()> {
        let mut hashed = Hashing::new(io::sink());
        let mut buffered = BufWriter::new(WithoutSpace(&mut hashed));
        serde_json::to_writer(&mut buffered as &mut dyn Write, &unsealed)?;
        buffered.into_inner()?;
        serde_json::to_writer_pretty(&mut *writer, &Manifest { seal: &hashed.hash(), ..unsealed })?;
        writer.write_all(b"\n")
    };
    guard
        .write(path, |writer| write_sealed(writer).map_err(|cause| Error::unwritable(path, &cause)))
}

/// Whether a file is a manifest as cfdg wrote it, or a mere start of one. The releases sealed none.
pub fn is_own(path: &Path) -> bool {
    const HEAD_BYTES: u64 = 256;
    let mut head = bytes_at(path, SeekFrom::Start(0), HEAD_BYTES);
    head.retain(|byte| !byte.is_ascii_whitespace());
    let text = String::from_utf8_lossy(&head);
    if !(text.starts_with(r#"{"version":"#) && text.contains(r#","renderer":"cfdg"#)) {
        return false;
    }
    let Some((before, rest)) = text.split_once(r#","seal":""#) else { return true };
    let seal = rest.split('"').next().unwrap_or_default();
    let hash = || -> io::Result<String> {
        let mut hashed = Hashing::new(io::sink());
        write!(hashed, r#"{before},"seal":""#)?;
        let after = head.get(hashed.bytes as usize + seal.len()..).unwrap_or_default();
        hashed.write_all(after)?;
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(HEAD_BYTES))?;
        io::copy(&mut file, &mut WithoutSpace(&mut hashed))?;
        Ok(hashed.hash())
    };
    hash().is_ok_and(|hash| hash == seal)
        || read::<IgnoredAny>(path).is_err_and(|cause| cause.is_eof())
}

fn read<T: DeserializeOwned>(path: &Path) -> serde_json::Result<T> {
    serde_json::from_reader(BufReader::new(File::open(path).map_err(serde_json::Error::io)?))
}

/// The pictures and sheets that a manifest lists, each with its hash if that is there. One that is
/// not cfdg's own lists none.
pub fn listed(path: &Path) -> HashMap<String, Option<String>> {
    #[derive(Deserialize)]
    struct Listed {
        picture: Option<String>,
        sha256: Option<String>,
    }
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Lists {
        pictures: Vec<Listed>,
        sheets: Vec<Listed>,
    }
    let lists: Lists = is_own(path).then(|| read(path).ok()).flatten().unwrap_or_default();
    let all = lists.pictures.into_iter().chain(lists.sheets);
    all.filter_map(|own| Some((own.picture?, own.sha256))).collect()
}
