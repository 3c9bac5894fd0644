//! Reading the picture whose code is sought.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use image::ImageDecoder;
use image::codecs::jpeg::JpegDecoder;
use image::metadata::Orientation;

use super::bitmap::Bitmap;
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind};
use crate::base::threads;

const PNG_START: &[u8] = b"\x89PNG";
const JPEG_START: &[u8] = b"\xff\xd8\xff";

/// The most bytes that decoding takes for a pixel: those of the file's own layout, the coefficients
/// of a progressive JPEG, and the converted copy.
const BYTES_PER_PIXEL: usize = 16;

/// A PNG or JPEG picture whose code is sought.
#[derive(Clone)]
pub struct Sought {
    pub(super) name: PathBuf,
    pub(super) bitmap: Bitmap,
    /// Its width and height as a viewer shows it.
    pub(super) size: (u32, u32),
    pub(super) is_lossy: bool,
    pub(super) recipe: Option<Recipe>,
}

impl std::fmt::Debug for Sought {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut fields = f.debug_struct("Sought");
        fields.field("name", &self.name).field("size", &self.size).finish_non_exhaustive()
    }
}

/// Pixels of one to four channels, with eight bits each.
struct Decoded {
    size: (u32, u32),
    channels: usize,
    bytes: Vec<u8>,
}

/// Why a file gives no pixels.
enum Refusal {
    TooLarge,
    Unreadable(String),
}

impl<E: std::error::Error> From<E> for Refusal {
    fn from(cause: E) -> Self {
        Self::Unreadable(cause.to_string())
    }
}

impl Sought {
    /// Reads a file, within the limits of these options.
    ///
    /// # Errors
    /// [`ErrorKind::Io`] if it cannot be read or is no PNG or JPEG, and [`ErrorKind::Memory`] if it
    /// is too large.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let (path, owned) = (path.as_ref(), path.as_ref().to_owned());
        let room = options.max_memory / 2;
        let read = move || {
            let (mut file, mut bytes) = (File::open(owned)?, Vec::new());
            file.by_ref().take(PNG_START.len() as u64).read_to_end(&mut bytes)?;
            if bytes.starts_with(PNG_START) || bytes.starts_with(JPEG_START) {
                file.take(room).read_to_end(&mut bytes)?;
            }
            std::io::Result::Ok(bytes)
        };
        // A pipe can keep a reader waiting for ever.
        let budget = Budget::start(options.monitor.clone(), options.timeout, options.max_memory);
        let bytes = threads::run_within(&budget, read)?;
        Self::from_bytes(path, &bytes.map_err(|cause| Error::unreadable(path, &cause))?, options)
    }

    /// As [`Sought::open`], for the bytes of a file. Its name may hold a code, and is used in messages.
    ///
    /// # Errors
    /// As [`Sought::open`].
    pub fn from_bytes(
        name: impl Into<PathBuf>,
        bytes: &[u8],
        options: &Options,
    ) -> Result<Self, Error> {
        let name = name.into();
        // The JPEG decoder keeps a copy of the file.
        let room = options.max_memory.checked_sub(2 * bytes.len() as u64);
        let decoded = match room.map(|room| usize::try_from(room).unwrap_or(usize::MAX)) {
            None => Err(Refusal::TooLarge),
            Some(room) if bytes.starts_with(PNG_START) => decode_png(bytes, room),
            Some(room) if bytes.starts_with(JPEG_START) => decode_jpeg(bytes, room),
            Some(_) => Err(Refusal::Unreadable("it is neither a PNG nor a JPEG".into())),
        };
        let decoded = decoded.map_err(|refusal| match refusal {
            Refusal::Unreadable(cause) => Error::unreadable(&name, &cause),
            Refusal::TooLarge => {
                let error = Error::unreadable(&name, &"it is too large for the memory limit")
                    .advise("{max_memory} raises the limit");
                Error::new(ErrorKind::Memory, error.diagnostics().to_vec())
            }
        })?;
        Ok(Self {
            name,
            size: decoded.size,
            bitmap: decoded.into_bitmap(),
            is_lossy: bytes.starts_with(JPEG_START),
            // A damaged recipe is one more way to lose a code, and the pixels still tell it.
            recipe: Recipe::from_bytes(bytes).ok().flatten(),
        })
    }
}

