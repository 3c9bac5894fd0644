//! Trials on disk, so that a later run, or one that goes on after Ctrl-C, need not repeat them.
//!
//! Each file holds one test's trials of [`BLOCK`] neighbouring pictures. It is a line that names the
//! format, a hash of the key and the rest, and for each trial its place in the block, its verdict,
//! whether it is light, and the length and the bytes of its signature.

use std::collections::BTreeMap;
use std::io::SeekFrom;
use std::path::{Path, PathBuf};

use super::signature::Signature;
use super::trial::{Trial, Verdict};
use crate::base::error::Error;
use crate::base::files::{Guard, make_folder_for};
use crate::collection::hashes::hash_of_bytes;
use crate::collection::ownership::bytes_at;

/// The pictures of one file.
pub const BLOCK: usize = 128;
/// The start of the first line, and the version that ends it.
const FORMAT: &[u8] = b"cfdg trials ";
const VERSION: &[u8] = b"1\n";
const SEAL_BYTES: usize = 64;
const MOST_BYTES: u64 = 1 << 18;

/// The trials of one block, by their places in it.
pub type Block = BTreeMap<u8, Trial>;

/// The folder of one design's trials.
pub struct Store<'a> {
    pub folder: PathBuf,
    /// Without one, nothing is written.
    pub guard: Option<&'a Guard>,
}

/// Whether a file holds trials, or a mere start of them.
pub fn is_own(path: &Path) -> bool {
    let is_plain = path.is_file() && !path.is_symlink();
    is_plain && FORMAT.starts_with(&bytes_at(path, SeekFrom::Start(0), FORMAT.len() as u64))
}

fn seal(key: &str, block: usize, body: &[u8]) -> String {
    hash_of_bytes(&[format!("{key}\0{block}\0").as_bytes(), body].concat())
}

fn parse(file: &[u8], key: &str, block: usize) -> Option<Block> {
    let sealed = file.strip_prefix(FORMAT)?.strip_prefix(VERSION)?;
    let (stated, mut body) = sealed.split_at_checked(SEAL_BYTES)?;
    (stated == seal(key, block, body).as_bytes()).then_some(())?;
    let mut trials = Block::new();
    while let [place, verdict, is_light, low, high, rest @ ..] = body {
        use Verdict::{Blank, CutShort, Failed, Passed, Unwanted};
        let known = [Passed, Blank, Failed, CutShort, Unwanted];
        let verdict = known.into_iter().find(|&own| own as u8 == *verdict)?;
        let (signature, rest) = rest.split_at_checked(u16::from_le_bytes([*low, *high]).into())?;
        let signature = Signature::from_bytes(signature);
        trials.insert(*place, Trial { verdict, signature, is_light: *is_light == 1 });
        body = rest;
    }
    Some(trials)
}

impl Store<'_> {
    fn path(&self, name: &str, block: usize) -> PathBuf {
        self.folder.join(format!("{name}-{block}.bin"))
    }

    /// The trials that are stored under a name with this key. A damaged file has none.
    pub fn read(&self, name: &str, key: &str, block: usize) -> Block {
        let file = bytes_at(&self.path(name, block), SeekFrom::Start(0), MOST_BYTES);
        parse(&file, key, block).unwrap_or_default()
    }

    /// Adds trials to a block. If a file of the user's has its name, they are not stored.
    pub fn add(&self, name: &str, key: &str, block: usize, more: Block) -> Result<(), Error> {
        let path = self.path(name, block);
        let is_free = path.symlink_metadata().is_err() || is_own(&path);
        let Some(guard) = self.guard.filter(|_| is_free) else { return Ok(()) };
        let mut trials = self.read(name, key, block);
        trials.extend(more.into_iter().filter(|(_, own)| own.verdict != Verdict::OverLimit));
        let mut body = Vec::new();
        for (place, Trial { verdict, signature, is_light }) in trials {
            let signature = signature.map_or(Vec::new(), |own| own.to_bytes());
            body.extend([place, verdict as u8, is_light.into()]);
            body.extend((signature.len() as u16).to_le_bytes().into_iter().chain(signature));
        }
        make_folder_for(&path)?;
        guard.save(&path, &[FORMAT, VERSION, seal(key, block, &body).as_bytes(), &body].concat())
    }
}
