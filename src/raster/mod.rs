//! Paints a [`View`] in bands, each on its own, with exact area coverage.
//!
//! Pixels are kept in *strips* of 16 rows, one column after another, so that a vector holds one
//! channel of one column. Coverage then runs from left to right with no work across lanes. Only
//! IEEE-exact operations are used, so every SIMD level gives the same pixels.

// Iterators over arrays of vectors can leave the vectors on the stack, which made blending three times slower.
#![allow(clippy::needless_range_loop)]

mod bins;
mod blend;
mod canvas;
mod coverage;
mod flatten;
mod general;
mod outline;
mod paint;
mod picture;
mod repeat;
mod small;

use fearless_simd::Level;
use rayon::prelude::*;

pub use picture::Picture;
use repeat::Repeated;

use crate::base::error::Failure;
use crate::base::monitor::Budget;
use crate::base::per_thread::PerThread;
use crate::model::color::PixelFormat;
use crate::scene::{Repeats, View};
use bins::Bins;
use canvas::{Canvas, Lane};
use paint::PaintBuffers;

/// Rows in a strip, and lanes in a vector.
const STRIP: usize = 16;

/// A picture that is handed over in bands of rows, in any order and from any thread.
pub trait Bands: Sync {
    /// Width and height.
    fn size(&self) -> (u32, u32);
    fn format(&self) -> PixelFormat;
    /// Rows in each band but the last. It never depends on the number of threads.
    fn band_rows(&self) -> usize;
    /// Writes the rows of one band, which fill `rows` exactly.
    fn write_band(&self, band: usize, rows: &mut [u8]) -> Result<(), Failure>;

    fn row_bytes(&self) -> usize {
        self.size().0 as usize * self.format().bytes()
    }

    /// Writes the bands from `first` on, as many as fill `rows`, in parallel.
    fn write_bands(&self, first: usize, rows: &mut [u8]) -> Result<(), Failure> {
        rows.par_chunks_mut(self.band_rows() * self.row_bytes())
            .with_max_len(1)
            .enumerate()
            .try_for_each(|(index, rows)| self.write_band(first + index, rows))
    }
}

/// Paints each band when it is asked for, so that memory follows the shapes and not the pixels.
pub struct BandPainter<'a> {
    view: View<'a>,
    bins: Bins,
    strips_per_band: usize,
    level: Level,
    budget: &'a Budget,
    spare: PerThread<(Canvas, PaintBuffers)>,
}

impl<'a> BandPainter<'a> {
    pub fn new(view: View<'a>, budget: &'a Budget) -> Result<Self, Failure> {
        /// A band should fit the second-level cache, and a picture have enough of them to share out.
        const BAND_BYTES: usize = 800 << 10;
        const BANDS: usize = 12;
        let strip_bytes = view.frame.width as usize * view.scene.format.channels as usize * size_of::<Lane>();
        let strips_per_band =
            (BAND_BYTES / strip_bytes).min(view.frame.height as usize / STRIP / BANDS).clamp(1, coverage::MAX_STRIPS);
        let strips_per_band = 1 << strips_per_band.ilog2();
        let canvases = rayon::current_num_threads() * 2 * strips_per_band * strip_bytes;
        let bins = Bins::new(&view, strips_per_band * STRIP, budget, view.scene.memory() + canvases)?;
        Ok(Self { view, bins, strips_per_band, level: Level::new(), budget, spare: PerThread::default() })
    }

    #[cfg(test)]
    pub fn at_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Paints the picture as one tile, to be laid out several times.
    pub fn repeated(&self, repeats: Repeats) -> Result<Repeated, Failure> {
        let background = self.with_spare(|canvas, _| canvas.background_pixel().to_vec());
        Ok(Repeated { tile: Picture::gather(self, self.budget)?, background, repeats })
    }

    fn canvas(&self) -> Canvas {
        Canvas::new(
            self.view.frame.width as usize,
            self.strips_per_band,
            self.view.scene.format,
            self.view.scene.background,
        )
    }

    fn with_spare<T>(&self, work: impl FnOnce(&mut Canvas, &mut PaintBuffers) -> T) -> T {
        self.spare.with(|| (self.canvas(), PaintBuffers::default()), |(canvas, buffers)| work(canvas, buffers))
    }
}

impl Bands for BandPainter<'_> {
    fn size(&self) -> (u32, u32) {
        (self.view.frame.width, self.view.frame.height)
    }

    fn format(&self) -> PixelFormat {
        self.view.scene.format
    }

    fn band_rows(&self) -> usize {
        self.strips_per_band * STRIP
    }

    fn write_band(&self, band: usize, rows: &mut [u8]) -> Result<(), Failure> {
        self.with_spare(|canvas, buffers| {
            canvas.clear();
            self.paint_band(band, canvas, buffers)?;
            canvas.write_rows(self.level, rows);
            Ok(())
        })
    }
}

/// A picture that stays on the easel, so that each frame of a growing design paints only its new shapes.
pub struct IncrementalPainter {
    bands: Vec<Canvas>,
    picture: Picture,
}

impl IncrementalPainter {
    /// Bytes for each byte of the picture.
    pub const MEMORY_FACTOR: usize = 5;

    /// Starts with the shapes of this painter's view.
    pub fn new(painter: &BandPainter) -> Result<Self, Failure> {
        let bands =
            (0..painter.view.frame.height as usize).step_by(painter.band_rows()).map(|_| painter.canvas()).collect();
        let mut easel = Self { bands, picture: Picture::blank(painter) };
        easel.paint(painter, true)?;
        Ok(easel)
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
        bands.filter(|&(band, _)| is_first || painter.bins.has_shapes(band)).try_for_each(|(band, (rows, canvas))| {
            painter.with_spare(|_, buffers| painter.paint_band(band, canvas, buffers))?;
            canvas.write_rows(painter.level, rows);
            Ok(())
        })
    }
}
