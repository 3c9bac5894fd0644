//! Strokes of straight lines, as figures to fill by the non-zero rule, and the true box of any
//! stroke.
//!
//! Designs draw lines by the million and seldom twice alike, so this allocates nothing.

use super::figure::{Curve, Figure, Outline, Pen, Verb};
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::math::{greater, lesser};

/// A point of a polyline, and whether the line has a join there. At a control point it has none.
type Vertex = (Point, bool);

/// One segment of a polyline.
#[derive(Clone, Copy, Debug)]
struct Leg {
    to: Point,
    direction: Point,
    length: f64,
    has_join: bool,
}

impl Leg {
    #[inline]
    fn new(from: Point, to: Point, has_join: bool) -> Option<Self> {
        let along = to - from;
        let noise = 1e-14 * (from.x.abs() + from.y.abs());
        // The direction of a leg that is shorter than the noise is only the rounding of its ends.
        (along.dot(along) > noise * noise).then(|| Self {
            to,
            direction: along * (1.0 / along.length()),
            length: along.length(),
            has_join,
        })
    }
}

#[inline]
fn right_of(direction: Point) -> Point {
    point(direction.y, -direction.x)
}

/// Makes outlines, and keeps its buffers from one to the next.
#[derive(Debug, Default)]
pub struct Stroker {
    pub outline: Outline,
    legs: Vec<Leg>,
}

impl Stroker {
    /// The most bytes that stroking takes for each point of a figure, with room for the buffers to
    /// double.
    pub fn bytes_per_point(pen: Pen) -> usize {
        // A round join has seven points on its outer side, and any other side at most two.
        let points = if pen.flags.has(Flags::ROUND_JOIN | Flags::ROUND_CAP) { 9 } else { 4 };
        2 * (size_of::<Leg>() + points * Outline::BYTES_PER_POINT)
    }

    /// Bytes held.
    pub fn memory(&self) -> usize {
        self.outline.memory() + self.legs.capacity() * size_of::<Leg>()
    }

    /// The outline of a stroke of straight lines.
    ///
    /// A join whose mitre would stick out by less than `slack` is mitred whatever the pen's join,
    /// which spares a flattened curve a round join at each of its points.
    pub fn lines(&mut self, figure: Figure, pen: Pen, slack: f64) -> Figure<'_> {
        let mut side = Side::new(&mut self.outline, pen, slack);
        for contour in figure.contours() {
            side.contour(
                contour.verbs.last() == Some(&Verb::Close),
                contour.points.iter().map(|&p| (p, true)),
                &mut self.legs,
            );
        }
        self.outline.figure()
    }

    /// The area inside the outline of a painted figure. For a curved stroke it is an estimate.
    pub fn area(&mut self, figure: Figure, pen: Option<Pen>) -> f64 {
        let Some(pen) = pen else { return figure.signed_area().abs() };
        let polygon = self.lines(figure, pen, 0.0).signed_area().abs();
        // That was the stroke of the control polygons, which are longer than their curves.
        let mut last = Point::ORIGIN;
        let surplus = figure.segments().filter_map(|(_, points)| {
            let start = std::mem::replace(&mut last, *points.last()?);
            let halves = Curve::through(start, points)?.halves();
            let length = |points: &[Point]| -> f64 {
                points.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum()
            };
            // A gentle curve is about as long as the mean of its chord and its polygon.
            let curve = halves.map(|Curve(all)| (length(&all) + (all[3] - all[0]).length()) / 2.0);
            Some((points[0] - start).length() + length(points) - curve[0] - curve[1])
        });
        (polygon - surplus.sum::<f64>() * pen.width).abs()
    }

    /// The true box of a painted figure's image.
    pub fn bounds(&mut self, figure: Figure, pen: Option<Pen>, matrix: &Affine) -> Rect {
        let Some(pen) = pen else { return figure.bounds(matrix) };
        if !figure.has_curves() {
            return self.lines(figure, pen, 0.0).bounds(matrix);
        }
        // A stroke reaches furthest at a join, at a cap, or half a width beyond where a curve turns
        // back. The control points give the directions at the first two.
        let mut side = Side::new(&mut self.outline, pen, 0.0);
        for contour in figure.contours() {
            let vertices = contour.segments().flat_map(|(_, points)| {
                points.iter().enumerate().map(|(index, &p)| (p, index + 1 == points.len()))
            });
            side.contour(contour.verbs.last() == Some(&Verb::Close), vertices, &mut self.legs);
        }
        let reach = matrix.reach() * (pen.width / 2.0);
        let mut bounds = self.outline.figure().bounds(matrix);
        for curve in figure.curves(matrix) {
            if !bounds.contains(&curve.hull().padded(reach)) {
                bounds = curve.turning_points().fold(bounds, |bounds, (p, axis)| {
                    bounds.union(Rect::around(p, point(reach.x * axis.x, reach.y * axis.y)))
                });
            }
        }
        bounds
    }
}

/// A box that holds all that a figure's image paints, cheap and a little too large.
#[inline]
pub fn figure_reach(figure: Figure, pen: Option<Pen>, matrix: &Affine) -> Rect {
    Rect::of(figure.points.iter().map(|&p| matrix.apply(p))).padded(pen_reach(figure, pen, matrix))
}

