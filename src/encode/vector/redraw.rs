//! Shapes that viewers would draw wrongly if they were written as the design has them.
//!
//! Viewers work in single precision or in fixed point, and some clamp each coordinate. So a shape
//! that reaches far beyond the page is clipped, and a stroke whose look hangs on a tiny segment is
//! replaced by its outline. All other shapes are left as they are.

use super::clip::Clip;
use super::{ERROR, size_in_pixels};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::primitive::{Primitive, SQUARE_CORNERS, TRIANGLE_CORNERS};
use crate::raster::Flattener;
use crate::scene::{
    Curve, Figure, Finished, Form, Outline, Pen, Stroker, Style, Verb, View, pen_reach,
};

/// The decimals that a redrawn figure is written with.
pub const REDRAWN_DECIMALS: usize = 3;
/// How far a shape may reach beyond the page without being clipped, in lengths of the page's longer
/// side. PDFium clamps at 50,000 of its pixels, so a page is right until it has 25,000.
const SAFE_REACH: f64 = 1.0;
/// How far beyond the page a clipped shape is still whole, in the same lengths. It ends within as
/// much again.
const MARGIN: f64 = 1.0 / 16.0;
/// How much larger than the page a figure's own space may be, before it is written in the page's.
const LARGEST_SPACE: f64 = 256.0;
/// How many pixels away the origin of that space may lie. Beyond, moving it to the figure would
/// visibly round its place.
const FARTHEST_ORIGIN: f64 = 1e12;
/// The outline of a curved stroke is this many times finer than the PNG's.
const FINENESS: f64 = 8.0;
/// It is coarser where the pen would be wider than so many of its pixels, which keeps a curve to
/// some ten thousand points.
const WIDEST_PEN: f64 = 1e8;
/// A change of so many pixels counts as visible.
const VISIBLE: f64 = 0.25;

/// Redraws shapes, and keeps its buffers from one to the next.
pub struct Redrawer<'a> {
    budget: &'a Budget,
    /// The page's longer side, in pixels.
    side: f64,
    /// What a shape may reach without being clipped.
    safe: Rect,
    /// What a clipped shape is right in.
    window: Rect,
    flattener: Flattener,
    stroker: Stroker,
    primitive: Outline,
    clipped: Outline,
}

impl<'a> Redrawer<'a> {
    /// One for the shapes of this page.
    pub fn new(view: &View, budget: &'a Budget) -> Self {
        let side = f64::from(view.frame.width.max(view.frame.height));
        let around = |share: f64| view.picture().padded(point(side, side) * share);
        let (flattener, stroker, primitive, clipped) = Default::default();
        let (safe, window) = (around(SAFE_REACH), around(MARGIN));
        Self { budget, side, safe, window, flattener, stroker, primitive, clipped }
    }

    /// The figure in pixels to write in place of one copy of a shape, if it needs one. `matrix` and
    /// `reach` are those of that copy. The figure may have nothing to draw.
    pub fn redraw(
        &mut self,
        view: &View,
        shape: &Finished,
        matrix: &Affine,
        reach: Rect,
    ) -> Result<Option<(Figure<'_>, Style)>, Failure> {
        let is_near = self.safe.contains(&reach);
        let id = match shape.form {
            Form::Path(id) => id,
            Form::Primitive(_) if is_near => return Ok(None),
            Form::Primitive(primitive) => return self.redraw_primitive(primitive, matrix),
        };
        let (figure, style) = view.scene.shapes.drawn_figure(id);
        let is_safe = is_near
            && size_in_pixels(figure, style, matrix) <= LARGEST_SPACE * self.side
            && matrix.origin.length() <= FARTHEST_ORIGIN;
        let style = match style.pen() {
            None if is_safe => return Ok(None),
            None => {
                self.clip(self.window).figure(figure, matrix, true)?;
                style
            }
            Some(pen) if pen.width <= 0.0 && !is_safe => {
                self.clipped.clear();
                style
            }
            Some(pen) => {
                let is_fragile = hangs_on_tiny_segment(figure, pen, matrix);
                if is_safe && !is_fragile {
                    return Ok(None);
                }
                let spread = pen_reach(figure, Some(pen), matrix);
                if is_fragile || !matrix.is_similarity() || spread.x > self.side / 2.0 {
                    self.outline_stroke(figure, pen, matrix)?;
                    Style::NonZero
                } else {
                    // Clipping can make corners in a figure that had none, and those have mitres.
                    let width = pen.width * matrix.area().sqrt();
                    let mitre = point(width, width) * Pen::MITER_LIMIT;
                    self.clip(self.window.padded(mitre * 0.6)).figure(figure, matrix, false)?;
                    Style::Stroke(Pen { width, ..pen })
                }
            }
        };
        Ok(Some((self.clipped.figure(), style)))
    }

