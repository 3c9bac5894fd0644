//! Path operations: from their arguments to the points of a figure.

use std::ops::Range;

use super::arc::EllipticalArc;
use crate::base::error::Failure;
use crate::base::limits;
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Point, point};
use crate::model::math::radians;
use crate::model::operation::{Operation, Segment};
use crate::model::primitive::{Primitive, SQUARE_CORNERS, TRIANGLE_CORNERS};
use crate::scene::{Curve, Outline, Verb};

/// The figure that the next command will paint, and the point that it has reached.
#[derive(Debug, Default)]
pub struct PathBuilder {
    pub outline: Outline,
    /// Whether there are operations that no command has painted.
    is_fresh: bool,
    has_begun: bool,
    is_open: bool,
    start: Point,
    last: Point,
    /// The last control point, straight after a curve or an arc.
    control: Option<Point>,
    /// How many points there were after the last copy, and where its first pass ended.
    copied_end: Option<(usize, Point)>,
}

/// The first pass of a loop whose other passes are copies.
pub struct Pass {
    verbs: Range<usize>,
    points: Range<usize>,
    /// Where it left the builder.
    start: Point,
    last: Point,
    control: Option<Point>,
}

impl PathBuilder {
    /// Starts again for another path, and keeps its memory.
    pub fn reset(&mut self) {
        self.outline.clear();
        *self = Self { outline: std::mem::take(&mut self.outline), ..Self::default() };
    }

    /// Whether there are operations that no command has painted.
    pub fn is_fresh(&self) -> bool {
        self.is_fresh
    }

    /// Ends the figure for a command. Later commands paint the same one, until another operation
    /// comes.
    pub fn paint(&mut self) -> Result<(), Failure> {
        if let Some((points, last)) = self.copied_end.take()
            && self.is_open
            && points == self.outline.points.len()
        {
            self.last = last;
        }
        self.is_fresh = false;
        self.is_open = false;
        self.control = None;
        if self.has_begun {
            Ok(())
        } else {
            Err(Failure::render("there is nothing to paint: no path operation comes before this"))
        }
    }

    /// Readies the figure for an operation. One that a command has painted is replaced.
    fn begin(&mut self) -> Result<(), Failure> {
        if !self.is_fresh {
            self.outline.clear();
        }
        self.is_fresh = true;
        self.has_begun = true;
        if self.outline.points.len().max(self.outline.verbs.len()) >= limits::PATH_POINTS {
            return Err(Failure::render(format!(
                "this path has more than {} points",
                limits::PATH_POINTS
            )));
        }
        Ok(())
    }

    /// Starts a contour.
    fn move_to(&mut self, to: Point) {
        self.outline.push(Verb::Move, [to]);
        self.start = to;
        self.last = to;
        self.is_open = true;
    }

    /// Adds a segment, whose end is its last point.
    fn add<const N: usize>(&mut self, verb: Verb, points: [Point; N]) {
        if !self.is_open {
            self.move_to(self.last);
        }
        self.outline.push(verb, points);
        self.last = points[N - 1];
        self.control = N.checked_sub(2).map(|index| points[index]);
    }

    /// Closes the contour. Its last point is moved onto its first if it lies next to that, or if
    /// the flags say so.
    fn close(&mut self, flags: Flags) {
        if !self.is_open {
            return;
        }
        let (first, gap) = match flags.has(Flags::EXACT_END) {
            true if flags.has(Flags::ALIGN) => (self.first_point(), 0.0),
            true => (self.start, 0.0),
            false => (self.start, 1e-8),
        };
        if let Some(end) = self.outline.points.last_mut()
            && (flags.has(Flags::ALIGN) || (*end - first).length() < gap)
        {
            *end = first;
        }
        self.outline.verbs.push(Verb::Close);
        self.last = self.start;
        self.is_open = false;
    }

    /// The first point of the last contour. It differs from `start` only in a copy.
    fn first_point(&self) -> Point {
        let Outline { verbs, points } = &self.outline;
        let later = verbs.iter().rev().take_while(|&&verb| verb != Verb::Move);
        let later: usize = later.map(|verb| verb.points()).sum();
        points.iter().rev().nth(later).copied().unwrap_or(self.start)
    }

    /// How many verbs and points the figure has, after a contour is opened if `opens` is set.
    pub fn mark(&mut self, opens: bool) -> Result<[usize; 2], Failure> {
        self.begin()?;
        if opens && !self.is_open {
            self.move_to(self.last);
        }
        Ok([self.outline.verbs.len(), self.outline.points.len()])
    }

    /// What was added since a mark, unless that has no point.
    pub fn pass_since(&self, [verbs, points]: [usize; 2]) -> Option<Pass> {
        let verbs = verbs..self.outline.verbs.len();
        let points = points..self.outline.points.len();
        let Self { start, last, control, .. } = *self;
        (!points.is_empty()).then_some(Pass { verbs, points, start, last, control })
    }

