//! From the bounds of the shapes to a scale and a picture size.

use super::layout::{Fit, Layout};
use super::sheet::Sheet;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::symmetry::Lattice;

/// No scale lets bounds without an area cover a picture. Held to this, the size test still ends a
/// design whose shapes have none.
const LARGEST_COVERING_SCALE: f64 = 1e150;

/// How many times the box of a `SQUARE` is larger than the square. Those of the other primitives
/// have much the same margin, which a design that covers a picture must not leave blank.
const SQUARE_BOX: f64 = 1.1;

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
    /// The size asked for, in pixels and without the margins.
    pub request: Point,
    pub region: Region,
    pub lattice: Option<Lattice>,
    /// Pixels kept clear on each free side.
    pub border: f64,
    /// How many times each box is enlarged before it joins the bounds.
    pub enlargement: f64,
    /// Whether the boxes of primitives have a margin.
    pub has_margins: bool,
    /// The size in pixels below which a shape is left out.
    pub minimum_size: f64,
    pub crops: bool,
    /// The sheet that the picture lies on, if it has one.
    pub layout: Option<Layout>,
    /// An animated frieze keeps the size that was asked for.
    pub is_animated: bool,
    /// What a close-up shows in place of the whole picture, without any sheet.
    pub close_up: Option<Viewport>,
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
    /// The size of the picture alone, before it was put on a sheet.
    alone: (u32, u32),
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

    /// The width and height of the picture alone, without any sheet or repeats.
    pub fn size_alone(&self) -> (u32, u32) {
        self.alone
    }

    /// The point of the world at a position in pixels.
    fn point_at(&self, position: Point) -> Point {
        let offset = position - self.anchor;
        self.centre + point(offset.x / self.scale, offset.y / -self.scale)
    }

    /// The part of the world that it shows, with so many more pixels on each side.
    pub fn in_world(&self, pixels: f64) -> Rect {
        let Rect { min, max } =
            Rect::of([Point::ORIGIN, self.size()]).padded(point(pixels, pixels));
        Rect::of([min, max].map(|corner| self.point_at(corner)))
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
        matches!(self.region, Region::Fixed { .. }) || self.close_up.is_some()
    }

    /// The same framing on a sheet.
    pub fn laid_out(mut self, layout: Layout) -> Self {
        self.layout = Some(layout);
        if layout.fit.is_some() {
            (self.request, self.crops) = (layout.room.size(), false);
        }
        if self.covers() {
            self.border = self.border.min(0.0);
            self.enlargement = self.enlargement.min(1.0) / SQUARE_BOX;
        }
        if 2.0 * self.border.abs() >= self.request.x.min(self.request.y) {
            self.border = 0.0;
        }
        self
    }

    /// As [`Framing::enlargement`] for a path, whose box has no margin.
    #[inline]
    pub fn path_enlargement(&self) -> f64 {
        if self.covers() { self.enlargement * SQUARE_BOX } else { self.enlargement }
    }

    /// Whether the design must fill the picture.
    fn covers(&self) -> bool {
        self.layout.is_some_and(|layout| layout.fit == Some(Fit::Cover))
    }

    /// Whether the design repeats across, and down.
    fn axes(&self) -> (bool, bool) {
        self.lattice.map_or((false, false), |lattice| (lattice.u.x != 0.0, lattice.v.y != 0.0))
    }

    /// How many tiles must fit in the picture, across and down.
    fn fitted_tiles(&self) -> Point {
        let Some(Layout { fit: Some(_), repeats, .. }) = self.layout else {
            return point(1.0, 1.0);
        };
        let (across, down) = self.axes();
        point(if across { repeats.x } else { 1.0 }, if down { repeats.y } else { 1.0 })
    }

    /// How far the bleed shows beyond `CF::Size`, in the world. A tile fills it with copies, and a
    /// design that covers the sheet covers its bleed too.
    pub fn overhang(&self) -> Point {
        let shows_more =
            |layout: &Layout| layout.bleed > 0.0 && self.lattice.is_none() && !self.covers();
        // The two more pixels allow for the rounding of the picture's size.
        let pixels = self.layout.filter(shows_more).map(|layout| layout.bleed + 2.0);
        point(1.0, 1.0) * pixels.map_or(0.0, |pixels| pixels / self.largest_scale())
    }

    /// What must fit in the picture, and the pixels to keep clear at the ends of each axis.
    fn content(&self, drawn: Rect) -> (Rect, Point) {
        let tiles = self.fitted_tiles();
        match self.region {
            Region::Free => (drawn, point(self.border, self.border)),
            Region::Fixed { size, .. } => {
                let half = point(size.x * tiles.x, size.y * tiles.y) * 0.5;
                (Rect::around(Point::ORIGIN, half), Point::ORIGIN)
            }
            Region::Frieze { size } if size.y == 0.0 => (
                Rect {
                    min: point(-size.x * tiles.x / 2.0, drawn.min.y),
                    max: point(size.x * tiles.x / 2.0, drawn.max.y),
                },
                point(0.0, self.border),
            ),
            Region::Frieze { size } => (
                Rect {
                    min: point(drawn.min.x, -size.y * tiles.y / 2.0),
                    max: point(drawn.max.x, size.y * tiles.y / 2.0),
                },
                point(self.border, 0.0),
            ),
        }
    }

    #[inline]
    fn scale(&self, drawn: Rect, picture: Point) -> f64 {
        if let Some(close_up) = &self.close_up {
            return close_up.scale;
        }
        let (content, border) = self.content(drawn);
        let room = picture - border * 2.0;
        let size = content.size();
        let fitting = point(room.x / size.x, room.y / size.y);
        let Some(layout) = self.layout.filter(|_| self.covers()) else {
            return fitting.x.min(fitting.y);
        };
        let span = layout.span_to_cover() - border * 2.0;
        let covering = point(span.x / size.x, span.y / size.y);
        // A frieze is cut off along its length, unless a number of repeats must show.
        let frieze = |across: f64, along: f64, tiles: f64| {
            if tiles > 1.0 { across.min(along) } else { across }
        };
        let scale = match self.axes() {
            (false, false) => covering.x.max(covering.y),
            (true, false) => frieze(covering.y, fitting.x, layout.repeats.x),
            (false, true) => frieze(covering.x, fitting.y, layout.repeats.y),
            (true, true) => fitting.x.min(fitting.y),
        };
        scale.min(LARGEST_COVERING_SCALE)
    }

    /// The scale that no growth of the bounds can exceed.
    pub fn largest_scale(&self) -> f64 {
        self.scale(Rect::around(Point::ORIGIN, Point::ORIGIN), self.request)
    }

    /// The viewport of the whole file: of the sheet if there is one, or else of the picture alone.
    pub fn frame(&self, drawn: Rect) -> Viewport {
        let alone = self.close_up.unwrap_or_else(|| self.frame_alone(drawn));
        self.sheet_around(&alone, None).map_or(alone, |Sheet { page, .. }| {
            alone.reframed(page.min, page.size().x as u32, page.size().y as u32)
        })
    }

    /// The [close-up](Framing::close_up) of the place at these fractions of the picture. Margins and
    /// bleed do not count as picture.
    pub fn closer(&self, drawn: Rect, place: Point, zoom: f64) -> Viewport {
        let (whole, shown) = self.shown(drawn);
        let position = shown.min + point(shown.size().x * place.x, shown.size().y * place.y);
        let (scale, centre) = (whole.scale * zoom, whole.point_at(position));
        Viewport { scale, centre, anchor: shown.centre(), ..whole }
    }

    /// The close-up that shows all that another one does, as large as fits.
    pub fn showing(&self, drawn: Rect, other: Viewport) -> Viewport {
        let (whole, shown) = self.shown(drawn);
        let factor = (shown.size().x / other.size().x).min(shown.size().y / other.size().y);
        let (scale, centre) = (other.scale * factor, other.centre);
        Viewport { scale, centre, anchor: shown.centre(), ..whole }
    }

    /// The picture alone, and the part of it that shows on the sheet.
    fn shown(&self, drawn: Rect) -> (Viewport, Rect) {
        let whole = self.frame_alone(drawn);
        let sheet = self.sheet_around(&whole, Some(Point::ORIGIN));
        (whole, sheet.map_or(Rect::of([Point::ORIGIN, whole.size()]), |sheet| sheet.window))
    }

    /// The sheet that a viewport of [`Framing::frame`] shows, in its pixels.
    pub fn sheet(&self, viewport: &Viewport) -> Option<Sheet> {
        self.sheet_around(viewport, None).map(|sheet| sheet.seen_from(sheet.page.min))
    }

    /// As [`Framing::sheet`], with the same trim box and a bleed that need not be whole pixels.
    pub fn sheet_with_bleed(&self, viewport: &Viewport, bleed: Point) -> Option<Sheet> {
        let corner = self.sheet_around(viewport, None)?.page.min;
        Some(self.sheet_around(viewport, Some(bleed))?.seen_from(corner))
    }

    /// The sheet in the pixels of the picture alone, with this bleed or else with the layout's.
    fn sheet_around(&self, viewport: &Viewport, bleed: Option<Point>) -> Option<Sheet> {
        let layout = self.layout.as_ref()?;
        let bleed = bleed.unwrap_or(point(1.0, 1.0) * layout.whole_bleed());
        let picture = point(viewport.alone.0.into(), viewport.alone.1.into());
        Some(Sheet::new(layout, picture, self.axes(), bleed))
    }

    /// The viewport of the picture without its sheet.
    fn frame_alone(&self, drawn: Rect) -> Viewport {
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
        if shrinks && !self.covers() {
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
            alone: (picture.x as u32, picture.y as u32),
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
