//! The sizes that formats can hold, and WebP.

use std::io::Write;

use image::ImageError;
use image_webp::{ColorType, WebPEncoder};

use super::format::{Format, SizeLimit};
use super::tags::Tags;
use super::tiff;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::threads;
use crate::model::color::Channels;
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
    pixel_bytes: usize,
) -> Result<(), Failure> {
    let bytes = u64::from(width) * u64::from(height) * pixel_bytes as u64;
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

/// Writes a picture without loss, at 8 bits a channel.
pub fn webp(
    picture: &Picture,
    tags: &Tags,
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
    let (packet, exif, profile) = (tags.xmp(), tiff::exif(tags), tags.embedded_profile(false));
    // The encoder writes nothing until it is done, so its writes cannot stop it.
    let file = threads::run_within(budget, move || {
        let mut file = Vec::new();
        let mut encoder = WebPEncoder::new(&mut file);
        encoder.set_xmp_metadata(packet);
        encoder.set_exif_metadata(exif.unwrap_or_default());
        encoder.set_icc_profile(profile.unwrap_or_default());
        encoder.encode(&bytes, width, height, kind).map(|()| file).map_err(std::io::Error::other)
    })??;
    Ok(writer.write_all(&file)?)
}