    /// Adds the image of a pass, and gives the number of its verbs. A contour that is opened later
    /// without a move starts where it would have after the pass itself.
    pub fn copy(&mut self, pass: &Pass, matrix: &Affine) -> Result<usize, Failure> {
        self.begin()?;
        let mut next = pass.points.start;
        for at in pass.verbs.clone() {
            let verb = self.outline.verbs[at];
            if verb == Verb::Close && !self.is_open {
                continue;
            }
            if verb != Verb::Move && !self.is_open {
                self.move_to(self.first_point());
            }
            self.outline.verbs.push(verb);
            for place in next..next + verb.points() {
                self.outline.points.push(matrix.apply(self.outline.points[place]));
            }
            next += verb.points();
            self.is_open = verb != Verb::Close;
        }
        self.start = pass.start;
        self.last = if self.is_open { matrix.apply(pass.last) } else { pass.last };
        self.control = pass.control.map(|control| matrix.apply(control));
        self.copied_end = Some((self.outline.points.len(), pass.last));
        Ok(pass.verbs.len())
    }

    /// Adds an operation with as many numbers as its signature allows. `matrix` is that of an
    /// enclosing loop or transform of operations.
    pub fn operation(
        &mut self,
        operation: Operation,
        flags: Flags,
        numbers: &[f64],
        matrix: Option<&Affine>,
    ) -> Result<(), Failure> {
        self.begin()?;
        let is_relative =
            operation.is_relative && (self.is_open || operation.segment != Segment::Move);
        let base = if is_relative { self.last } else { Point::ORIGIN };
        let given = |index: usize| point(numbers[2 * index], numbers[2 * index + 1]);
        let at =
            |index: usize| matrix.map_or(given(index), |matrix| matrix.apply(given(index))) + base;
        let control = self.control.take();
        match (operation.segment, numbers.len()) {
            (Segment::Move, _) => self.move_to(at(0)),
            (Segment::Line, _) => self.add(Verb::Line, [at(0)]),
            (Segment::Close, _) => self.close(flags),
            (Segment::Arc, count) => {
                let (radii, tilt) = if count == 5 {
                    (given(1), radians(numbers[4]))
                } else {
                    (point(numbers[2], numbers[2]), 0.0)
                };
                let is_large = flags.has(Flags::ARC_LARGE);
                let is_clockwise = flags.has(Flags::ARC_CLOCKWISE);
                self.arc(
                    EllipticalArc {
                        from: self.last,
                        to: given(0) + base,
                        radii,
                        tilt,
                        is_large,
                        is_clockwise,
                    },
                    matrix.unwrap_or(&Affine::IDENTITY),
                );
            }
            (Segment::Curve, count) if flags.has(Flags::CONTINUOUS) => {
                let control = control.ok_or_else(|| {
                    Failure::render("a continuous curve must come directly after a curve or an arc")
                })?;
                let mirrored = self.last * 2.0 - control;
                if count == 2 {
                    self.add(Verb::Quad, [mirrored, at(0)])
                } else {
                    self.add(Verb::Cubic, [mirrored, at(1), at(0)])
                }
            }
            (Segment::Curve, 4) => self.add(Verb::Quad, [at(1), at(0)]),
            (Segment::Curve, _) => self.add(Verb::Cubic, [at(1), at(2), at(0)]),
        }
        Ok(())
    }

    /// Adds an arc. It is built untransformed, from the inverse image of the last point.
    fn arc(&mut self, arc: EllipticalArc, matrix: &Affine) {
        let arc = EllipticalArc { from: matrix.inverse().apply(arc.from), ..arc };
        if keeps_arcs(matrix) {
            match arc.curves() {
                Some(curves) => {
                    curves.for_each(|curve| self.add(Verb::Cubic, curve.map(|p| matrix.apply(p))))
                }
                None => self.add(Verb::Line, [matrix.apply(arc.to)]),
            }
        }
        self.control.get_or_insert(self.last);
    }

    /// Adds a primitive's outline.
    pub fn primitive(&mut self, primitive: Primitive, matrix: &Affine) -> Result<(), Failure> {
        const RADII: [Point; 5] =
            [point(0.5, 0.0), point(0.0, 0.5), point(-0.5, 0.0), point(0.0, -0.5), point(0.5, 0.0)];
        self.begin()?;
        let corners = match primitive {
            Primitive::Circle => &RADII[..],
            Primitive::Square => &SQUARE_CORNERS,
            Primitive::Triangle => &TRIANGLE_CORNERS,
            Primitive::Fill => {
                return Err(Failure::render("`FILL` has no outline to add to a path"));
            }
        };
        self.move_to(matrix.apply(corners[0]));
        for pair in corners.windows(2) {
            if primitive != Primitive::Circle {
                self.add(Verb::Line, [matrix.apply(pair[1])]);
            } else if keeps_arcs(matrix) {
                self.add(
                    Verb::Cubic,
                    Curve::arc(Point::ORIGIN, pair[0], pair[1]).map(|p| matrix.apply(p)),
                );
            }
        }
        self.close(Flags::NONE);
        self.control = None;
        Ok(())
    }
}

/// Context Free leaves arcs out under a matrix that mirrors or flattens, and its circles are arcs.
fn keeps_arcs(matrix: &Affine) -> bool {
    matrix.determinant() >= 1e-10
}
