//! Movies, by piping raw frames to `ffmpeg`.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use super::format::{Codec, Format};
use super::tags::Tags;
use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::base::error::{ErrorKind, Failure};
use crate::base::files::temporary::TemporaryFolder;
use crate::base::process::{Ending, Process};
use crate::model::color::{Channels, PixelFormat};
use crate::raster::{Picture, Pixels};

/// The name of the file that `ffmpeg` writes.
const FILM: &str = "film";

/// A running `ffmpeg`. It writes into a folder of its own, so it never sees a name that a user
/// chose.
pub struct Movie {
    /// It comes first, so that it has ended before its folder is removed.
    ffmpeg: Process,
    folder: TemporaryFolder,
    codec: Codec,
}

/// A failure of `ffmpeg`, with a hint that also names the formats that do without it.
fn failure(message: String, hint: &str) -> Failure {
    let hint = format!("{hint}, or write `.gif` or `.apng`, which need no other program");
    Failure::new(ErrorKind::Movie, Problem::error(None, message).hint(hint))
}

/// The failure to start `ffmpeg`.
fn not_started(cause: &dyn std::fmt::Display) -> Failure {
    failure(format!("cannot start `ffmpeg`: {cause}"), "install `ffmpeg` and put it on the `PATH`")
}

/// The failure of an `ffmpeg` that has ended, with what it said first.
fn ended_badly(what: &str, ending: &Ending) -> Failure {
    if ending.was_missing {
        return not_started(&"it was not found");
    }
    let said: String =
        ending.log.lines().take(3).map(|line| format!("; {}", line.trim())).collect();
    failure(
        format!("`ffmpeg` {what} ({}){said}", ending.status),
        "check that the folder for temporary files has room, and that this `ffmpeg` has the codec (`ffmpeg -encoders`)",
    )
}

/// Whether the frames of a movie have an alpha channel.
fn keeps_alpha(format: Format, pixels: PixelFormat) -> bool {
    pixels.channels == Channels::Rgba && format.has_alpha()
}

/// A picture as [`Movie::add`] takes it.
pub fn frame(
    picture: &Picture,
    format: Format,
    pixels: PixelFormat,
    budget: &Budget,
) -> Result<Vec<u8>, Failure> {
    if keeps_alpha(format, pixels) {
        picture.converted(4, budget, Pixels::to_rgba8)
    } else {
        picture.converted(3, budget, Pixels::over_white)
    }
}

/// What a movie is to be like, beside its frames.
pub struct Encoding<'a> {
    pub fps: u16,
    /// From 1 to 100.
    pub quality: u8,
    pub tags: &'a Tags<'a>,
}

/// The arguments that choose a codec and its quality.
fn encoder(codec: Codec, has_alpha: bool, quality: u8) -> String {
    /// The default quality.
    const USUAL: f64 = 90.0;
    // A codec's own measure, from its values at the qualities 1, 90 and 100.
    let measure = |worst: f64, usual: f64, best: f64| match f64::from(quality) {
        low @ ..USUAL => usual + (worst - usual) * (USUAL - low) / (USUAL - 1.0),
        high => usual + (best - usual) * (high - USUAL) / (100.0 - USUAL),
    };
    match codec {
        Codec::H264 => {
            let factor = (measure(51.0, 18.0, 8.0) * 10.0).round() / 10.0;
            format!(
                "-c:v libx264 -crf {factor} -x264-params cpu-independent=1 -movflags +faststart"
            )
        }
        Codec::Vp9 => {
            let factor = measure(63.0, 24.0, 4.0).round();
            format!("-c:v libvpx-vp9 -crf {factor} -b:v 0 -row-mt 1 -cpu-used 4")
        }
        Codec::ProRes => {
            // 4444, the only one with alpha, or else Proxy, LT, 422 and 422 HQ.
            let profile = if has_alpha { 4 } else { quality / 30 };
            let bits = match quality {
                91.. => Some(measure(0.0, 2400.0, 8000.0)),
                ..=89 if has_alpha => Some(measure(200.0, 1400.0, 0.0)),
                _ => None,
            };
            let rate = bits.map_or(String::new(), |bits| format!(" -bits_per_mb {bits:.0}"));
            format!("-c:v prores_ks -profile:v {profile}{rate}")
        }
    }
}

/// All of `ffmpeg`'s arguments but the credits and the output. None of them holds a space.
fn arguments(
    format: Format,
    codec: Codec,
    (width, height): (u32, u32),
    has_alpha: bool,
    &Encoding { fps, quality, tags }: &Encoding,
) -> String {
    let input = format!(
        "-hide_banner -loglevel error -xerror -f rawvideo -pix_fmt {} -s {width}x{height} -framerate {fps} -i pipe:0",
        if has_alpha { "rgba" } else { "rgb24" }
    );
    let encoder = encoder(codec, has_alpha, quality);
    let stored = match (codec, has_alpha) {
        (Codec::H264, _) | (Codec::Vp9, false) => "yuv420p",
        (Codec::Vp9, true) => "yuva420p",
        (Codec::ProRes, false) => "yuv422p10le",
        (Codec::ProRes, true) => "yuva444p10le",
    };
    // sRGB has the primaries of BT.709, and this tone curve.
    let curve = if tags.states_space() { "iec61966-2-1" } else { "bt709" };
    // H.264 stores colour for pairs of pixels, so an odd side gets its last pixels twice.
    let (right, bottom) = if codec == Codec::H264 { (width % 2, height % 2) } else { (0, 0) };
    let padding = match right + bottom {
        0 => String::new(),
        _ => format!(
            "format=gbrp,pad=iw+{right}:ih+{bottom},fillborders=right={right}:bottom={bottom}:mode=smear,"
        ),
    };
    // The flags reach the container, and `setparams` the frames, which is where ProRes takes its
    // colours from.
    let colors = format!(
        "-vf {padding}scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+bitexact,format={stored},\
         setparams=colorspace=bt709:color_primaries=bt709:color_trc={curve}:range=tv \
         -colorspace bt709 -color_primaries bt709 -color_trc {curve} -color_range tv"
    );
    // The codecs' output depends on their number of threads, and WebM would get a random
    // identifier.
    let repeatable = "-threads 4 -filter_threads 1 -fflags +bitexact -flags:v +bitexact";
    format!("{input} {colors} -f {} {encoder} {repeatable}", format.extension())
}

