//! Where a running rule sends what it makes.

use super::record::Call;
use crate::base::error::Failure;
use crate::model::geometry::Rect;
use crate::scene::{Bounds, ShapeIndex};

/// Either the committer itself, or a recording that the committer plays back in its turn.
pub trait Sink {
    /// The bounds of what is drawn. A recording may give an earlier state of them.
    fn bounds(&self) -> &Bounds;
    /// Takes in an enlarged box that reaches outside [`Sink::bounds`].
    fn grow(&mut self, enlarged: Rect);
    /// Queues a shape with rules that is large enough by [`Sink::bounds`].
    fn queue(&mut self, area: f64, call: &Call) -> Result<(), Failure>;
    /// Counts a finished shape, whether or not it is kept.
    fn count(&mut self);
    /// Takes in a stored shape, or one command of a path, that is to be painted.
    fn keep(&mut self, shape: ShapeIndex);
    /// Whether a rule should stop at the end of a loop's pass, to be resumed later.
    #[inline]
    fn needs_pause(&self) -> bool {
        false
    }

    /// Called after each `work` instructions or so, with the bytes that the machine holds.
    fn checkpoint(&mut self, work: u64, memory: usize) -> Result<(), Failure>;
}
