//! PNG files.

mod chunks;
mod deflate;
mod filter;
mod layout;
mod read;

use std::io::Write;

use png::chunk::{IDAT, IEND, IHDR, acTL, fcTL, fdAT, pHYs, sRGB, tEXt};
use png::{ColorType, SrgbRenderingIntent, Unit};

use super::tags::Tags;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::model::color::{Channels, PixelFormat};
use crate::raster::{Bands, Picture};

use chunks::{MARK, METRES_PER_INCH};
pub use layout::{Layout, layout};
pub use read::{Frames, Header, read_header};

/// The length of a file's signature and of its first chunk, after which any other may stand.
pub const HEAD_BYTES: usize = 33;

/// What a file says beside its pixels.
#[derive(Clone, Copy, Default)]
pub struct Metadata<'a> {
    /// Without them, the file is sRGB and is marked as cfdg's in another way than by a recipe.
    pub tags: Option<&'a Tags<'a>>,
    pub dpi: Option<f64>,
}

/// Writes all that comes before the pixels.
fn write_head(
    writer: &mut dyn Write,
    (width, height): (u32, u32),
    format: PixelFormat,
    metadata: Metadata,
) -> std::io::Result<()> {
    let color = match format.channels {
        Channels::Grey => ColorType::Grayscale,
        Channels::Rgb => ColorType::Rgb,
        Channels::Rgba => ColorType::Rgba,
    };
    // The zeros choose the one compression and the one set of filters, and no interlacing.
    let layout = [8 * format.depth.bytes() as u8, color as u8, 0, 0, 0];
    writer.write_all(b"\x89PNG\r\n\x1a\n")?;
    chunks::write(writer, IHDR, &[&width.to_be_bytes(), &height.to_be_bytes(), &layout])?;
    if metadata.tags.is_none_or(Tags::states_space) {
        chunks::write(writer, sRGB, &[&[SrgbRenderingIntent::Perceptual as u8]])?;
    }
    if let Some(dpi) = metadata.dpi {
        let per_metre = ((dpi / METRES_PER_INCH).round() as u32).to_be_bytes();
        chunks::write(writer, pHYs, &[&per_metre, &per_metre, &[Unit::Meter as u8]])?;
    }
    match metadata.tags {
        Some(tags) => tags
            .credits(chunks::CREDITS)
            .chain([(chunks::RECIPE, tags.recipe.as_str())])
            .try_for_each(|(keyword, text)| chunks::write_text(writer, keyword, text)),
        None => chunks::write(writer, tEXt, &[MARK.0.as_bytes(), &[0], MARK.1.as_bytes()]),
    }
}

/// Paints and writes a still picture.
pub fn write(
    picture: &impl Bands,
    metadata: Metadata,
    budget: &Budget,
    writer: &mut dyn Write,
) -> Result<(), Failure> {
    write_head(writer, picture.size(), picture.format(), metadata)?;
    deflate::compress(picture, budget, |bytes| Ok(chunks::write(writer, IDAT, &[bytes])?))?;
    Ok(chunks::write(writer, IEND, &[])?)
}

/// The file of a picture that no design drew as it is, such as a contact sheet.
pub fn marked_file(picture: &Picture) -> Result<Vec<u8>, Failure> {
    let mut file = Vec::new();
    write(picture, Metadata::default(), &Budget::unlimited(), &mut file).map(|()| file)
}

/// The pieces of one frame's stream, for [`Animated::add`]. Any thread can make them.
pub fn compress_frame(picture: &Picture, budget: &Budget) -> Result<Vec<Vec<u8>>, Failure> {
    let mut pieces = Vec::new();
    deflate::compress(picture, budget, |bytes| {
        pieces.push(bytes.to_vec());
        Ok(())
    })?;
    Ok(pieces)
}

/// An animated PNG that loops for ever. Every frame is whole, and replaces the one before.
pub struct Animated<W: Write> {
    writer: W,
    size: (u32, u32),
    fps: u16,
    sequence: u32,
}

impl<W: Write> Animated<W> {
    /// Writes all that comes before the first of so many frames.
    pub fn new(
        mut writer: W,
        size: (u32, u32),
        format: PixelFormat,
        metadata: Metadata,
        frames: u32,
        fps: u16,
    ) -> Result<Self, Failure> {
        write_head(&mut writer, size, format, metadata)?;
        chunks::write(&mut writer, acTL, &[&frames.to_be_bytes(), &[0; 4]])?;
        Ok(Self { writer, size, fps, sequence: 0 })
    }

    /// Writes a chunk that starts with its sequence number.
    fn numbered(&mut self, chunk: png::chunk::ChunkType, data: &[u8]) -> std::io::Result<()> {
        self.sequence += 1;
        chunks::write(&mut self.writer, chunk, &[&(self.sequence - 1).to_be_bytes(), data])
    }

    /// Writes the next frame, from the pieces of [`compress_frame`].
    pub fn add(&mut self, pieces: &[Vec<u8>]) -> Result<(), Failure> {
        let is_first = self.sequence == 0;
        let place = [self.size.0, self.size.1, 0, 0].map(u32::to_be_bytes);
        // After the delay, as a fraction, come the bytes for "leave in place" and "replace".
        let control = [place.as_flattened(), &1u16.to_be_bytes(), &self.fps.to_be_bytes(), &[0, 0]];
        self.numbered(fcTL, &control.concat())?;
        for piece in pieces {
            if is_first {
                chunks::write(&mut self.writer, IDAT, &[piece])?;
            } else {
                self.numbered(fdAT, piece)?;
            }
        }
        Ok(())
    }

    /// Ends the file.
    pub fn finish(mut self) -> Result<(), Failure> {
        chunks::write(&mut self.writer, IEND, &[])?;
        Ok(self.writer.flush()?)
    }
}

/// The whole chunks in which a golden holds its design's text and its label.
pub fn golden_chunks(text: &str, label: &str) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    chunks::write_text(&mut bytes, chunks::SOURCE, text)?;
    chunks::write_text(&mut bytes, chunks::LABEL, label)?;
    Ok(bytes)
}