    /// Starts the clipped figure anew.
    fn clip(&mut self, window: Rect) -> Clip<'_> {
        Clip::new(window, self.side * MARGIN, &mut self.clipped, self.budget)
    }

    /// The clipped figure of a primitive. `FILL` needs none.
    fn redraw_primitive(
        &mut self,
        primitive: Primitive,
        matrix: &Affine,
    ) -> Result<Option<(Figure<'_>, Style)>, Failure> {
        self.primitive.clear();
        match primitive {
            Primitive::Fill => return Ok(None),
            Primitive::Circle => add_circle(&mut self.primitive, matrix, &self.window),
            Primitive::Square => add_polygon(&mut self.primitive, &SQUARE_CORNERS),
            Primitive::Triangle => add_polygon(&mut self.primitive, &TRIANGLE_CORNERS),
        }
        let mut clip = Clip::new(self.window, self.side * MARGIN, &mut self.clipped, self.budget);
        clip.figure(self.primitive.figure(), matrix, true)?;
        Ok(Some((self.clipped.figure(), Style::NonZero)))
    }

    /// Makes the clipped figure that of a stroke's outline, as the painter makes it.
    fn outline_stroke(&mut self, figure: Figure, pen: Pen, matrix: &Affine) -> Result<(), Failure> {
        let outline = if figure.has_curves() {
            let zoom = FINENESS.min(WIDEST_PEN / (pen.width * matrix.reach().length()));
            let enlarged = Affine::scale(zoom, zoom) * *matrix;
            let window = Rect { min: self.window.min * zoom, max: self.window.max * zoom };
            self.flattener.fineness = Some(zoom);
            self.flattener.polygons(figure, Some(pen), &enlarged, &window, self.budget)?
        } else {
            self.budget.check_memory(figure.points.len() * Stroker::bytes_per_point(pen))?;
            self.stroker.lines(figure, pen, 0.0)
        };
        Clip::new(self.window, self.side * MARGIN, &mut self.clipped, self.budget)
            .figure(outline, matrix, true)
    }
}

/// Adds one contour with these corners.
fn add_polygon(outline: &mut Outline, corners: &[Point]) {
    for (index, &corner) in corners.iter().enumerate() {
        outline.push(if index == 0 { Verb::Move } else { Verb::Line }, [corner]);
    }
}

/// Adds the circle of diameter 1, in arcs so short that its image is exact within a window.
fn add_circle(outline: &mut Outline, matrix: &Affine, window: &Rect) {
    /// How far the cubic of a quarter circle strays, in diameters. Halving it divides that by 64.
    const QUARTER_ERROR: f64 = 1.4e-4;
    /// Below this share of the diameter, a double has no bits left for the error.
    const LEAST_ERROR: f64 = 1e-17;
    let allowed = (ERROR / matrix.reach().length()).max(LEAST_ERROR);
    let radii = [point(0.5, 0.0), point(0.0, 0.5), point(-0.5, 0.0), point(0.0, -0.5)];
    outline.push(Verb::Move, [radii[0]]);
    let quarter = |at: usize| (radii[at], radii[(at + 1) % 4], QUARTER_ERROR);
    let mut arcs: Vec<_> = (0..4).rev().map(quarter).collect();
    while let Some((from, to, error)) = arcs.pop() {
        let arc = Curve::arc(Point::ORIGIN, from, to);
        let hull = Rect::of(arc.into_iter().chain([from]).map(|p| matrix.apply(p)));
        if error > allowed && hull.meets(window) {
            let middle = (from + to) * (0.5 / (from + to).length());
            arcs.extend([(middle, to, error / 64.0), (from, middle, error / 64.0)]);
        } else {
            outline.push(Verb::Cubic, arc);
        }
    }
}

/// Whether a stroke has a segment so short that rounding its ends would visibly turn a cap or a
/// join, or lose it.
fn hangs_on_tiny_segment(figure: Figure, pen: Pen, matrix: &Affine) -> bool {
    /// A step of less than this share of the pen is only the rounding of a path's arithmetic.
    const NOISE: f64 = 1e-9;
    let scale = matrix.x_axis.length().max(matrix.y_axis.length());
    let radius = pen.width / 2.0 * scale;
    if radius < 2.0 * VISIBLE {
        return false;
    }
    // Rounding turns a step of this length by about `ERROR / length`.
    let turns_cap = |length: f64| radius * ERROR > VISIBLE * length;
    // A join moves by only the square of that.
    let turns_join =
        |length: f64| length > NOISE * radius && radius * ERROR * ERROR > VISIBLE * length * length;
    figure.drawn_contours().any(|contour| {
        let steps = || {
            let lengths =
                contour.points.windows(2).map(|pair| (pair[1] - pair[0]).length() * scale);
            lengths.filter(|&length| length > 0.0)
        };
        let is_dot = steps().sum::<f64>() < 4.0 * ERROR;
        if is_dot {
            return pen.flags.has(Flags::ROUND_CAP | Flags::SQUARE_CAP);
        }
        let has_flat_caps =
            contour.verbs.last() != Some(&Verb::Close) && !pen.flags.has(Flags::ROUND_CAP);
        let mut ends = steps().next().into_iter().chain(steps().next_back());
        (has_flat_caps && ends.any(|length| length > NOISE * radius && turns_cap(length)))
            || (!pen.flags.has(Flags::ROUND_JOIN) && steps().any(turns_join))
    })
}
