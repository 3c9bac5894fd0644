//! What SVG and PDF share.

use crate::model::geometry::{Point, Rect};
use crate::scene::{Figure, Style, View};

/// How far a point may be off, in pixels, and as a share of its shape's size.
const ERROR: f64 = 0.005;
const RELATIVE_ERROR: f64 = 0.001;
/// A figure that keeps its own space is scaled to this size, in which viewers' single precision is
/// enough.
pub const FIGURE_SIZE: f64 = 100.0;

/// What a vector file shows.
pub struct Page<'a> {
    pub view: View<'a>,
    /// The width and height on paper, if it has any.
    pub millimetres: Option<(f64, f64)>,
    pub recipe: &'a str,
}

/// How far a point of a shape of this size may be off, both in pixels.
pub fn error_for(size: f64) -> f64 {
    ERROR.min(size * RELATIVE_ERROR)
}

/// The centre and the size of a figure.
pub fn own_space(figure: Figure, style: Style) -> (Point, f64) {
    let hull = Rect::of(figure.points.iter().copied());
    (hull.centre(), hull.size().length() + style.pen().map_or(0.0, |pen| pen.width))
}
