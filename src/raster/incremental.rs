//! Painting a picture a few shapes at a time, each on top of those before.

use super::bands::Bands;
use super::canvas::Canvas;
use super::painter::BandPainter;
use super::picture::Picture;
use crate::base::error::Failure;
use crate::base::threads;

/// A picture whose canvases are kept, so that more shapes can be added. All its painters must have
/// views that are framed alike.
pub struct IncrementalPainter {
    bands: Vec<Canvas>,
    /// For each band, whether the picture lacks something that its canvas has.
    are_stale: Vec<bool>,
    picture: Picture,
}

impl IncrementalPainter {
    /// Bytes for each byte of the picture.
    pub const MEMORY_FACTOR: usize = 5;

    /// Starts with the background of this painter's view.
    pub fn new(painter: &BandPainter) -> Self {
        let tops = (0..painter.size().1 as usize).step_by(painter.band_rows());
        let bands: Vec<Canvas> = tops.map(|_| painter.canvas()).collect();
        Self { are_stale: vec![true; bands.len()], bands, picture: Picture::blank(painter) }
    }

    /// Adds the shapes of a painter's view to the canvases.
    pub fn add(&mut self, painter: &BandPainter) -> Result<(), Failure> {
        let mut due = Vec::new();
        for (band, canvas) in self.bands.iter_mut().enumerate() {
            if painter.has_shapes_in(band) {
                self.are_stale[band] = true;
                due.push((band, canvas));
            }
        }
        threads::try_map(due.into_iter(), |(band, canvas)| painter.paint_onto(band, canvas))?;
        Ok(())
    }

    /// The picture of all shapes so far.
    pub fn picture(&mut self) -> &Picture {
        let band_bytes = self.picture.band_rows() * self.picture.row_bytes();
        let rows = self.picture.bytes_mut().chunks_mut(band_bytes);
        let bands = rows.zip(&self.bands).zip(&mut self.are_stale);
        threads::map(bands, |((rows, canvas), is_stale)| {
            if std::mem::take(is_stale) {
                canvas.write_rows(fearless_simd::Level::new(), rows);
            }
        });
        &self.picture
    }

    pub fn into_picture(mut self) -> Picture {
        self.picture();
        self.picture
    }
}
