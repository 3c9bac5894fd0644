//! Painting a still picture while it is still being expanded.

use super::blank::Visibility;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::threads;
use crate::base::tuning::{
    EARLY_PAINTING_WORK, EDGE_PAINTING_WORK, PAINTING_SAMPLE_STRIDE, POINT_PAINTING_WORK,
    SHAPE_PAINTING_WORK,
};
use crate::expand::EarlyPainter;
use crate::raster::{BandPainter, IncrementalPainter, Picture};
use crate::scene::{Finished, Form, View};

/// The shapes that were painted before expansion ended.
#[derive(Default)]
pub struct EarlyPicture {
    /// None until there are any.
    canvas: Option<IncrementalPainter>,
    pub visibility: Visibility,
    /// About how much work their painting was, in pixels filled.
    work: u64,
    /// How many shapes come before the next one that is measured for that.
    unmeasured: usize,
}

/// About how much work it is to paint a shape, in pixels filled.
fn painting_work(view: &View, shape: &Finished, budget: &Budget) -> Result<f64, Failure> {
    if !view.is_large_enough(shape) {
        return Ok(SHAPE_PAINTING_WORK);
    }
    let reach = view.drawn_reach(shape, &mut budget.pacer())?.size();
    // The copies in a tile together show all of a shape, however large it is.
    let picture = view.frame.size();
    let (width, height) = match view.copies_of(shape) {
        Some(_) => (reach.x, reach.y),
        None => (reach.x.min(picture.x), reach.y.min(picture.y)),
    };
    let unit_area = view.matrix(shape).area();
    let (points, filled) = match shape.form {
        Form::Path(id) => {
            let (figure, style) = view.scene.shapes.drawn_figure(id);
            let stroked = style.pen().map(|pen| pen.width * unit_area.sqrt() * (width + height));
            (figure.points.len(), stroked.unwrap_or(width * height))
        }
        Form::Primitive(_) => (0, width * height),
    };
    let outline = points as f64 * POINT_PAINTING_WORK + (width + height) * EDGE_PAINTING_WORK;
    Ok(SHAPE_PAINTING_WORK + outline + filled.min(width * height))
}

impl EarlyPainter for EarlyPicture {
    fn memory(&self, view: &View) -> usize {
        let pixels = view.frame.width as usize * view.frame.height as usize;
        pixels * view.scene.format.bytes() * IncrementalPainter::MEMORY_FACTOR
    }

    fn paint(&mut self, view: View, budget: &Budget) -> Result<usize, Failure> {
        let count = self.affordable(&view, budget)?;
        let slice = View::new(view.scene, &view.shapes[..count], view.frame);
        // On several threads, the expansion goes on meanwhile and takes memory too.
        let is_alone = threads::count() == 1;
        let painter = match BandPainter::new(slice, &budget.shared(if is_alone { 1 } else { 2 })) {
            Ok(painter) => painter,
            // One thread may have the room, and gets its turn when this expansion has failed.
            Err(failure) if failure.is_memory() && !is_alone => return Err(failure),
            // What cannot be painted fails again at the end, if the design has not failed by then.
            Err(_) => return Ok(0),
        };
        self.canvas.get_or_insert_with(|| IncrementalPainter::new(&painter)).add(&painter)?;
        self.visibility = self.visibility.including(&slice);
        Ok(count)
    }
}

impl EarlyPicture {
    /// Counts the work of a view's shapes, and gives how many of them are within the limit on that.
    fn affordable(&mut self, view: &View, budget: &Budget) -> Result<usize, Failure> {
        while let Some(&index) = view.shapes.get(self.unmeasured) {
            let work = painting_work(view, &view.scene.shapes.get(index), budget)?;
            self.work = self.work.saturating_add((work * PAINTING_SAMPLE_STRIDE as f64) as u64);
            if self.work > EARLY_PAINTING_WORK {
                return Ok(self.unmeasured);
            }
            self.unmeasured += PAINTING_SAMPLE_STRIDE;
        }
        self.unmeasured -= view.shapes.len();
        Ok(view.shapes.len())
    }

    /// Adds the remaining shapes, and gives the picture. There is none if no shape came early.
    pub fn finish(self, view: View, budget: &Budget) -> Result<Option<Picture>, Failure> {
        let budget = budget.holding(self.memory(&view));
        let Some(mut canvas) = self.canvas else { return Ok(None) };
        canvas.add(&BandPainter::new(view, &budget)?)?;
        Ok(Some(canvas.into_picture()))
    }
}
