//! Small copies of pictures, for the page and the contact sheets.
//!
//! Every picture has a thumbnail. One that a page cannot show as it is has a larger preview too.

use std::io::Cursor;
use std::path::Path;

use image::codecs::webp::{WebPDecoder, WebPEncoder};
use image::{ColorType, ExtendedColorType, ImageDecoder, ImageEncoder, RgbaImage, imageops};

use crate::base::error::{Error, Failure};
use crate::encode::Format;
use crate::raster::Picture;

/// The longer side of a thumbnail.
pub const THUMBNAIL: u32 = 250;
/// That of a preview.
pub const PREVIEW: u32 = 1000;
/// A picture with more pixels than this is too heavy for a card, or for the preview of a link.
const MOST_LIGHT_PIXELS: u64 = 5_000_000;
/// The same holds for an SVG file with more shapes than this.
const MOST_LIGHT_SHAPES: u64 = 10_000;

/// Whether browsers can show a still picture of this format, and it is light enough to be fetched
/// unasked.
pub fn is_light(format: Format, (width, height): (u32, u32), shapes: u64) -> bool {
    let is_small = if format.is_vector() {
        shapes <= MOST_LIGHT_SHAPES
    } else {
        u64::from(width) * u64::from(height) <= MOST_LIGHT_PIXELS
    };
    is_small && format.shows_in_browsers() && !format.is_movie()
}

/// An image whose longer side is at most this long.
pub fn shrunk(image: RgbaImage, side: u32) -> RgbaImage {
    smaller(&image, side).unwrap_or(image)
}

/// A copy whose longer side is this long, if that makes it smaller.
fn smaller(image: &RgbaImage, side: u32) -> Option<RgbaImage> {
    let longer = image.width().max(image.height());
    let scaled = |length: u32| {
        ((f64::from(length) * (f64::from(side) / f64::from(longer))).round() as u32).max(1)
    };
    (longer > side)
        .then(|| imageops::thumbnail(image, scaled(image.width()), scaled(image.height())))
}

/// The file of a picture's thumbnail, and that of its preview if it wants one and is large enough.
pub fn encode(
    picture: &Picture,
    wants_preview: bool,
) -> Result<(Vec<u8>, Option<Vec<u8>>), Failure> {
    let image = RgbaImage::from_raw(picture.width(), picture.height(), picture.to_rgba8())
        .ok_or_else(|| Failure::render("the picture has fewer pixels than its size says"))?;
    let Some(thumbnail) = smaller(&image, THUMBNAIL) else { return Ok((webp(&image)?, None)) };
    let preview = wants_preview.then(|| webp(&shrunk(image, PREVIEW))).transpose()?;
    Ok((webp(&thumbnail)?, preview))
}

/// The file of an image.
fn webp(image: &RgbaImage) -> Result<Vec<u8>, Failure> {
    let mut file = Vec::new();
    WebPEncoder::new_lossless(&mut file).write_image(
        image,
        image.width(),
        image.height(),
        ExtendedColorType::Rgba8,
    )?;
    Ok(file)
}

/// Reads a thumbnail that [`encode`] made.
pub fn read(path: &Path) -> Result<RgbaImage, Error> {
    let unreadable = |cause: &dyn std::fmt::Display| Error::unreadable(path, cause);
    let file = std::fs::read(path).map_err(|cause| unreadable(&cause))?;
    let decoder = WebPDecoder::new(Cursor::new(file)).map_err(|cause| unreadable(&cause))?;
    let (width, height) = decoder.dimensions();
    if decoder.color_type() != ColorType::Rgba8 || width.max(height) > THUMBNAIL {
        return Err(unreadable(&"it is not a thumbnail"));
    }
    let mut image = RgbaImage::new(width, height);
    decoder.read_image(&mut image).map_err(|cause| unreadable(&cause))?;
    Ok(image)
}
