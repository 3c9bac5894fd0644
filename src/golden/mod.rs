//! Golden-image tests: a design must go on drawing the picture that is stored for it.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let (design, picture) = (folder.path().join("dot.cfdg"), folder.path().join("dot.png"));
//! # std::fs::write(&design, "shape Dot { CIRCLE [] }")?;
//! use cfdg::golden::{Check, Verdict};
//!
//! let mut check = Check::default();
//! check.update = true;
//! assert_eq!(check.run(&design, &picture)?.verdict, Verdict::Missing);
//!
//! let outcome = Check::default().run(&design, &picture)?;
//! assert_eq!(outcome.verdict, Verdict::Same, "{outcome}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use crate::api::animation::Animation;
use crate::api::design::Loader;
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::memory;
use crate::base::files::write_atomically;
use crate::encode::{Format, png};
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

/// Rounding moves a channel by a step or two, and an edge that moves by a fiftieth of a pixel already
/// by five. So no pixel may be off by more than four.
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
    /// The golden.
    pub expected: Option<Picture>,
    /// What the design draws now.
    pub actual: Picture,
}

/// Each pixel's largest difference of a channel, in 255ths. Colour counts only as far as it is opaque.
fn differences(expected: &Picture, actual: &Picture) -> impl Iterator<Item = f64> {
    let premultiplied =
        |pixel: [u16; 4]| [pixel[0], pixel[1], pixel[2], u16::MAX].map(|value| i64::from(value) * i64::from(pixel[3]));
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
    let (mut pixels, mut largest) = (0, 0.0f64);
    if expected.size() == actual.size() {
        for difference in differences(&expected, &actual) {
            (pixels, largest) = (pixels + u64::from(difference > tolerance.threshold), largest.max(difference));
        }
    }
    let verdict =
        if expected.size() == actual.size() && pixels <= tolerance.pixels { Verdict::Same } else { Verdict::Changed };
    Outcome { verdict, pixels, largest, expected: Some(expected), actual }
}

impl Outcome {
    /// The golden, faded, with each pixel red as far as it differs. There is none if the sizes differ.
    pub fn difference(&self) -> Option<Picture> {
        let expected = self.expected.as_ref().filter(|expected| expected.size() == self.actual.size())?;
        let faded = expected.pixels().over_white().into_iter().skip(1).step_by(3).map(|green| 215 + green / 7);
        let marked = faded.zip(differences(expected, &self.actual)).flat_map(|(grey, difference)| {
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
            _ => write!(f, "{} pixels differ, by up to {:.1} of 255", self.pixels, self.largest),
        }
    }
}

/// Reads a PNG file.
///
/// # Errors
/// [`ErrorKind::Io`] if it cannot be read, or is too large for memory.
pub fn read_picture(path: impl AsRef<Path>) -> Result<Picture, Error> {
    let path = path.as_ref();
    let unreadable = |cause: &dyn fmt::Display| {
        Error::plain(ErrorKind::Io, format!("cannot read `{}`: {cause}", display_path(path)))
    };
    let file = File::open(path).map_err(|cause| unreadable(&cause))?;
    png::read(BufReader::new(file), usize::try_from(memory::default_limit() / 4).unwrap_or(usize::MAX))
        .map_err(|cause| unreadable(&cause))
}

/// Draws a design with the recipe in its golden, and compares the two.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// Loads the design. The definitions in a golden's recipe are added to it.
    pub loader: Loader,
    /// For a design that has no golden yet, and for what a recipe does not hold, such as limits.
    pub options: Options,
    /// What counts as the same.
    pub tolerance: Tolerance,
    /// Whether a golden that is changed or missing is written.
    pub update: bool,
    /// Whether to draw with [`Check::options`] and the loader's definitions even where the golden has a recipe.
    pub ignore_recipe: bool,
}

impl Check {
    /// Checks one design against one PNG file.
    ///
    /// # Errors
    /// If the design fails, or the golden cannot be read or written. When updating, a damaged golden counts as missing.
    pub fn run(&self, design: impl AsRef<Path>, golden: impl AsRef<Path>) -> Result<Outcome, Error> {
        let golden = golden.as_ref();
        let expected = golden
            .exists()
            .then(|| read_picture(golden))
            .transpose()
            .or_else(|error| if self.update { Ok(None) } else { Err(error) })?;
        let recipe = if expected.is_some() && !self.ignore_recipe { Recipe::read(golden)? } else { None };
        let (mut loader, mut options) = (self.loader.clone(), self.options.clone());
        if let Some(recipe) = &recipe {
            recipe.apply_to(&mut options);
            loader = recipe.definitions.iter().fold(loader, Loader::define);
        }
        let design = loader.load(design)?;
        let drawing = match recipe.and_then(|recipe| recipe.frame) {
            Some(frame) => design
                .animate(&options, Animation { zoom: frame.zoom, ..Animation::new(frame.frames) })?
                .frame(frame.number)?,
            None => design.draw(&options)?,
        };
        let actual = drawing.pixels()?.clone();
        let outcome = match expected {
            Some(expected) => compare(expected, actual, self.tolerance),
            None => Outcome { verdict: Verdict::Missing, pixels: 0, largest: 0.0, expected: None, actual },
        };
        if self.update && outcome.verdict != Verdict::Same {
            // If the folder cannot be made, writing says why.
            let _ = golden.parent().map(std::fs::create_dir_all);
            write_atomically(golden, |writer| drawing.write(Format::Png, writer))?;
        }
        Ok(outcome)
    }
}
