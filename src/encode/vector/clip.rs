//! Cutting a figure down to the neighbourhood of a window, with its curves kept as curves.
//!
//! What leaves the window is pressed onto the edge of a box around it. Each point of the window is
//! then wound around as often as before, so both fill rules give what they gave.

use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::scene::{Curve, Figure, Outline, Verb};

/// Halving goes no deeper. By then a double has no bits left to tell a curve from its chord.
const MOST_HALVINGS: u32 = 60;
/// Coordinates are held within this, so that their differences are finite.
const LARGEST: f64 = 1e300;
/// What a point takes here and as text, with room for both buffers to double.
const POINT_BYTES: usize = 2 * Outline::BYTES_PER_POINT + 96;

/// Adds the parts of figures that matter to an outline.
pub struct Clip<'a> {
    /// What must look as it did.
    window: Rect,
    /// What no point may leave. It is larger than the window on every side.
    limit: Rect,
    outline: &'a mut Outline,
    budget: &'a Budget,
    pacer: Pacer<'a>,
}

impl<'a> Clip<'a> {
    /// Empties the outline. Its points will stay within `margin` of the window.
    pub fn new(window: Rect, margin: f64, outline: &'a mut Outline, budget: &'a Budget) -> Self {
        outline.clear();
        let limit = window.padded(point(margin, margin));
        Self { window, limit, outline, budget, pacer: budget.pacer() }
    }

    /// Adds a figure's image. Each contour of a filled figure counts as closed.
    pub fn figure(
        &mut self,
        figure: Figure,
        matrix: &Affine,
        is_filled: bool,
    ) -> Result<(), Failure> {
        let place = |p: Point| {
            let p = matrix.apply(p);
            let finite =
                |value: f64| if value.is_nan() { 0.0 } else { value.clamp(-LARGEST, LARGEST) };
            point(finite(p.x), finite(p.y))
        };
        for contour in figure.drawn_contours() {
            let start = contour.points[0];
            self.outline.push(Verb::Move, [self.pressed(place(start))]);
            let mut last = start;
            for (_, points) in contour.segments().skip(1) {
                let Some(&end) = points.last() else { continue };
                match Curve::through(last, points) {
                    Some(Curve(points)) => self.curve(Curve(points.map(place)), 0)?,
                    None => self.line(place(last), place(end))?,
                }
                last = end;
            }
            if is_filled || contour.verbs.last() == Some(&Verb::Close) {
                self.line(place(last), place(start))?;
                self.close(self.pressed(place(start)));
            }
        }
        Ok(())
    }

    /// The nearest point within the limit.
    fn pressed(&self, p: Point) -> Point {
        let Rect { min, max } = self.limit;
        point(p.x.clamp(min.x, max.x), p.y.clamp(min.y, max.y))
    }

    /// Adds a curve, which is halved until each part is within the limit or off the window.
    fn curve(&mut self, curve: Curve, halvings: u32) -> Result<(), Failure> {
        let (hull, Curve([start, first, second, end])) = (curve.hull(), curve);
        if self.limit.contains(&hull) {
            self.outline.push(Verb::Cubic, [first, second, end]);
            self.charge()
        } else if !hull.meets(&self.window) || halvings == MOST_HALVINGS {
            self.line(start, end)
        } else {
            curve.halves().into_iter().try_for_each(|half| self.curve(half, halvings + 1))
        }
    }

    /// Adds a line, which bends where it crosses the limit or the extensions of its sides.
    fn line(&mut self, mut from: Point, to: Point) -> Result<(), Failure> {
        let Rect { min, max } = self.limit;
        let swap = |p: Point| point(p.y, p.x);
        for stop in stops(from, to, min.x, max.x) {
            for p in stops(swap(from), swap(stop), min.y, max.y) {
                self.line_to(self.pressed(swap(p)));
            }
            from = stop;
        }
        self.charge()
    }

    /// Adds a point. Steps along one side of the limit become one step.
    fn line_to(&mut self, p: Point) {
        let Rect { min, max } = self.limit;
        let is_on_one_side = |a: Point, b: Point| {
            ((p.x == min.x || p.x == max.x) && a.x == p.x && b.x == p.x)
                || ((p.y == min.y || p.y == max.y) && a.y == p.y && b.y == p.y)
        };
        let follows_line = self.outline.verbs.last() == Some(&Verb::Line);
        match &mut self.outline.points[..] {
            [.., last] if *last == p => {}
            [.., before, last] if follows_line && is_on_one_side(*before, *last) => *last = p,
            _ => self.outline.push(Verb::Line, [p]),
        }
    }

    /// Ends a contour that has come back to its start. `Close` stands for the last line.
    fn close(&mut self, start: Point) {
        let Outline { verbs, points } = &mut *self.outline;
        if verbs.last() == Some(&Verb::Line) && points.last() == Some(&start) {
            verbs.pop();
            points.pop();
        }
        verbs.push(Verb::Close);
    }

    /// Checks the time and the memory.
    fn charge(&mut self) -> Result<(), Failure> {
        self.pacer.step(1)?;
        self.budget.check_memory(self.outline.points.len() * POINT_BYTES)
    }
}

/// The points at which a line's x passes `low` and `high`, in order, and then its end.
fn stops(from: Point, to: Point, low: f64, high: f64) -> impl Iterator<Item = Point> {
    let edges = if from.x < to.x { [low, high] } else { [high, low] };
    let crossings = edges.into_iter().filter(move |&x| (from.x < x) != (to.x < x)).map(move |x| {
        // Measuring from the nearer end keeps its precision, however far away the other is.
        let (near, far) =
            if (x - from.x).abs() <= (x - to.x).abs() { (from, to) } else { (to, from) };
        point(x, near.y + (far.y - near.y) * ((x - near.x) / (far.x - near.x)))
    });
    crossings.chain([to])
}
