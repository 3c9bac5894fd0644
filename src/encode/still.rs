//! JPEG and WebP, through `image`.

use std::borrow::Cow;
use std::io::Write;

use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::{ExtendedColorType, ImageEncoder, ImageError};
use image_webp::{ColorType, WebPEncoder};

use super::format::{Format, SizeLimit};
use super::metadata::{self, Inserting};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::threads;
use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::{Bands, Picture, Pixels};

impl From<ImageError> for Failure {
    fn from(error: ImageError) -> Self {
        Self::io(format!("cannot write the picture: {error}"))
    }
}

/// Refuses a picture that a format cannot hold, before any of it is painted.
pub fn check_size(
    format: Format,
    (width, height): (u32, u32),
    pixels: PixelFormat,
) -> Result<(), Failure> {
    let bytes = u64::from(width) * u64::from(height) * pixels.bytes() as u64;
    let limit = match format.size_limit() {
        SizeLimit::Side(most) if width.max(height) > most => format!("{most} pixels a side"),
        SizeLimit::Gigabytes(most) if bytes > most * 1_000_000_000 => {
            format!("{most} GB of pixels")
        }
        SizeLimit::Side(_) | SizeLimit::Gigabytes(_) | SizeLimit::None => return Ok(()),
    };
    Err(Failure::io(format!(
        "the picture is {width} × {height}, but {format} holds at most {limit}"
    ))
    .hint("write a PNG, or make it smaller"))
}

/// Writes a picture over white. JPEG states its resolution in whole dots an inch, up to 65,535.
pub fn jpeg(
    picture: &Picture,
    quality: u8,
    dpi: Option<f64>,
    recipe: &str,
    budget: &Budget,
    writer: impl Write,
) -> Result<(), Failure> {
    let PixelFormat { channels, depth } = picture.format();
    let grey = |pixels: Pixels| pixels.over_white().into_iter().step_by(3).collect();
    let bytes = match (channels, depth) {
        (Channels::Grey | Channels::Rgb, Depth::Eight) => Cow::Borrowed(picture.bytes()),
        (Channels::Grey, _) => picture.converted(1, budget, grey)?.into(),
        _ => picture.converted(3, budget, Pixels::over_white)?.into(),
    };
    let kind =
        if channels == Channels::Grey { ExtendedColorType::L8 } else { ExtendedColorType::Rgb8 };
    /// The length of the file's mark and of its JFIF segment, which must come first.
    const HEAD_BYTES: usize = 20;
    let writer = Inserting { writer, after: HEAD_BYTES, bytes: metadata::jpeg_comments(recipe) };
    budget.limit_writes(writer, |writer| {
        let mut encoder = JpegEncoder::new_with_quality(writer, quality);
        if let Some(dpi) = dpi {
            encoder.set_pixel_density(PixelDensity::dpi(dpi.round() as u16));
        }
        Ok(encoder.write_image(&bytes, picture.width(), picture.height(), kind)?)
    })
}

/// Writes a picture without loss, at 8 bits a channel.
pub fn webp(
    picture: &Picture,
    recipe: &str,
    budget: &Budget,
    mut writer: impl Write,
) -> Result<(), Failure> {
    /// Bytes for each pixel: our copy, the encoder's own, and the file twice.
    const WORKING_BYTES: usize = 14;
    let (width, height) = picture.size();
    Picture::check_memory((width, height), picture.format().bytes() + WORKING_BYTES, budget)?;
    let (bytes, kind) = match picture.format().channels {
        Channels::Rgba => (picture.converted(4, budget, Pixels::to_rgba8)?, ColorType::Rgba8),
        _ => (picture.converted(3, budget, Pixels::over_white)?, ColorType::Rgb8),
    };
    let packet = metadata::xmp(recipe);
    // The encoder writes nothing until it is done, so its writes cannot stop it.
    let file = threads::run_within(budget, move || {
        let mut file = Vec::new();
        let mut encoder = WebPEncoder::new(&mut file);
        encoder.set_xmp_metadata(packet);
        encoder.encode(&bytes, width, height, kind).map(|()| file).map_err(std::io::Error::other)
    })??;
    Ok(writer.write_all(&file)?)
}