/// Fails unless a picture of this size has pixels, and can be decoded in this much memory.
fn charge((width, height): (u32, u32), room: usize) -> Result<(), Refusal> {
    match (width as usize).saturating_mul(height as usize).saturating_mul(BYTES_PER_PIXEL) {
        0 => Err(Refusal::Unreadable("it has no pixels".into())),
        bytes if bytes > room => Err(Refusal::TooLarge),
        _ => Ok(()),
    }
}

fn decode_png(file: &[u8], room: usize) -> Result<Decoded, Refusal> {
    let mut decoder = png::Decoder::new(Cursor::new(file));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    charge(decoder.read_header_info()?.size(), room)?;
    let mut reader = decoder.read_info()?;
    let mut bytes = vec![0; reader.output_buffer_size().ok_or(Refusal::TooLarge)?];
    let frame = reader.next_frame(&mut bytes)?;
    bytes.truncate(frame.buffer_size());
    Ok(Decoded { size: (frame.width, frame.height), channels: frame.color_type.samples(), bytes })
}

fn decode_jpeg(file: &[u8], room: usize) -> Result<Decoded, Refusal> {
    let mut decoder = JpegDecoder::new(Cursor::new(file))?;
    let (size, channels) = (decoder.dimensions(), decoder.color_type().channel_count().into());
    charge(size, room)?;
    let mut bytes = vec![0; decoder.total_bytes() as usize];
    let orientation = decoder.orientation()?;
    decoder.read_image(&mut bytes)?;
    Ok(Decoded { size, channels, bytes }.upright(orientation))
}

impl Decoded {
    /// The pixels as a viewer shows them, which turns or mirrors them as their Exif data say.
    fn upright(self, orientation: Orientation) -> Self {
        // Whether the stored rows become columns, and whether the stored x and y run backwards.
        let (swaps, flips_x, flips_y) = match orientation {
            Orientation::NoTransforms => return self,
            Orientation::FlipHorizontal => (false, true, false),
            Orientation::Rotate180 => (false, true, true),
            Orientation::FlipVertical => (false, false, true),
            Orientation::Rotate90FlipH => (true, false, false),
            Orientation::Rotate90 => (true, false, true),
            Orientation::Rotate270FlipH => (true, true, true),
            Orientation::Rotate270 => (true, true, false),
        };
        let Self { size: (width, height), channels, .. } = self;
        let size = if swaps { (height, width) } else { (width, height) };
        let mut bytes = Vec::with_capacity(self.bytes.len());
        for row in 0..size.1 {
            for column in 0..size.0 {
                let (x, y) = if swaps { (row, column) } else { (column, row) };
                let x = if flips_x { width - 1 - x } else { x } as usize;
                let y = if flips_y { height - 1 - y } else { y } as usize;
                bytes.extend(&self.bytes[(y * width as usize + x) * channels..][..channels]);
            }
        }
        Self { size, channels, bytes }
    }

    fn into_bitmap(self) -> Bitmap {
        let widened = |pixel: &[u8]| match *pixel {
            [grey] => [grey, grey, grey, u8::MAX],
            [grey, alpha] => [grey, grey, grey, alpha],
            [red, green, blue] => [red, green, blue, u8::MAX],
            _ => [pixel[0], pixel[1], pixel[2], pixel[3]],
        };
        let pixels: Vec<[u8; 4]> = self.bytes.chunks_exact(self.channels).map(widened).collect();
        Bitmap::new(self.size.0 as usize, self.size.1 as usize, pixels.into_flattened())
    }
}
