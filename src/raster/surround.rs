//! The margins and the crop marks of a sheet, which replace whatever was painted there.

use super::bands::Bands;
use super::canvas::Canvas;
use super::picture::Picture;
use crate::base::error::Failure;
use crate::model::color::PixelFormat;
use crate::model::geometry::Rect;
use crate::scene::View;

/// Boxes of whole pixels in painting order, each with the bytes of its colour.
pub struct Surround(Vec<(Rect, Vec<u8>)>);

impl Surround {
    /// That of a view's sheet. It is empty if there is none.
    pub fn of(view: &View) -> Self {
        let format = view.scene.format;
        let sheet = view.scene.bounds.framing.sheet(&view.frame);
        let patches =
            sheet.iter().flat_map(|sheet| sheet.surround(view.scene.background, format.depth));
        let pixel = |color| Canvas::new(1, 1, format, color).background_pixel().to_vec();
        Self(patches.map(|(area, color)| (area, pixel(color))).collect())
    }

    /// Paints it onto a whole picture.
    pub fn onto(&self, mut picture: Picture) -> Picture {
        let row_bytes = picture.row_bytes();
        self.paint(0, row_bytes, picture.bytes_mut());
        picture
    }

    /// Paints it onto each band of a picture, when that is asked for.
    pub fn over<B: Bands>(self, bands: B) -> Surrounded<B> {
        Surrounded { bands, surround: self }
    }

    /// Paints it onto the rows from `top` on.
    fn paint(&self, top: usize, row_bytes: usize, rows: &mut [u8]) {
        for (Rect { min, max }, pixel) in &self.0 {
            let [first, end] = [min.y, max.y].map(|y| (y as usize).saturating_sub(top));
            let [left, right] = [min.x, max.x].map(|x| x as usize * pixel.len());
            for row in rows.chunks_exact_mut(row_bytes).take(end).skip(first) {
                let pixels = row[left..right].chunks_exact_mut(pixel.len());
                pixels.for_each(|own| own.copy_from_slice(pixel));
            }
        }
    }
}

/// A picture with a surround on top.
pub struct Surrounded<B> {
    bands: B,
    surround: Surround,
}

impl<B: Bands> Bands for Surrounded<B> {
    fn size(&self) -> (u32, u32) {
        self.bands.size()
    }

    fn format(&self) -> PixelFormat {
        self.bands.format()
    }

    fn band_rows(&self) -> usize {
        self.bands.band_rows()
    }

    fn write_band(&self, band: usize, rows: &mut [u8]) -> Result<(), Failure> {
        self.bands.write_band(band, rows)?;
        self.surround.paint(band * self.band_rows(), self.row_bytes(), rows);
        Ok(())
    }
}
