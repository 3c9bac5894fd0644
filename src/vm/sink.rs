//! Where a running rule sends what it makes.

use super::record::Call;
use crate::base::error::Failure;
use crate::model::adjustment::State;
use crate::model::geometry::{Affine, Rect};
use crate::model::primitive::Primitive;
use crate::program::ShapeId;
use crate::scene::{Bounds, Figure, Finished, ShapeIndex, Style};

/// Why a shape goes no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    TooSmall,
    /// It lies outside `CF::Size` or a close-up.
    Outside,
    /// It dies before it is born.
    NeverAlive,
}

/// What a machine tells a sink that traces it.
#[derive(Clone, Copy, Debug)]
pub enum Note {
    /// The instruction at this place runs.
    Instruction(usize),
    /// A shape is called, and goes no further.
    CallLost(ShapeId, Loss),
    /// A rule has called this path.
    PathBegins(ShapeId),
    PathEnds,
    /// A primitive is being finished, with this matrix.
    Primitive(Primitive, Affine),
    /// A path is being finished, with this box.
    Path(Rect),
    /// The primitive or the path that is being finished is dropped.
    Dropped(Loss),
}

/// A primitive, or one command of a path, that is about to be stored.
pub struct Candidate<'a> {
    pub shape: &'a mut Finished,
    pub figure: Option<(Figure<'a>, Style)>,
    /// The box of the whole shape.
    pub bounds: Rect,
    pub state: &'a State,
}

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

    /// Whether it traces. Only then does it get notes and candidates, so others pay nothing for them.
    #[inline(always)]
    fn traces(&self) -> bool {
        false
    }
    /// Takes in what the machine does.
    #[inline(always)]
    fn note(&mut self, _note: Note) {}
    /// Looks at a shape, may change its colour, and says whether to store it.
    fn review(&mut self, _candidate: Candidate) -> Result<bool, Failure> {
        Ok(true)
    }

    /// Called after each `work` instructions or so, with the bytes that the machine holds.
    fn checkpoint(&mut self, work: u64, memory: usize) -> Result<(), Failure>;
}
