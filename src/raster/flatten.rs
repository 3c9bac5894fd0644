//! From a figure to the polygons that are filled.
//!
//! Curves are halved until their control points lie within half a pixel of the chord, and each
//! piece gives one point from its middle. Those are the corners that Context Free's curves have,
//! and the tone of a design made of fine curves depends on them.

use super::general;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::tuning::LARGE_FIGURE;
use crate::model::geometry::{Affine, Point, Rect};
use crate::model::math::greater;
use crate::scene::{Curve, Figure, Outline, Pen, Stroker, Verb};

/// How many pixels a polygon may stray from a design's own curve, and from the edge of a wide stroke.
const TOLERANCE: f64 = 0.5;
const EDGE_TOLERANCE: f64 = 0.2;
/// How far, in pixels, a mitre may stand in for a round join on a flattened curve.
const JOIN_SLACK: f64 = 0.1;
/// Halving goes no deeper. By then a double has no bits left to tell a curve from its chord.
const MOST_HALVINGS: u32 = 32;
/// One curve can have billions of points, so the limits are checked after each so many halvings.
const HALVINGS_PER_CHECK: u32 = 10;
/// A polyline of more points is thinned out where the band cannot see it.
const LONG_POLYLINE: usize = 32;
/// What a point of a flattened figure takes, with room for the buffer to double.
const FLAT_POINT_BYTES: usize = 2 * Outline::BYTES_PER_POINT;

/// Buffers that are kept from figure to figure.
#[derive(Debug, Default)]
pub struct Flattener {
    lines: Outline,
    stroker: Stroker,
    /// How many times finer than a picture's pixels its own are, if they are. A pen that is thin in
    /// the picture then still stays away from tiny-skia, which takes a needle of a curve for lines.
    pub fineness: Option<f64>,
}

impl Flattener {
    /// A figure of straight lines, in the figure's own space. Only what `matrix` takes into
    /// `window` has to be right.
    #[inline]
    pub fn polygons<'a>(
        &'a mut self,
        figure: Figure<'a>,
        pen: Option<Pen>,
        matrix: &Affine,
        window: &Rect,
        budget: &Budget,
    ) -> Result<Figure<'a>, Failure> {
        let has_curves = figure.has_curves();
        // As in Context Free the scale is the mean one, though never so far below the larger that
        // facets would show.
        let scale = || {
            greater(
                matrix.area().sqrt(),
                greater(matrix.x_axis.length(), matrix.y_axis.length()) / 4.0,
            )
        };
        let subdivider = |tolerance: f64, window: Rect| Subdivider {
            matrix: *matrix,
            window,
            tolerance: tolerance / scale(),
            budget,
        };
        let Some(pen) = pen else {
            return if has_curves {
                subdivider(TOLERANCE, *window).flatten(figure, &mut self.lines, 0)
            } else {
                Ok(figure)
            };
        };
        let mut tolerance = TOLERANCE;
        let is_thin = |fineness: f64| pen.width * scale() < general::LEAST_WIDTH * fineness;
        if has_curves
            && !self.fineness.is_some_and(is_thin)
            && general::stroke(figure, pen, scale(), &mut self.stroker.outline).is_some()
        {
            tolerance = EDGE_TOLERANCE;
        } else if has_curves || figure.points.len() > LONG_POLYLINE {
            let seen = window.padded(matrix.reach() * (pen.width * (Pen::MITER_LIMIT + 1.0) / 2.0));
            let slack = if has_curves { JOIN_SLACK / scale() } else { 0.0 };
            let lines = subdivider(TOLERANCE, seen).flatten(
                figure,
                &mut self.lines,
                self.stroker.memory(),
            )?;
            if lines.points.len() >= LARGE_FIGURE {
                budget.check_memory(
                    lines.points.len() * (FLAT_POINT_BYTES + Stroker::bytes_per_point(pen)),
                )?;
            }
            self.stroker.lines(lines, pen, slack);
        } else {
            self.stroker.lines(figure, pen, 0.0);
        }
        let stroked = self.stroker.outline.figure();
        if stroked.has_curves() {
            return subdivider(tolerance, *window).flatten(
                stroked,
                &mut self.lines,
                self.stroker.memory(),
            );
        }
        Ok(stroked)
    }
}

/// Turns curves into lines by halving them.
struct Subdivider<'a> {
    budget: &'a Budget,
    matrix: Affine,
    window: Rect,
    /// How far a line may stray from its curve, in the figure's own units.
    tolerance: f64,
}

