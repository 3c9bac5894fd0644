//! What a render is asked for.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::print::{MILLIMETRES_PER_INCH, PrintSize};
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::monitor::Monitor;
use crate::base::{limits, memory};
use crate::random::{Chance, Generator, Variation};

/// What turns shapes into pixels. It parses from its name, and displays as that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Painter {
    /// Exact area coverage, as in Context Free. Its name is `exact`.
    #[default]
    Exact,
    /// tiny-skia, for every shape. Its name is `skia`. It is slower, needs the whole picture in
    /// memory, and refuses 16 bits a channel, very long paths and very large shapes.
    Skia,
}

impl FromStr for Painter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found =
            [Self::Exact, Self::Skia].into_iter().find(|painter| painter.to_string() == name);
        found.ok_or_else(|| Error::plain(ErrorKind::Options, "the painters are `exact` and `skia`"))
    }
}

impl fmt::Display for Painter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Skia => "skia",
        })
    }
}

/// How to draw a design. Start from [`Options::default`], and set what should differ.
///
/// Where a design has a setting for the minimum size or the border, that wins.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// In pixels; 500 by default. `CF::Size`, `CF::Tile` and [`Options::crop`] shrink one side to
    /// fit.
    pub width: u32,
    /// As [`Options::width`].
    pub height: u32,
    /// The variation code or seed; variation `A` by default.
    pub chance: Chance,
    /// The generator behind variation codes.
    pub generator: Generator,
    /// From −1 to 2: up to 1 it is a border of 8 times as many pixels, and above that it grows with
    /// the shapes. 2 by default.
    pub border: f64,
    /// The size in pixels below which shapes are left out; 0.3 by default.
    pub minimum_size: f64,
    /// Stops expanding once this many shapes are finished or queued, and draws the finished ones.
    /// It wins over `CF::MaxShapes`. As in Context Free it is looked at between rules only, so one
    /// rule's loop runs to its end.
    pub max_shapes: Option<u64>,
    /// Stops at exactly this many finished shapes, even inside a loop. An interrupted picture's
    /// recipe sets it. Such a render expands on one thread.
    pub stop_after: Option<u64>,
    /// What paints the pixels.
    pub painter: Painter,
    /// Promises that no SVG or PDF will be asked for. A still picture with `CF::Size` or `CF::Tile`
    /// and no z may then be painted while it is expanded, which saves time and memory.
    pub pixels_only: bool,
    /// Trims the side that the design does not fill.
    pub crop: bool,
    /// How many times a tiled design is repeated across and down.
    pub tile: Option<(u32, u32)>,
    /// The print resolution, which a PNG, JPEG or TIFF states, and which gives an SVG or PDF its
    /// size.
    pub dpi: Option<f64>,
    /// The size on paper that the width and height were rounded from. It counts only while they
    /// and the resolution still fit it. [`Overrides`](crate::Overrides) sets all four.
    pub print_size: Option<PrintSize>,
    /// For JPEG, from 1 to 100; 90 by default.
    pub quality: u8,
    /// By default the threads of the current rayon pool.
    pub threads: Option<NonZeroUsize>,
    /// For all stages together, counted from the call that starts the render. If the design was
    /// loaded under a [`Loader::timeout`](crate::Loader::timeout), the time that loading took
    /// counts too.
    pub timeout: Option<Duration>,
    /// In bytes; by default three fifths of what the process can have. The shapes of a still
    /// picture that do not fit go to disk.
    pub max_memory: u64,
    /// The bytes of shapes that may go to disk, where 0 keeps all in memory. By default it is two to
    /// four times [`Options::max_memory`], but at most half of the disk's free space.
    pub max_disk: Option<u64>,
    /// The folder that takes them, in a file without a name. By default it is the system's folder
    /// for temporary files, unless that is held in memory.
    pub temp_dir: Option<PathBuf>,
    /// Instructions that a design may run without finishing or queueing a shape; two billion by
    /// default.
    pub max_work: u64,
    /// Keep a clone to follow or stop the render.
    pub monitor: Monitor,
}

