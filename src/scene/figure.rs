//! The geometry of paths.

use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Point, Rect, point};

/// One step of a figure, which takes the next of its points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verb {
    Move,
    Line,
    Quad,
    Cubic,
    Close,
}

impl Verb {
    /// How many points it takes.
    #[inline]
    pub fn points(self) -> usize {
        match self {
            Self::Close => 0,
            Self::Move | Self::Line => 1,
            Self::Quad => 2,
            Self::Cubic => 3,
        }
    }
}

/// A stroke's width, with the flags for its joins and caps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub width: f64,
    pub flags: Flags,
}

impl Pen {
    /// In half-widths. A longer mitre is cut off at this length.
    pub const MITER_LIMIT: f64 = 4.0;
}

/// A figure in the store: a chunk's number, and below it a place in that chunk. Chunk 0 is never
/// used, so the lowest numbers are free to mean the primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FigureId(pub(super) u32);

/// How a figure is painted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    NonZero,
    EvenOdd,
    Stroke(Pen),
    /// The outline of that other figure's stroke, to fill by the non-zero rule.
    OutlineOf(FigureId),
}

impl Style {
    #[inline]
    pub fn pen(self) -> Option<Pen> {
        match self {
            Self::Stroke(pen) => Some(pen),
            _ => None,
        }
    }
}

/// Contours, each of which starts with a `Move`. A `Close` is followed by a `Move`, or by nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Figure<'a> {
    pub verbs: &'a [Verb],
    pub points: &'a [Point],
}

impl<'a> Figure<'a> {
    /// Each verb with its points.
    #[inline]
    pub fn segments(self) -> impl Iterator<Item = (Verb, &'a [Point])> {
        let mut rest = self.points;
        self.verbs
            .iter()
            .map(move |&verb| (verb, rest.split_off(..verb.points()).unwrap_or_default()))
    }

    #[inline]
    pub fn contours(self) -> impl Iterator<Item = Figure<'a>> {
        let mut rest = self.points;
        self.verbs.chunk_by(|_, &next| next != Verb::Move).map(move |verbs| {
            let count: usize = verbs.iter().map(|verb| verb.points()).sum();
            Figure { verbs, points: rest.split_off(..count).unwrap_or_default() }
        })
    }

    /// Those that have a length. The others draw nothing, not even their caps.
    #[inline]
    pub fn drawn_contours(self) -> impl Iterator<Item = Figure<'a>> {
        self.contours().filter(|contour| contour.points.iter().any(|&p| p != contour.points[0]))
    }

    /// Whether each contour lies on one straight line, so that there is nothing to fill.
    pub fn is_flat(self) -> bool {
        self.contours().all(|contour| {
            let mut steps = contour.points.iter().map(|&p| p - contour.points[0]);
            let Some(along) = steps.find(|&step| step != Point::ORIGIN) else { return true };
            let sine = |step: Point| (along.x * step.y - along.y * step.x).abs() / along.length();
            steps.all(|step| sine(step) <= 1e-9 * step.length())
        })
    }

    #[inline]
    pub fn has_curves(self) -> bool {
        self.verbs.iter().any(|verb| matches!(verb, Verb::Quad | Verb::Cubic))
    }

    /// The images of its curves.
    #[inline]
    pub fn curves(self, matrix: &Affine) -> impl Iterator<Item = Curve> {
        let mut last = Point::ORIGIN;
        self.segments().filter_map(move |(_, points)| {
            let start = std::mem::replace(&mut last, *points.last()?);
            Curve::through(start, points)
                .map(|Curve(points)| Curve(points.map(|p| matrix.apply(p))))
        })
    }

    /// The area inside its contours, in which those that run clockwise count against the others.
    pub fn signed_area(self) -> f64 {
        let (mut start, mut last, mut doubled) = (Point::ORIGIN, Point::ORIGIN, 0.0);
        for (verb, points) in self.segments() {
            let Some(&end) = points.last() else { continue };
            // Seen from a contour's start, the line that closes it has no area.
            match Curve::through(last, points).map(|Curve(all)| all.map(|p| p - start)) {
                _ if verb == Verb::Move => start = end,
                Some([a, b, c, d]) => {
                    let outer = 6.0 * (a.cross(b) + c.cross(d)) + a.cross(d);
                    doubled += (outer + 3.0 * (a.cross(c) + b.cross(c) + b.cross(d))) / 10.0;
                }
                None => doubled += (last - start).cross(end - start),
            }
            last = end;
        }
        doubled / 2.0
    }

    /// The true box of its image.
    #[inline]
    pub fn bounds(self, matrix: &Affine) -> Rect {
        if !self.has_curves() {
            return Rect::of(self.points.iter().map(|&p| matrix.apply(p)));
        }
        let ends = Rect::of(
            self.segments().filter_map(|(_, points)| points.last()).map(|&p| matrix.apply(p)),
        );
        self.curves(matrix).fold(ends, |bounds, curve| {
            if bounds.contains(&curve.hull()) {
                bounds
            } else {
                curve.turning_points().fold(bounds, |bounds, (p, _)| bounds.including(p))
            }
        })
    }
}

