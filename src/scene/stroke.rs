//! Strokes of straight lines, as figures to fill by the non-zero rule, and the true box of any stroke.
//!
//! Designs draw lines by the million and seldom twice alike, so this allocates nothing.

use super::figure::{Curve, Figure, Outline, Pen, Verb};
use crate::flags::Flags;
use crate::geometry::{Affine, Point, Rect, point};
use crate::math::{greater, lesser};

/// A point of a polyline, and whether the line has a join there. At a control point it has none.
type Vertex = (Point, bool);

/// One segment of a polyline.
#[derive(Clone, Copy)]
struct Leg {
    from: Point,
    to: Point,
    direction: Point,
    length: f64,
}

impl Leg {
    #[inline(always)]
    fn new(from: Point, to: Point) -> Option<Self> {
        let length = (to - from).length();
        // Shorter than this, its direction is only the rounding of its ends.
        let is_real = length > 1e-14 * (from.x.abs() + from.y.abs());
        is_real.then(|| Self { from, to, direction: (to - from) * (1.0 / length), length })
    }

    /// The unit vector to its right.
    #[inline(always)]
    fn normal(&self) -> Point {
        point(self.direction.y, -self.direction.x)
    }
}

/// Replaces `outline` by that of a stroke of straight lines.
///
/// A join whose mitre would stick out by less than `slack` is mitred whatever the pen's join, which
/// spares a flattened curve a round join at each of its points.
pub fn stroke_lines(figure: Figure, pen: Pen, slack: f64, outline: &mut Outline) {
    let mut side = Side::new(outline, pen, slack);
    for contour in figure.contours() {
        side.contour(contour, contour.points.iter().map(|&p| (p, true)));
    }
}

/// The true box of a painted figure's image. `scratch` is overwritten.
pub fn painted_bounds(figure: Figure, pen: Option<Pen>, matrix: &Affine, scratch: &mut Outline) -> Rect {
    let Some(pen) = pen else { return figure.bounds(matrix) };
    if !figure.has_curves() {
        stroke_lines(figure, pen, 0.0, scratch);
        return scratch.figure().bounds(matrix);
    }
    // A stroke reaches furthest at a join, at a cap, or half a width beyond where a curve turns back.
    // The control points give the directions at the first two.
    let mut side = Side::new(scratch, pen, 0.0);
    let mut vertices = Vec::with_capacity(figure.points.len());
    for contour in figure.contours() {
        vertices.clear();
        vertices.extend(
            contour
                .segments()
                .flat_map(|(_, points)| points.iter().enumerate().map(|(index, &p)| (p, index + 1 == points.len()))),
        );
        side.contour(contour, vertices.iter().copied());
    }
    let (reach, mut bounds) = (matrix.reach() * (pen.width / 2.0), scratch.figure().bounds(matrix));
    for curve in figure.curves(matrix) {
        if !bounds.contains(&curve.hull().padded(reach)) {
            bounds = curve.turning_points().fold(bounds, |bounds, (p, axis)| {
                bounds.union(Rect::around(p, point(reach.x * axis.x, reach.y * axis.y)))
            });
        }
    }
    bounds
}

/// Draws along the right of a polyline. Going there and back draws both sides.
struct Side<'a> {
    outline: &'a mut Outline,
    radius: f64,
    flags: Flags,
    /// A join that is straighter than this is mitred; see [`Side::join`].
    smooth: f64,
    /// What the next point is added with.
    verb: Verb,
}

impl<'a> Side<'a> {
    fn new(outline: &'a mut Outline, pen: Pen, slack: f64) -> Self {
        outline.clear();
        let radius = pen.width / 2.0;
        let cosine = if slack > 0.0 { radius / (radius + slack) } else { 1.0 - 1e-10 };
        Self { outline, radius, flags: pen.flags, smooth: 2.0 * cosine * cosine, verb: Verb::Move }
    }