/// The default of [`Options::quality`].
pub(crate) const DEFAULT_QUALITY: u8 = 90;

impl Default for Options {
    fn default() -> Self {
        Self {
            width: 500,
            height: 500,
            chance: Variation::A.into(),
            generator: Generator::default(),
            border: 2.0,
            // Context Free holds its default in single precision, and the last bits decide which
            // shapes there are.
            minimum_size: 0.3f32.into(),
            max_shapes: None,
            stop_after: None,
            painter: Painter::Exact,
            pixels_only: false,
            crop: false,
            tile: None,
            dpi: None,
            print_size: None,
            quality: DEFAULT_QUALITY,
            threads: None,
            timeout: None,
            max_memory: memory::default_limit(),
            max_disk: None,
            temp_dir: None,
            max_work: limits::WORK,
            monitor: Monitor::default(),
        }
    }
}

impl Options {
    /// The size on paper, if it still counts.
    pub(crate) fn valid_print_size(&self) -> Option<PrintSize> {
        let dpi = self.dpi?;
        self.print_size.filter(|size| size.pixels(dpi) == (self.width, self.height))
    }

    /// The size in millimetres of a picture with these pixels, if there is a resolution. A side
    /// that has all its pixels has exactly the length that was asked for.
    pub(crate) fn millimetres(&self, (width, height): (u32, u32)) -> Option<(f64, f64)> {
        let dpi = self.dpi?;
        let asked = self.valid_print_size();
        let length = |pixels: u32, all: u32, asked: Option<f64>| {
            let exact = asked.filter(|_| pixels == all);
            exact.unwrap_or(f64::from(pixels) / dpi * MILLIMETRES_PER_INCH)
        };
        Some((
            length(width, self.width, asked.map(|size| size.width)),
            length(height, self.height, asked.map(|size| size.height)),
        ))
    }

    /// Checks the ranges. Every render does so first.
    ///
    /// # Errors
    /// [`ErrorKind::Options`], naming the first value that is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        let sides = 1..=limits::PICTURE_SIDE;
        let complaint = if self.dpi.is_some_and(|dpi| !(1.0..=1e6).contains(&dpi)) {
            "the resolution must be from 1 to 1000000 dots an inch".to_owned()
        } else if !sides.contains(&self.width) || !sides.contains(&self.height) {
            let (width, height) = (self.width, self.height);
            let reason =
                self.valid_print_size().zip(self.dpi).map_or(String::new(), |(size, dpi)| {
                    format!(", but {size} at {dpi} dots an inch is {width} × {height}")
                });
            format!("a picture's sides must be from 1 to {} pixels{reason}", limits::PICTURE_SIDE)
        } else if !(-1.0..=2.0).contains(&self.border) {
            "the border size must be from -1 to 2".to_owned()
        } else if !self.minimum_size.is_finite() {
            "the minimum size must be a finite number".to_owned()
        } else if self.max_shapes == Some(0) {
            "the maximum number of shapes must be at least 1".to_owned()
        } else if self.tile.is_some_and(|(across, down)| across == 0 || down == 0) {
            "a tile must be repeated at least once each way".to_owned()
        } else if !(1..=100).contains(&self.quality) {
            "the quality must be from 1 to 100".to_owned()
        } else if self.threads.is_some_and(|threads| threads.get() > limits::THREADS) {
            format!("the number of threads must be from 1 to {}", limits::THREADS)
        } else if let Some(folder) = self.temp_dir.as_ref().filter(|folder| !folder.is_dir()) {
            format!("`{}` is no folder, and so cannot take temporary files", display_path(folder))
        } else {
            return Ok(());
        };
        Err(Error::plain(ErrorKind::Options, complaint))
    }
}
