//! Uncompressed baseline TIFF.
//!
//! It is written by hand because the size of every part is known beforehand. So the picture can be
//! streamed band by band, even to a pipe, where the `tiff` crate needs to seek and takes long to
//! build.

use std::io::Write;

use super::icc::{Alpha, Profile};
use super::metadata::{TIFF_PROFILE, TIFF_XMP};
use super::tags::Tags;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::base::monitor::Progress;
use crate::base::threads;
use crate::base::tuning::ITEMS_PER_CHECK;
use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::{Bands, Picture};

const HEADER_BYTES: u32 = 8;
/// About how large a strip is, which readers hold one at a time.
const STRIP_BYTES: usize = 1 << 20;

/// The values of one field of the directory.
enum Values {
    Bytes(Vec<u8>),
    /// UTF-8, which readers take where the standard has ASCII.
    Text(String),
    /// Bytes that have a structure of their own.
    Opaque(Vec<u8>),
    Shorts(Vec<u16>),
    Longs(Vec<u32>),
    /// A numerator and a denominator.
    Rational(u32, u32),
}

impl Values {
    /// Their type's number, their count and their bytes.
    fn encode(&self) -> (u16, usize, Vec<u8>) {
        match self {
            Self::Bytes(values) => (1, values.len(), values.clone()),
            Self::Text(text) => (2, text.len() + 1, [text.as_bytes(), &[0]].concat()),
            Self::Opaque(values) => (7, values.len(), values.clone()),
            Self::Shorts(values) => {
                (3, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect())
            }
            Self::Longs(values) => {
                (4, values.len(), values.iter().flat_map(|value| value.to_le_bytes()).collect())
            }
            Self::Rational(above, below) => {
                (5, 1, [above.to_le_bytes(), below.to_le_bytes()].concat())
            }
        }
    }
}

/// The bytes that a file has for each pixel of this format.
pub fn pixel_bytes(format: PixelFormat, profile: Option<&Profile>) -> usize {
    let converted = |own: &Profile| own.channels() + usize::from(own.keeps_alpha(format));
    profile.map_or(format.channels as usize, converted) * format.depth.bytes()
}

/// The credits as the EXIF data of another format, if there are any.
pub fn exif(tags: &Tags) -> Option<Vec<u8>> {
    let fields: Vec<_> = credits(tags).collect();
    let header = [*b"II*\0", HEADER_BYTES.to_le_bytes()].concat();
    (!fields.is_empty()).then(|| [header, directory(&fields, HEADER_BYTES)].concat())
}

/// The fields ImageDescription, Artist and Copyright.
fn credits(tags: &Tags) -> impl Iterator<Item = (u16, Values)> {
    tags.credits([270, 315, 33432]).map(|(tag, text)| (tag, Values::Text(text.to_owned())))
}

/// Rows of pixels in a profile's colours, in pieces.
fn converted(
    rows: &[u8],
    format: PixelFormat,
    profile: &Profile,
    budget: &Budget,
) -> Result<Vec<Vec<u8>>, Failure> {
    let alpha = if profile.keeps_alpha(format) { Alpha::Kept } else { Alpha::OverWhite };
    threads::try_map(rows.chunks(ITEMS_PER_CHECK * format.bytes()), |run| {
        budget.check()?;
        let run = Picture::new((run.len() / format.bytes()) as u32, 1, format, run.to_vec());
        Ok(profile.convert(run.pixels(), alpha, format.depth))
    })
}