impl Subdivider<'_> {
    /// Replaces `lines` by the figure's flat form. `other_memory` is what the thread's other
    /// buffers hold.
    fn flatten<'o>(
        &self,
        figure: Figure,
        lines: &'o mut Outline,
        other_memory: usize,
    ) -> Result<Figure<'o>, Failure> {
        lines.clear();
        let mut next_check = LARGE_FIGURE;
        let thins = figure.points.len() > LONG_POLYLINE;
        // The side on which the last points lie, and how many of them in a row do.
        let mut last = Point::ORIGIN;
        let mut side = 0;
        let mut run = 0;
        for (done, (verb, points)) in figure.segments().enumerate() {
            if done + lines.points.len() >= next_check {
                next_check = done + lines.points.len() + LARGE_FIGURE;
                self.budget.check()?;
                self.budget.check_memory(other_memory + lines.points.len() * FLAT_POINT_BYTES)?;
            }
            let Some(&end) = points.last() else {
                lines.verbs.push(Verb::Close);
                continue;
            };
            let before = lines.points.len();
            match *points {
                [control, _] if self.is_seen([last, control, end], 0) => {
                    self.quad([last, control, end], 0, lines)?
                }
                [first, second, _] if self.is_seen([last, first, second, end], 0) => {
                    self.cubic(Curve([last, first, second, end]), 0, lines)?
                }
                _ => {}
            }
            if thins {
                let y = self.matrix.apply(end).y;
                let now = i8::from(y > self.window.max.y) - i8::from(y < self.window.min.y);
                run = if now != 0
                    && now == side
                    && verb != Verb::Move
                    && lines.points.len() == before
                {
                    run + 1
                } else {
                    0
                };
                side = now;
            }
            // Three points stay at each end of a stretch that is out of sight, so that the joins in
            // sight keep their legs.
            match &mut lines.points[..] {
                [.., a, b, c] if run >= 6 => (*a, *b, *c) = (*b, *c, end),
                _ => lines.push(if verb == Verb::Move { Verb::Move } else { Verb::Line }, [end]),
            }
            last = end;
        }
        Ok(lines.figure())
    }

    /// A part of a curve has no corner at its ends, so it is skipped only with its own size to
    /// spare.
    #[inline]
    fn is_seen<const N: usize>(&self, points: [Point; N], halvings: u32) -> bool {
        let hull = Rect::of(points.map(|p| self.matrix.apply(p)));
        hull.enlarged(if halvings == 0 { 1.0 } else { 5.0 }).meets(&self.window)
    }

    /// Whether the control points are near enough to the chord, or the curve is not worth
    /// following.
    #[inline(always)]
    fn is_flat<const N: usize>(&self, points: [Point; N], halvings: u32) -> bool {
        let start = points[0];
        let controls = &points[1..N - 1];
        let chord = points[N - 1] - points[0];
        let across = controls.iter().map(|&p| (p - start).cross(chord).abs()).sum::<f64>();
        let length_squared = chord.dot(chord);
        let tolerance_squared = self.tolerance * self.tolerance;
        let is_bent = if across > 1e-12 * length_squared {
            across * across > tolerance_squared * length_squared
        } else {
            // On one line, a curve can still run past its ends and come back.
            let overshoots = |&p: &Point| {
                let (from_start, from_end) = (p - start, p - start - chord);
                from_start.dot(from_end) > 0.0
                    && from_start.dot(from_start).min(from_end.dot(from_end)) > tolerance_squared
            };
            controls.iter().any(overshoots)
        };
        !is_bent || halvings >= MOST_HALVINGS || (halvings >= 3 && !self.is_seen(points, halvings))
    }

    /// Checks the limits, if a curve has been halved so often that it is time to.
    #[inline]
    fn pace(&self, halvings: u32, lines: &Outline) -> Result<(), Failure> {
        if halvings % HALVINGS_PER_CHECK != HALVINGS_PER_CHECK - 1
            || lines.points.len() < LARGE_FIGURE
        {
            return Ok(());
        }
        self.budget.check()?;
        self.budget.check_memory(lines.points.len() * FLAT_POINT_BYTES)
    }

    /// Adds the inner points of a quadratic curve.
    fn quad(
        &self,
        points @ [start, control, end]: [Point; 3],
        halvings: u32,
        lines: &mut Outline,
    ) -> Result<(), Failure> {
        let (left, right) = (start.midpoint(control), control.midpoint(end));
        let middle = left.midpoint(right);
        if self.is_flat(points, halvings) {
            lines.push(Verb::Line, [middle]);
            return Ok(());
        }
        self.pace(halvings, lines)?;
        self.quad([start, left, middle], halvings + 1, lines)?;
        self.quad([middle, right, end], halvings + 1, lines)
    }

    /// Adds the inner points of a cubic curve.
    fn cubic(&self, curve: Curve, halvings: u32, lines: &mut Outline) -> Result<(), Failure> {
        if self.is_flat(curve.0, halvings) {
            lines.push(Verb::Line, [curve.0[1].midpoint(curve.0[2])]);
            return Ok(());
        }
        self.pace(halvings, lines)?;
        let [first, second] = curve.halves();
        self.cubic(first, halvings + 1, lines)?;
        self.cubic(second, halvings + 1, lines)
    }
}
