//! The formats, each with one row that says what it can do.

use std::fmt;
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

/// What `ffmpeg` compresses a movie with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    H264,
    ProRes,
    Vp9,
}

/// What a file can hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    /// One picture, as pixels.
    Pixels,
    /// One picture, as shapes.
    Shapes,
    /// One picture or a film.
    Frames,
    /// Only a film, which `ffmpeg` makes.
    Movie(Codec),
}

/// The largest picture that a format can hold.
#[derive(Clone, Copy, Debug)]
pub enum SizeLimit {
    None,
    /// So many pixels a side.
    Side(u32),
    /// So many gigabytes of pixels.
    Gigabytes(u64),
}

/// What a format may keep of a picture, and the settings that it may use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Feature {
    /// A page can show or play it.
    Browsers,
    Alpha,
    SixteenBits,
    Recipe,
    Quality,
    Dpi,
    Plays,
    Profile,
}

/// All that is known of one format.
struct Row {
    /// As it is written in a sentence.
    title: &'static str,
    /// What it parses from. The first is the usual one.
    names: &'static [&'static str],
    extension: &'static str,
    media_type: &'static str,
    /// What its files may start with. A `?` stands for any byte.
    magic: &'static [&'static [u8]],
    holds: Holds,
    limit: SizeLimit,
    features: &'static [Feature],
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[
        Self::Png,
        Self::Svg,
        Self::Jpeg,
        Self::WebP,
        Self::Tiff,
        Self::Pdf,
        Self::Gif,
        Self::Apng,
        Self::Mp4,
        Self::Mov,
        Self::ProRes,
        Self::WebM,
    ];

    /// The table of formats.
    const fn row(self) -> &'static Row {
        use Feature::{Alpha, Browsers, Dpi, Plays, Profile, Quality, Recipe, SixteenBits};
        match self {
            Self::Png => &Row {
                title: "PNG",
                names: &["png"],
                extension: "png",
                media_type: "image/png",
                magic: &[b"\x89PNG"],
                holds: Holds::Pixels,
                limit: SizeLimit::None,
                features: &[Browsers, Alpha, SixteenBits, Recipe, Dpi],
            },
            Self::Svg => &Row {
                title: "SVG",
                names: &["svg"],
                extension: "svg",
                media_type: "image/svg+xml",
                magic: &[b"<"],
                holds: Holds::Shapes,
                limit: SizeLimit::None,
                features: &[Browsers, Alpha, Recipe, Dpi],
            },
            Self::Jpeg => &Row {
                title: "JPEG",
                names: &["jpg", "jpeg"],
                extension: "jpg",
                media_type: "image/jpeg",
                magic: &[b"\xff\xd8"],
                holds: Holds::Pixels,
                limit: SizeLimit::Side(65_500),
                features: &[Browsers, Recipe, Quality, Dpi, Profile],
            },
            Self::WebP => &Row {
                title: "WebP",
                names: &["webp"],
                extension: "webp",
                media_type: "image/webp",
                magic: &[b"RIFF????WEBP"],
                holds: Holds::Pixels,
                limit: SizeLimit::Side(16_383),
                features: &[Browsers, Alpha, Recipe],
            },
            Self::Tiff => &Row {
                title: "TIFF",
                names: &["tiff", "tif"],
                extension: "tiff",
                media_type: "image/tiff",
                magic: &[b"II*\0", b"MM\0*"],
                holds: Holds::Pixels,
                limit: SizeLimit::Gigabytes(4),
                features: &[Alpha, SixteenBits, Recipe, Dpi, Profile],
            },
            Self::Pdf => &Row {
                title: "PDF",
                names: &["pdf"],
                extension: "pdf",
                media_type: "application/pdf",
                magic: &[b"%PDF"],
                holds: Holds::Shapes,
                limit: SizeLimit::None,
                features: &[Alpha, Recipe, Dpi, Profile],
            },
            Self::Gif => &Row {
                title: "GIF",
                names: &["gif"],
                extension: "gif",
                media_type: "image/gif",
                magic: &[b"GIF8"],
                holds: Holds::Frames,
                limit: SizeLimit::Side(65_535),
                features: &[Browsers, Recipe, Plays],
            },
            Self::Apng => &Row {
                title: "APNG",
                names: &["apng"],
                extension: "apng",
                media_type: "image/apng",
                magic: &[b"\x89PNG"],
                holds: Holds::Frames,
                limit: SizeLimit::None,
                features: &[Browsers, Alpha, SixteenBits, Recipe, Dpi],
            },
            Self::Mp4 => &Row {
                title: "MP4",
                names: &["mp4"],
                extension: "mp4",
                media_type: "video/mp4",
                magic: &[b"????ftyp"],
                holds: Holds::Movie(Codec::H264),
                limit: SizeLimit::None,
                features: &[Browsers, Quality],
            },
            Self::Mov => &Row {
                title: "QuickTime",
                names: &["mov"],
                extension: "mov",
                media_type: "video/quicktime",
                magic: &[b"????ftypqt"],
                holds: Holds::Movie(Codec::H264),
                limit: SizeLimit::None,
                features: &[Browsers, Quality],
            },
            Self::ProRes => &Row {
                title: "ProRes",
                names: &["prores"],
                extension: "mov",
                media_type: "video/quicktime",
                magic: &[b"????ftypqt"],
                holds: Holds::Movie(Codec::ProRes),
                limit: SizeLimit::None,
                features: &[Alpha, Quality],
            },
            Self::WebM => &Row {
                title: "WebM",
                names: &["webm"],
                extension: "webm",
                media_type: "video/webm",
                magic: &[b"\x1a\x45\xdf\xa3"],
                holds: Holds::Movie(Codec::Vp9),
                limit: SizeLimit::None,
                features: &[Browsers, Alpha, Quality],
            },
        }
    }

    /// The format that a path's extension names. With no extension it is PNG.
    ///
    /// # Errors
    /// If the extension is unknown. The message lists the known ones.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, Error> {
        path.as_ref()
            .extension()
            .map_or(Ok(Self::Png), |extension| extension.to_string_lossy().parse())
    }

    /// The format of a file that starts with these bytes, of which twelve are enough. Formats that
    /// start alike count as the first of them: an APNG as a PNG, and ProRes as QuickTime.
    pub(crate) fn from_magic(head: &[u8]) -> Option<Self> {
        let fits = |magic: &[u8]| {
            magic.len() <= head.len()
                && magic.iter().zip(head).all(|(wanted, byte)| *wanted == b'?' || wanted == byte)
        };
        let candidates = Self::ALL
            .iter()
            .flat_map(|&format| format.row().magic.iter().map(move |magic| (format, *magic)));
        let longest = candidates
            .filter(|(_, magic)| fits(magic))
            .min_by_key(|(_, magic)| std::cmp::Reverse(magic.len()));
        longest.map(|(format, _)| format)
    }

    /// The name that it parses from, such as `jpg` or `prores`.
    pub fn name(self) -> &'static str {
        self.row().names[0]
    }

    /// Its usual extension, without the dot.
    pub fn extension(self) -> &'static str {
        self.row().extension
    }

    /// Its media type, such as `image/svg+xml`.
    pub fn media_type(self) -> &'static str {
        self.row().media_type
    }

    /// Whether it holds shapes, and not pixels.
    pub fn is_vector(self) -> bool {
        self.row().holds == Holds::Shapes
    }

    /// Whether one file can hold a whole animation.
    pub fn is_film(self) -> bool {
        self.row().holds == Holds::Frames || self.is_movie()
    }

    /// Whether `ffmpeg` makes it. A movie cannot hold a still picture.
    pub fn is_movie(self) -> bool {
        self.codec().is_some()
    }

    /// Whether it keeps partial transparency.
    pub fn has_alpha(self) -> bool {
        self.has(Feature::Alpha)
    }

    /// Whether it keeps 16 bits a channel, if the design asks for them.
    pub fn has_16_bits(self) -> bool {
        self.has(Feature::SixteenBits)
    }

    /// Whether its files carry their [`Recipe`](crate::Recipe).
    pub fn has_recipe(self) -> bool {
        self.has(Feature::Recipe)
    }

    /// Whether [`Options::quality`](crate::Options::quality) changes its files.
    pub fn uses_quality(self) -> bool {
        self.has(Feature::Quality)
    }

    /// Whether its files state [`Options::dpi`](crate::Options::dpi), or their size on paper. In
    /// any format, the resolution also turns a size on paper into pixels.
    pub fn uses_dpi(self) -> bool {
        self.has(Feature::Dpi)
    }

    /// Whether [`Animation::plays`](crate::Animation::plays) changes its films.
    pub fn uses_plays(self) -> bool {
        self.has(Feature::Plays)
    }

    /// Whether its files can be converted to [`Options::icc`](crate::Options::icc). All others are
    /// sRGB.
    pub fn uses_profile(self) -> bool {
        self.has(Feature::Profile)
    }

    /// Whether a page can show or play its files.
    pub(crate) fn shows_in_browsers(self) -> bool {
        self.has(Feature::Browsers)
    }

    /// The codec of a movie.
    pub(crate) fn codec(self) -> Option<Codec> {
        match self.row().holds {
            Holds::Movie(codec) => Some(codec),
            Holds::Pixels | Holds::Shapes | Holds::Frames => None,
        }
    }

    /// The largest picture that it can hold.
    pub(crate) fn size_limit(self) -> SizeLimit {
        self.row().limit
    }

    fn has(self, feature: Feature) -> bool {
        self.row().features.contains(&feature)
    }
}

