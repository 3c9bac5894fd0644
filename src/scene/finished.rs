//! What expanding a design leaves.

use super::framing::Bounds;
use super::packed::Finished;
use super::spill::{Spill, sort_key};
use super::store::{ShapeIndex, Shapes};
use crate::base::files::HAS_DISK;
use crate::model::color::{PixelFormat, Rgba};

/// What a shape takes in the store, at least.
pub const LEAST_SHAPE_BYTES: usize = 32;

/// The finished shapes of a design, with all that painting them needs.
#[derive(Debug)]
pub struct Scene {
    pub shapes: Shapes,
    /// The shapes to paint, in finishing order. The store also holds some that were never
    /// committed.
    pub order: Vec<ShapeIndex>,
    /// The shapes to paint, if they did not fit in memory. Then the two above are empty.
    pub spill: Option<Spill>,
    /// Shapes finished, counting those too small to paint, and each path once.
    pub finished: u64,
    pub bounds: Bounds,
    pub background: Rgba,
    pub format: PixelFormat,
    /// The span of `CF::Time`, if the design sets it.
    pub time: Option<(f64, f64)>,
    /// The birth and death of the start shape.
    pub start_life: (f64, f64),
}

impl Scene {
    /// Its shapes, if they are on disk.
    #[inline]
    pub fn spilled(&self) -> Option<&Spill> {
        self.spill.as_ref().filter(|_| HAS_DISK)
    }

    /// The same scene with only these shapes, in no order.
    pub(super) fn with_shapes(&self, shapes: Shapes) -> Self {
        Self { shapes, order: Vec::new(), spill: None, ..*self }
    }

    /// Sorts shapes that are in finishing order into painting order.
    pub fn sort_by_z(&self, shapes: &mut [ShapeIndex]) {
        if !self.shapes.extras().z {
            return;
        }
        let mut keyed: Vec<(u64, ShapeIndex)> =
            shapes.iter().map(|&shape| (sort_key(self.shapes.z(shape)), shape)).collect();
        keyed.sort_by_key(|&(key, _)| key);
        shapes.iter_mut().zip(keyed).for_each(|(shape, (_, sorted))| *shape = sorted);
    }

    /// The bytes that a list of shapes takes for each of them, while it is sorted into painting
    /// order.
    pub fn sorting_bytes_per_shape(&self) -> usize {
        size_of::<ShapeIndex>()
            + if self.shapes.extras().z { 2 * size_of::<(u64, ShapeIndex)>() } else { 0 }
    }

    /// The most bytes by which it can be larger than the same scene from one thread alone, which
    /// keeps at least the shapes that are large enough at the end.
    pub fn most_surplus(&self) -> usize {
        let is_kept = |shape: &Finished| !self.bounds.is_too_small(shape.box_area);
        let kept = self.shapes.visit(&self.order).filter(is_kept).count();
        self.memory().saturating_sub(kept * (LEAST_SHAPE_BYTES + size_of::<ShapeIndex>()))
    }

    /// Bytes held.
    pub fn memory(&self) -> usize {
        self.shapes.memory()
            + size_of_val(&self.order[..])
            + self.spilled().map_or(0, Spill::memory)
    }
}
