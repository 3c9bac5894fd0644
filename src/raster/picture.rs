//! A whole picture in memory.

use std::fmt;

use super::bands::Bands;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::tuning::ITEMS_PER_CHECK;
use crate::model::color::{Channels, Depth, PixelFormat};

/// Rendered pixels.
#[derive(Clone)]
pub struct Picture {
    width: u32,
    height: u32,
    format: PixelFormat,
    bytes: Vec<u8>,
    /// As it was painted, so that it is compressed into the same bytes as when it is streamed.
    band_rows: usize,
}

impl Picture {
    /// The bytes for each pixel of the one converted copy that an encoder or a caller may make.
    pub(crate) const COPY_BYTES: usize = 4;

    /// Its width in pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Its height in pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Red, green, blue and alpha of each pixel, not premultiplied, row by row from the top.
    pub fn to_rgba8(&self) -> Vec<u8> {
        self.pixels().to_rgba8()
    }

    /// As [`Picture::to_rgba8`], with all the precision of a design that sets
    /// `CF::ColorDepth = 16`.
    pub fn to_rgba16(&self) -> Vec<u16> {
        self.pixels().iter().flatten().collect()
    }

    /// `bytes` holds the rows of that size and format.
    pub(crate) fn new(width: u32, height: u32, format: PixelFormat, bytes: Vec<u8>) -> Self {
        Self { width, height, format, bytes, band_rows: super::bands::STRIP }
    }

    /// A picture of zeros, with the size, format and bands of another.
    pub(super) fn blank(like: &impl Bands) -> Self {
        let (width, height) = like.size();
        Self {
            band_rows: like.band_rows(),
            ..Self::new(width, height, like.format(), vec![0; like.row_bytes() * height as usize])
        }
    }

    /// Fails if a whole picture, at so many bytes a pixel, would pass the memory limit.
    pub(crate) fn check_memory(
        (width, height): (u32, u32),
        bytes_each: usize,
        budget: &Budget,
    ) -> Result<(), Failure> {
        budget
            .check_memory(
                (width as usize).saturating_mul(height as usize).saturating_mul(bytes_each),
            )
            .map_err(|failure| {
                failure.hint("this needs the whole picture in memory; a plain PNG does not")
            })
    }

    /// Paints all bands, unless the picture and a converted copy of it would pass the memory limit.
    pub(crate) fn gather(bands: &impl Bands, budget: &Budget) -> Result<Self, Failure> {
        Self::check_memory(bands.size(), bands.format().bytes() + Self::COPY_BYTES, budget)?;
        let mut picture = Self::blank(bands);
        bands.write_bands(0, &mut picture.bytes)?;
        Ok(picture)
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    /// All its pixels.
    pub(crate) fn pixels(&self) -> Pixels<'_> {
        Pixels { format: self.format, bytes: &self.bytes }
    }

    /// Its pixels in runs that are short enough to look at the limits between them.
    pub(crate) fn runs<'a>(
        &'a self,
        budget: &'a Budget,
    ) -> impl Iterator<Item = Result<Pixels<'a>, Failure>> {
        let runs = self.bytes.chunks(ITEMS_PER_CHECK * self.format.bytes());
        runs.map(|bytes| budget.check().map(|()| Pixels { format: self.format, bytes }))
    }

    /// All its pixels as `convert` gives them, at so many bytes each.
    pub(crate) fn converted<'a>(
        &'a self,
        bytes_each: usize,
        budget: &'a Budget,
        convert: impl Fn(Pixels<'a>) -> Vec<u8>,
    ) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::with_capacity(self.bytes.len() / self.format.bytes() * bytes_each);
        for run in self.runs(budget) {
            bytes.extend(convert(run?));
        }
        Ok(bytes)
    }
}

/// Some pixels of a picture, one after another.
#[derive(Clone, Copy)]
pub struct Pixels<'a> {
    format: PixelFormat,
    bytes: &'a [u8],
}

impl<'a> Pixels<'a> {
    /// Red, green, blue and alpha of each, at 8 bits.
    pub fn to_rgba8(self) -> Vec<u8> {
        let mut rgba = vec![[u8::MAX; 4]; self.bytes.len() / self.format.bytes()];
        match (self.format.channels, self.format.depth) {
            (Channels::Grey, Depth::Eight) => {
                rgba.iter_mut().zip(self.bytes).for_each(|(to, &grey)| to[..3].fill(grey))
            }
            (Channels::Rgb, Depth::Eight) => rgba
                .iter_mut()
                .zip(self.bytes.as_chunks::<3>().0)
                .for_each(|(to, rgb)| to[..3].copy_from_slice(rgb)),
            _ => rgba.iter_mut().zip(self.iter()).for_each(|(to, pixel)| *to = pixel.map(narrow)),
        }
        rgba.into_flattened()
    }

    /// Red, green, blue and alpha of each, up to 65535.
    pub fn iter(self) -> impl Iterator<Item = [u16; 4]> + use<'a> {
        let format = self.format;
        self.bytes.chunks_exact(format.bytes()).map(move |pixel| {
            let channel = |index: usize| match format.depth {
                Depth::Eight => u16::from(pixel[index]) * 257,
                Depth::Sixteen => u16::from_be_bytes([pixel[2 * index], pixel[2 * index + 1]]),
            };
            match format.channels {
                Channels::Grey => [channel(0), channel(0), channel(0), u16::MAX],
                Channels::Rgb => [channel(0), channel(1), channel(2), u16::MAX],
                Channels::Rgba => [0, 1, 2, 3].map(channel),
            }
        })
    }

    /// Red, green and blue of each pixel, with transparency laid over white.
    pub fn over_white(self) -> Vec<u8> {
        if self.format == (PixelFormat { channels: Channels::Rgb, depth: Depth::Eight }) {
            return self.bytes.to_vec();
        }
        let over = |value: u16, alpha: u16| {
            narrow(u16::MAX - (u32::from(u16::MAX - value) * u32::from(alpha) / 65535) as u16)
        };
        self.iter()
            .flat_map(|[red, green, blue, alpha]| {
                [red, green, blue].map(|value| over(value, alpha))
            })
            .collect()
    }
}

/// A 16-bit channel, rounded to 8.
fn narrow(value: u16) -> u8 {
    ((u32::from(value) + 128) / 257) as u8
}

/// Pictures are equal if their pixels are, however those are stored.
impl PartialEq for Picture {
    fn eq(&self, other: &Self) -> bool {
        self.size() == other.size() && self.pixels().iter().eq(other.pixels().iter())
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Picture")
            .field("width", &self.width)
            .field("height", &self.height)
            .finish_non_exhaustive()
    }
}

impl Bands for Picture {
    fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    fn format(&self) -> PixelFormat {
        self.format
    }

    fn band_rows(&self) -> usize {
        self.band_rows
    }

    fn write_band(&self, band: usize, rows: &mut [u8]) -> Result<(), Failure> {
        rows.copy_from_slice(
            &self.bytes[band * self.band_rows() * self.row_bytes()..][..rows.len()],
        );
        Ok(())
    }
}
