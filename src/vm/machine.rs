//! The state of the machine that runs rules, and its calls of functions and paths.
//!
//! Calls use stacks on the heap, so no design can overflow the native one.

use std::sync::Arc;

use super::Request;
use super::bound::BoundShapes;
use super::finish::Finisher;
use super::path::Paths;
use super::record::{RecordLayout, copy_words};
use super::sink::Sink;
use crate::base::error::Failure;
use crate::base::limits;
use crate::model::adjustment::{Adjustment, State};
use crate::model::color::Depth;
use crate::model::geometry::{Affine, Point};
use crate::model::symmetry::{Lattice, Matrices};
use crate::program::{Body, Pc, Program, Reg, RoutineId, ShapeId};
use crate::random::{Place, Stream};
use crate::scene::{Extras, Ration, Writer};

/// Instructions between two looks at the limits: about a tenth of a millisecond.
const FUEL: i64 = 1 << 16;
/// What taking a shape from the queue costs, in instructions.
const SHAPE_COST: u32 = 12;

/// The current state, and what goes on the stack with it.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    pub state: State,
    pub place: Place,
    /// Whether the matrix is one that transforms the points of path operations.
    pub is_outline: bool,
}

/// What happens when a routine returns.
#[derive(Clone, Copy, Debug)]
pub enum OnReturn {
    /// A function's results go to the registers from this one on.
    Results(Reg),
    /// A rule called this path, which is now complete.
    FinishPath,
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub struct CallFrame {
    pub back: usize,
    pub routine: RoutineId,
    pub on_return: OnReturn,
}

/// The registers are apart from the rest, so that the run loop can hold them in a borrow of its own.
pub struct Machine<'a> {
    pub registers: Box<[f64]>,
    pub core: Core<'a>,
}

pub struct Core<'a> {
    pub program: &'a Program,
    pub ration: &'a Ration,
    pub bound: &'a BoundShapes,
    pub record_layout: RecordLayout,
    pub stream: Stream,
    pub current: Context,
    pub child: State,
    pub contexts: Vec<Context>,
    pub drafts: Vec<Adjustment>,
    pub matrices: Vec<Matrices>,
    pub lattice: Option<Lattice>,
    frames: Vec<CallFrame>,
    /// How many calls of each routine are open, and the registers of all but the innermost.
    open_calls: Vec<u32>,
    saved: Vec<f64>,
    /// Arguments and results on their way.
    pub words: Vec<f64>,
    pub paths: Paths,
    pub finisher: Finisher,
    pub writer: Writer<'a>,
    fuel: i64,
    /// The shape being expanded, and how often each was that when the fuel ran out.
    pub shape: Option<ShapeId>,
    pub samples: Vec<u64>,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, request: &Request, ration: &'a Ration, bound: &'a BoundShapes) -> Self {
        let features = program.features;
        let extras = Extras {
            z: features.z,
            life: request.is_animated && (features.time || features.frames),
            deep_color: program.settings.format.depth == Depth::Sixteen,
        };
        let mut stream = Stream::new(&request.chance, request.generator);
        stream.step();
        let mut registers: Box<[f64]> = program.registers[..].into();
        (registers[Reg::FRAME_TIME.index()], registers[Reg::FRAME.index()]) =
            request.moment.unwrap_or((program.settings.frame_time, program.settings.frame));
        Self {
            registers,
            core: Core::new(
                program,
                ration,
                bound,
                stream,
                Finisher::new(program, request),
                Writer::new(ration, extras),
            ),
        }
    }

    /// Another machine in the state that the settings left.
    pub fn fork(&self) -> Self {
        let Core { program, ration, bound, stream, finisher, writer, lattice, .. } = &self.core;
        let core = Core {
            lattice: *lattice,
            ..Core::new(program, ration, bound, stream.clone(), finisher.clone(), writer.fork())
        };
        Self { registers: self.registers.clone(), core }
    }

    pub fn set_symmetry(&mut self) {
        self.core.finisher.symmetry = Arc::from(self.core.matrices.pop().unwrap_or_default().as_slice());
    }

    pub fn run_start(&mut self, start: Pc, offset: Point, sink: &mut impl Sink) -> Result<(), Failure> {
        self.core.current.state = State { matrix: Affine::translate(offset), ..State::START };
        self.run(start, sink)
    }

    /// Takes in a queued shape and picks its rule. Gives that rule's entry, and the record's length.
    #[inline(always)]
    pub fn load(&mut self, record: &[f64]) -> (Pc, usize) {
        let core = &mut self.core;
        let (id, seed, args) = core.record_layout.read(record, &mut core.current.state);
        let shape = &core.program.shapes[id.index()];
        let params = shape.params.len();
        copy_words(args, &mut self.registers[shape.params.clone()]);
        let rules = if let Body::Rules(rules) = &shape.body { &rules[..] } else { &[] };
        let drawn = core.stream.begin_shape(seed, rules.len() > 1);
        let rule = rules[if rules.len() > 1 {
            rules.partition_point(|rule| rule.threshold < drawn).min(rules.len() - 1)
        } else {
            0
        }];
        (core.current.place, core.shape) = (Place(seed), Some(id));
        core.fuel -= i64::from(rule.length + SHAPE_COST);
        (rule.entry, record.len() - args.len() + params)
    }

    /// Clears what a failed run left.
    pub fn recover(&mut self) {
        let core = &mut self.core;
        core.current.is_outline = false;
        (core.contexts, core.drafts, core.matrices, core.frames, core.saved, core.paths) = Default::default();
        core.open_calls.fill(0);
    }
}

