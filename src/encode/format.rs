//! The formats, and their names.

use std::path::Path;
use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};

/// A kind of output file. It parses from its name or extension, in either letter case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// With the design's own channels and depth, streamed in bands.
    Png,
    /// Vector shapes.
    Svg,
    /// Vector shapes on one page.
    Pdf,
    /// Lossy, over white.
    Jpeg,
    /// Lossless, 8 bits a channel.
    WebP,
    /// With the design's own channels and depth.
    Tiff,
    /// Still, or a looping film.
    Gif,
    /// Animated PNG.
    Apng,
    /// H.264, made by `ffmpeg`.
    Mp4,
    /// H.264 in QuickTime, made by `ffmpeg`.
    Mov,
    /// ProRes in QuickTime, made by `ffmpeg`.
    ProRes,
    /// VP9, made by `ffmpeg`.
    WebM,
}

const NAMED: [(&str, Format); 14] = [
    ("png", Format::Png),
    ("svg", Format::Svg),
    ("jpg", Format::Jpeg),
    ("jpeg", Format::Jpeg),
    ("webp", Format::WebP),
    ("tiff", Format::Tiff),
    ("tif", Format::Tiff),
    ("pdf", Format::Pdf),
    ("gif", Format::Gif),
    ("apng", Format::Apng),
    ("mp4", Format::Mp4),
    ("mov", Format::Mov),
    ("prores", Format::ProRes),
    ("webm", Format::WebM),
];

impl Format {
    /// The format that a path's extension names. With no extension it is PNG.
    ///
    /// # Errors
    /// If the extension is unknown. The message lists the known ones.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        path.as_ref()
            .extension()
            .map_or(Ok(Self::Png), |extension| extension.to_string_lossy().parse())
    }

    /// Its usual extension, without the dot.
    pub fn extension(self) -> &'static str {
        let container = if self == Self::ProRes { Self::Mov } else { self };
        NAMED.into_iter().find(|&(_, format)| format == container).map_or("", |(name, _)| name)
    }

    /// Whether one file can hold a whole animation.
    pub fn is_film(self) -> bool {
        matches!(self, Self::Gif | Self::Apng) || self.needs_ffmpeg()
    }

    pub(crate) fn needs_ffmpeg(self) -> bool {
        matches!(self, Self::Mp4 | Self::Mov | Self::ProRes | Self::WebM)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        NAMED
            .into_iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name))
            .map(|(_, format)| format)
            .ok_or_else(|| {
                Error::plain(
                    ErrorKind::Options,
                    format!(
                        "unknown format `{}`: the formats are {}",
                        name.escape_debug(),
                        NAMED.map(|(known, _)| known).join(", ")
                    ),
                )
            })
    }
}
