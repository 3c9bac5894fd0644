//! The hashes by which files and pictures are known again.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::raster::Picture;

/// A writer that hashes and counts what passes through it.
pub struct Hashing<W> {
    writer: W,
    hasher: Sha256,
    /// How many bytes have passed.
    pub bytes: u64,
}

impl<W: Write> Hashing<W> {
    /// Passes bytes on to this writer.
    pub fn new(writer: W) -> Self {
        Self { writer, hasher: Sha256::new(), bytes: 0 }
    }

    /// The SHA-256 of what has passed, in hexadecimal.
    pub fn hash(self) -> String {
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

/// The SHA-256 of some bytes, in hexadecimal.
pub fn hash_of_bytes(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The SHA-256 of a regular file, if it can be read.
pub fn hash_of_file(path: &Path) -> Option<String> {
    let mut hashed = Hashing::new(io::sink());
    io::copy(&mut File::open(Some(path).filter(|path| path.is_file())?).ok()?, &mut hashed).ok()?;
    Some(hashed.hash())
}

/// A hash of a picture's colours, which is the same whichever channels and depth hold them.
pub fn hash_of_pixels(picture: &Picture) -> String {
    const BLOCK_BYTES: usize = 1 << 13;
    let mut hasher = Sha256::new_with_prefix(picture.width().to_le_bytes());
    let mut block = Vec::with_capacity(BLOCK_BYTES);
    for pixel in picture.pixels().iter() {
        // The colour of a clear pixel cannot be seen, and optimisers change it.
        let seen = if pixel[3] == 0 { [0; 4] } else { pixel };
        block.extend_from_slice(seen.map(u16::to_le_bytes).as_flattened());
        if block.len() == BLOCK_BYTES {
            hasher.update(&block);
            block.clear();
        }
    }
    format!("{:x}", hasher.chain_update(block).finalize())
}