impl<'a> Core<'a> {
    fn new(
        program: &'a Program,
        ration: &'a Ration,
        bound: &'a BoundShapes,
        stream: Stream,
        finisher: Finisher,
        writer: Writer<'a>,
    ) -> Self {
        Self {
            program,
            ration,
            bound,
            record_layout: RecordLayout::new(program.features),
            stream,
            current: Context { state: State::START, place: Place::default(), is_outline: false },
            child: State::START,
            contexts: Vec::new(),
            drafts: Vec::new(),
            matrices: Vec::new(),
            lattice: None,
            frames: Vec::new(),
            open_calls: vec![0; program.routines.len()],
            saved: Vec::new(),
            words: Vec::new(),
            paths: Paths::default(),
            finisher,
            writer,
            fuel: FUEL,
            shape: None,
            samples: vec![0; program.shapes.len()],
        }
    }

    /// Counts work, and now and then lets the sink look at the limits.
    #[inline(always)]
    pub fn burn(&mut self, work: usize, sink: &mut impl Sink) -> Result<(), Failure> {
        self.fuel -= work as i64;
        if self.fuel < 0 { self.refuel(sink) } else { Ok(()) }
    }

    #[cold]
    fn refuel(&mut self, sink: &mut impl Sink) -> Result<(), Failure> {
        let work = (FUEL - std::mem::replace(&mut self.fuel, FUEL)) as u64;
        if let Some(shape) = self.shape {
            self.samples[shape.index()] += work;
        }
        let stacks = self.saved.capacity() * size_of::<f64>()
            + self.contexts.capacity() * size_of::<Context>()
            + self.drafts.capacity() * size_of::<Adjustment>();
        let matrices: usize = self.matrices.len()
            * self.matrices.last().map_or(0, |list| size_of::<Matrices>() + size_of_val(list.as_slice()));
        sink.pause(work, stacks + matrices + self.paths.memory())
    }

    #[inline(always)]
    pub fn push(&mut self) {
        self.contexts.push(self.current);
    }

    #[inline(always)]
    pub fn pop(&mut self) {
        if let Some(outer) = self.contexts.pop() {
            self.current = outer;
        }
    }

    /// Calls a routine with the arguments in `words`, and gives its entry.
    #[inline(always)]
    pub fn enter(&mut self, frame: CallFrame, registers: &mut [f64], sink: &mut impl Sink) -> Result<usize, Failure> {
        let routine = &self.program.routines[frame.routine.index()];
        if self.frames.len() >= limits::CALL_DEPTH {
            let failure = Failure::render(format!(
                "functions or subpaths call one another more than {} deep",
                limits::CALL_DEPTH
            ));
            return Err(failure.hint("a recursion needs a case in which it stops"));
        }
        let open = &mut self.open_calls[frame.routine.index()];
        if *open > 0 {
            self.saved.extend_from_slice(&registers[routine.params.clone()]);
            self.saved.extend_from_slice(&registers[routine.locals.clone()]);
        }
        *open += 1;
        self.frames.push(frame);
        copy_words(&self.words, &mut registers[routine.params.clone()]);
        self.burn(routine.length as usize + routine.params.len() + 2, sink)?;
        Ok(routine.entry.index())
    }

    /// Leaves the innermost routine, and gives back the registers of the call of it around that.
    #[inline(always)]
    pub fn leave(&mut self, registers: &mut [f64]) -> Option<CallFrame> {
        let frame = self.frames.pop()?;
        let (routine, open) =
            (&self.program.routines[frame.routine.index()], &mut self.open_calls[frame.routine.index()]);
        *open -= 1;
        if *open > 0 {
            for range in [&routine.locals, &routine.params] {
                let start = self.saved.len() - range.len();
                registers[range.clone()].copy_from_slice(&self.saved[start..]);
                self.saved.truncate(start);
            }
        }
        Some(frame)
    }
}
