//! The machine as the rest of the library sees it.
//!
//! Its life has three parts. It runs the global definitions, whose results the caller reads from
//! its registers. It is told the framing, and runs the background and the symmetry. Then it, and
//! any forks of it, run the start shape and queued records.

use super::calls::CallStack;
use super::core::{Core, Shared, Stacks, broken};
use super::finisher::Finisher;
use super::path_state::PathState;
use super::record::{RecordLayout, copy_words};
use super::request::{CloseUp, Detail, Request};
use super::sieve::Sieve;
use super::sink::Sink;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::base::tuning::DEQUEUE_COST;
use crate::model::adjustment::{Adjustment, State};
use crate::model::color::{Depth, Hsba};
use crate::model::geometry::{Affine, Point, Rect};
use crate::program::{Body, Instr, ListId, Pc, Program, Reg, ShapeId};
use crate::random::{Place, Stream};
use crate::reach::{Environment, Reach};
use crate::scene::{Extras, Framing, Shapes, Writer};

/// The entry for a record whose shape has no rules. It lies outside the code, so running it fails.
const NO_RULE: Pc = Pc(u32::MAX);

/// An interpreter for one program, on one thread.
pub struct Machine<'a> {
    /// The registers stand apart from the core, so that the run loop can hold them in a borrow of its own.
    registers: Box<[f64]>,
    record_layout: RecordLayout,
    core: Core<'a>,
}

/// The rule that was picked for a loaded record, ready for [`Machine::run`].
#[derive(Clone, Copy, Debug)]
pub struct LoadedRule {
    /// Where its code starts.
    pub entry: Pc,
    /// How many words the record had.
    pub record_length: usize,
}

impl<'a> Machine<'a> {
    /// A machine that has run nothing yet.
    pub fn new(program: &'a Program, request: &Request, shared: &'a Shared) -> Self {
        let features = program.features;
        let extras = Extras {
            z: features.z,
            life: request.is_animated && (features.time || features.frames),
            deep_color: program.settings.format.depth == Depth::Sixteen,
        };
        let stream = Stream::at_start(&request.chance, request.generator);
        let mut registers: Box<[f64]> = program.registers[..].into();
        let (frame_time, frame) =
            request.moment.unwrap_or((program.settings.frame_time, program.settings.frame));
        registers[Reg::FRAME_TIME.index()] = frame_time;
        registers[Reg::FRAME.index()] = frame;
        let writer = Writer::new(&shared.chunk_ids, &shared.memory, extras);
        let core = Core::new(program, shared, stream, Finisher::new(program, request), writer);
        Self { registers, record_layout: RecordLayout::new(features), core }
    }

    /// Another machine with the same global values and settings, for another thread.
    pub fn fork(&self) -> Self {
        let Core { program, shared, stream, finisher, writer, .. } = &self.core;
        let core = Core::new(program, shared, stream.clone(), finisher.clone(), writer.fork());
        Self { registers: self.registers.clone(), record_layout: self.record_layout, core }
    }

    /// Evaluates the global definitions and the settings.
    pub fn run_prelude(&mut self, sink: &mut impl Sink) -> Result<(), Failure> {
        self.run_from(self.core.program.prelude, sink)
    }

    /// The number in a register.
    pub fn number(&self, register: Reg) -> f64 {
        self.registers[register.index()]
    }

    /// The adjustment in a list of registers.
    pub fn adjustment(&self, list: ListId) -> Adjustment {
        Adjustment::from_words(|word| self.number(self.core.program.lists[list.index()][word]))
    }

    /// Takes in the framing, sets up the symmetry, and gives the background's colour.
    pub fn run_backdrop(
        &mut self,
        framing: &Framing,
        sink: &mut impl Sink,
    ) -> Result<Hsba, Failure> {
        self.core.finisher.set_framing(framing);
        self.core.current.state.color = Hsba::WHITE;
        self.run_from(self.core.program.backdrop, sink)?;
        self.core.finisher.set_symmetry(self.core.stacks.matrix_list()?.as_slice());
        self.core.stacks.matrices.pop();
        Ok(self.core.current.state.color)
    }

    /// Readies it for a close-up, after [`Machine::run_backdrop`] with this framing.
    pub fn close_in(
        &mut self,
        CloseUp { viewport, detail }: CloseUp,
        framing: &Framing,
        budget: &Budget,
    ) -> Result<(), Failure> {
        /// A shape is painted at most about a pixel beyond its box.
        const SPARE_PIXELS: f64 = 2.0;
        let (Core { program, shared, .. }, lattice) = (&self.core, framing.lattice);
        let analyse = || {
            let (registers, bound) = (&self.registers[..], shared.bound.entries());
            Reach::of(program, &Environment { registers, bound, lattice }, budget)
        };
        let reach = (detail == Detail::Sifted).then(analyse).transpose()?;
        let window = framing.frame(Rect::EMPTY).in_world(SPARE_PIXELS);
        let sieve = (detail != Detail::AsWhole).then_some(Sieve { window, lattice, reach });
        self.core.finisher.close_in(viewport.scale, sieve);
        Ok(())
    }

