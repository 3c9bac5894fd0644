//! Painting a still picture while it is still being expanded.

use std::time::Duration;

use super::blank::Visibility;
use crate::base::budget::Budget;
use crate::base::clock::Stopwatch;
use crate::base::error::Failure;
use crate::base::tuning::{EARLY_PAINTING_TIME, FIRST_SLICE_SHAPES, SLICE_TIME};
use crate::expand::EarlyPainter;
use crate::raster::{BandPainter, IncrementalPainter, Picture};
use crate::scene::View;

/// The shapes that were painted before expansion ended.
#[derive(Default)]
pub struct EarlyPicture {
    /// None until there are any.
    canvas: Option<IncrementalPainter>,
    pub visibility: Visibility,
    spent: Duration,
    /// The shapes of the last slice.
    slice: usize,
}

impl EarlyPainter for EarlyPicture {
    fn memory(&self, view: &View) -> usize {
        let pixels = view.frame.width as usize * view.frame.height as usize;
        pixels * view.scene.format.bytes() * IncrementalPainter::MEMORY_FACTOR
    }

    fn paint(&mut self, view: View, budget: &Budget) -> Result<usize, Failure> {
        let mut rest = view.shapes;
        while !rest.is_empty() && self.spent < EARLY_PAINTING_TIME {
            let stopwatch = Stopwatch::start();
            self.slice = self.slice.max(FIRST_SLICE_SHAPES);
            let (shapes, later) = rest.split_at(self.slice.min(rest.len()));
            let slice = View::new(view.scene, shapes, view.frame);
            // What cannot be painted fails again at the end, if the design has not failed by then.
            let Ok(painter) = BandPainter::new(slice, budget) else { break };
            self.canvas.get_or_insert_with(|| IncrementalPainter::new(&painter)).add(&painter)?;
            self.visibility = self.visibility.including(&slice);
            self.spent += stopwatch.elapsed();
            if stopwatch.elapsed() < SLICE_TIME {
                self.slice = self.slice.max(2 * shapes.len());
            }
            rest = later;
        }
        Ok(view.shapes.len() - rest.len())
    }
}

impl EarlyPicture {
    /// Adds the remaining shapes, and gives the picture. There is none if no shape came early.
    pub fn finish(self, view: View, budget: &Budget) -> Result<Option<Picture>, Failure> {
        let budget = budget.holding(self.memory(&view));
        let Some(mut canvas) = self.canvas else { return Ok(None) };
        canvas.add(&BandPainter::new(view, &budget)?)?;
        Ok(Some(canvas.into_picture()))
    }
}
