//! From primitives to polygons in pixels.

use std::f64::consts::TAU;

use super::small::Stencil;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::math::{self, greater};
use crate::model::primitive::{Primitive, SQUARE_CORNERS, TRIANGLE_CORNERS};

/// How far, in pixels, a polygon may stray from a huge circle.
const TOLERANCE: f64 = 0.025;
/// A circle with more corners than this is as good as round, and is traced only where it can be
/// seen.
const MOST_CORNERS: usize = 1024;
/// Halving goes no deeper. By then a double cannot tell the arc from its chord.
const MOST_HALVINGS: u32 = 26;

/// A primitive as it is painted: dilated so that neighbours leave no seams, and with so many
/// corners.
#[inline(always)]
pub fn dilate(primitive: Primitive, matrix: &Affine) -> (Affine, usize) {
    let (x_length, y_length) = (matrix.x_axis.length(), matrix.y_axis.length());
    let (swelling, corners) = match primitive {
        Primitive::Circle => {
            (0.3, (((x_length + y_length) * 0.25) as u32 as usize + 8).next_multiple_of(8))
        }
        Primitive::Triangle => (0.9, 3),
        Primitive::Square | Primitive::Fill => (0.8, 4),
    };
    let factor = |length: f64| 1.0 + swelling / greater(length, 5.0);
    (
        Affine {
            x_axis: matrix.x_axis * factor(x_length),
            y_axis: matrix.y_axis * factor(y_length),
            origin: matrix.origin,
        },
        corners,
    )
}

fn circle_corners(count: usize) -> Vec<Point> {
    let corner = |index: usize| math::sin_cos((index as f64 + 0.5) * TAU / count as f64);
    (0..count).map(corner).map(|(sin, cos)| point(cos, sin) * 0.5).collect()
}

/// Makes polygons, and keeps its buffers from shape to shape.
#[derive(Debug)]
pub struct PolygonBuilder {
    pub points: Vec<Point>,
    /// The corners of the circles met so far, by their number over eight.
    circles: Vec<Vec<Point>>,
    stencils: [Stencil; 4],
}

impl Default for PolygonBuilder {
    fn default() -> Self {
        let stencils =
            [&circle_corners(8)[..], &circle_corners(16), &TRIANGLE_CORNERS, &SQUARE_CORNERS]
                .map(Stencil::new);
        Self { points: Vec::new(), circles: vec![Vec::new(); MOST_CORNERS / 8 + 1], stencils }
    }
}

impl PolygonBuilder {
    /// The stencil of the primitive with 3, 4, 8 or 16 corners.
    #[inline(always)]
    pub fn stencil(&self, corners: usize) -> &Stencil {
        &self.stencils[if corners < 8 { corners - 1 } else { corners / 16 } % 4]
    }

    /// Sets `points` to the primitive with this many corners. Only what lies within `window` has to
    /// be right.
    #[inline(always)]
    pub fn primitive(&mut self, corners: usize, matrix: &Affine, window: &Rect) {
        self.points.clear();
        let unit = match corners {
            3 => &TRIANGLE_CORNERS[..],
            4 => &SQUARE_CORNERS,
            ..=MOST_CORNERS => {
                let circle = &mut self.circles[corners / 8];
                if circle.is_empty() {
                    *circle = circle_corners(corners);
                }
                circle
            }
            _ => return self.huge_circle(matrix, window),
        };
        self.points.extend(unit.iter().map(|&corner| matrix.apply(corner)));
    }

    fn huge_circle(&mut self, matrix: &Affine, window: &Rect) {
        let (east, north) = (point(0.5, 0.0), point(0.0, 0.5));
        let mut arcs = vec![
            (north * -1.0, east, 0),
            (east * -1.0, north * -1.0, 0),
            (north, east * -1.0, 0),
            (east, north, 0),
        ];
        while let Some((from, to, halvings)) = arcs.pop() {
            let chord_middle = from.midpoint(to);
            let middle = chord_middle * (0.5 / chord_middle.length());
            // The arc lies between its chord and the chord moved out by `bulge`.
            let bulge = matrix.apply_linear(middle - chord_middle);
            let chord = Rect::of([matrix.apply(from), matrix.apply(to)]);
            if bulge.length() > TOLERANCE
                && halvings < MOST_HALVINGS
                && chord.union(chord.moved(bulge)).meets(window)
            {
                arcs.extend([(middle, to, halvings + 1), (from, middle, halvings + 1)]);
            } else {
                self.points.push(matrix.apply(to));
            }
        }
    }
}
