//! A background that takes the place of a design's own.

use std::fmt;
use std::str::FromStr;

use super::color::{Channels, Depth, PixelFormat, Rgba};
use crate::base::error::{Error, ErrorKind};

/// A background in place of the design's own. It parses from `#rrggbb`, `#rgb` or `none`.
///
/// ```
/// assert_eq!("#2a9d8f".parse::<cfdg::Background>()?, cfdg::Background::Color([42, 157, 143]));
/// # Ok::<(), cfdg::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Background {
    /// Nothing, so that the picture is transparent where it has no shape.
    None,
    /// Red, green and blue in sRGB.
    Color([u8; 3]),
}

impl Background {
    /// Its colour at this depth.
    pub(crate) fn to_rgba(self, depth: Depth) -> Rgba {
        let Self::Color([red, green, blue]) = self else { return Rgba([0; 4]) };
        Rgba([red, green, blue, u8::MAX].map(|value| u16::from(value) * (depth.full() / 255)))
    }

    /// A design's format, with the channels that it lacks for this background.
    pub(crate) fn widen(self, own: PixelFormat) -> PixelFormat {
        let channels = match (self, own.channels) {
            (Self::None, _) => Channels::Rgba,
            (Self::Color([red, green, blue]), Channels::Grey) if red != green || red != blue => {
                Channels::Rgb
            }
            (_, channels) => channels,
        };
        PixelFormat { channels, ..own }
    }
}

/// The colour that three or six hexadecimal digits spell.
fn hex_color(digits: &str) -> Option<[u8; 3]> {
    let value = |digit: char| digit.to_digit(16).map(|value| value as u8);
    match *digits.chars().map(value).collect::<Option<Vec<_>>>()? {
        [red, green, blue] => Some([red, green, blue].map(|value| value * 17)),
        [a, b, c, d, e, f] => Some([a << 4 | b, c << 4 | d, e << 4 | f]),
        _ => None,
    }
}

impl FromStr for Background {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("none") {
            return Ok(Self::None);
        }
        text.strip_prefix('#').and_then(hex_color).map(Self::Color).ok_or_else(|| {
            Error::plain(ErrorKind::Options, "a background is a colour such as #2a9d8f, or none")
        })
    }
}

impl fmt::Display for Background {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Color([red, green, blue]) => write!(f, "#{red:02x}{green:02x}{blue:02x}"),
        }
    }
}
