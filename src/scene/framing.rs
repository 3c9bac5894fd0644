//! From the bounds of the shapes to a scale and a picture size.

use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::symmetry::Lattice;

/// The part of the world that a picture shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Region {
    /// Whatever is drawn.
    Free,
    /// This width and height around the origin. `CF::Size` drops the shapes outside, and `CF::Tile`
    /// keeps them.
    Fixed { size: Point, drops: bool },
    /// Fixed along the axis that has a size, and free across it.
    Frieze { size: Point },
}

/// What is known of a picture's framing before any shape is.
#[derive(Clone, Copy, Debug)]
pub struct Framing {
    /// The size asked for, in pixels.
    pub request: Point,
    pub region: Region,
    pub lattice: Option<Lattice>,
    /// Pixels kept clear on each free side.
    pub border: f64,
    /// How many times each box is enlarged before it joins the bounds.
    pub enlargement: f64,
    /// The size in pixels below which a shape is left out.
    pub minimum_size: f64,
    pub crops: bool,
    /// An animated frieze keeps the size that was asked for.
    pub is_animated: bool,
}

/// A picture's size, and the map from the world to its pixels, in which y points down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub width: u32,
    pub height: u32,
    pub scale: f64,
    /// The point of the world that lands on the pixel position `anchor`.
    centre: Point,
    anchor: Point,
}

impl Viewport {
    #[inline]
    pub fn size(&self) -> Point {
        point(self.width.into(), self.height.into())
    }

    #[inline]
    pub fn offset_in_pixels(&self, offset: Point) -> Point {
        point(offset.x * self.scale, offset.y * -self.scale)
    }

    /// The map from a shape's own space to pixels. The centre is taken off before scaling, so no
    /// precision is lost far from the origin.
    #[inline]
    pub fn place(&self, matrix: &Affine) -> Affine {
        Affine {
            x_axis: self.offset_in_pixels(matrix.x_axis),
            y_axis: self.offset_in_pixels(matrix.y_axis),
            origin: self.offset_in_pixels(matrix.origin - self.centre) + self.anchor,
        }
    }

    /// The same view in a picture of another size, whose top left corner lies at `corner` of this
    /// one.
    #[inline]
    pub fn reframed(self, corner: Point, width: u32, height: u32) -> Self {
        Self { width, height, anchor: self.anchor - corner, ..self }
    }
}

impl Framing {
    /// Whether the framing is the same whatever is drawn.
    #[inline]
    pub fn is_fixed(&self) -> bool {
        matches!(self.region, Region::Fixed { .. })
    }

    /// What must fit in the picture, and the pixels to keep clear at the ends of each axis.
    fn content(&self, drawn: Rect) -> (Rect, Point) {
        match self.region {
            Region::Free => (drawn, point(self.border, self.border)),
            Region::Fixed { size, .. } => (Rect::around(Point::ORIGIN, size * 0.5), Point::ORIGIN),
            Region::Frieze { size } if size.y == 0.0 => (
                Rect {
                    min: point(-size.x / 2.0, drawn.min.y),
                    max: point(size.x / 2.0, drawn.max.y),
                },
                point(0.0, self.border),
            ),
            Region::Frieze { size } => (
                Rect {
                    min: point(drawn.min.x, -size.y / 2.0),
                    max: point(drawn.max.x, size.y / 2.0),
                },
                point(self.border, 0.0),
            ),
        }
    }

    #[inline]
    fn scale(&self, drawn: Rect, picture: Point) -> f64 {
        let (content, border) = self.content(drawn);
        let room = picture - border * 2.0;
        let size = content.size();
        (room.x / size.x).min(room.y / size.y)
    }

    /// The scale that no growth of the bounds can exceed.
    pub fn largest_scale(&self) -> f64 {
        self.scale(Rect::around(Point::ORIGIN, Point::ORIGIN), self.request)
    }

    pub fn frame(&self, drawn: Rect) -> Viewport {
        let is_usable = !drawn.is_empty()
            && (f64::MIN_POSITIVE..f64::INFINITY).contains(&self.scale(drawn, self.request));
        let drawn = if is_usable { drawn } else { Rect::around(Point::ORIGIN, point(0.5, 0.5)) };
        let (content, border) = self.content(drawn);
        let mut scale = self.scale(drawn, self.request);
        let needed = |scale: f64| {
            let exact = content.size() * scale + border * 2.0;
            point(exact.x.round(), exact.y.round())
        };
        let odd_spare = |picture: Point, scale: f64| {
            point(
                (picture.x - needed(scale).x).abs() % 2.0,
                (picture.y - needed(scale).y).abs() % 2.0,
            )
        };
        // Unlike `clamp`, `max` turns a side that is not a number into one pixel.
        let within_request = |size: Point| {
            point(size.x.max(1.0).min(self.request.x), size.y.max(1.0).min(self.request.y))
        };
        let mut picture = self.request;
        let mut shift = Point::ORIGIN;
        let shrinks = match self.region {
            Region::Free => false,
            Region::Fixed { .. } => true,
            Region::Frieze { .. } => !self.is_animated,
        };
        if shrinks {
            picture = within_request(needed(scale));
            scale = Some(self.scale(drawn, picture)).filter(|&scale| scale > 0.0).unwrap_or(scale);
            shift = odd_spare(picture, scale) * 0.5;
        } else if self.crops && is_usable {
            picture = within_request(needed(scale) + odd_spare(picture, scale));
        }
        let anchor = picture * 0.5 + point(-shift.x, shift.y);
        Viewport {
            width: picture.x as u32,
            height: picture.y as u32,
            scale,
            centre: content.centre(),
            anchor,
        }
    }
}

/// The bounds of the shapes so far, and the size test that follows from them.
///
/// Bounds only grow, so the scale only falls: what is too small now is too small for good.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub framing: Framing,
    /// The union of the enlarged boxes.
    pub drawn: Rect,
    scale_squared: f64,
    minimum_squared: f64,
}

impl Bounds {
    pub fn new(framing: Framing) -> Self {
        let scale = if framing.is_fixed() { framing.largest_scale() } else { f64::INFINITY };
        Self {
            framing,
            drawn: Rect::EMPTY,
            scale_squared: scale * scale,
            minimum_squared: framing.minimum_size * framing.minimum_size,
        }
    }

    #[inline]
    pub fn is_too_small(&self, area: f64) -> bool {
        area * self.scale_squared < self.minimum_squared
    }

    /// Whether the shapes reach so far that no scale is left to show them at.
    pub fn has_overflowed(&self) -> bool {
        // A picture that is all border has no scale either, however small its shapes are.
        self.scale_squared == 0.0 && !self.framing.is_fixed() && self.drawn.size().length() > 1e100
    }

    /// Widens the bounds to hold an enlarged box.
    #[inline]
    pub fn grow(&mut self, enlarged: Rect) {
        self.drawn = self.drawn.union(enlarged);
        let scale = self.framing.scale(self.drawn, self.framing.request);
        self.scale_squared = scale * scale;
    }

    pub fn frame(&self) -> Viewport {
        self.framing.frame(self.drawn)
    }
}
