//! Runs code on intervals.
//!
//! Loops are run pass by pass. Where a branch can go both ways, both are run, and their states are
//! joined where they meet: the way that is at the earliest instruction always goes next.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::interpreter::{Interpreter, radius_of};
use super::interval::{Interval, Outcomes};
use super::map::{Map, Spread, exact_numbers};
use super::state::{State, Unbounded};
use crate::base::invariant::invariant;
use crate::model::adjustment::{self, Adjustment};
use crate::model::color::{hsb_to_rgb, rgb_to_hsb};
use crate::model::primitive::Primitive;
use crate::program::{
    AdjustmentId, Binary, Body, Instr, MulAdd, Offset, Pc, PlainCallee, Reg, RoutineId, ShapeId,
    SwitchId, Target,
};
use crate::scene::Pen;

/// The steps for one call of a function.
const STEPS_PER_FUNCTION: usize = 10_000;
/// Functions and subpaths inside one another, each of which takes native stack.
const DEPTH: usize = 20;

/// Where an instruction leads.
enum Flow {
    To(usize),
    /// To each of these, which may be none.
    Fork(Vec<usize>),
    /// Out of the rule or the routine, with these results.
    End(Vec<Interval>),
}

impl Flow {
    /// To the first if a condition holds, and to the second if it fails.
    fn branch(outcomes: Outcomes, holding: usize, failing: usize) -> Self {
        match (outcomes.may_hold, outcomes.may_fail) {
            (true, true) => Self::Fork(vec![holding, failing]),
            (true, false) => Self::To(holding),
            (false, _) => Self::To(failing),
        }
    }
}

/// The state at the end of some code and its results, unless no way leads there.
type Ending = Option<(State, Vec<Interval>)>;

