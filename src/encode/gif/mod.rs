//! GIF: one palette for the whole film, and dithering that stands still.
//!
//! The colours of all frames are counted first, and the palette is chosen from them. After that a
//! pixel's index depends only on its colour and its place, so a pixel that does not change does not
//! flicker.

mod histogram;
mod palette;

use std::io::Write;

use gif::{AnyExtension, DisposalMethod, Encoder, Frame, Repeat};

pub use histogram::Histogram;
pub use palette::Palette;

use super::metadata::{COMMENT_START, GIF_COMMENT};
use super::tags::Tags;
use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::base::threads;
use crate::raster::{Bands, Picture};

/// Browsers show a frame for at least two hundredths of a second.
const MOST_FPS: u16 = 50;

/// The label of an extension that names its own kind.
const APPLICATION: u8 = 0xff;

impl From<gif::EncodingError> for Failure {
    fn from(error: gif::EncodingError) -> Self {
        Self::io(format!("cannot write the picture: {error}"))
    }
}

/// Writes a GIF of one frame.
pub fn still(
    picture: &Picture,
    tags: &Tags,
    budget: &Budget,
    writer: impl Write,
) -> Result<(), Failure> {
    let palette = Palette::new(&Histogram::of(picture, budget)?, budget)?;
    let mut film = Film::new(writer, picture.size(), &palette, 1, 0, tags)?;
    film.add(frame(picture, &palette, budget)?)?;
    film.finish()
}

/// A frame with its pixels compressed. Any thread can make one. The picture's sides must fit 16
/// bits.
pub fn frame(
    picture: &Picture,
    palette: &Palette,
    budget: &Budget,
) -> Result<Frame<'static>, Failure> {
    let indexes = palette.dither(picture, budget)?;
    let mut frame = Frame::from_indexed_pixels(
        picture.width() as u16,
        picture.height() as u16,
        indexes,
        palette.clear_index(),
    );
    frame.dispose = DisposalMethod::Background;
    threads::run_within(budget, move || {
        frame.make_lzw_pre_encoded();
        frame
    })
}

/// The warning for a film that is faster than GIF can play.
pub fn pace_warning(frames: u32, fps: u16) -> Option<Problem> {
    let seconds = |fps: u16| (f64::from(frames) / f64::from(fps) * 100.0).round() / 100.0;
    (fps > MOST_FPS).then(|| {
        let message = format!(
            "a GIF plays at most {MOST_FPS} frames a second, so this one lasts {} s and not {} s",
            seconds(MOST_FPS),
            seconds(fps)
        );
        Problem::warning(None, message)
            .hint("ask for fewer frames a second, or write `.apng` or a movie")
    })
}

/// A GIF, while it is being written.
pub struct Film<W: Write> {
    encoder: Encoder<W>,
    fps: u32,
    /// Frames added so far.
    frames: u32,
}

impl<W: Write> Film<W> {
    /// Starts a film that plays so many times, or for ever at 0.
    pub fn new(
        writer: W,
        (width, height): (u32, u32),
        palette: &Palette,
        fps: u16,
        plays: u16,
        tags: &Tags,
    ) -> Result<Self, Failure> {
        invariant!(width.max(height) <= u16::MAX.into(), "the size was not checked");
        let mut encoder = Encoder::new(writer, width as u16, height as u16, &palette.to_bytes())?;
        // The file counts the plays after the first.
        encoder.set_repeat(plays.checked_sub(1).map_or(Repeat::Infinite, Repeat::Finite))?;
        let comment = format!("{COMMENT_START}{}", tags.recipe);
        encoder.write_raw_extension(AnyExtension(GIF_COMMENT), &[comment.as_bytes()])?;
        if let Some(profile) = tags.embedded_profile(false) {
            encoder.write_raw_extension(AnyExtension(APPLICATION), &[b"ICCRGBG1012", &profile])?;
        }
        if let Some(packet) = tags.xmp_of_credits() {
            // XMP is not cut into blocks. A reader that takes it for blocks lands somewhere in the
            // falling lengths after it, each of which leads to the end.
            let trailer: Vec<u8> = [1].into_iter().chain((0..=u8::MAX).rev()).chain([0]).collect();
            let parts = [&[b'!', APPLICATION, 11][..], b"XMP DataXMP", &packet, &trailer];
            encoder.get_mut().write_all(&parts.concat())?;
        }
        Ok(Self { encoder, fps: fps.min(MOST_FPS).into(), frames: 0 })
    }

    /// Writes the next frame, as [`frame`] has made it.
    pub fn add(&mut self, mut frame: Frame) -> Result<(), Failure> {
        // Delays are whole hundredths of a second, so they vary to keep the pace.
        let start = |frame: u32| (frame * 100 + self.fps / 2) / self.fps;
        frame.delay = (start(self.frames + 1) - start(self.frames)) as u16;
        self.frames += 1;
        Ok(self.encoder.write_lzw_pre_encoded_frame(&frame)?)
    }

    /// Ends the file.
    pub fn finish(self) -> Result<(), Failure> {
        Ok(self.encoder.into_inner()?.flush()?)
    }
}
