//! Where a drawing lies on its sheet, in pixels and on the page of an SVG or a PDF.

use super::drawing::Drawing;
use super::print::MILLIMETRES_PER_INCH;
use crate::model::geometry::{Point, Rect, point};
use crate::raster::Surround;
use crate::scene::{Repeats, Sheet, View};

/// A drawing on its page.
pub(super) struct Placement<'a> {
    /// The part of the page in which the design shows.
    pub view: View<'a>,
    /// The sheet around that, in the view's pixels.
    pub sheet: Option<Sheet>,
    /// The page's width and height on paper, if it has any.
    pub millimetres: Option<(f64, f64)>,
}

impl Drawing {
    /// What replaces its pixels where the design must not show.
    pub(super) fn surround(&self) -> Surround {
        Surround::of(&self.view())
    }

    /// Where it lies on a page. The bleed has exactly its length there, and not whole pixels.
    pub(super) fn placement(&self) -> Placement<'_> {
        let (mut view, options) = (self.view(), &self.job.options);
        let framing = &view.scene.bounds.framing;
        // Without a fit, the size on paper is that of one tile.
        let (width, height) = match framing.layout.and_then(|layout| layout.fit) {
            Some(_) => (options.width, options.height),
            None => view.frame.size_alone(),
        };
        let on_paper = |pixels: Point| {
            let (across, down) = options.millimetres((width, height))?;
            Some((across * (pixels.x / f64::from(width)), down * (pixels.y / f64::from(height))))
        };
        // Vector output repeats a tile by showing more of its lattice.
        if let Some(Repeats { width, height, corner, .. }) = self.repeats {
            view.frame =
                view.frame.reframed(point(-corner.0 as f64, -corner.1 as f64), width, height);
        }
        let sheet = match (framing.layout, options.dpi, on_paper(point(1.0, 1.0))) {
            (Some(layout), Some(dpi), Some((across, down))) => {
                let bleed = layout.bleed / dpi * MILLIMETRES_PER_INCH;
                framing.sheet_with_bleed(&view.frame, point(bleed / across, bleed / down))
            }
            _ => framing.sheet(&view.frame),
        };
        let sheet = sheet.map(|sheet| {
            let Rect { min, max } = sheet.window;
            let corner = point(min.x.floor(), min.y.floor());
            let size = point(max.x.ceil(), max.y.ceil()) - corner;
            view.frame = view.frame.reframed(corner, size.x as u32, size.y as u32);
            sheet.seen_from(corner)
        });
        let millimetres = on_paper(sheet.map_or(view.frame.size(), |sheet| sheet.page.size()));
        Placement { view, sheet, millimetres }
    }
}
