//! Reading PNG files.

use std::io::{BufRead, Seek};

use png::{BitDepth, ColorType, DecodingError, Unit};

use super::chunks::{LABEL, METRES_PER_INCH, RECIPE, SOURCE};
use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::Picture;

/// What the head of a file says.
#[derive(Debug, Default)]
pub struct Header {
    pub recipe: Option<String>,
    /// The design's text, which a golden keeps.
    pub source: Option<String>,
    /// What else a suite has noted in a golden, as JSON.
    pub label: Option<String>,
    pub dpi: Option<f64>,
    /// The frames a second of an animated PNG.
    pub fps: Option<u16>,
}

/// Reads a file up to its pixels.
pub fn read_header(file: impl BufRead + Seek) -> Result<Header, DecodingError> {
    let reader = png::Decoder::new(file).read_info()?;
    let info = reader.info();
    let text = |keyword: &str| {
        let chunk = info.utf8_text.iter().find(|chunk| chunk.keyword == keyword);
        chunk.map(|chunk| chunk.get_text()).transpose()
    };
    let dimensions = info.pixel_dims.filter(|dimensions| dimensions.unit == Unit::Meter);
    Ok(Header {
        recipe: text(RECIPE)?,
        source: text(SOURCE)?,
        label: text(LABEL)?,
        dpi: dimensions.map(|dimensions| dpi_of(dimensions.xppu)),
        fps: info.frame_control.filter(|frame| frame.delay_num == 1).map(|frame| frame.delay_den),
    })
}

/// The resolution that is stored as so many pixels a metre: a whole number, if one is.
fn dpi_of(per_metre: u32) -> f64 {
    let exact = f64::from(per_metre) * METRES_PER_INCH;
    let is_whole = (exact.round() / METRES_PER_INCH).round() == f64::from(per_metre);
    if is_whole { exact.round() } else { exact }
}

/// The frames of any PNG, one after another. A still picture has one.
pub struct Frames<R: BufRead + Seek> {
    reader: png::Reader<R>,
    /// What one frame's pixels take.
    bytes: usize,
}

impl<R: BufRead + Seek> Frames<R> {
    /// Fails if a frame's pixels need more than `max_bytes`.
    pub fn open(file: R, max_bytes: usize) -> Result<Self, DecodingError> {
        let mut decoder = png::Decoder::new(file);
        decoder.set_transformations(png::Transformations::EXPAND);
        let reader = decoder.read_info()?;
        let bytes = reader.output_buffer_size().filter(|&size| size <= max_bytes);
        Ok(Self { reader, bytes: bytes.ok_or(DecodingError::LimitsExceeded)? })
    }

    /// How many the file says that it has.
    pub fn count(&self) -> u32 {
        self.reader.info().animation_control.map_or(1, |control| control.num_frames)
    }

    /// The next frame, as it is stored.
    pub fn read(&mut self) -> Result<Picture, DecodingError> {
        let mut bytes = vec![0; self.bytes];
        let info = self.reader.next_frame(&mut bytes)?;
        bytes.truncate(info.buffer_size());
        let depth = if info.bit_depth == BitDepth::Sixteen { Depth::Sixteen } else { Depth::Eight };
        let channels = match info.color_type {
            ColorType::Grayscale => Channels::Grey,
            ColorType::Rgb | ColorType::Indexed => Channels::Rgb,
            ColorType::Rgba => Channels::Rgba,
            ColorType::GrayscaleAlpha => {
                let pixels = bytes.chunks_exact(2 * depth.bytes());
                let halves = pixels.map(|pixel| pixel.split_at(depth.bytes()));
                let widened = halves.flat_map(|(grey, alpha)| [grey, grey, grey, alpha]);
                bytes = widened.flatten().copied().collect();
                Channels::Rgba
            }
        };
        Ok(Picture::new(info.width, info.height, PixelFormat { channels, depth }, bytes))
    }
}
