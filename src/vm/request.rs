//! What one expansion is asked for.

use crate::base::files::DiskLimits;
use crate::model::background::Background;
use crate::model::color::PixelFormat;
use crate::model::geometry::Point;
use crate::random::{Chance, Generator};
use crate::scene::{Layout, Viewport};

/// How much of a design a close-up expands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Each shape that is large enough in the close-up, and can reach it.
    Sifted,
    /// Each shape that is large enough in the close-up. Tests compare with this.
    Unsifted,
    /// Just the shapes of the whole picture.
    AsWhole,
}

/// What is shown in place of the whole picture.
#[derive(Clone, Copy, Debug)]
pub struct CloseUp {
    pub viewport: Viewport,
    pub detail: Detail,
}

/// The options that running a design depends on. The design's settings win over the minimum size
/// and the border.
#[derive(Clone, Debug)]
pub struct Request {
    pub chance: Chance,
    pub generator: Generator,
    /// The picture's size in pixels.
    pub size: Point,
    pub border: f64,
    pub minimum_size: f64,
    pub crops: bool,
    pub layout: Option<Layout>,
    /// It wins over `CF::Background`.
    pub background: Option<Background>,
    pub max_shapes: Option<u64>,
    /// Stops as soon as this many shapes are finished, even inside a rule.
    pub stop_after: Option<u64>,
    pub max_work: u64,
    /// Where shapes go that do not fit in memory, if they may.
    pub disk: Option<DiskLimits>,
    pub is_animated: bool,
    /// The values of `ftime()` and `frame()`, if not those of a still picture.
    pub moment: Option<(f64, f64)>,
    pub close_up: Option<CloseUp>,
    /// The name of a shape, if all that it does not make is to be faded.
    pub highlight: Option<String>,
}

impl Request {
    /// The format of the pixels, for a design that has this one by itself.
    pub fn format(&self, own: PixelFormat) -> PixelFormat {
        self.background.map_or(own, |background| background.widen(own))
    }
}
