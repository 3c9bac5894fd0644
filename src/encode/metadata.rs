//! How each format carries a recipe, and where its profile is found again.
//!
//! A PNG has it in a text chunk, and an SVG in an element. JPEG and GIF have it in comments, which
//! may have any length. WebP, TIFF and PDF have it in an XMP packet.

use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};

use super::png::{self, Header};
use super::tags::XMP_TAG;
use super::{Format, icc};

/// What a comment with a recipe starts with.
pub const COMMENT_START: &str = "cfdg:recipe ";
/// The element of an SVG that holds the recipe.
pub const SVG_TAG: &str = r#"<metadata id="cfdg-recipe">"#;
/// The TIFF field that holds an XMP packet.
pub const TIFF_XMP: u16 = 700;
/// The one that holds a profile.
pub const TIFF_PROFILE: u16 = 34675;
/// The most bytes that are searched or read for a recipe.
const LONGEST: u64 = 4 << 20;
/// The marker of a JPEG comment.
pub const JPEG_COMMENT: u8 = 0xfe;
/// The marker of a JPEG segment with a piece of a profile, and what it starts with.
pub const JPEG_PROFILE: (u8, &[u8]) = (0xe2, b"ICC_PROFILE\0");
/// The label of a GIF comment.
pub const GIF_COMMENT: u8 = 0xfe;

/// A writer that adds bytes of its own after the first so many that pass through it.
pub struct Inserting<W> {
    pub writer: W,
    /// How many bytes must still pass first.
    pub after: usize,
    pub bytes: Vec<u8>,
}

impl<W: Write> Write for Inserting<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.after > 0 {
            let written = self.writer.write(&bytes[..self.after.min(bytes.len())])?;
            self.after -= written;
            return Ok(written);
        }
        self.writer.write_all(&std::mem::take(&mut self.bytes))?;
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// What a picture of any format says of itself. Only a PNG says more than its recipe.
pub fn read(mut file: impl BufRead + Seek) -> io::Result<Header> {
    let recipe = match Format::from_magic(file.fill_buf()?) {
        Some(Format::Png | Format::Apng) => return png::read_header(file).map_err(io::Error::from),
        Some(Format::Svg) => element(&mut file, LONGEST, SVG_TAG),
        Some(Format::Pdf) => element(&mut file, LONGEST, XMP_TAG),
        Some(Format::Jpeg) => in_jpeg(&mut file),
        Some(Format::Gif) => in_gif(&mut file),
        Some(Format::WebP) => in_webp(&mut file),
        Some(Format::Tiff) => in_tiff(&mut file),
        Some(Format::Mp4 | Format::Mov | Format::ProRes | Format::WebM) | None => {
            Err(io::Error::other("it is not a PNG, SVG, JPEG, WebP, TIFF, GIF or PDF picture"))
        }
    };
    match recipe {
        Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
            Err(io::Error::other("it is cut short"))
        }
        recipe => Ok(Header { recipe: recipe?, ..Header::default() }),
    }
}

/// The profile in a JPEG, a TIFF or a PDF, as cfdg embeds it. Other bytes may follow it.
pub fn profile(mut file: impl BufRead + Seek) -> io::Result<Option<Vec<u8>>> {
    file.rewind()?;
    let mut bytes = Vec::new();
    match Format::from_magic(file.fill_buf()?) {
        Some(Format::Jpeg) => jpeg_segments(&mut file, |marker, segment| {
            let piece = segment.strip_prefix(JPEG_PROFILE.1).and_then(|rest| rest.get(2..));
            if marker == JPEG_PROFILE.0 && bytes.len() < icc::LONGEST {
                bytes.extend(piece.unwrap_or_default());
            }
        })?,
        Some(Format::Tiff) => {
            let length = seek_tiff_field(&mut file, TIFF_PROFILE)?.unwrap_or(0);
            file.take(length.min(icc::LONGEST as u64)).read_to_end(&mut bytes)?;
        }
        Some(Format::Pdf) => {
            const STREAM: &[u8] = b"\nstream\n";
            file.take(LONGEST + icc::LONGEST as u64).read_to_end(&mut bytes)?;
            let is_start = |head: &[u8]| {
                head.strip_prefix(STREAM)
                    .and_then(icc::stated_length)
                    .is_some_and(|own| own <= icc::LONGEST)
            };
            let start = bytes.windows(STREAM.len() + 40).position(is_start);
            bytes.drain(..start.map_or(bytes.len(), |start| start + STREAM.len()));
        }
        _ => {}
    }
    Ok((!bytes.is_empty()).then_some(bytes))
}

