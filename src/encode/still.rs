//! JPEG, WebP and TIFF, through `image`.

use std::io::{Cursor, Write};

use image::codecs::{jpeg::JpegEncoder, tiff::TiffEncoder, webp::WebPEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageError};

use super::Format;
use crate::base::error::Failure;
use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::{Bands, Picture};

impl From<ImageError> for Failure {
    fn from(error: ImageError) -> Self {
        Self::io(format!("cannot write the picture: {error}"))
    }
}

/// Refuses a picture that a format cannot hold, before any of it is painted.
pub fn check_size(format: Format, (width, height): (u32, u32), pixels: PixelFormat) -> Result<(), Failure> {
    const TIFF_BYTES: u64 = 4_000_000_000;
    let limit = match format {
        Format::Jpeg if width.max(height) > 65_500 => "JPEG holds at most 65500 pixels a side",
        Format::Gif if width.max(height) > 65_535 => "GIF holds at most 65535 pixels a side",
        Format::WebP if width.max(height) > 16_383 => "WebP holds at most 16383 pixels a side",
        Format::Tiff if u64::from(width) * u64::from(height) * pixels.bytes() as u64 > TIFF_BYTES => {
            "TIFF holds at most 4 GB of pixels"
        }
        _ => return Ok(()),
    };
    Err(Failure::io(format!("the picture is {width} × {height}, but {limit}")).hint("write a PNG, or make it smaller"))
}

pub fn jpeg(picture: &Picture, quality: u8, writer: impl Write) -> Result<(), Failure> {
    let (rgb, encoder) = (picture.over_white(), JpegEncoder::new_with_quality(writer, quality));
    let (bytes, kind) = match picture.format().channels {
        Channels::Grey => (rgb.into_iter().step_by(3).collect(), ExtendedColorType::L8),
        _ => (rgb, ExtendedColorType::Rgb8),
    };
    Ok(encoder.write_image(&bytes, picture.width(), picture.height(), kind)?)
}

pub fn webp(picture: &Picture, writer: impl Write) -> Result<(), Failure> {
    let (bytes, kind) = match picture.format().channels {
        Channels::Rgba => (picture.to_rgba8(), ExtendedColorType::Rgba8),
        _ => (picture.over_white(), ExtendedColorType::Rgb8),
    };
    Ok(WebPEncoder::new_lossless(writer).write_image(&bytes, picture.width(), picture.height(), kind)?)
}

pub fn tiff(picture: &Picture, mut writer: impl Write) -> Result<(), Failure> {
    let PixelFormat { channels, depth } = picture.format();
    let kinds = match channels {
        Channels::Grey => [ExtendedColorType::L8, ExtendedColorType::L16],
        Channels::Rgb => [ExtendedColorType::Rgb8, ExtendedColorType::Rgb16],
        Channels::Rgba => [ExtendedColorType::Rgba8, ExtendedColorType::Rgba16],
    };
    let native: Vec<u8>;
    let bytes = if depth == Depth::Eight {
        picture.bytes()
    } else {
        native =
            picture.bytes().as_chunks().0.iter().flat_map(|&value| u16::from_be_bytes(value).to_ne_bytes()).collect();
        &native
    };
    // TIFF is written with seeks, which a pipe does not have.
    let mut file = Cursor::new(Vec::new());
    TiffEncoder::new(&mut file).write_image(bytes, picture.width(), picture.height(), kinds[depth.bytes() - 1])?;
    Ok(writer.write_all(file.get_ref())?)
}
