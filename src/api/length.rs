//! The lengths of margins and of the bleed.

use std::fmt;
use std::str::FromStr;

use super::print::{MILLIMETRES_PER_INCH, UNITS};
use crate::base::error::{Error, ErrorKind};

/// What a length is counted in.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    Pixels,
    /// Hundredths of the picture's shorter side.
    Percent,
    /// Its name, and its millimetres.
    Paper(&'static str, f64),
}

/// A length that is not negative.
///
/// It parses from a number of pixels, or from a number with `px`, `mm`, `cm`, `in` or `%`. A
/// percentage is of the picture's shorter side.
///
/// ```
/// let mut options = cfdg::Options::default();
/// options.bleed = Some("2%".parse::<cfdg::Length>()?);
/// let drawing = cfdg::Design::parse("shape Dot { CIRCLE [] }")?.draw(&options)?;
/// assert_eq!(drawing.size(), (520, 520));
/// # Ok::<(), cfdg::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    amount: f64,
    unit: Unit,
}

impl Length {
    /// Whether it needs a resolution to become pixels.
    pub(crate) fn is_on_paper(self) -> bool {
        matches!(self.unit, Unit::Paper(..))
    }

    /// Its pixels at a resolution, in a picture whose shorter side has so many.
    pub(crate) fn pixels(self, dpi: f64, shorter_side: f64) -> f64 {
        match self.unit {
            Unit::Pixels => self.amount,
            Unit::Percent => self.amount * shorter_side / 100.0,
            Unit::Paper(_, millimetres) => self.amount * millimetres / MILLIMETRES_PER_INCH * dpi,
        }
    }

    /// A length of so many pixels.
    pub(crate) fn of_pixels(amount: f64) -> Self {
        Self { amount, unit: Unit::Pixels }
    }

    /// The length that a text spells, if it spells one.
    fn read(text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_lowercase();
        let on_paper = UNITS.map(|(name, millimetres)| (name, Unit::Paper(name, millimetres)));
        let mut units = on_paper.into_iter().chain([("%", Unit::Percent), ("px", Unit::Pixels)]);
        let split = units.find_map(|(name, unit)| Some((text.strip_suffix(name)?, unit)));
        let (number, unit) = split.unwrap_or((&text, Unit::Pixels));
        let amount = number.trim().parse::<f64>().ok()?;
        (0.0..f64::INFINITY).contains(&amount).then_some(Self { amount: amount.abs(), unit })
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let message = "a length is pixels, or a number with mm, cm, in or %, and is not negative";
        Self::read(text).ok_or_else(|| Error::plain(ErrorKind::Options, message))
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let unit = match self.unit {
            Unit::Pixels => "",
            Unit::Percent => "%",
            Unit::Paper(name, _) => name,
        };
        write!(f, "{}{unit}", self.amount)
    }
}

/// The blank space at the four sides of a picture.
///
/// It parses from [lengths](Length) between commas or spaces, as in CSS: one for all sides; two for
/// top and bottom, and for left and right; or four, clockwise from the top.
///
/// ```
/// let margin: cfdg::Margin = "2cm 10% 2cm 10%".parse()?;
/// assert_eq!(margin.to_string(), "2cm,10%");
/// # Ok::<(), cfdg::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margin {
    /// The top, the right, the bottom and the left.
    pub(crate) sides: [Length; 4],
}

impl Margin {
    /// The margin of one, two or four lengths.
    pub(crate) fn of(lengths: &[Length]) -> Option<Self> {
        let sides = match *lengths {
            [all] => [all; 4],
            [down, across] => [down, across, down, across],
            _ => lengths.try_into().ok()?,
        };
        Some(Self { sides })
    }
}

impl FromStr for Margin {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // A space may also stand between a number and its unit.
        let between_commas: Option<Vec<_>> = text.split(',').map(Length::read).collect();
        let lengths =
            between_commas.or_else(|| text.split_whitespace().map(Length::read).collect());
        lengths.as_deref().and_then(Self::of).ok_or_else(|| {
            let message = "a margin is one, two or four lengths, such as 40, 5% or 2cm,3cm";
            Error::plain(ErrorKind::Options, message)
        })
    }
}

impl fmt::Display for Margin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [top, right, bottom, left] = self.sides;
        match (top == bottom && right == left, top == right) {
            (true, true) => write!(f, "{top}"),
            (true, false) => write!(f, "{top},{right}"),
            (false, _) => write!(f, "{top},{right},{bottom},{left}"),
        }
    }
}
