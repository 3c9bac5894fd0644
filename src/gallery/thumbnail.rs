//! Small copies of pictures, for the page and the contact sheets.

use std::io::Cursor;
use std::path::Path;

use image::codecs::webp::{WebPDecoder, WebPEncoder};
use image::{ColorType, ExtendedColorType, ImageDecoder, ImageEncoder, RgbaImage, imageops};

use crate::base::error::{Error, Failure};
use crate::raster::Picture;

/// The longer side of a thumbnail.
pub const THUMBNAIL: u32 = 250;

/// An image whose longer side is at most this long.
pub fn shrunk(image: RgbaImage, side: u32) -> RgbaImage {
    let longer = image.width().max(image.height());
    if longer <= side {
        return image;
    }
    let scaled = |length: u32| {
        ((f64::from(length) * (f64::from(side) / f64::from(longer))).round() as u32).max(1)
    };
    imageops::thumbnail(&image, scaled(image.width()), scaled(image.height()))
}

/// The file of a picture's thumbnail.
pub fn encode(picture: &Picture) -> Result<Vec<u8>, Failure> {
    let image = shrunk(
        RgbaImage::from_raw(picture.width(), picture.height(), picture.to_rgba8())
            .unwrap_or_default(),
        THUMBNAIL,
    );
    let mut file = Vec::new();
    WebPEncoder::new_lossless(&mut file).write_image(
        &image,
        image.width(),
        image.height(),
        ExtendedColorType::Rgba8,
    )?;
    Ok(file)
}

/// Reads a file that [`encode`] made.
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
