//! The built-in shapes.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::math::greater;

const SQRT_3: f64 = 1.732_050_807_568_877_2;

/// The corners of `SQUARE`, anticlockwise from the top right.
pub const SQUARE_CORNERS: [Point; 4] =
    [point(0.5, 0.5), point(-0.5, 0.5), point(-0.5, -0.5), point(0.5, -0.5)];
/// The corners of `TRIANGLE`, anticlockwise from the top. Its side is 1, and its centroid the origin.
pub const TRIANGLE_CORNERS: [Point; 3] =
    [point(0.0, 1.0 / SQRT_3), point(-0.5, -0.5 / SQRT_3), point(0.5, -0.5 / SQRT_3)];

/// How far an octagon of radius 1 reaches in a direction in which its axes reach `a` and `b`.
#[inline(always)]
fn octagon_reach(a: f64, b: f64) -> f64 {
    greater(greater(a, b), (a + b) * FRAC_1_SQRT_2)
}

/// A shape that needs no rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Circle,
    Square,
    Triangle,
    /// The whole picture.
    Fill,
}

impl Primitive {
    /// Each with its name, in order of their discriminants.
    pub const NAMED: [(Self, &str); 4] = [
        (Self::Circle, "CIRCLE"),
        (Self::Square, "SQUARE"),
        (Self::Triangle, "TRIANGLE"),
        (Self::Fill, "FILL"),
    ];

    /// The box around its outline. `FILL` has none.
    #[inline]
    pub fn outline(self, matrix: &Affine) -> Rect {
        match self {
            Self::Circle => Rect::around(matrix.origin, matrix.reach() * 0.5),
            Self::Square => Rect::of(SQUARE_CORNERS.map(|corner| matrix.apply(corner))),
            Self::Triangle => Rect::of(TRIANGLE_CORNERS.map(|corner| matrix.apply(corner))),
            Self::Fill => Rect::EMPTY,
        }
    }

    /// As [`Primitive::bounds`], without the margin.
    pub fn bare_bounds(self, matrix: &Affine) -> Rect {
        let reach = |a: f64, b: f64| octagon_reach(a.abs(), b.abs());
        let Affine { x_axis: u, y_axis: v, origin } = *matrix;
        match self {
            Self::Circle => Rect::around(origin, point(reach(u.x, v.x), reach(u.y, v.y)) * 0.5),
            _ => self.outline(matrix),
        }
    }

    /// The box around its outline with a margin of 0.05 in its own space. `FILL` has none.
    #[inline(always)]
    pub fn bounds(self, matrix: &Affine) -> Rect {
        let (u, v) = (
            point(matrix.x_axis.x.abs(), matrix.x_axis.y.abs()),
            point(matrix.y_axis.x.abs(), matrix.y_axis.y.abs()),
        );
        match self {
            Self::Circle => {
                // An octagon with corners on the axes, at a radius of ½ + 0.05 / cos 22.5°.
                const RADIUS: f64 = 0.554_119_610_014_619_7;
                let reach = point(octagon_reach(u.x, v.x), octagon_reach(u.y, v.y));
                Rect::around(matrix.origin, reach * RADIUS)
            }
            Self::Square => Rect::around(matrix.origin, (u + v) * 0.55),
            Self::Triangle => {
                Rect::of(TRIANGLE_CORNERS.map(|corner| matrix.apply(corner * (1.0 + 0.1 * SQRT_3))))
            }
            Self::Fill => Rect::EMPTY,
        }
    }
}