/// As it is written in a sentence, such as `JPEG` or `WebP`.
impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.row().title)
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let names = |format: &Self| format.row().names.iter().copied();
        let is_named = |format: &Self| names(format).any(|own| own.eq_ignore_ascii_case(name));
        Self::ALL.iter().copied().find(is_named).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().flat_map(names).collect();
            let (name, known) = (name.escape_debug(), known.join(", "));
            let message = format!("unknown format `{name}`: the formats are {known}");
            Error::plain(ErrorKind::Options, message)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_format_is_found_by_its_names_its_extension_and_its_magic() {
        for &format in Format::ALL {
            let row = format.row();
            for name in row.names {
                assert_eq!(name.to_uppercase().parse::<Format>().unwrap(), format);
            }
            assert_eq!(row.extension.parse::<Format>().unwrap().media_type(), row.media_type);
            for magic in row.magic {
                assert_eq!(Format::from_magic(magic).unwrap().row().magic, row.magic);
            }
        }
        assert_eq!(Format::from_magic(b"\x89PNG\r\n"), Some(Format::Png));
        assert_eq!(Format::from_magic(b"\0\0\0 ftypisom"), Some(Format::Mp4));
        assert_eq!(Format::from_magic(b"RIFF\0\0\0\0WAVE"), None);
        assert_eq!(Format::from_magic(b"\x89PN"), None);
    }
}
