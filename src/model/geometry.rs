//! Points, boxes and affine maps, with the order of roundings that CFDG prescribes.

use std::ops::{Add, Mul, Sub};

use crate::model::math::{self, greater, lesser};

/// A point or an offset in the plane.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// The point with these coordinates.
#[inline]
pub const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub const ORIGIN: Self = point(0.0, 0.0);

    /// Its distance from the origin.
    #[inline]
    pub fn length(self) -> f64 {
        math::length(self.x, self.y)
    }

    /// The dot product.
    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// The z part of the cross product.
    #[inline]
    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    /// The point halfway to another.
    #[inline]
    pub fn midpoint(self, other: Self) -> Self {
        (self + other) * 0.5
    }

    /// Whether both coordinates are finite.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.x.is_finite() && self.y.is_finite()
    }
}

impl Add for Point {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

/// An upright box. [`Rect::EMPTY`] holds nothing and is the identity of [`Rect::union`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub const EMPTY: Self = Self {
        min: point(f64::INFINITY, f64::INFINITY),
        max: point(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The box that reaches `half` to each side of a centre.
    #[inline]
    pub fn around(centre: Point, half: Point) -> Self {
        Self { min: centre - half, max: centre + half }
    }

    /// The least box that holds these points.
    #[inline]
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::including)
    }

    /// Whether it holds no point.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// Its width and height.
    #[inline]
    pub fn size(&self) -> Point {
        self.max - self.min
    }

    /// Its width times its height.
    #[inline]
    pub fn area(&self) -> f64 {
        let size = self.size();
        size.x * size.y
    }

    /// Its middle.
    #[inline]
    pub fn centre(&self) -> Point {
        self.min.midpoint(self.max)
    }

    /// The least box that also holds a point.
    #[inline]
    pub fn including(self, p: Point) -> Self {
        self.union(Self { min: p, max: p })
    }

    /// The least box that holds both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: point(lesser(self.min.x, other.min.x), lesser(self.min.y, other.min.y)),
            max: point(greater(self.max.x, other.max.x), greater(self.max.y, other.max.y)),
        }
    }

    /// Whether the other lies within it, edges included.
    #[inline]
    pub fn contains(&self, other: &Self) -> bool {
        (self.min.x <= other.min.x)
            & (self.min.y <= other.min.y)
            & (self.max.x >= other.max.x)
            & (self.max.y >= other.max.y)
    }

    /// Whether the two overlap or touch.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.min.x <= other.max.x)
            & (self.min.y <= other.max.y)
            & (self.max.x >= other.min.x)
            & (self.max.y >= other.min.y)
    }

    /// Scaled about its own centre.
    #[inline]
    pub fn enlarged(&self, factor: f64) -> Self {
        Self::around(self.centre(), self.size() * (0.5 * factor))
    }

    /// The box with a margin on each side.
    #[inline]
    pub fn padded(&self, margin: Point) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    /// The box moved by an offset.
    #[inline]
    pub fn moved(&self, offset: Point) -> Self {
        Self { min: self.min + offset, max: self.max + offset }
    }
}

/// The map `p ↦ p.x · x_axis + p.y · y_axis + origin`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Affine {
    pub x_axis: Point,
    pub y_axis: Point,
    pub origin: Point,
}

impl Affine {
    pub const IDENTITY: Self = Self::scale(1.0, 1.0);

    /// The matrix with this x axis, y axis and origin.
    #[inline]
    pub const fn from_array([a, b, c, d, x, y]: [f64; 6]) -> Self {
        Self { x_axis: point(a, b), y_axis: point(c, d), origin: point(x, y) }
    }

    /// Its x axis, y axis and origin.
    #[inline]
    pub const fn to_array(self) -> [f64; 6] {
        [self.x_axis.x, self.x_axis.y, self.y_axis.x, self.y_axis.y, self.origin.x, self.origin.y]
    }

    /// A move.
    #[inline]
    pub const fn translate(by: Point) -> Self {
        Self { origin: by, ..Self::IDENTITY }
    }

