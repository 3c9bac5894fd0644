//! The machine's state apart from its registers, and the counting of its work.

use super::bound::BoundShapes;
use super::calls::{CallFrame, CallStack};
use super::finisher::Finisher;
use super::path_state::PathState;
use super::record::copy_words;
use super::sink::Sink;
use crate::base::error::{ErrorKind, Failure};
use crate::base::memory::MemoryCounter;
use crate::base::tuning::{FUEL, LARGE_FIGURE};
use crate::model::adjustment::{Adjustment, State};
use crate::model::symmetry::Matrices;
use crate::program::{Features, Pc, Program, ShapeId, internal_error};
use crate::random::{Place, Stream};
use crate::scene::{ChunkIds, Writer};

/// The failure for a state that no verified program can reach.
#[cold]
#[track_caller]
pub fn broken(what: &str) -> Failure {
    Failure::new(ErrorKind::Render, internal_error(None, what))
}

/// What all the machines of one expansion share.
#[derive(Debug, Default)]
pub struct Shared {
    /// The bytes held by the store, the queued records and the bound shapes.
    pub memory: MemoryCounter,
    pub(super) chunk_ids: ChunkIds,
    pub(super) bound: BoundShapes,
}

impl Shared {
    /// The bytes of shapes and figures that were ever stored.
    pub fn stored_bytes(&self) -> usize {
        self.chunk_ids.stored.bytes()
    }

    /// The table that gives shape values their meaning.
    pub fn into_bound_shapes(self) -> BoundShapes {
        self.bound
    }
}

/// The state in which statements run. Loops, transforms and paths save it and restore it.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub state: State,
    /// Where in the derivation this is, which is what a seed's random numbers depend on.
    pub place: Place,
    /// Whether the matrix is one that transforms the points of path operations.
    pub is_outline: bool,
}

/// What nested constructs have set aside, innermost last.
#[derive(Debug, Default)]
pub struct Stacks {
    /// The contexts around the current one.
    pub contexts: Vec<Context>,
    /// Adjustment values that are being put together.
    pub drafts: Vec<Adjustment>,
    /// The matrices of each open `transform`.
    pub matrices: Vec<Matrices>,
}

impl Stacks {
    /// The adjustment value that is being put together.
    #[inline]
    pub fn draft(&mut self) -> Result<&mut Adjustment, Failure> {
        self.drafts.last_mut().ok_or_else(|| broken("no adjustment is being put together"))
    }

    /// The matrices of the innermost `transform`.
    #[inline]
    pub fn matrix_list(&mut self) -> Result<&mut Matrices, Failure> {
        self.matrices.last_mut().ok_or_else(|| broken("no list of matrices is open"))
    }

    /// Whether nothing is set aside, as between two rules.
    pub fn is_empty(&self) -> bool {
        self.contexts.is_empty() && self.drafts.is_empty() && self.matrices.is_empty()
    }

    /// Bytes held, taking each list of matrices to be as long as the last.
    fn memory(&self) -> usize {
        let list_bytes = self
            .matrices
            .last()
            .map_or(0, |list| size_of::<Matrices>() + size_of_val(list.as_slice()));
        self.contexts.capacity() * size_of::<Context>()
            + self.drafts.capacity() * size_of::<Adjustment>()
            + self.matrices.len() * list_bytes
    }
}

/// Counts instructions down to the next look at the limits. Each time it runs out, the work is put
/// down to the running shape, which makes it a sampling profiler too.
pub struct Fuel {
    /// The work left until the next look.
    pub left: i64,
    /// The shape being expanded.
    pub shape: Option<ShapeId>,
    /// For each shape, the work that was counted while it was being expanded.
    pub samples: Vec<u64>,
}

/// Everything that an instruction can read or change, but the registers.
pub struct Core<'a> {
    pub program: &'a Program,
    /// A copy of the program's features, which saves the hot paths a pointer to follow.
    pub features: Features,
    pub shared: &'a Shared,
    /// The source of random numbers.
    pub stream: Stream,
    pub current: Context,
    /// The state of the shape that is being called: the current one, with the call's adjustment
    /// applied.
    pub child: State,
    pub stacks: Stacks,
    pub calls: CallStack,
    /// Arguments and results on their way to or from registers.
    pub words: Vec<f64>,
    pub paths: PathState,
    pub finisher: Finisher,
    /// This machine's share of the store of finished shapes.
    pub writer: Writer<'a>,
    /// Where the run loop goes on, if it has returned only to be called again.
    pub paused_at: Option<Pc>,
    pub fuel: Fuel,
}

impl<'a> Core<'a> {
    /// A machine in the start state, with nothing on its stacks.
    pub fn new(
        program: &'a Program,
        shared: &'a Shared,
        stream: Stream,
        finisher: Finisher,
        writer: Writer<'a>,
    ) -> Self {
        Self {
            program,
            features: program.features,
            shared,
            stream,
            current: Context { state: State::START, place: Place::default(), is_outline: false },
            child: State::START,
            stacks: Stacks::default(),
            calls: CallStack::new(program),
            words: Vec::new(),
            paths: PathState::default(),
            finisher,
            writer,
            paused_at: None,
            fuel: Fuel { left: FUEL, shape: None, samples: vec![0; program.shapes.len()] },
        }
    }

    /// Counts work, and now and then lets the sink look at the limits.
    #[inline]
    pub fn charge(&mut self, work: usize, sink: &mut impl Sink) -> Result<(), Failure> {
        self.fuel.left -= work as i64;
        if self.fuel.left < 0 { self.checkpoint(0, sink) } else { Ok(()) }
    }

    /// Checks the limits before work on a figure takes so many bytes for each of its points.
    #[inline]
    pub fn reserve(
        &mut self,
        points: usize,
        bytes_each: usize,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        if points < LARGE_FIGURE {
            Ok(())
        } else {
            self.checkpoint(points.saturating_mul(bytes_each), sink)
        }
    }

    /// Refills the fuel, and reports the work done and the memory held or about to be taken.
    #[cold]
    fn checkpoint(&mut self, wanted: usize, sink: &mut impl Sink) -> Result<(), Failure> {
        let work = (FUEL - std::mem::replace(&mut self.fuel.left, FUEL)) as u64;
        if let Some(shape) = self.fuel.shape {
            self.fuel.samples[shape.index()] += work;
        }
        let held = self.calls.memory() + self.stacks.memory() + self.paths.memory();
        sink.checkpoint(work, held.saturating_add(wanted))
    }

    /// Saves the current context.
    #[inline]
    pub fn push(&mut self) {
        self.stacks.contexts.push(self.current);
    }

    /// Restores the context that was saved last.
    #[inline]
    pub fn pop(&mut self) -> Result<(), Failure> {
        self.current = self.stacks.contexts.pop().ok_or_else(|| broken("no context is saved"))?;
        Ok(())
    }

    /// Calls a routine with the arguments in `words`, and gives its first instruction.
    #[inline(always)]
    pub fn enter(
        &mut self,
        frame: CallFrame,
        registers: &mut [f64],
        sink: &mut impl Sink,
    ) -> Result<usize, Failure> {
        let routine = &self.program.routines[frame.routine.index()];
        self.calls.push(frame, self.program, registers)?;
        copy_words(&self.words, &mut registers[routine.params.clone()]);
        self.charge(routine.length as usize + routine.params.len() + 2, sink)?;
        Ok(routine.entry.index())
    }
}