/// How far beyond its points a stroke can reach in the image, along each axis.
#[inline]
pub fn pen_reach(figure: Figure, pen: Option<Pen>, matrix: &Affine) -> Point {
    let Some(Pen { width, flags }) = pen else { return Point::ORIGIN };
    // A cut mitre's corners lie a little beyond its limit, and a square cap's beyond its radius.
    let has_mitres = figure.points.len() > 2 && !flags.has(Flags::ROUND_JOIN);
    matrix.reach() * (width / 2.0 * if has_mitres { Pen::MITER_LIMIT + 0.2 } else { 1.5 })
}

/// Draws along the right of a polyline. Going there and back draws both sides.
struct Side<'a> {
    outline: &'a mut Outline,
    radius: f64,
    flags: Flags,
    /// A join that is straighter than this is mitred; see [`Side::join`].
    smooth: f64,
    /// The verb that the next point is added with.
    verb: Verb,
}

impl<'a> Side<'a> {
    #[inline]
    fn new(outline: &'a mut Outline, pen: Pen, slack: f64) -> Self {
        outline.clear();
        let radius = pen.width / 2.0;
        let cosine = if slack > 0.0 { radius / (radius + slack) } else { 1.0 - 1e-10 };
        Self { outline, radius, flags: pen.flags, smooth: 2.0 * cosine * cosine, verb: Verb::Move }
    }

    #[inline]
    fn add(&mut self, p: Point) {
        self.outline.push(std::mem::replace(&mut self.verb, Verb::Line), [p]);
    }

    /// Draws the outline of one contour. `legs` is a buffer, and is overwritten.
    #[inline(always)]
    fn contour(
        &mut self,
        is_closed: bool,
        mut vertices: impl Iterator<Item = Vertex>,
        legs: &mut Vec<Leg>,
    ) {
        let Some((start, _)) = vertices.next() else { return };
        let mut from = start;
        legs.clear();
        for (to, has_join) in vertices {
            match (Leg::new(from, to, has_join), legs.last_mut()) {
                (Some(leg), _) => {
                    legs.push(leg);
                    from = to;
                }
                (None, Some(last)) => last.has_join |= has_join,
                (None, None) => {}
            }
        }
        if is_closed && legs.len() > 1 {
            legs.extend(Leg::new(from, start, true));
        }
        let (Some(&first), Some(&last)) = (legs.first(), legs.last()) else { return };
        let is_ring = is_closed && legs.len() > 2;

        self.verb = Verb::Move;
        for pair in legs.windows(2).filter(|pair| pair[0].has_join) {
            self.join(pair[0].to, &pair[0], &pair[1], 1.0);
        }
        if is_ring {
            self.join(start, &last, &first, 1.0);
            self.verb = Verb::Move;
        } else {
            self.cap(last.to, last.direction);
        }
        for pair in legs.windows(2).rev().filter(|pair| pair[0].has_join) {
            self.join(pair[0].to, &pair[1], &pair[0], -1.0);
        }
        if is_ring {
            self.join(start, &first, &last, -1.0)
        } else {
            self.cap(start, first.direction * -1.0)
        }
    }

    #[inline(always)]
    fn cap(&mut self, end: Point, direction: Point) {
        let (across, along) = (right_of(direction) * self.radius, direction * self.radius);
        if self.flags.has(Flags::ROUND_CAP) {
            return self.round(end, [across, along, across * -1.0]);
        }
        let tip = if self.flags.has(Flags::SQUARE_CAP) { end + along } else { end };
        self.add(tip + across);
        self.add(tip - across);
    }

    fn round(&mut self, centre: Point, [from, middle, to]: [Point; 3]) {
        self.add(centre + from);
        if self.radius > 0.0 {
            self.outline.push(Verb::Cubic, Curve::arc(centre, from, middle));
            self.outline.push(Verb::Cubic, Curve::arc(centre, middle, to));
        }
    }

    /// `way` is −1 on the way back, where each leg runs against its direction.
    #[inline(always)]
    fn join(&mut self, corner: Point, before: &Leg, after: &Leg, way: f64) {
        let radius = self.radius;
        let coming = before.direction * way;
        let going = after.direction * way;
        let (from, to) = (right_of(coming) * radius, right_of(going) * radius);
        // For a turn by θ this is 2·cos²(θ/2), and the mitre is 1 / cos(θ/2) radii long.
        let straightness = 1.0 + coming.dot(going);
        let is_inner = coming.cross(going) < 0.0;
        let is_mitred = is_inner
            | !self.flags.has(Flags::ROUND_JOIN | Flags::BEVEL_JOIN)
            | (straightness > self.smooth);
        // An inner mitre may not outrun its legs.
        let limit = if is_inner {
            greater(lesser(before.length, after.length), 1.01 * radius)
        } else {
            Pen::MITER_LIMIT * radius
        };
        if is_mitred
            & (straightness * limit * limit >= 2.0 * radius * radius)
            & (straightness > 1e-12)
        {
            return self.add(corner + (from + to) * (1.0 / straightness));
        }
        let outward = coming - going;
        if !is_inner && self.flags.has(Flags::ROUND_JOIN) {
            return self.round(corner, [from, outward * (radius / outward.length()), to]);
        }
        // A cut mitre carries each side on until it is `limit` from the corner, along the bisector.
        let is_cut = is_mitred && !is_inner;
        let reach = if is_cut {
            (limit - radius * (straightness.max(0.0) / 2.0).sqrt()) / (outward.length() / 2.0)
        } else {
            0.0
        };
        self.add(corner + from + coming * reach);
        self.add(corner + to - going * reach);
    }
}
