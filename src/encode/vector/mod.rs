//! What SVG and PDF share.

mod clip;
mod redraw;

use super::tags::Tags;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::scene::{Figure, PaintingOrder, Patch, Repeats, Sheet, Style, View};
pub use redraw::{REDRAWN_DECIMALS, Redrawer};

/// How far a point may be off, in pixels, and as a share of its shape's size.
const ERROR: f64 = 0.005;
const RELATIVE_ERROR: f64 = 0.001;
/// The decimals that the boxes of a sheet are written with.
pub const BOX_DECIMALS: usize = 3;
/// A figure that keeps its own space is scaled to this size, in which viewers' single precision is
/// enough.
pub const FIGURE_SIZE: f64 = 100.0;

/// What a vector file shows.
pub struct Page<'a> {
    pub view: View<'a>,
    /// The sheet around the view, in its pixels. Without one, the view is the whole page.
    pub sheet: Option<Sheet>,
    /// Whether it was asked to have no background, as a plotter needs.
    pub is_bare: bool,
    /// The width and height on paper, if it has any.
    pub millimetres: Option<(f64, f64)>,
    pub tags: &'a Tags<'a>,
    /// Where the copies of a repeated tile lie.
    pub repeats: Option<Repeats>,
}

/// The part of a page that a repeated frieze runs along. Beside it there is only the background.
pub struct Strip {
    pub inside: Rect,
    pub beside: [Rect; 2],
}

impl Page<'_> {
    /// The whole page, in the pixels of the view.
    pub fn edges(&self) -> Rect {
        self.sheet.map_or(self.view.picture(), |sheet| sheet.page)
    }

    /// What is drawn of the sheet before the view is. `is_cleared` says whether a shape may make
    /// the view transparent.
    pub fn underlay(&self, is_cleared: bool) -> Vec<Patch> {
        let Some(sheet) = self.sheet else { return Vec::new() };
        let (background, depth) = (self.view.scene.background, self.view.scene.format.depth);
        let mut patches = sheet.surround(background, depth);
        patches.retain(|(_, color)| color.0[3] > 0);
        // One box under the whole leaves no seam between its parts.
        if background.0[3] == depth.full() && !is_cleared && sheet.window != sheet.bleed {
            patches.retain(|(area, _)| !sheet.bleed.contains(area));
            patches.push((sheet.bleed, background));
        }
        patches
    }

    /// The strip of a repeated frieze, if a shape may reach out of it.
    pub fn strip(&self, order: &PaintingOrder, budget: &Budget) -> Result<Option<Strip>, Failure> {
        let Some(Repeats { tile, corner, axes, .. }) = self.repeats else { return Ok(None) };
        let page = self.view.picture();
        let min = point(corner.0 as f64, corner.1 as f64);
        let max = min + point(tile.0 as f64, tile.1 as f64);
        let (min, max) = match axes {
            (true, true) => return Ok(None),
            (true, false) => (point(0.0, min.y), point(page.max.x, max.y)),
            (false, _) => (point(min.x, 0.0), point(max.x, page.max.y)),
        };
        let inside = Rect { min, max };
        if inside == page {
            return Ok(None);
        }
        let (before, after) = if axes.0 {
            (point(max.x, min.y), point(min.x, max.y))
        } else {
            (point(min.x, max.y), point(max.x, min.y))
        };
        let beside = [Rect { max: before, ..page }, Rect { min: after, ..page }];
        let across = |p: Point| if axes.0 { p.y } else { p.x };
        let (mut is_left, mut pacer) = (false, budget.pacer());
        order.for_each(&mut |view, shape| {
            let reach = view.drawn_reach(shape, &mut pacer)?;
            is_left |= across(reach.min) < across(min) || across(reach.max) > across(max);
            Ok(())
        })?;
        Ok(is_left.then_some(Strip { inside, beside }))
    }
}

/// How far a point of a shape of this size may be off, both in pixels.
pub fn error_for(size: f64) -> f64 {
    ERROR.min(size * RELATIVE_ERROR)
}

/// The centre and the size of a figure.
pub fn own_space(figure: Figure, style: Style) -> (Point, f64) {
    let hull = Rect::of(figure.points.iter().copied());
    (hull.centre(), hull.size().length() + style.pen().map_or(0.0, |pen| pen.width))
}

/// How large a figure's image is in pixels, at most.
pub fn size_in_pixels(figure: Figure, style: Style, matrix: &Affine) -> f64 {
    (own_space(figure, style).1 * matrix.reach().length()).max(0.0)
}
