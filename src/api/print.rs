//! Sizes on paper.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};

pub(crate) const MILLIMETRES_PER_INCH: f64 = 25.4;
/// The resolution of a print that names none.
pub(crate) const DEFAULT_DPI: f64 = 300.0;

/// Upright, in millimetres.
const PAPERS: [(&str, (f64, f64)); 8] = [
    ("a0", (841.0, 1189.0)),
    ("a1", (594.0, 841.0)),
    ("a2", (420.0, 594.0)),
    ("a3", (297.0, 420.0)),
    ("a4", (210.0, 297.0)),
    ("a5", (148.0, 210.0)),
    ("a6", (105.0, 148.0)),
    ("letter", (215.9, 279.4)),
];
/// In millimetres.
pub(super) const UNITS: [(&str, f64); 3] =
    [("mm", 1.0), ("cm", 10.0), ("in", MILLIMETRES_PER_INCH)];

/// A width and a height on paper.
///
/// It parses from `A0` to `A6` or `letter`, each perhaps with `-landscape`, and from one or two
/// lengths in `mm`, `cm` or `in`. It displays in millimetres.
///
/// ```
/// let size: cfdg::PrintSize = "A4-landscape".parse()?;
/// assert_eq!((size.to_string().as_str(), size.pixels(300.0)), ("297x210mm", (3508, 2480)));
/// assert_eq!("20x30in".parse::<cfdg::PrintSize>()?.pixels(100.0), (2000, 3000));
/// # Ok::<(), cfdg::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PrintSize {
    /// In millimetres.
    pub(crate) width: f64,
    /// In millimetres.
    pub(crate) height: f64,
}

impl PrintSize {
    /// Its width and height in pixels, at so many dots an inch.
    pub fn pixels(self, dpi: f64) -> (u32, u32) {
        let pixels = |length: f64| (length / MILLIMETRES_PER_INCH * dpi).round() as u32;
        (pixels(self.width), pixels(self.height))
    }
}

/// A length without its unit, and the millimetres of that unit if it has one.
fn split_unit(length: &str) -> (&str, Option<f64>) {
    let split = |(name, unit): (&str, f64)| Some((length.strip_suffix(name)?, Some(unit)));
    UNITS.into_iter().find_map(split).unwrap_or((length, None))
}

fn paper(name: &str) -> Option<(f64, f64)> {
    let (name, turn) = name.split_once('-').unwrap_or((name, "portrait"));
    let (_, (short, long)) = PAPERS.into_iter().find(|&(known, _)| known == name)?;
    match turn {
        "portrait" => Some((short, long)),
        "landscape" => Some((long, short)),
        _ => None,
    }
}

/// One length for both sides, or two. The first may take its unit from the second.
fn lengths(text: &str) -> Option<(f64, f64)> {
    let (first, second) = text.split_once(['x', '×']).unwrap_or((text, text));
    let last_unit = split_unit(second).1?;
    let millimetres = |length: &str| {
        let (number, unit) = split_unit(length.trim());
        let exact = number.trim().parse::<f64>().ok()? * unit.unwrap_or(last_unit);
        // This hides the rounding of the product, so that 8.5 inches are 215.9 mm.
        Some((exact * 1e6).round() / 1e6).filter(|length| length.is_finite() && *length > 0.0)
    };
    millimetres(first).zip(millimetres(second))
}

impl FromStr for PrintSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim().to_ascii_lowercase();
        let (width, height) = paper(&text).or_else(|| lengths(&text)).ok_or_else(|| {
            let message = "a print size is A0 to A6 or letter, perhaps with `-landscape`, \
                or positive lengths such as 30cm, 20x30in or 100x150mm";
            Error::plain(ErrorKind::Options, message)
        })?;
        Ok(Self { width, height })
    }
}

impl fmt::Display for PrintSize {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}x{}mm", self.width, self.height)
    }
}