/// Paints and writes a picture of at most 4 GB: the header, the pixels, and then the directory.
pub fn write(
    picture: &impl Bands,
    dpi: Option<f64>,
    tags: &Tags,
    budget: &Budget,
    mut writer: impl Write,
) -> Result<(), Failure> {
    let height = picture.size().1 as usize;
    let (format, profile) = (picture.format(), tags.profile());
    let row_bytes = picture.size().0 as usize * pixel_bytes(format, profile);
    let pixel_bytes = height as u64 * row_bytes as u64;
    invariant!(pixel_bytes <= u32::MAX.into(), "the size was not checked");
    let pixel_bytes = pixel_bytes as u32;
    // The directory must start at an even offset.
    let padding = pixel_bytes % 2;
    let directory_at = HEADER_BYTES + pixel_bytes + padding;
    writer.write_all(&[*b"II*\0", directory_at.to_le_bytes()].concat())?;

    let rows_at_once = picture.band_rows() * threads::count();
    // A converted piece may have grown to twice its length.
    let converted_bytes = profile.map_or(0, |_| 2 * row_bytes);
    budget.check_memory(rows_at_once.min(height) * (picture.row_bytes() + converted_bytes))?;
    let mut rows = Vec::new();
    for top in (0..height).step_by(rows_at_once) {
        budget.check()?;
        budget.report(Progress::Painting { done: top as u64, total: height as u64 });
        rows.resize(rows_at_once.min(height - top) * picture.row_bytes(), 0);
        budget.timed(
            |timings| &mut timings.paint,
            || picture.write_bands(top / picture.band_rows(), &mut rows),
        )?;
        let mut put = |bytes: &mut [u8]| {
            if format.depth == Depth::Sixteen {
                bytes.as_chunks_mut::<2>().0.iter_mut().for_each(|value| value.reverse());
            }
            writer.write_all(bytes).map_err(Failure::from)
        };
        let encode = || match profile {
            Some(profile) => converted(&rows, format, profile, budget)?
                .iter_mut()
                .try_for_each(|piece| put(piece)),
            None => put(&mut rows),
        };
        budget.timed(|timings| &mut timings.encode, encode)?;
    }
    writer.write_all(&[0][..padding as usize])?;
    let mut fields = fields(picture, dpi, profile);
    fields.push((TIFF_XMP, Values::Bytes(tags.xmp())));
    fields.extend(credits(tags));
    let embedded = tags.embedded_profile(format.channels == Channels::Grey);
    fields.extend(embedded.map(|bytes| (TIFF_PROFILE, Values::Opaque(bytes))));
    fields.sort_by_key(|(tag, _)| *tag);
    Ok(writer.write_all(&directory(&fields, directory_at))?)
}

/// The fields that describe the picture, as it is after any conversion.
fn fields(picture: &impl Bands, dpi: Option<f64>, profile: Option<&Profile>) -> Vec<(u16, Values)> {
    let (width, height) = picture.size();
    let format = picture.format();
    let row_bytes = width * pixel_bytes(format, profile) as u32;
    let samples = pixel_bytes(format, profile) / format.depth.bytes();
    let is_cmyk = profile.is_some_and(|profile| profile.is_cmyk);
    // Inks, grey or RGB.
    let meaning = if is_cmyk {
        5
    } else if samples == 1 {
        1
    } else {
        2
    };
    let strip_rows = STRIP_BYTES.div_ceil(row_bytes as usize);
    let tops = || (0..height).step_by(strip_rows);
    let short = |value: u16| Values::Shorts(vec![value]);
    let resolution = || Values::Rational((dpi.unwrap_or(1.0) * 1000.0).round() as u32, 1000);
    let mut fields = vec![
        (256, Values::Longs(vec![width])),  // ImageWidth
        (257, Values::Longs(vec![height])), // ImageLength
        (258, Values::Shorts(vec![8 * format.depth.bytes() as u16; samples])), // BitsPerSample
        (259, short(1)),                    // Compression: none
        (262, short(meaning)),              // PhotometricInterpretation
        (273, Values::Longs(tops().map(|top| HEADER_BYTES + top * row_bytes).collect())), // StripOffsets
        (277, short(samples as u16)),                  // SamplesPerPixel
        (278, Values::Longs(vec![strip_rows as u32])), // RowsPerStrip
        (
            279,
            Values::Longs(
                tops().map(|top| (height - top).min(strip_rows as u32) * row_bytes).collect(),
            ),
        ), // StripByteCounts
        (282, resolution()),                           // XResolution
        (283, resolution()),                           // YResolution
        (296, short(if dpi.is_some() { 2 } else { 1 })), // ResolutionUnit: inch, or none
    ];
    if is_cmyk {
        fields.push((332, short(1))); // InkSet: CMYK
    } else if format.channels == Channels::Rgba {
        fields.push((338, short(2))); // ExtraSamples: alpha that is not premultiplied
    }
    fields
}

/// The bytes of a directory that starts at `offset`, followed by the values that do not fit its
/// entries.
fn directory(fields: &[(u16, Values)], offset: u32) -> Vec<u8> {
    const ENTRY_BYTES: usize = 12;
    let values_at = offset as usize + 2 + ENTRY_BYTES * fields.len() + 4;
    let mut entries = (fields.len() as u16).to_le_bytes().to_vec();
    let mut long_values = Vec::new();
    for (tag, values) in fields {
        let (kind, count, mut bytes) = values.encode();
        if bytes.len() > 4 {
            // Values start at even offsets.
            long_values.resize(long_values.len().next_multiple_of(2), 0);
            let at = (values_at + long_values.len()) as u32;
            long_values.append(&mut bytes);
            bytes.extend(at.to_le_bytes());
        }
        bytes.resize(4, 0);
        entries.extend(
            [&tag.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u32).to_le_bytes(), &bytes]
                .concat(),
        );
    }
    let no_next_directory = vec![0; 4];
    [entries, no_next_directory, long_values].concat()
}