impl Interpreter<'_> {
    /// Runs every way from an instruction to the end of its rule or routine.
    pub fn run(&mut self, entry: Pc, state: State) -> Result<Ending, Unbounded> {
        let mut waiting = BTreeMap::from([(entry.index(), state)]);
        let mut ending: Ending = None;
        while let Some((mut at, mut state)) = waiting.pop_first() {
            let earliest = waiting.first_key_value().map_or(usize::MAX, |(&other, _)| other);
            let targets = loop {
                self.charge(1)?;
                match self.step(at, &mut state)? {
                    Flow::To(next) if next < earliest => at = next,
                    Flow::To(next) => break vec![next],
                    Flow::Fork(targets) => break targets,
                    Flow::End(results) => {
                        self.charge(state.weight())?;
                        join_endings(&mut ending, (state.clone(), results))?;
                        break Vec::new();
                    }
                }
            };
            for target in targets {
                self.charge(state.weight())?;
                match waiting.get_mut(&target) {
                    Some(other) => other.join(state.clone())?,
                    None => drop(waiting.insert(target, state.clone())),
                }
            }
        }
        Ok(ending)
    }

    /// Runs the instruction at `at`.
    fn step(&mut self, at: usize, state: &mut State) -> Result<Flow, Unbounded> {
        let (instr, next) = (self.program.code[at], at + 1);
        if let Some((to, value)) = self.compute(instr, state)? {
            write(state, to, [value]);
            return Ok(Flow::To(next));
        }
        let jump = |by: Offset| next.wrapping_add_signed(by.0 as isize);
        Ok(match instr {
            Instr::Arithmetic { first, count } => {
                self.charge(count as usize)?;
                for &MulAdd { to, a, b, c, k } in
                    &self.program.steps[first as usize..][..count as usize]
                {
                    let product = self.read(state, a).binary(Binary::Multiply, self.read(state, b));
                    let rest = self.read(state, c).binary(Binary::Multiply, Interval::of([k]));
                    write(state, to, [product.binary(Binary::Add, rest)]);
                }
                Flow::To(at + count as usize)
            }
            Instr::Jump(by) => Flow::To(jump(by)),
            Instr::JumpIfZero { value, by } => {
                Flow::branch(self.read(state, value).truth(), next, jump(by))
            }
            Instr::JumpUnlessZero { value, by } => {
                Flow::branch(self.read(state, value).truth(), jump(by), next)
            }
            Instr::Switch { value, table } => {
                Flow::Fork(self.cases(self.read(state, value), table)?.map(jump).collect())
            }
            Instr::EnterLoop { counter, exit } => {
                Flow::branch(self.makes_pass(state, counter)?, next, jump(exit))
            }
            Instr::NextPass { counter, back } => {
                let step = self.read(state, Reg(counter.0 + 2));
                write(state, counter, [self.read(state, counter).binary(Binary::Add, step)]);
                Flow::branch(self.makes_pass(state, counter)?, jump(back), next)
            }
            Instr::TakeMatrix { index, exit } => {
                let index = self.read(state, index).exact().ok_or(Unbounded)?;
                match state.matrices.last().ok_or(Unbounded)?.get(index as usize) {
                    Some(&map) => state.transform(Target::Current, map).map(|()| Flow::To(next))?,
                    None => state.matrices.pop().map(|_| Flow::To(jump(exit))).ok_or(Unbounded)?,
                }
            }
            Instr::TailCall { routine, args } => {
                let routine = &self.program.routines[routine.index()];
                let args = self.gather(state, args)?;
                state.registers.extend(routine.params.clone().zip(args));
                Flow::To(routine.entry.index())
            }
            Instr::Return { values } => Flow::End(self.gather(state, values)?),
            Instr::Stop => Flow::End(Vec::new()),
            Instr::PlainCalls { first, .. } => {
                let call = &self.program.plain_calls[first as usize];
                let own = call.adjustment.applied_to(&adjustment::State::START, false, false);
                state.child = state.current.map.then(own.matrix.into());
                match call.callee {
                    PlainCallee::Primitive(primitive) => self.finish(primitive, state),
                    PlainCallee::Rules { shape, args } => {
                        let args = self.gather(state, args)?;
                        self.call(shape, args, state);
                    }
                }
                Flow::To(at + call.length as usize)
            }
            _ => self.act(instr, state).map(|()| Flow::To(next))?,
        })
    }

    /// Runs an instruction that leads to the next, and that gives no single number.
    fn act(&mut self, instr: Instr, state: &mut State) -> Result<(), Unbounded> {
        let program = self.program;
        let constant =
            |id: AdjustmentId| Map::from(program.adjustments[id.index()].adjustment.matrix);
        match instr {
            Instr::Convert { to_rgb, to, from } => {
                let convert = if to_rgb { hsb_to_rgb } else { rgb_to_hsb };
                let color = exact_numbers(&self.gather(state, from)?);
                let color = color.and_then(|color| color.try_into().ok()).map(convert);
                write(state, to, color.unwrap_or([f64::NAN; 3]).map(|own| Interval::of([own])));
            }
            Instr::CallFunction { routine, args, to } => {
                let args = self.gather(state, args)?;
                write(state, to, self.function(routine, &args, state)?);
            }
            Instr::Push => state.push(false),
            Instr::PushOutline => state.push(true),
            Instr::PushForSubpath { value } => {
                let (shape, _) = self.only_shape(self.read(state, value))?;
                let body = &program.shapes[shape.index()].body;
                state.push(!matches!(body, Body::Path { has_commands: true, .. }));
            }
            Instr::Pop => state.current = state.contexts.pop().ok_or(Unbounded)?,
            Instr::BeginChild { folded, .. } => {
                state.child = state.current.map.then(constant(folded))
            }
            Instr::BeginDraft(folded) => state.drafts.push(constant(folded)),
            Instr::EndDraft { to } => {
                let matrix = state.drafts.pop().ok_or(Unbounded)?.entries();
                let words = matrix.into_iter().chain(std::iter::repeat(Interval::ANY));
                write(state, to, words.take(Adjustment::WORDS));
            }
            Instr::Adjust { target, adjustment } => {
                state.transform(target, constant(adjustment))?
            }
            Instr::AdjustBy { target, words } => {
                state.transform(target, self.matrix(state, words))?
            }
            Instr::Term { target, term, a, b } => {
                let map = Map::from_term(term, self.read(state, a), self.read(state, b));
                state.transform(target, map)?;
            }
            Instr::MapPoints { target, numbers } => {
                state.transform(target, Map::from_points(&self.gather(state, numbers)?))?;
            }
            Instr::BeginMatrices => state.matrices.push(Rc::default()),
            Instr::AddMatrix { numbers } => add_maps(state, [self.matrix(state, numbers)])?,
            Instr::AddGroup { group, numbers } => {
                add_maps(state, self.group(group, numbers, state)?)?
            }
            Instr::Finish(primitive) => self.finish(primitive, state),
            Instr::CallShape { shape, args } => {
                let args = self.gather(state, args)?;
                self.call(shape, args, state);
            }
            Instr::CallShapeValue { value, .. } => {
                for (shape, args) in self.shapes(self.read(state, value))? {
                    self.call(shape, args, state);
                }
            }
            Instr::Subpath { shape, args } => {
                let args = self.gather(state, args)?;
                self.subpath(shape, &args, state)?;
            }
            Instr::SubpathValue { value } => {
                let (shape, args) = self.only_shape(self.read(state, value))?;
                self.subpath(shape, &args, state)?;
            }
            Instr::Operation { operation, flags, args } => {
                let current = state.current;
                let by = if current.is_outline { current.map.spread() } else { Spread::NONE };
                let numbers = self.gather(state, args)?;
                state.trace.add(operation, flags, &numbers, by);
            }
            Instr::Fill { .. } => self.draw(state.child.spread().of(state.trace.figure)),
            Instr::Stroke { width, .. } => {
                // The corners of a cut mitre lie a little beyond its limit.
                let pen = self.read(state, width).magnitude() * (Pen::MITER_LIMIT + 1.0) / 2.0;
                self.draw(state.child.spread().of(state.trace.figure + pen));
            }
            Instr::CopyFigure { copies, adjustment, .. } => {
                let copies = self.read(state, copies).exact().ok_or(Unbounded)? as usize;
                self.charge(copies)?;
                let (radius, mut power) = (state.trace.figure, Map::IDENTITY);
                for _ in 0..copies {
                    power = power.then(constant(adjustment));
                    state.trace.add_copy(power.spread().of(radius));
                }
            }
            Instr::MixTag(_)
            | Instr::MixTagAhead(_)
            | Instr::MarkFigure { .. }
            | Instr::Step
            | Instr::Skip(_)
            | Instr::SaveStream { .. }
            | Instr::RestoreStream { .. }
            | Instr::Reseed(_)
            | Instr::Branch(_)
            | Instr::SkipIfBuilt(_) => {}
            _ => {
                invariant!(false, "the analysis of reach does not know {instr:?}");
                return Err(Unbounded);
            }
        }
        Ok(())
    }

    /// The jumps that a switch can take.
    fn cases(
        &mut self,
        value: Interval,
        table: SwitchId,
    ) -> Result<impl Iterator<Item = Offset> + use<>, Unbounded> {
        let switch = &self.program.switches[table.index()];
        if let Some(value) = value.exact() {
            return Ok(vec![switch.offset(value)].into_iter());
        }
        self.charge(switch.cases.len())?;
        let cases =
            switch.cases.iter().filter(|case| case.0 <= value.high && value.low <= case.1 + 1.0);
        Ok(cases.map(|case| case.2).chain([switch.otherwise]).collect::<Vec<_>>().into_iter())
    }

    /// Whether the loop with this counter makes a pass.
    fn makes_pass(&self, state: &State, counter: Reg) -> Result<Outcomes, Unbounded> {
        let [index, end, step] = [0, 1, 2].map(|part| self.read(state, Reg(counter.0 + part)));
        if !index.is_finite()
            || !(end.is_finite() || end.exact().is_some())
            || step.truth().may_fail
        {
            return Err(Unbounded);
        }
        let (lower, upper) = if step.low > 0.0 { (index, end) } else { (end, index) };
        Ok(lower.binary(Binary::Less, upper).truth())
    }

    /// Runs a routine with these arguments.
    pub fn enter(
        &mut self,
        routine: RoutineId,
        args: &[Interval],
        mut state: State,
    ) -> Result<Ending, Unbounded> {
        if self.depth >= DEPTH {
            return Err(Unbounded);
        }
        self.charge(state.weight() + args.len())?;
        let routine = &self.program.routines[routine.index()];
        state.registers.extend(routine.params.clone().zip(args.iter().copied()));
        self.depth += 1;
        let ending = self.run(routine.entry, state);
        self.depth -= 1;
        ending
    }

    /// The results of a function, which can be anything if it cannot be followed.
    fn function(
        &mut self,
        routine: RoutineId,
        args: &[Interval],
        state: &State,
    ) -> Result<Vec<Interval>, Unbounded> {
        let mut results = None;
        if !self.is_hopeless[routine.index()] {
            let kept = self.steps.saturating_sub(STEPS_PER_FUNCTION);
            self.steps -= kept;
            let ending = self.enter(routine, args, State::new(state.registers.clone()));
            self.steps += kept;
            self.is_hopeless[routine.index()] |= ending.is_err();
            results = ending.ok().flatten().map(|(_, results)| results);
        }
        let count = self.program.routines[routine.index()].results;
        self.charge(count)?;
        Ok(results.unwrap_or_else(|| vec![Interval::ANY; count]))
    }

    /// Runs the child as a part of the running path.
    fn subpath(
        &mut self,
        shape: ShapeId,
        args: &[Interval],
        state: &mut State,
    ) -> Result<(), Unbounded> {
        match self.program.shapes[shape.index()].body {
            Body::Path { routine, .. } => {
                state.current.map = state.child;
                let (ended, _) = self.enter(routine, args, state.clone())?.ok_or(Unbounded)?;
                *state = State { registers: std::mem::take(&mut state.registers), ..ended };
            }
            Body::Primitive(primitive) if state.current.is_outline => {
                // A circle's control points lie outside it.
                let radius = radius_of(primitive).max(radius_of(Primitive::Square));
                state.trace.add_outline(state.child.spread().of(radius));
            }
            _ => return Err(Unbounded),
        }
        Ok(())
    }
}

/// Writes values to the registers from one on.
fn write(state: &mut State, first: Reg, values: impl IntoIterator<Item = Interval>) {
    state.registers.extend((first.index()..).zip(values));
}

/// Adds maps to the top list of matrices.
fn add_maps(state: &mut State, maps: impl IntoIterator<Item = Map>) -> Result<(), Unbounded> {
    Rc::make_mut(state.matrices.last_mut().ok_or(Unbounded)?).extend(maps);
    Ok(())
}

/// Takes in one more way to the end.
fn join_endings(
    ending: &mut Ending,
    (state, results): (State, Vec<Interval>),
) -> Result<(), Unbounded> {
    match ending {
        Some((held, values)) => {
            values.iter_mut().zip(results).for_each(|(own, other)| *own = own.join(other));
            held.join(state)
        }
        None => {
            *ending = Some((state, results));
            Ok(())
        }
    }
}
