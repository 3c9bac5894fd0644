//! Where a running rule sends what it makes.

use super::record::Call;
use crate::base::error::Failure;
use crate::model::geometry::Rect;
use crate::scene::{Bounds, ShapeIndex};

/// Either the committer itself, or a recording that the committer plays back in its turn.
pub trait Sink {
    /// The bounds, or some earlier state of them.
    fn bounds(&self) -> &Bounds;
    /// An enlarged box that reaches outside [`Sink::bounds`].
    fn grow(&mut self, enlarged: Rect);
    /// A shape with rules that is large enough by [`Sink::bounds`].
    fn queue(&mut self, area: f64, call: &Call) -> Result<(), Failure>;
    /// A shape is finished, whether or not it is kept.
    fn count(&mut self);
    /// A shape, or one command of a path, is to be painted.
    fn keep(&mut self, shape: ShapeIndex);
    /// Whether a rule should stop at the end of a loop's pass, to be resumed later.
    #[inline(always)]
    fn needs_pause(&self) -> bool {
        false
    }

    /// Called after each `work` instructions or so, with the bytes that the machine holds.
    fn checkpoint(&mut self, work: u64, memory: usize) -> Result<(), Failure>;
}
