//! From the options of the sheet to its layout in pixels.

use super::length::{Length, Margin};
use super::print::MILLIMETRES_PER_INCH;
use super::settings::table::Options;
use crate::base::error::{Error, ErrorKind};
use crate::base::limits;
use crate::model::geometry::{Rect, point};
use crate::scene::{Fit, Layout, Marks};

/// The resolution of a picture that has none, in which a pixel is a point as it is in a PDF.
const POINTS_PER_INCH: f64 = 72.0;
/// From the edge of the bleed to a crop mark, in millimetres.
const MARK_GAP: f64 = 2.0;
/// The length of a crop mark, in millimetres.
const MARK_LENGTH: f64 = 5.0;
/// The width of a crop mark, in millimetres. It is a quarter of a point.
const MARK_WIDTH: f64 = 0.25 * MILLIMETRES_PER_INCH / POINTS_PER_INCH;

impl Options {
    /// Whether a margin or the bleed needs a resolution to become pixels.
    pub(crate) fn has_lengths_on_paper(&self) -> bool {
        let margins = self.margin.iter().flat_map(|margin| margin.sides);
        margins.chain(self.bleed).any(Length::is_on_paper)
    }

    /// A length in the pixels of the picture.
    fn pixels(&self, length: Length) -> f64 {
        length.pixels(self.dpi.unwrap_or(POINTS_PER_INCH), self.width.min(self.height).into())
    }

    /// How the design lies on its sheet, if any option asks for one.
    pub(crate) fn layout(&self) -> Option<Layout> {
        let fit = self.fit.or(self.margin.map(|_| Fit::Contain));
        // A close-up of repeated tiles is no repeated picture, so it needs a sheet to lie on.
        let views_tiles = self.view.is_some() && self.tile.is_some();
        if fit.is_none() && self.bleed.is_none() && !self.marks && !views_tiles {
            return None;
        }
        let size = point(self.width.into(), self.height.into());
        let in_pixels = |margin: Margin| margin.sides.map(|side| self.pixels(side).round());
        let [top, right, bottom, left] = self.margin.map_or([0.0; 4], in_pixels);
        let dots = self.dpi.unwrap_or(POINTS_PER_INCH) / MILLIMETRES_PER_INCH;
        let [gap, length, half_width] = [MARK_GAP, MARK_LENGTH, MARK_WIDTH / 2.0]
            .map(|millimetres| (millimetres * dots).round().max(1.0));
        let (across, down) = self.tile.unwrap_or((1, 1));
        Some(Layout {
            fit,
            size,
            room: Rect { min: point(left, top), max: size - point(right, bottom) },
            bleed: self.bleed.map_or(0.0, |bleed| self.pixels(bleed)),
            marks: self.marks.then_some(Marks { gap, length, half_width }),
            repeats: point(across.into(), down.into()),
        })
    }

    /// Checks that the margins leave room, and that the whole sheet is not too large.
    pub(super) fn validate_layout(&self) -> Result<(), Error> {
        let Some(layout) = self.layout() else { return Ok(()) };
        let wrong = |message: &str| Error::plain(ErrorKind::Options, message);
        if self.dpi.is_none() && self.has_lengths_on_paper() {
            return Err(wrong("a length on paper needs a resolution").advise("give {dpi} too"));
        }
        let (room, page) = (layout.room.size(), layout.largest_page());
        if room.x < 1.0 || room.y < 1.0 {
            let (width, height) = (self.width, self.height);
            let message = format!("the margins leave no room in {width} × {height} pixels");
            return Err(wrong(&message).advise("make {margin} smaller, or {size} larger"));
        }
        if page.x.max(page.y) > limits::PICTURE_SIDE.into() {
            return Err(wrong(&format!(
                "with its bleed and its marks, the picture has a side of more than {} pixels",
                limits::PICTURE_SIDE
            )));
        }
        Ok(())
    }

    /// Gives the picture another size of the same proportions, as for a preview. Its margins, its
    /// bleed and its marks keep their share of it.
    #[doc(hidden)]
    pub fn resize(&mut self, width: u32, height: u32) {
        if let Some(layout) = self.layout().filter(|_| (width, height) != (self.width, self.height))
        {
            let (across, down) =
                (f64::from(width) / layout.size.x, f64::from(height) / layout.size.y);
            let (near, far) = (layout.room.min, layout.size - layout.room.max);
            // Rounding down leaves some room, however small the picture gets.
            let sides = [near.y * down, far.x * across, far.y * down, near.x * across];
            let sides = sides.map(|side| Length::of_pixels(side.floor()));
            let factor = if self.width > self.height { across } else { down };
            self.margin = self.margin.and(Some(Margin { sides }));
            self.bleed = self.bleed.and(Some(Length::of_pixels(layout.bleed * factor)));
            self.dpi = self.dpi.map(|dpi| (dpi * factor).clamp(1.0, 1e6));
        }
        (self.width, self.height) = (width, height);
    }
}
