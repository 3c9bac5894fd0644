//! The shapes that show in a picture, one after another, whether they are in memory or on disk.

use super::batches::Batches;
use super::packed::Finished;
use super::spill::Rank;
use super::store::ShapeIndex;
use super::view::View;
use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;

/// The visible shapes of a view, in painting order.
pub struct PaintingOrder<'a> {
    view: View<'a>,
    /// Empty if the shapes are on disk.
    shapes: Vec<ShapeIndex>,
    /// What is left for reading them from there.
    budget: Budget,
    /// The bytes that it holds, or may while it is read.
    memory: usize,
}

fn is_visible(view: &View, shape: &Finished, pacer: &mut Pacer) -> Result<bool, Failure> {
    Ok(view.is_large_enough(shape)
        && view.offsets_of(shape, view.drawn_reach(shape, pacer)?)?.next().is_some())
}

impl<'a> PaintingOrder<'a> {
    pub fn new(view: &View<'a>, budget: &Budget) -> Result<Self, Failure> {
        budget.check_memory(view.shapes.len() * view.scene.sorting_bytes_per_shape())?;
        let mut pacer = budget.pacer();
        let mut shapes = Vec::with_capacity(view.shapes.len());
        for (shape, &index) in view.scene.shapes.visit(view.shapes).zip(view.shapes) {
            if is_visible(view, &shape, &mut pacer)? {
                shapes.push(index);
            }
        }
        view.scene.sort_by_z(&mut shapes);
        let memory =
            view.scene.spilled().map_or(size_of_val(&shapes[..]), |_| budget.free_memory() / 2);
        Ok(Self { view: *view, shapes, budget: budget.clone(), memory })
    }

    /// The bytes that it holds, or may while it is read.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// Calls `take` with each shape, and with a view in which to look up its figure.
    pub fn for_each(
        &self,
        take: &mut dyn FnMut(&View, &Finished) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut take_all = |view: &View, shapes: &[ShapeIndex]| {
            view.scene.shapes.visit(shapes).try_for_each(|shape| take(view, &shape))
        };
        match Batches::of(&self.view, &self.budget) {
            Some(batches) => batches.read(self.view.picture(), &mut is_visible, &mut |batch, _| {
                take_all(batch, batch.shapes)
            }),
            None => take_all(&self.view, &self.shapes),
        }
    }

    /// A view of the first so many shapes, of which there is at least one.
    pub fn first(&self, count: usize) -> Result<View<'_>, Failure> {
        let Some(batches) = Batches::of(&self.view, &self.budget) else {
            return Ok(View { shapes: &self.shapes[..count], ..self.view });
        };
        let mut last = Rank::LAST;
        let mut left = count;
        batches.read(self.view.picture(), &mut is_visible, &mut |_, ranks| {
            last = ranks[..left.min(ranks.len())].last().copied().unwrap_or(last);
            left = left.saturating_sub(ranks.len());
            Ok(())
        })?;
        Ok(View { last, ..self.view })
    }
}