    /// Calls the start shape, moved by `offset`.
    pub fn run_start(
        &mut self,
        start: Pc,
        offset: Point,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        self.core.current.state = State { matrix: Affine::translate(offset), ..State::START };
        self.run_from(start, sink)
    }

    /// The birth and death of the shape that was called last.
    pub fn last_life(&self) -> (f64, f64) {
        (self.core.child.time.birth, self.core.child.time.death)
    }

    /// Takes in the record that these words start with, and picks its rule.
    #[inline(always)]
    pub fn load(&mut self, words: &[f64]) -> LoadedRule {
        let core = &mut self.core;
        invariant!(core.stacks.is_empty() && core.calls.is_empty(), "the last rule has not ended");
        let (id, seed, args) = self.record_layout.read(words, &mut core.current.state);
        let shape = &core.program.shapes[id.index()];
        copy_words(args, &mut self.registers[shape.params.clone()]);
        let (entry, length) = match &shape.body {
            Body::Rules(rules) => {
                let rule = rules.pick(core.stream.begin_shape(seed, rules.has_choice()));
                (rule.entry, rule.length)
            }
            _ => (NO_RULE, 0),
        };
        core.current.place = Place(seed);
        core.fuel.shape = Some(id);
        core.fuel.left -= i64::from(length + DEQUEUE_COST);
        LoadedRule { entry, record_length: words.len() - args.len() + shape.params.len() }
    }

    /// Runs the rule of the record that was loaded last.
    #[inline(always)]
    pub fn run(&mut self, rule: LoadedRule, sink: &mut impl Sink) -> Result<(), Failure> {
        let program = self.core.program;
        let mut next = rule.entry.index();
        let Some(&first_instr) = program.code.get(next) else {
            return Err(broken("a shape without rules was queued"));
        };
        // A rule of plain calls alone needs no run loop.
        let Instr::PlainCalls { first, count, ends_rule: true } = first_instr else {
            return self.run_from(rule.entry, sink);
        };
        let calls = &program.plain_calls[first as usize..][..count as usize];
        let outcome = self.core.make_plain_calls(calls, &self.registers, &mut next, sink);
        outcome
            .and_then(|()| self.core.charge(0, sink))
            .map_err(|failure| failure.at(program.spans[next - 1]))
    }

    /// Runs until `Stop`. A failure points at the instruction that raised it.
    #[inline]
    fn run_from(&mut self, entry: Pc, sink: &mut impl Sink) -> Result<(), Failure> {
        let mut next = entry.index();
        loop {
            let outcome = self.core.execute(&mut self.registers, &mut next, sink);
            match self.core.paused_at.take_if(|_| cfg!(target_family = "wasm")) {
                Some(paused_at) => next = paused_at.index(),
                None => {
                    return outcome
                        .map_err(|failure| failure.at(self.core.program.spans[next - 1]));
                }
            }
        }
    }

    /// Goes on with a rule that has paused for its sink, if there is one.
    pub fn resume(&mut self, sink: &mut impl Sink) -> Result<(), Failure> {
        self.core.paused_at.take().map_or(Ok(()), |next| self.run_from(next, sink))
    }

    /// The shape whose rule ran last, and its area.
    pub fn last_shape(&self) -> Option<(ShapeId, f64)> {
        self.core.fuel.shape.map(|shape| (shape, self.core.current.state.matrix.area()))
    }

    /// Clears what a failed run left, so that the machine can run another rule.
    pub fn recover(&mut self) {
        self.core.current.is_outline = false;
        self.core.stacks = Stacks::default();
        self.core.calls = CallStack::new(self.core.program);
        self.core.paths = PathState::default();
    }

    /// About how many instructions this machine has spent on a shape.
    pub fn work_on(&self, shape: ShapeId) -> u64 {
        self.core.fuel.samples[shape.index()]
    }

    /// Hands over the shapes that it has finished. It must not be inside a path.
    pub fn hand_over(&mut self, shapes: &mut Shapes) {
        self.core.paths = PathState::default();
        self.core.writer.drain_into(shapes);
    }

    /// The values of its registers.
    pub fn into_registers(self) -> Box<[f64]> {
        self.registers
    }
}
