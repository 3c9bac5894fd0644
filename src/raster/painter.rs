//! The exact painter, which paints each band when it is asked for.

use fearless_simd::Level;

use super::bands::{Bands, STRIP};
use super::bins::{Bins, bands_of};
use super::canvas::{Canvas, Lane};
use super::coverage::MAX_STRIPS;
use super::paint::{PaintBuffers, paint_band};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::per_thread::PerThread;
use crate::base::threads;
use crate::base::tuning::{BAND_BYTES, LEAST_BANDS};
use crate::model::color::PixelFormat;
use crate::model::geometry::{Rect, point};
use crate::scene::{Batches, View};

/// A view whose shapes are sorted into bands. Its memory follows the shapes, and not the pixels.
pub struct BandPainter<'a> {
    view: View<'a>,
    bins: Bins,
    strips_per_band: usize,
    level: Level,
    /// What is left for each thread's work on one shape.
    thread_budget: Budget,
    /// The bytes of its bins and of all threads' buffers.
    memory: usize,
    spare: PerThread<(Option<Canvas>, PaintBuffers)>,
}

impl<'a> BandPainter<'a> {
    /// The budget must have the scene's own memory set aside already.
    pub fn new(view: View<'a>, budget: &Budget) -> Result<Self, Failure> {
        let strip_bytes =
            view.frame.width as usize * view.scene.format.channels as usize * size_of::<Lane>();
        let strips = (view.frame.height as usize).div_ceil(STRIP);
        let fitting =
            (BAND_BYTES / strip_bytes).min(view.frame.height as usize / STRIP / LEAST_BANDS);
        let strips_per_band = 1 << fitting.clamp(1, MAX_STRIPS).ilog2();
        let bins = Bins::new(&view, strips_per_band * STRIP, budget)?;

        // Each thread has a canvas, as much again for coverage, and the list of one band's shapes.
        let threads = threads::count().min(strips.div_ceil(strips_per_band));
        let thread_bytes = 2 * strips_per_band * strip_bytes
            + bins.longest_list() * view.scene.sorting_bytes_per_shape();
        let thread_budget = budget.holding(bins.memory()).shared(threads);
        thread_budget.check_memory(thread_bytes)?;
        let thread_budget = thread_budget.holding(thread_bytes);
        Ok(Self {
            view,
            memory: bins.memory() + threads * thread_bytes,
            bins,
            strips_per_band,
            level: Level::new(),
            thread_budget,
            spare: PerThread::default(),
        })
    }

    /// The bytes that it holds while it paints, without those for a large path.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// The same painter with other SIMD instructions, which give the same pixels.
    pub fn at_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// An empty canvas for one band.
    pub(super) fn canvas(&self) -> Canvas {
        let scene = self.view.scene;
        Canvas::new(
            self.view.frame.width as usize,
            self.strips_per_band,
            scene.format,
            scene.background,
        )
    }

    /// Whether any shape may reach into a band.
    pub(super) fn has_shapes_in(&self, band: usize) -> bool {
        self.bins.has_shapes(band) || self.view.scene.spilled().is_some()
    }

    /// Paints a band's shapes over what the canvas holds.
    pub(super) fn paint_onto(&self, band: usize, canvas: &mut Canvas) -> Result<(), Failure> {
        self.spare.with(Default::default, |(_, buffers)| self.paint(band, canvas, buffers))
    }

    fn paint(
        &self,
        band: usize,
        canvas: &mut Canvas,
        buffers: &mut PaintBuffers,
    ) -> Result<(), Failure> {
        let top = band * self.band_rows();
        let height = self.band_rows().min(self.view.frame.height as usize - top);
        // The view is framed so that the band is the whole picture.
        let corner = point(0.0, top as f64);
        let frame = self.view.frame.reframed(corner, self.view.frame.width, height as u32);
        let budget = &self.thread_budget;
        if let Some(batches) = Batches::of(&self.view, budget) {
            batches.read(
                Rect { min: corner, max: corner + frame.size() },
                &mut |batch, shape, pacer| {
                    Ok(bands_of(batch, shape, self.band_rows(), pacer)?.contains(&(band as u16)))
                },
                &mut |batch, _| {
                    let view = View::new(batch.scene, batch.shapes, frame);
                    paint_band(
                        view,
                        self.level,
                        canvas,
                        buffers,
                        &budget.holding(batch.scene.memory()),
                    )
                },
            )?;
        } else {
            let mut shapes = std::mem::take(&mut buffers.order);
            self.bins.list(band, self.view.shapes, &mut shapes);
            self.view.scene.sort_by_z(&mut shapes);
            paint_band(
                View::new(self.view.scene, &shapes, frame),
                self.level,
                canvas,
                buffers,
                budget,
            )?;
            buffers.order = shapes;
        }
        Ok(())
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
        self.spare.with(Default::default, |(canvas, buffers)| {
            let canvas = canvas.get_or_insert_with(|| self.canvas());
            canvas.clear();
            self.paint(band, canvas, buffers)?;
            canvas.write_rows(self.level, rows);
            Ok(())
        })
    }
}
