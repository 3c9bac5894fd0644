//! Movies, by piping raw frames to `ffmpeg`.

use std::fs::File;
use std::io::{self, Write};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use super::Format;
use crate::base::diagnostic::Problem;
use crate::base::error::{ErrorKind, Failure};
use crate::model::color::{Channels, PixelFormat};
use crate::raster::Picture;

/// A running `ffmpeg`. It writes into a folder of its own, so it never sees a name that a user chose.
pub struct Movie {
    child: Child,
    folder: TempDir,
}

const FILM: &str = "film";
const LOG: &str = "log";

fn failure(message: String, hint: &str) -> Failure {
    Failure::new(
        ErrorKind::Movie,
        Problem::error(None, message).hint(format!("{hint}, or write `.gif` or `.apng`, which need no other program")),
    )
}

fn keeps_alpha(format: Format, pixels: PixelFormat) -> bool {
    pixels.channels == Channels::Rgba && matches!(format, Format::ProRes | Format::WebM)
}

/// A picture as [`Movie::add`] takes it.
pub fn frame(picture: &Picture, format: Format, pixels: PixelFormat) -> Vec<u8> {
    if keeps_alpha(format, pixels) { picture.to_rgba8() } else { picture.over_white() }
}

impl Movie {
    pub fn start(format: Format, (width, height): (u32, u32), pixels: PixelFormat, fps: u16) -> Result<Self, Failure> {
        let has_alpha = keeps_alpha(format, pixels);
        let codec = match (format, has_alpha) {
            (Format::ProRes, false) => "-f mov -c:v prores_ks -profile:v 3 -pix_fmt yuv422p10le",
            (Format::ProRes, true) => "-f mov -c:v prores_ks -profile:v 4 -pix_fmt yuva444p10le",
            (Format::WebM, false) => "-f webm -c:v libvpx-vp9 -crf 24 -b:v 0 -row-mt 1 -cpu-used 4 -pix_fmt yuv420p",
            (Format::WebM, true) => "-f webm -c:v libvpx-vp9 -crf 24 -b:v 0 -row-mt 1 -cpu-used 4 -pix_fmt yuva420p",
            (Format::Mov, _) => "-f mov -c:v libx264 -crf 18 -pix_fmt yuv420p -movflags +faststart",
            _ => "-f mp4 -c:v libx264 -crf 18 -pix_fmt yuv420p -movflags +faststart",
        };
        // H.264 stores colour for pairs of pixels, so an odd side gets its last pixels twice.
        let (right, bottom) =
            if matches!(format, Format::Mp4 | Format::Mov) { (width % 2, height % 2) } else { (0, 0) };
        let even =
            format!("format=gbrp,pad=iw+{right}:ih+{bottom},fillborders=right={right}:bottom={bottom}:mode=smear,");
        let folder = TempDir::new()?;
        let mut command = Command::new("ffmpeg");
        command
            .args([
                "-hide_banner",
                "-loglevel",
                "error",
                "-f",
                "rawvideo",
                "-pix_fmt",
                if has_alpha { "rgba" } else { "rgb24" },
            ])
            .args(["-s", &format!("{width}x{height}"), "-framerate", &fps.to_string(), "-i", "pipe:0"])
            .args([
                "-vf",
                &format!("{}scale=out_color_matrix=bt709", if right + bottom > 0 { &even } else { "" }),
                "-colorspace",
                "bt709",
            ])
            .args(codec.split(' '))
            .arg(std::path::absolute(folder.path().join(FILM))?)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(File::create(folder.path().join(LOG))?);
        // Ctrl-C is for the renderer, which may still want to finish the film.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let child = command.spawn().map_err(|error| {
            failure(format!("cannot start `ffmpeg`: {error}"), "install `ffmpeg` and put it on the `PATH`")
        })?;
        Ok(Self { child, folder })
    }

    pub fn add(&mut self, frame: &[u8]) -> Result<(), Failure> {
        match self.child.stdin.as_mut().map(|input| input.write_all(frame)) {
            Some(Ok(())) => Ok(()),
            _ => Err(self.complaint()),
        }
    }

    /// Waits for `ffmpeg` to end, and quotes what it said last.
    fn complaint(&mut self) -> Failure {
        let status = self.child.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        let log = std::fs::read(self.folder.path().join(LOG)).unwrap_or_default();
        let said = String::from_utf8_lossy(&log).lines().take(3).collect::<Vec<_>>().join("; ");
        let message = if said.is_empty() {
            format!("`ffmpeg` made no film ({status})")
        } else {
            format!("`ffmpeg` failed ({status}): {said}")
        };
        failure(message, "check that this `ffmpeg` has the codec (`ffmpeg -encoders`)")
    }

    pub fn finish(mut self, mut writer: impl Write) -> Result<(), Failure> {
        match self
            .child
            .wait()
            .ok()
            .filter(|status| status.success())
            .and_then(|_| File::open(self.folder.path().join(FILM)).ok())
        {
            Some(mut film) => Ok(io::copy(&mut film, &mut writer).and_then(|_| writer.flush())?),
            None => Err(self.complaint()),
        }
    }
}

impl Drop for Movie {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
