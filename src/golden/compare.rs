//! Comparing two pictures.

use std::fmt;

use crate::base::diagnostic::Diagnostic;
use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::{Bands, Picture};

/// How far two pictures may be apart and still count as the same.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tolerance {
    /// A pixel differs if a premultiplied channel is off by more than this many 255ths.
    pub threshold: f64,
    /// How many pixels may differ.
    pub pixels: u64,
}

impl Tolerance {
    /// No difference at all.
    pub const EXACT: Self = Self { threshold: 0.0, pixels: 0 };
}

/// Rounding moves a channel by a step or two, and an edge that moves by a fiftieth of a pixel
/// already by five. So no pixel may be off by more than four.
impl Default for Tolerance {
    fn default() -> Self {
        Self { threshold: 4.0, pixels: 0 }
    }
}

/// How a picture compares with its golden.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Within the tolerance.
    Same,
    /// Beyond the tolerance, or of another size.
    Changed,
    /// There was no golden.
    Missing,
}

/// A verdict with its evidence. It displays as one line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Against the golden as it was before any update.
    pub verdict: Verdict,
    /// How many pixels differ.
    pub pixels: u64,
    /// The largest difference of a channel, in 255ths.
    pub largest: f64,
    /// The golden. Of an animation, it is the first frame that differs.
    pub expected: Option<Picture>,
    /// What the design draws now.
    pub actual: Picture,
    /// The numbers of the frames that differ, if it is an animation.
    pub frames: Vec<u32>,
    /// What the plain command would warn of for this design and picture.
    pub warnings: Vec<Diagnostic>,
    /// How many frames the golden has, and how many there are now.
    pub(super) lengths: (u32, u32),
    /// Some of the frames that differ, each after its number.
    pub(super) shown: Vec<(u32, Outcome)>,
}

/// Each pixel's largest difference of a channel, in 255ths. Colour counts only as far as it is
/// opaque.
fn differences(expected: &Picture, actual: &Picture) -> impl Iterator<Item = f64> {
    let premultiplied = |pixel: [u16; 4]| {
        [pixel[0], pixel[1], pixel[2], u16::MAX].map(|value| i64::from(value) * i64::from(pixel[3]))
    };
    expected.pixels().iter().zip(actual.pixels().iter()).map(move |(expected, actual)| {
        let apart = premultiplied(expected)
            .into_iter()
            .zip(premultiplied(actual))
            .map(|(expected, actual)| (expected - actual).abs());
        apart.max().unwrap_or_default() as f64 / (65535.0 * 257.0)
    })
}

/// Compares two pictures.
pub fn compare(expected: Picture, actual: Picture, tolerance: Tolerance) -> Outcome {
    let mut pixels = 0;
    let mut largest = 0.0f64;
    if expected.size() == actual.size() {
        for difference in differences(&expected, &actual) {
            pixels += u64::from(difference > tolerance.threshold);
            largest = largest.max(difference);
        }
    }
    let verdict = if expected.size() == actual.size() && pixels <= tolerance.pixels {
        Verdict::Same
    } else {
        Verdict::Changed
    };
    Outcome { verdict, pixels, largest, expected: Some(expected), ..Outcome::missing(actual) }
}

/// Rising numbers, with each run as its ends: `2–5, 9`.
fn as_runs(numbers: &[u32]) -> String {
    let runs = numbers.chunk_by(|first, second| first + 1 == *second).map(|run| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(", ")
}

impl Outcome {
    /// For a picture that has no golden.
    pub(super) fn missing(actual: Picture) -> Self {
        Self {
            verdict: Verdict::Missing,
            pixels: 0,
            largest: 0.0,
            expected: None,
            actual,
            frames: Vec::new(),
            warnings: Vec::new(),
            lengths: (1, 1),
            shown: Vec::new(),
        }
    }

    /// The golden, faded, with each pixel red as far as it differs. There is none if the sizes
    /// differ.
    pub fn difference(&self) -> Option<Picture> {
        let expected =
            self.expected.as_ref().filter(|expected| expected.size() == self.actual.size())?;
        let faded = expected
            .pixels()
            .over_white()
            .into_iter()
            .skip(1)
            .step_by(3)
            .map(|green| 215 + green / 7);
        let marked =
            faded.zip(differences(expected, &self.actual)).flat_map(|(grey, difference)| {
                let rest = (f64::from(grey) * (1.0 - difference / 48.0)) as u8;
                if difference > 0.0 { [u8::MAX, rest, rest] } else { [grey; 3] }
            });
        Some(Picture::new(
            expected.width(),
            expected.height(),
            PixelFormat { channels: Channels::Rgb, depth: Depth::Eight },
            marked.collect(),
        ))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.expected.as_ref().map(Picture::size), self.actual.size()) {
            (None, _) => f.write_str("there is no golden"),
            (Some(old), new) if old != new => {
                write!(f, "the size was {} × {}, and is {} × {}", old.0, old.1, new.0, new.1)
            }
            _ if self.lengths.0 != self.lengths.1 => {
                write!(f, "the number of frames was {}, and is {}", self.lengths.0, self.lengths.1)
            }
            _ if !self.frames.is_empty() => write!(
                f,
                "{} of {} frames differ ({}), in {} pixels, by up to {:.1} of 255",
                self.frames.len(),
                self.lengths.1,
                as_runs(&self.frames),
                self.pixels,
                self.largest
            ),
            _ => write!(f, "{} pixels differ, by up to {:.1} of 255", self.pixels, self.largest),
        }
    }
}