/// A [`Figure`] being built.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub verbs: Vec<Verb>,
    pub points: Vec<Point>,
}

impl Outline {
    /// The most bytes that a point takes, with its verb.
    pub const BYTES_PER_POINT: usize = size_of::<Point>() + size_of::<Verb>();

    #[inline]
    pub fn figure(&self) -> Figure<'_> {
        Figure { verbs: &self.verbs, points: &self.points }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.verbs.clear();
        self.points.clear();
    }

    #[inline]
    pub fn push<const N: usize>(&mut self, verb: Verb, points: [Point; N]) {
        self.verbs.push(verb);
        self.points.extend(points);
    }

    #[inline]
    pub fn memory(&self) -> usize {
        self.verbs.capacity() + self.points.capacity() * size_of::<Point>()
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    /// The curve of a segment with these points, unless it is straight. A quadratic one is raised
    /// to a cubic.
    #[inline(always)]
    pub fn through(start: Point, points: &[Point]) -> Option<Self> {
        match *points {
            [first, second, end] => Some(Self([start, first, second, end])),
            [control, end] => Some(Self([
                start,
                start + (control - start) * (2.0 / 3.0),
                end + (control - end) * (2.0 / 3.0),
                end,
            ])),
            _ => None,
        }
    }

    /// The control points and end of the cubic that follows a circle about `centre` from one radius
    /// to another, at most a little over a quarter turn on.
    #[inline]
    pub fn arc(centre: Point, from: Point, to: Point) -> [Point; 3] {
        // The handles are 4/3 · tan(θ/4) radii long, and tan(θ/4) = sin(θ/2) / (1 + cos(θ/2)).
        let handle =
            4.0 / 3.0 * (to - from).length() / (2.0 * from.length() + (to + from).length());
        let tangent = |radius: Point| point(-radius.y, radius.x) * handle.copysign(from.cross(to));
        [centre + from + tangent(from), centre + to - tangent(to), centre + to]
    }

    #[inline]
    pub fn hull(&self) -> Rect {
        Rect::of(self.0)
    }

    #[inline]
    pub fn halves(&self) -> [Self; 2] {
        let [p0, p1, p2, p3] = self.0;
        let (a, b, c) = (p0.midpoint(p1), p1.midpoint(p2), p2.midpoint(p3));
        let (left, right) = (a.midpoint(b), b.midpoint(c));
        let middle = left.midpoint(right);
        [Self([p0, a, left, middle]), Self([middle, right, c, p3])]
    }

    /// The inner points at which x or y turns back, each with the unit vector of that axis.
    #[inline]
    pub fn turning_points(&self) -> impl Iterator<Item = (Point, Point)> {
        let [p0, p1, p2, p3] = self.0;
        let (a, b, c) = (p3 - p0 + (p1 - p2) * 3.0, (p2 - p1 * 2.0 + p0) * 3.0, (p1 - p0) * 3.0);
        // The roots of 3a·t² + 2b·t + c, in the form that stays exact as `a` vanishes.
        let roots = |a: f64, b: f64, c: f64, axis: Point| {
            let q = -(b + (b * b - 3.0 * a * c).sqrt().copysign(b));
            [(q / (3.0 * a), axis), (c / q, axis)]
        };
        let all = [roots(a.x, b.x, c.x, point(1.0, 0.0)), roots(a.y, b.y, c.y, point(0.0, 1.0))];
        all.into_iter()
            .flatten()
            .filter(|&(t, _)| t > 0.0 && t < 1.0)
            .map(move |(t, axis)| (((a * t + b) * t + c) * t + p0, axis))
    }
}