impl Movie {
    /// Starts `ffmpeg`, for a format with this codec.
    pub fn start(
        format: Format,
        codec: Codec,
        size: (u32, u32),
        pixels: PixelFormat,
        encoding: &Encoding,
    ) -> Result<Self, Failure> {
        let folder = TemporaryFolder::new()?;
        let mut args: Vec<OsString> =
            arguments(format, codec, size, keeps_alpha(format, pixels), encoding)
                .split(' ')
                .map(OsString::from)
                .collect();
        for (key, text) in encoding.tags.credits(["title", "artist", "copyright"]) {
            args.extend(["-metadata".into(), format!("{key}={text}").into()]);
        }
        args.push(std::path::absolute(folder.path.join(FILM))?.into());
        let ffmpeg = Process::start("ffmpeg", &args).map_err(|cause| not_started(&cause))?;
        Ok(Self { ffmpeg, folder, codec })
    }

    /// Hands `ffmpeg` the next frame.
    pub fn add(&mut self, frame: Vec<u8>, budget: &Budget) -> Result<(), Failure> {
        if self.ffmpeg.feed(frame, budget)? {
            Ok(())
        } else {
            Err(ended_badly("failed", &self.ffmpeg.finish(budget)?))
        }
    }

    /// Waits for `ffmpeg`, and copies its movie to the writer if that is whole.
    pub fn finish(mut self, budget: &Budget, writer: impl Write) -> Result<(), Failure> {
        let ending = self.ffmpeg.finish(budget)?;
        if !ending.is_success {
            return Err(ended_badly("failed", &ending));
        }
        let Ok(mut film) = File::open(self.folder.path.join(FILM)) else {
            return Err(ended_badly("made no movie", &ending));
        };
        // `ffmpeg` can exit with 0 after a write has failed.
        if !is_whole(&mut film, self.codec) {
            return Err(ended_badly("left the movie unfinished", &ending));
        }
        film.rewind()?;
        budget.limit_writes(writer, |mut writer| {
            Ok(io::copy(&mut film, &mut writer).and_then(|_| writer.flush())?)
        })
    }
}

/// Whether the file of a movie is complete. One that cannot be read to its end is not.
fn is_whole(file: &mut File, codec: Codec) -> bool {
    let outcome = match codec {
        Codec::Vp9 => is_whole_webm(file),
        Codec::H264 | Codec::ProRes => is_whole_quicktime(file),
    };
    outcome.unwrap_or(false)
}

/// The big-endian number in the next so many bytes.
fn read_number(file: &mut impl Read, length: usize) -> io::Result<u64> {
    let mut bytes = [0; 8];
    file.read_exact(&mut bytes[8 - length..]).map(|()| u64::from_be_bytes(bytes))
}

/// Whether the boxes of an MP4 or QuickTime file fill it exactly, and hold both the frames and
/// their index.
fn is_whole_quicktime(file: &mut (impl Read + Seek)) -> io::Result<bool> {
    let length = file.seek(SeekFrom::End(0))?;
    let mut missing = vec![*b"mdat", *b"moov"];
    let mut at = 0;
    while at < length {
        file.seek(SeekFrom::Start(at))?;
        let short_size = read_number(file, 4)?;
        let name = (read_number(file, 4)? as u32).to_be_bytes();
        let size = if short_size == 1 { read_number(file, 8)? } else { short_size };
        // A box that is still being written has the size 0.
        if size < 8 {
            return Ok(false);
        }
        missing.retain(|wanted| *wanted != name);
        at = at.saturating_add(size);
    }
    Ok(at == length && missing.is_empty())
}

/// Whether the two elements of a WebM file, its header and its segment, fill it exactly.
fn is_whole_webm(file: &mut (impl Read + Seek)) -> io::Result<bool> {
    const ID_BYTES: u64 = 4;
    let length = file.seek(SeekFrom::End(0))?;
    let mut at = 0u64;
    for _ in 0..2 {
        file.seek(SeekFrom::Start(at.min(length) + ID_BYTES))?;
        // A size has as many further bytes as its first has leading zeros.
        let first = read_number(file, 1)? as u8;
        let further = first.leading_zeros().min(7) as usize;
        let size =
            u64::from(first & 0x7f >> further) << (8 * further) | read_number(file, further)?;
        at = file.stream_position()? + size;
    }
    Ok(at == length)
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn a_movie_that_is_cut_anywhere_is_not_whole() {
        let quicktime = b"\0\0\0\x08ftyp\0\0\0\x0amoov..\0\0\0\x01mdat\0\0\0\0\0\0\0\x13...";
        let webm = b"\x1a\x45\xdf\xa3\x82..\x18\x53\x80\x67\x01\0\0\0\0\0\0\x03...";
        for end in 0..=quicktime.len() {
            assert_eq!(
                is_whole_quicktime(&mut Cursor::new(&quicktime[..end])).unwrap_or(false),
                end == quicktime.len()
            );
        }
        for end in 0..=webm.len() {
            assert_eq!(
                is_whole_webm(&mut Cursor::new(&webm[..end])).unwrap_or(false),
                end == webm.len()
            );
        }
    }
}
