//! A golden's file: what it says of itself, and what shows that it is cfdg's.

use std::fs::File;
use std::io::{BufReader, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::api::recipe::Recipe;
use crate::base::error::{Error, ErrorKind};
use crate::collection::ownership::{Owner, Proof, bytes_at, owner};
use crate::collection::redraw::first_frame;
use crate::encode::png::{self, Layout};
use crate::raster::Picture;

/// The version of a [`Label`].
const VERSION: u32 = 1;

/// What a suite notes in each golden that it writes. It is kept there, and not in the suite's
/// record, so that branches which change different goldens merge.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Label {
    version: u32,
    /// The [hash](crate::collection::hashes::hash_of_pixels) of a still picture.
    #[serde(skip_serializing_if = "Option::is_none")]
    pixels: Option<String>,
    /// Whether it is the golden of a listed work, and so need not be named after any design.
    pub work: bool,
}

impl Label {
    /// The label of a golden with these pixels.
    pub fn new(pixels: Option<String>, work: bool) -> Self {
        Self { version: VERSION, pixels, work }
    }
}

/// What a suite has put into a golden beside its picture and its recipe.
#[derive(Default)]
pub struct Notes {
    /// The design's text. The first release kept none.
    pub text: Option<String>,
    /// The default for a golden that has none.
    pub label: Label,
}

impl Notes {
    /// Those of a file. One that cannot be read has none.
    pub fn read(golden: &Path) -> Self {
        let file = golden.is_file().then(|| File::open(golden).ok()).flatten();
        let header =
            file.and_then(|file| png::read_header(BufReader::new(file)).ok()).unwrap_or_default();
        let label = header.label.and_then(|json| serde_json::from_str(&json).ok());
        Self { text: header.source, label: label.unwrap_or_default() }
    }

    /// The chunks that hold them.
    pub fn chunks(&self) -> Result<Vec<u8>, Error> {
        let label = serde_json::json!(self.label).to_string();
        Ok(png::golden_chunks(self.text.as_deref().unwrap_or_default(), &label)?)
    }
}

/// A golden as it is on disk.
#[derive(Default)]
pub struct Stored {
    /// None if there is no golden, or a damaged one that is about to be replaced.
    pub picture: Option<Picture>,
    pub recipe: Option<Recipe>,
}

impl Stored {
    /// Reads a golden, if there is one. If it `may_be_damaged`, what is left of it is given.
    pub fn read(golden: &Path, max_memory: u64, may_be_damaged: bool) -> Result<Self, Error> {
        if !golden.exists() {
            return Ok(Self::default());
        }
        match first_frame(golden, max_memory) {
            Ok((picture, _)) => Ok(Self { picture: Some(picture), recipe: Recipe::read(golden)? }),
            // What replaces a damaged golden is drawn with its recipe, if that has survived.
            Err(error) if may_be_damaged && error.kind() == ErrorKind::Io => {
                Ok(Self { picture: None, recipe: Recipe::read(golden).ok().flatten() })
            }
            Err(error) => Err(error),
        }
    }
}

/// Fails for the small file that stands for a golden which version control has not fetched. Taking
/// that for a damaged golden would accept any change unseen.
pub fn check_fetched(golden: &Path) -> Result<(), Error> {
    let head = bytes_at(golden, SeekFrom::Start(0), 64);
    let (reason, hint) = if head.starts_with(b"version https://git-lfs.") {
        ("it is a pointer of Git LFS, and not the picture", "fetch the goldens with `git lfs pull`")
    } else if head.starts_with(b"/annex/objects/") {
        (
            "it is a pointer of git-annex, and not the picture",
            "fetch the goldens with `git annex get`",
        )
    } else {
        return Ok(());
    };
    Err(Error::unreadable(golden, &reason).hint(hint))
}

/// Whose a golden is, by what it holds and then by `further` proofs.
pub fn owner_of_golden(golden: &Path, max_memory: u64, further: &[Proof]) -> Result<Owner, Error> {
    let label = Notes::read(golden).label;
    let pixels = label.pixels.as_deref().map(|hash| Proof::Pixels(hash, max_memory));
    let proofs =
        [Proof::Layout(Layout::Own)].into_iter().chain(pixels).chain(further.iter().copied());
    owner(golden, &proofs.collect::<Vec<_>>())
}
