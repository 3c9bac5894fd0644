//! PNG files.

mod deflate;
mod filter;

use std::io::{BufRead, Seek, Write};

use png::{BitDepth, ColorType, Encoder, PixelDimensions, Unit};

use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::{Bands, Picture};

/// The keyword of the text chunk that holds the recipe.
const RECIPE_KEYWORD: &str = "cfdg:recipe";

/// The keyword and the text of the chunk that marks a picture which has no recipe as cfdg's.
const MARK: (&str, &str) = ("Software", "cfdg");
const METRES_PER_INCH: f64 = 0.0254;

/// What a file says beside its pixels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Metadata<'a> {
    /// Without one, the file is marked as cfdg's in another way.
    pub recipe: Option<&'a str>,
    pub dpi: Option<f64>,
}

/// What the head of a file that was read says.
#[derive(Debug)]
pub struct Header {
    pub recipe: Option<String>,
    /// Whether it has the mark of a picture that cfdg wrote without a recipe.
    pub is_marked: bool,
    pub dpi: Option<f64>,
    /// The frames a second of an animated PNG.
    pub fps: Option<u16>,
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
        Some(recipe) => encoder.add_itxt_chunk(RECIPE_KEYWORD.to_owned(), recipe.to_owned())?,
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

/// Reads a file up to its pixels.
pub fn read_header(file: impl BufRead + Seek) -> Result<Header, png::DecodingError> {
    let reader = png::Decoder::new(file).read_info()?;
    let info = reader.info();
    let recipe = info.utf8_text.iter().find(|chunk| chunk.keyword == RECIPE_KEYWORD);
    let per_metre = info
        .pixel_dims
        .filter(|dimensions| dimensions.unit == Unit::Meter)
        .map(|dimensions| dimensions.xppu);
    Ok(Header {
        recipe: recipe.map(|chunk| chunk.get_text()).transpose()?,
        is_marked: info
            .uncompressed_latin1_text
            .iter()
            .any(|chunk| (chunk.keyword.as_str(), chunk.text.as_str()) == MARK),
        dpi: per_metre.map(dpi_of),
        fps: info.frame_control.filter(|frame| frame.delay_num == 1).map(|frame| frame.delay_den),
    })
}

/// The resolution that is stored as so many pixels a metre: a whole number, if one is.
fn dpi_of(per_metre: u32) -> f64 {
    let exact = f64::from(per_metre) * METRES_PER_INCH;
    if (exact.round() / METRES_PER_INCH).round() == f64::from(per_metre) {
        exact.round()
    } else {
        exact
    }
}

/// Any PNG, unless its pixels need more than `max_bytes`.
pub fn read(file: impl BufRead + Seek, max_bytes: usize) -> Result<Picture, png::DecodingError> {
    let mut decoder = png::Decoder::new(file);
    decoder.set_transformations(png::Transformations::EXPAND);
    let mut reader = decoder.read_info()?;
    let mut bytes = vec![
        0;
        reader
            .output_buffer_size()
            .filter(|&size| size <= max_bytes)
            .ok_or(png::DecodingError::LimitsExceeded)?
    ];
    let info = reader.next_frame(&mut bytes)?;
    bytes.truncate(info.buffer_size());
    let depth = if info.bit_depth == BitDepth::Sixteen { Depth::Sixteen } else { Depth::Eight };
    let channels = match info.color_type {
        ColorType::Grayscale => Channels::Grey,
        ColorType::Rgb | ColorType::Indexed => Channels::Rgb,
        ColorType::Rgba => Channels::Rgba,
        ColorType::GrayscaleAlpha => {
            let pixels =
                bytes.chunks_exact(2 * depth.bytes()).map(|pixel| pixel.split_at(depth.bytes()));
            bytes = pixels
                .flat_map(|(grey, alpha)| [grey, grey, grey, alpha])
                .flatten()
                .copied()
                .collect();
            Channels::Rgba
        }
    };
    Ok(Picture::new(info.width, info.height, PixelFormat { channels, depth }, bytes))
}
