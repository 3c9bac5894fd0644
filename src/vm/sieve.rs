//! Which shapes can show in a close-up.

use crate::model::geometry::{Affine, Rect};
use crate::model::symmetry::Lattice;
use crate::program::ShapeId;
use crate::reach::Reach;
use crate::scene::Copies;

/// The part of the world that a close-up shows, and how far from it a shape can still matter.
#[derive(Debug)]
pub struct Sieve {
    pub window: Rect,
    /// The lattice on which a tile or a frieze repeats each shape.
    pub lattice: Option<Lattice>,
    /// Without it, every shape with rules is expanded.
    pub reach: Option<Reach>,
}

impl Sieve {
    /// Whether a box meets the window, or one of its copies does.
    #[inline(never)]
    pub fn meets(&self, bounds: Rect) -> bool {
        let Some(Lattice { u, v }) = self.lattice else { return self.window.meets(&bounds) };
        // A box with too many copies to count is everywhere.
        let offsets = Copies { u, v }.offsets(bounds, self.window);
        offsets.map_or(true, |mut offsets| offsets.next().is_some())
    }

    /// Whether anything that a shape leads to can show, in any of its symmetric copies.
    #[inline(never)]
    pub fn passes(&self, shape: ShapeId, matrix: Affine, symmetry: &[Affine]) -> bool {
        let Some(reach) = &self.reach else { return true };
        let shows = |matrix| reach.bounds(shape, &matrix).is_none_or(|bounds| self.meets(bounds));
        match symmetry {
            [] => shows(matrix),
            _ => symmetry.iter().any(|&copy| shows(copy * matrix)),
        }
    }
}