    #[inline(always)]
    fn add(&mut self, p: Point) {
        self.outline.push(std::mem::replace(&mut self.verb, Verb::Line), [p]);
    }

    #[inline(always)]
    fn contour(&mut self, Figure { verbs, points }: Figure, vertices: impl DoubleEndedIterator<Item = Vertex> + Clone) {
        let ends_at_start = points.last() == points.first();
        if verbs.last() == Some(&Verb::Close) && points.len() > 2 + usize::from(ends_at_start) {
            self.ring(vertices.clone());
            self.ring(vertices.rev());
        } else {
            self.verb = Verb::Move;
            self.run(vertices.clone());
            self.run(vertices.rev());
        }
    }

    /// Draws the joins between all legs, and gives the first leg and the last.
    #[inline(always)]
    fn joins(&mut self, mut vertices: impl Iterator<Item = Vertex>) -> Option<(Leg, Leg)> {
        let (start, _) = vertices.next()?;
        let (first, mut has_join) = vertices.find_map(|(next, has_join)| Some((Leg::new(start, next)?, has_join)))?;
        let mut last = first;
        for (next, next_has_join) in vertices {
            let Some(leg) = Leg::new(last.to, next) else {
                has_join |= next_has_join;
                continue;
            };
            if has_join {
                self.join(&last, &leg);
            }
            (last, has_join) = (leg, next_has_join);
        }
        Some((first, last))
    }

    fn ring(&mut self, vertices: impl Iterator<Item = Vertex>) {
        self.verb = Verb::Move;
        let Some((first, mut last)) = self.joins(vertices) else { return };
        if let Some(closing) = Leg::new(last.to, first.from) {
            self.join(&last, &closing);
            last = closing;
        }
        self.join(&last, &first);
    }

    /// The joins of an open line, and the cap at its far end.
    fn run(&mut self, vertices: impl Iterator<Item = Vertex>) {
        let Some((_, last)) = self.joins(vertices) else { return };
        let (across, along) = (last.normal() * self.radius, last.direction * self.radius);
        if self.flags.has(Flags::ROUND_CAP) {
            return self.round(last.to, [across, along, across * -1.0]);
        }
        let tip = if self.flags.has(Flags::SQUARE_CAP) { last.to + along } else { last.to };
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

    #[inline(always)]
    fn join(&mut self, before: &Leg, after: &Leg) {
        let (corner, radius) = (before.to, self.radius);
        let (from, to) = (before.normal() * radius, after.normal() * radius);
        // For a turn by θ this is 2·cos²(θ/2), and the mitre is 1 / cos(θ/2) radii long.
        let straightness = 1.0 + before.direction.dot(after.direction);
        let is_inner = before.direction.cross(after.direction) < 0.0;
        let is_mitred =
            is_inner || !self.flags.has(Flags::ROUND_JOIN | Flags::BEVEL_JOIN) || straightness > self.smooth;
        // An inner mitre may not outrun its legs.
        let limit =
            if is_inner { greater(lesser(before.length, after.length) / radius, 1.01) } else { Pen::MITER_LIMIT };
        if is_mitred && straightness * limit * limit >= 2.0 && straightness > 1e-12 {
            return self.add(corner + (from + to) * (1.0 / straightness));
        }
        let outward = before.direction - after.direction;
        if !is_inner && self.flags.has(Flags::ROUND_JOIN) {
            return self.round(corner, [from, outward * (radius / outward.length()), to]);
        }
        // A cut mitre carries each side on until it is `limit` radii from the corner, along the bisector.
        let is_cut = is_mitred && !is_inner;
        let reach = if is_cut {
            radius * (limit - (straightness.max(0.0) / 2.0).sqrt()) / (outward.length() / 2.0)
        } else {
            0.0
        };
        self.add(corner + from + before.direction * reach);
        self.add(corner + to - after.direction * reach);
    }
}
