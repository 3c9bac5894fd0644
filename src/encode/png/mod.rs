//! PNG files.

mod chunks;
mod deflate;
mod filter;
mod read;

use std::io::Write;

use png::{BitDepth, ColorType, Encoder, PixelDimensions, Unit};

use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::{Bands, Picture};

use chunks::{MARK, METRES_PER_INCH};
pub use read::{Frames, Header, read_header};

/// The length of a file's signature and of its first chunk, after which any other may stand.
pub const HEAD_BYTES: usize = 33;

/// What a file says beside its pixels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Metadata<'a> {
    /// Without one, the file is marked as cfdg's in another way.
    pub recipe: Option<&'a str>,
    pub dpi: Option<f64>,
}

impl From<png::EncodingError> for Failure {
    fn from(error: png::EncodingError) -> Self {
        std::io::Error::from(error).into()
    }
}

fn encoder<W: Write>(
    writer: W,
    (width, height): (u32, u32),
    format: PixelFormat,
    metadata: Metadata,
) -> Result<Encoder<'static, W>, Failure> {
    let mut encoder = Encoder::new(writer, width, height);
    encoder.set_color(match format.channels {
        Channels::Grey => ColorType::Grayscale,
        Channels::Rgb => ColorType::Rgb,
        Channels::Rgba => ColorType::Rgba,
    });
    encoder.set_depth(if format.depth == Depth::Sixteen {
        BitDepth::Sixteen
    } else {
        BitDepth::Eight
    });
    let per_metre = metadata.dpi.map(|dpi| (dpi / METRES_PER_INCH).round() as u32);
    encoder.set_pixel_dims(per_metre.map(|pixels| PixelDimensions {
        xppu: pixels,
        yppu: pixels,
        unit: Unit::Meter,
    }));
    match metadata.recipe {
        Some(recipe) => encoder.add_itxt_chunk(chunks::RECIPE.to_owned(), recipe.to_owned())?,
        None => encoder.add_text_chunk(MARK.0.to_owned(), MARK.1.to_owned())?,
    }
    Ok(encoder)
}

/// Paints and writes a still picture.
pub fn write(
    picture: &impl Bands,
    metadata: Metadata,
    budget: &Budget,
    writer: impl Write,
) -> Result<(), Failure> {
    let mut file = encoder(writer, picture.size(), picture.format(), metadata)?.write_header()?;
    deflate::compress(picture, budget, |bytes| Ok(file.write_chunk(png::chunk::IDAT, bytes)?))?;
    Ok(file.finish()?)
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
    file: png::Writer<W>,
    size: (u32, u32),
    fps: u16,
    sequence: u32,
}

impl<W: Write> Animated<W> {
    pub fn new(
        writer: W,
        size: (u32, u32),
        format: PixelFormat,
        metadata: Metadata,
        frames: u32,
        fps: u16,
    ) -> Result<Self, Failure> {
        let mut file = encoder(writer, size, format, metadata)?.write_header()?;
        file.write_chunk(png::chunk::acTL, &[frames.to_be_bytes(), [0; 4]].concat())?;
        Ok(Self { file, size, fps, sequence: 0 })
    }

    fn numbered(&mut self, chunk: png::chunk::ChunkType, data: &[u8]) -> Result<(), Failure> {
        self.sequence += 1;
        Ok(self.file.write_chunk(chunk, &[&(self.sequence - 1).to_be_bytes(), data].concat())?)
    }

    pub fn add(&mut self, pieces: &[Vec<u8>]) -> Result<(), Failure> {
        let is_first = self.sequence == 0;
        let place = [self.size.0, self.size.1, 0, 0].map(u32::to_be_bytes);
        // After the delay, as a fraction, come the bytes for "leave in place" and "replace".
        self.numbered(
            png::chunk::fcTL,
            &[place.as_flattened(), &1u16.to_be_bytes(), &self.fps.to_be_bytes(), &[0, 0]].concat(),
        )?;
        pieces.iter().try_for_each(|piece| {
            if is_first {
                Ok(self.file.write_chunk(png::chunk::IDAT, piece)?)
            } else {
                self.numbered(png::chunk::fdAT, piece)
            }
        })
    }

    pub fn finish(self) -> Result<(), Failure> {
        Ok(self.file.finish()?)
    }
}

/// The whole chunk that holds a design's text.
pub fn source_chunk(text: &str) -> Vec<u8> {
    // The zeros end the keyword, and say that there is no compression, language or translation.
    let data = [chunks::SOURCE.as_bytes(), &[0; 5], text.as_bytes()].concat();
    let named = [&png::chunk::iTXt.0[..], &data].concat();
    let checksum = zlib_rs::crc32::crc32(0, &named);
    [&(data.len() as u32).to_be_bytes()[..], &named, &checksum.to_be_bytes()].concat()
}
