//! Where a picture lies on its sheet, and what is drawn around it.

use super::layout::{Layout, Marks};
use crate::model::color::{Depth, Rgba};
use crate::model::geometry::{Point, Rect, point};

/// The boxes of a sheet in pixels. Each holds the next, but the window may reach into the bleed.
#[derive(Clone, Copy, Debug)]
pub struct Sheet {
    /// The whole file.
    pub page: Rect,
    /// All that is printed, but for the marks.
    pub bleed: Rect,
    /// What is left after cutting.
    pub trim: Rect,
    /// Where the design shows.
    pub window: Rect,
    marks: Option<Marks>,
}

/// A box of one colour.
pub type Patch = (Rect, Rgba);

/// A box of this size in the middle of another, on whole pixels.
fn centred(size: Point, within: Rect) -> Rect {
    let spare = (within.size() - size) * 0.5;
    let min = within.min + point(spare.x.floor(), spare.y.floor());
    Rect { min, max: min + size }
}

/// The boxes that make up what one box has beyond another inside it. Some may have no area.
fn around(outer: Rect, inner: Rect) -> [Rect; 4] {
    [
        Rect { max: point(outer.max.x, inner.min.y), ..outer },
        Rect { min: point(outer.min.x, inner.max.y), ..outer },
        Rect { min: point(outer.min.x, inner.min.y), max: point(inner.min.x, inner.max.y) },
        Rect { min: point(inner.max.x, inner.min.y), max: point(outer.max.x, inner.max.y) },
    ]
}

impl Sheet {
    /// The sheet around a picture of this size, whose top left corner is the origin. `axes` says
    /// whether the design repeats across and down, and `bleed` is that at the sides and at the top.
    pub(super) fn new(layout: &Layout, picture: Point, axes: (bool, bool), bleed: Point) -> Self {
        let (size, room, shown) = match layout.fit {
            Some(_) => (layout.size, layout.room, picture),
            None => {
                let max = point(picture.x * layout.repeats.x, picture.y * layout.repeats.y);
                let across = if axes.0 { max.x } else { picture.x };
                let down = if axes.1 { max.y } else { picture.y };
                (max, Rect { min: Point::ORIGIN, max }, point(across, down))
            }
        };
        // Rounding can leave one pixel, which must not become a line along the edge.
        let filling = |shown: f64, room: f64| if room - shown <= 1.0 { room } else { shown };
        let shown = point(filling(shown.x, room.size().x), filling(shown.y, room.size().y));
        let shown = centred(shown, room);
        let trim = Rect { min: Point::ORIGIN, max: size };
        let bleed = trim.padded(bleed);
        // The design runs on into the bleed wherever it reaches the cut.
        let edge = |of: fn(&Rect) -> f64| of(if of(&shown) == of(&trim) { &bleed } else { &shown });
        let window = Rect {
            min: point(edge(|area| area.min.x), edge(|area| area.min.y)),
            max: point(edge(|area| area.max.x), edge(|area| area.max.y)),
        };
        let page = bleed.padded(point(layout.slug(), layout.slug()));
        Self { page, bleed, trim, window, marks: layout.marks }
            .seen_from(centred(picture, room).min)
    }

    /// The same sheet with another origin.
    pub fn seen_from(self, origin: Point) -> Self {
        let [page, bleed, trim, window] = [self.page, self.bleed, self.trim, self.window]
            .map(|area| area.moved(Point::ORIGIN - origin));
        Self { page, bleed, trim, window, ..self }
    }

    /// What lies outside the window, in painting order: the paper that bears the marks, the
    /// background, and the marks. Together they cover all of that. The paper is clear unless the
    /// background is opaque.
    pub fn surround(&self, background: Rgba, depth: Depth) -> Vec<Patch> {
        let full = depth.full();
        let paper = Rgba([if background.0[3] == full { full } else { 0 }; 4]);
        let paper = around(self.page, self.bleed).map(|area| (area, paper));
        let blank = around(self.bleed, self.window).map(|area| (area, background));
        let marks = self.marks().into_iter().map(|area| (area, Rgba([0, 0, 0, full])));
        let all = paper.into_iter().chain(blank).chain(marks);
        all.filter(|(area, _)| area.size().x > 0.0 && area.size().y > 0.0).collect()
    }

    /// The crop marks: two for each of the four cuts, in line with it and beyond the bleed.
    pub fn marks(&self) -> Vec<Rect> {
        let Some(Marks { length, half_width, .. }) = self.marks else { return Vec::new() };
        let Self { page, trim, .. } = *self;
        let mut marks = Vec::new();
        for cut in [trim.min, trim.max] {
            for start in [page.min, page.max - point(length, length)] {
                let upright = point(cut.x - half_width, start.y);
                marks.push(Rect { min: upright, max: upright + point(2.0 * half_width, length) });
                let level = point(start.x, cut.y - half_width);
                marks.push(Rect { min: level, max: level + point(length, 2.0 * half_width) });
            }
        }
        marks
    }
}
