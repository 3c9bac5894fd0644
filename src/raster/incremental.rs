//! Painting a picture a few shapes at a time, each on top of those before.

use super::bands::Bands;
use super::canvas::Canvas;
use super::painter::BandPainter;
use super::picture::Picture;
use crate::base::error::Failure;
use crate::base::threads::prelude::*;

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
        let bands = self.bands.par_iter_mut().zip(&mut self.are_stale).with_max_len(1).enumerate();
        bands.filter(|&(band, _)| painter.has_shapes_in(band)).try_for_each(
            |(band, (canvas, is_stale))| {
                *is_stale = true;
                painter.paint_onto(band, canvas)
            },
        )
    }

    /// The picture of all shapes so far.
    pub fn picture(&mut self) -> &Picture {
        let band_bytes = self.picture.band_rows() * self.picture.row_bytes();
        let rows = self.picture.bytes_mut().par_chunks_mut(band_bytes);
        rows.zip(&self.bands).zip(&mut self.are_stale).for_each(|((rows, canvas), is_stale)| {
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
