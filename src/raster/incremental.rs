//! Painting the frames of a growing design, each on top of the one before.

use super::bands::Bands;
use super::canvas::Canvas;
use super::painter::BandPainter;
use super::picture::Picture;
use crate::base::error::Failure;
use crate::base::threads::prelude::*;

/// A picture whose canvases are kept, so that each frame of a growing design paints only its new
/// shapes.
pub struct IncrementalPainter {
    bands: Vec<Canvas>,
    picture: Picture,
}

impl IncrementalPainter {
    /// Bytes for each byte of the picture.
    pub const MEMORY_FACTOR: usize = 5;

    /// Starts with the shapes of this painter's view.
    pub fn new(painter: &BandPainter) -> Result<Self, Failure> {
        let bands = (0..painter.size().1 as usize)
            .step_by(painter.band_rows())
            .map(|_| painter.canvas())
            .collect();
        let mut incremental = Self { bands, picture: Picture::blank(painter) };
        incremental.paint(painter, true)?;
        Ok(incremental)
    }

    /// Adds the shapes of a view that is framed as the first was.
    pub fn add(&mut self, painter: &BandPainter) -> Result<(), Failure> {
        self.paint(painter, false)
    }

    pub fn picture(&self) -> &Picture {
        &self.picture
    }

    fn paint(&mut self, painter: &BandPainter, is_first: bool) -> Result<(), Failure> {
        let bands = self
            .picture
            .bytes_mut()
            .par_chunks_mut(painter.band_rows() * painter.row_bytes())
            .zip(&mut self.bands)
            .enumerate();
        bands
            .filter(|&(band, _)| is_first || painter.has_shapes_in(band))
            .try_for_each(|(band, (rows, canvas))| painter.paint_onto(band, canvas, rows))
    }
}
