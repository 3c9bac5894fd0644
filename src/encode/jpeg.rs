//! JPEG, through `image`, or through `jpeg-encoder` for CMYK, which that lacks.

use std::borrow::Cow;
use std::io::Write;

use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::{ExtendedColorType, ImageEncoder};

use super::icc::Alpha;
use super::metadata::{COMMENT_START, Inserting, JPEG_COMMENT, JPEG_PROFILE};
use super::tags::Tags;
use super::tiff;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::{Bands, Picture, Pixels};

/// The length of the file's mark and of its JFIF segment, which must come first.
const HEAD_BYTES: usize = 20;
/// How much of a recipe or a profile goes into one segment.
const PIECE_BYTES: usize = 65_000;
/// The marker of EXIF and XMP.
const APPLICATION_1: u8 = 0xe1;

/// Writes a picture over white. JPEG states its resolution in whole dots an inch, up to 65,535.
pub fn write(
    picture: &Picture,
    quality: u8,
    dpi: Option<f64>,
    tags: &Tags,
    budget: &Budget,
    writer: impl Write,
) -> Result<(), Failure> {
    let PixelFormat { channels, depth } = picture.format();
    let grey = |pixels: Pixels| pixels.over_white().into_iter().step_by(3).collect();
    let bytes = match (tags.profile(), channels, depth) {
        (Some(profile), ..) => {
            let convert = |pixels| profile.convert(pixels, Alpha::OverWhite, Depth::Eight);
            picture.converted(profile.channels(), budget, convert)?.into()
        }
        (_, Channels::Grey | Channels::Rgb, Depth::Eight) => Cow::Borrowed(picture.bytes()),
        (_, Channels::Grey, _) => picture.converted(1, budget, grey)?.into(),
        _ => picture.converted(3, budget, Pixels::over_white)?.into(),
    };
    let is_grey = channels == Channels::Grey && tags.profile().is_none();
    let dpi = dpi.map(|dpi| dpi.round() as u16);
    let writer = Inserting { writer, after: HEAD_BYTES, bytes: segments(tags, is_grey) };
    budget.limit_writes(writer, |writer| {
        #[cfg(not(target_family = "wasm"))]
        if tags.profile().is_some_and(|profile| profile.is_cmyk) {
            return write_cmyk(&bytes, picture.size(), quality, dpi, writer);
        }
        let mut encoder = JpegEncoder::new_with_quality(writer, quality);
        if let Some(dpi) = dpi {
            encoder.set_pixel_density(PixelDensity::dpi(dpi));
        }
        let kind = if is_grey { ExtendedColorType::L8 } else { ExtendedColorType::Rgb8 };
        Ok(encoder.write_image(&bytes, picture.width(), picture.height(), kind)?)
    })
}

/// Writes four inks, each at the full resolution.
#[cfg(not(target_family = "wasm"))]
fn write_cmyk(
    inks: &[u8],
    (width, height): (u32, u32),
    quality: u8,
    dpi: Option<u16>,
    writer: impl Write,
) -> Result<(), Failure> {
    use jpeg_encoder::{ColorType, Encoder, EncodingError, PixelDensity, SamplingFactor};
    invariant!(width.max(height) <= u16::MAX.into(), "the size was not checked");
    let mut encoder = Encoder::new(writer, quality);
    encoder.set_sampling_factor(SamplingFactor::F_1_1);
    if let Some(dpi) = dpi {
        encoder.set_density(PixelDensity::dpi(dpi));
    }
    encoder.encode(inks, width as u16, height as u16, ColorType::Cmyk).map_err(
        |error| match error {
            EncodingError::IoError(cause) => cause.into(),
            other => Failure::io(format!("cannot write the picture: {other}")),
        },
    )
}

/// The segments with the credits, the profile and the recipe.
fn segments(tags: &Tags, is_grey: bool) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut add = |marker: u8, parts: &[&[u8]]| {
        let content = parts.concat();
        invariant!(content.len() + 2 <= u16::MAX.into(), "a segment is too long");
        bytes.extend([0xff, marker]);
        bytes.extend((content.len() as u16 + 2).to_be_bytes());
        bytes.extend(content);
    };
    if let Some((exif, xmp)) = tiff::exif(tags).zip(tags.xmp_of_credits()) {
        add(APPLICATION_1, &[b"Exif\0\0", &exif]);
        add(APPLICATION_1, &[b"http://ns.adobe.com/xap/1.0/\0", &xmp]);
    }
    let profile = tags.embedded_profile(is_grey).unwrap_or_default();
    let count = profile.len().div_ceil(PIECE_BYTES) as u8;
    for (number, piece) in (1..=count).zip(profile.chunks(PIECE_BYTES)) {
        add(JPEG_PROFILE.0, &[JPEG_PROFILE.1, &[number, count], piece]);
    }
    for piece in tags.recipe.as_bytes().chunks(PIECE_BYTES) {
        add(JPEG_COMMENT, &[COMMENT_START.as_bytes(), piece]);
    }
    bytes
}