/// Up to so many bytes.
fn bytes(file: &mut impl Read, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(most.min(LONGEST)).read_to_end(&mut bytes).map(|_| bytes)
}

/// Exactly so many bytes.
fn array<const N: usize>(file: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}

/// The text after this tag, within so many bytes.
fn element(file: &mut impl Read, length: u64, tag: &str) -> io::Result<Option<String>> {
    let bytes = bytes(file, length)?;
    let text = String::from_utf8_lossy(&bytes);
    let content = text.split_once(tag).and_then(|(_, rest)| rest.split_once('<'));
    let unescape =
        |text: &str| text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    Ok(content.map(|(escaped, _)| unescape(escaped)))
}

/// The recipe that comments make up, piece by piece.
#[derive(Default)]
struct Comments(Vec<u8>);

impl Comments {
    fn add(&mut self, comment: &[u8]) {
        if (self.0.len() as u64) < LONGEST {
            self.0.extend(comment.strip_prefix(COMMENT_START.as_bytes()).unwrap_or_default());
        }
    }

    fn recipe(self) -> Option<String> {
        (!self.0.is_empty()).then(|| String::from_utf8_lossy(&self.0).into_owned())
    }
}

/// Shows each segment before the pixels of a JPEG, with its marker.
fn jpeg_segments(file: &mut impl Read, mut see: impl FnMut(u8, &[u8])) -> io::Result<()> {
    const START_OF_SCAN: u8 = 0xda;
    array::<2>(file)?;
    loop {
        let [lead, marker, high, low] = array(file)?;
        if lead != 0xff || marker == START_OF_SCAN {
            return Ok(());
        }
        see(marker, &bytes(file, u16::from_be_bytes([high, low]).saturating_sub(2).into())?);
    }
}

/// The recipe in the comments of a JPEG.
fn in_jpeg(file: &mut impl Read) -> io::Result<Option<String>> {
    let mut comments = Comments::default();
    jpeg_segments(file, |marker, segment| {
        if marker == JPEG_COMMENT {
            comments.add(segment);
        }
    })?;
    Ok(comments.recipe())
}

/// The recipe in the comments of a GIF.
fn in_gif(file: &mut impl Read) -> io::Result<Option<String>> {
    const EXTENSION: u8 = 0x21;
    const HAS_PALETTE: u8 = 0x80;
    let [.., flags, _, _] = array::<13>(file)?;
    if flags & HAS_PALETTE != 0 {
        bytes(file, 6 << (flags & 7))?;
    }
    let mut comments = Comments::default();
    while let [EXTENSION, label] = array(file)? {
        let mut content = Vec::new();
        while let [length @ 1..=u8::MAX] = array(file)? {
            content.extend(bytes(file, length.into())?);
            content.truncate(LONGEST as usize);
        }
        if label == GIF_COMMENT {
            comments.add(&content);
        }
    }
    Ok(comments.recipe())
}

/// The recipe in the XMP chunk of a WebP.
fn in_webp(file: &mut (impl BufRead + Seek)) -> io::Result<Option<String>> {
    array::<12>(file)?;
    while !file.fill_buf()?.is_empty() {
        let name = array(file)?;
        let length = u32::from_le_bytes(array(file)?);
        if &name == b"XMP " {
            return element(file, length.into(), XMP_TAG);
        }
        file.seek_relative(i64::from(length) + i64::from(length % 2))?;
    }
    Ok(None)
}

/// The recipe in the XMP field of a TIFF.
fn in_tiff(file: &mut (impl Read + Seek)) -> io::Result<Option<String>> {
    seek_tiff_field(file, TIFF_XMP)?.map_or(Ok(None), |length| element(file, length, XMP_TAG))
}

/// Goes to the bytes of a TIFF's field, if it has that, and gives their number.
fn seek_tiff_field(file: &mut (impl Read + Seek), tag: u16) -> io::Result<Option<u64>> {
    let header = array::<8>(file)?;
    let is_little_endian = header[0] == b'I';
    let number = |bytes: &[u8]| {
        let add = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if is_little_endian { bytes.iter().rfold(0, add) } else { bytes.iter().fold(0, add) }
    };
    let directory = number(&header[4..]);
    file.seek(SeekFrom::Start(directory))?;
    for _ in 0..number(&array::<2>(file)?) {
        let entry = array::<12>(file)?;
        if number(&entry[..2]) == u64::from(tag) {
            file.seek(SeekFrom::Start(number(&entry[8..])))?;
            return Ok(Some(number(&entry[4..8])));
        }
    }
    Ok(None)
}