    /// A scaling along the axes.
    #[inline]
    pub const fn scale(x: f64, y: f64) -> Self {
        Self::from_array([x, 0.0, 0.0, y, 0.0, 0.0])
    }

    /// An anticlockwise turn.
    #[inline]
    pub fn rotate(radians: f64) -> Self {
        let (sin, cos) = math::sin_cos(radians);
        Self::from_array([cos, sin, -sin, cos, 0.0, 0.0])
    }

    /// The mirror in the line through the origin at this angle.
    #[inline]
    pub fn mirror(radians: f64) -> Self {
        let (sin, cos) = math::sin_cos(radians);
        let mixed = 2.0 * cos * sin;
        Self::from_array([2.0 * cos * cos - 1.0, mixed, mixed, 2.0 * sin * sin - 1.0, 0.0, 0.0])
    }

    /// A shear by an angle along each axis.
    #[inline]
    pub fn skew(x_radians: f64, y_radians: f64) -> Self {
        Self::from_array([1.0, math::tan(y_radians), math::tan(x_radians), 1.0, 0.0, 0.0])
    }

    /// The scale, turn and move that take (0, 0)–(1, 0) to this segment.
    pub fn onto_segment(from: Point, to: Point) -> Self {
        let along = to - from;
        let (sin, cos) = math::sin_cos(math::atan2(along.y, along.x));
        let x_axis = point(cos, sin) * along.length();
        Self { x_axis, y_axis: point(-x_axis.y, x_axis.x), origin: from }
    }

    /// The map that takes (0, 0), (1, 0) and (1, 1) to these points.
    #[inline]
    pub fn onto_corners(first: Point, second: Point, third: Point) -> Self {
        Self { x_axis: second - first, y_axis: (third - first) - (second - first), origin: first }
    }

    /// Where it takes a point.
    #[inline]
    pub fn apply(&self, p: Point) -> Point {
        self.apply_linear(p) + self.origin
    }

    /// Where it takes a direction, which the origin does not move.
    #[inline]
    pub fn apply_linear(&self, p: Point) -> Point {
        self.x_axis * p.x + self.y_axis * p.y
    }

    /// The factor by which it scales areas, which is negative if it mirrors.
    #[inline]
    pub fn determinant(&self) -> f64 {
        self.x_axis.cross(self.y_axis)
    }

    /// The area of the unit square's image.
    #[inline]
    pub fn area(&self) -> f64 {
        self.determinant().abs()
    }

    /// The half-size of the box around the unit circle's image.
    #[inline]
    pub fn reach(&self) -> Point {
        point(
            math::length(self.x_axis.x, self.y_axis.x),
            math::length(self.x_axis.y, self.y_axis.y),
        )
    }

    /// Whether it keeps circles round.
    pub fn is_similarity(&self) -> bool {
        let (x, y) = (self.x_axis.length(), self.y_axis.length());
        (x - y).abs() + (self.x_axis.dot(self.y_axis) / x).abs() <= x * 1e-6
    }

    /// The map that undoes this one. It is not finite where this one is flat.
    pub fn inverse(&self) -> Self {
        let k = 1.0 / self.determinant();
        let x_axis = point(self.y_axis.y, -self.x_axis.y) * k;
        let y_axis = point(-self.y_axis.x, self.x_axis.x) * k;
        Self { x_axis, y_axis, origin: (x_axis * self.origin.x + y_axis * self.origin.y) * -1.0 }
    }

    /// Whether all six numbers are finite.
    #[inline]
    pub fn is_finite(&self) -> bool {
        // Zero times a finite number is zero, and times anything else NaN.
        let zero = self.x_axis * 0.0 + self.y_axis * 0.0 + self.origin * 0.0;
        zero.x == zero.y
    }
}

/// `outer * inner` applies `inner` first.
impl Mul for Affine {
    type Output = Self;
    #[inline]
    fn mul(self, inner: Self) -> Self {
        Self {
            x_axis: self.apply_linear(inner.x_axis),
            y_axis: self.apply_linear(inner.y_axis),
            origin: self.apply(inner.origin),
        }
    }
}
