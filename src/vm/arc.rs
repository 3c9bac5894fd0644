//! Elliptical arcs between two points, as cubic curves.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::model::geometry::{Affine, Point, point};
use crate::model::math;
use crate::scene::Curve;

/// An arc as SVG describes one.
#[derive(Clone, Copy, Debug)]
pub struct EllipticalArc {
    pub from: Point,
    pub to: Point,
    pub radii: Point,
    /// Of the ellipse's x axis, in radians.
    pub tilt: f64,
    pub is_large: bool,
    pub is_clockwise: bool,
}

impl EllipticalArc {
    /// The control points and end of each curve. None where the radii allow only a line.
    pub fn curves(self) -> Option<impl Iterator<Item = [Point; 3]>> {
        // In the space where the ellipse is the unit circle, the chord runs from `half` to `-half`.
        let mut ellipse =
            Affine::rotate(self.tilt) * Affine::scale(self.radii.x.abs(), self.radii.y.abs());
        let mut half = ellipse.inverse().apply_linear((self.from - self.to) * 0.5);
        let fit = half.dot(half);
        if !(f64::MIN_POSITIVE..=10.0).contains(&fit) {
            return None;
        }
        if fit > 1.0 {
            ellipse = ellipse * Affine::scale(fit.sqrt(), fit.sqrt());
            half = half * (1.0 / fit.sqrt());
        }
        let is_clockwise = self.is_clockwise != (self.radii.x < 0.0 || self.radii.y < 0.0);
        let distance = (1.0 / fit - 1.0).max(0.0).sqrt();
        let centre = point(half.y, -half.x)
            * if self.is_large == is_clockwise { distance } else { -distance };
        ellipse.origin = self.from.midpoint(self.to);
        let mut radius = half - centre;
        let end = half * -1.0 - centre;
        let turn = if is_clockwise { -1.0 } else { 1.0 };
        let mut left = (math::atan2(radius.cross(end), radius.dot(end)) * turn).rem_euclid(TAU);
        Some(std::iter::from_fn(move || {
            if left <= 0.0 || left.is_nan() {
                return None;
            }
            // The last curve takes the rest, which may be a little more than a quarter turn.
            let is_last = left < FRAC_PI_2 + 0.01;
            let next = if is_last { end } else { point(-radius.y, radius.x) * turn };
            let [first, second, last] = Curve::arc(centre, radius, next).map(|p| ellipse.apply(p));
            radius = next;
            left = if is_last { 0.0 } else { left - FRAC_PI_2 };
            Some([first, second, if is_last { self.to } else { last }])
        }))
    }
}
