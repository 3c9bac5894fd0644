//! The chunks that a PNG consists of.
//!
//! They are framed here, and only read with the `png` crate. Our own code makes the compressed
//! pixels, and that crate's encoder would add a second compressor and 30 KB to the WebAssembly.

use std::io::{self, Write};

use png::chunk::ChunkType;
use zlib_rs::crc32::crc32;

/// The keyword of the chunk that holds the recipe.
pub const RECIPE: &str = "cfdg:recipe";
/// The keyword of the chunk in which a golden keeps its design's text.
pub const SOURCE: &str = "cfdg:source";
/// The keyword of the chunk in which a suite notes what else it knows of a golden.
pub const LABEL: &str = "cfdg:golden";
/// The keyword and the text of the chunk that marks a picture which has no recipe as cfdg's.
pub const MARK: (&str, &str) = ("Software", "cfdg");
/// The keywords of the title, the author and the copyright.
pub const CREDITS: [&str; 3] = ["Title", "Author", "Copyright"];
/// A PNG states its resolution in pixels a metre.
pub const METRES_PER_INCH: f64 = 0.0254;

/// Writes one chunk, whose content comes in parts.
pub fn write(
    writer: &mut dyn Write,
    ChunkType(name): ChunkType,
    parts: &[&[u8]],
) -> io::Result<()> {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    let length = i32::try_from(length).map_err(|_| io::Error::other("a chunk is too long"))?;
    let checksum = parts.iter().fold(crc32(0, &name), |sum, part| crc32(sum, part));
    writer.write_all([length.to_be_bytes(), name].as_flattened())?;
    parts.iter().try_for_each(|part| writer.write_all(part))?;
    writer.write_all(&checksum.to_be_bytes())
}

/// Writes a chunk of UTF-8 text.
pub fn write_text(writer: &mut dyn Write, keyword: &str, text: &str) -> io::Result<()> {
    // The zeros end the keyword, and say that there is no compression, language or translation.
    write(writer, png::chunk::iTXt, &[keyword.as_bytes(), &[0; 5], text.as_bytes()])
}
