//! Proves, once after compiling, what the machine takes for granted.
//!
//! Every register, table entry and jump exists, and every list has the length that its instruction
//! reads. On every way through a body, the stacks never run empty, are equally deep wherever ways
//! meet, and end as they began.

use std::collections::HashSet;
use std::ops::Range;

use super::operand::Operand;
use super::{Body, Instr, ListId, Offset, Pc, PlainCallee, Program, Reg, RoutineId, Target};
use crate::model::adjustment::Adjustment;

/// The first thing that is wrong with a program.
#[derive(Debug)]
pub struct Violation {
    /// The instruction at fault, unless a table is.
    pub at: Option<Pc>,
    pub what: &'static str,
}

impl Violation {
    /// What is wrong, and the instructions around it.
    pub fn describe(&self, program: &Program) -> String {
        const AROUND: usize = 4;
        let Some(at) = self.at.map(Pc::index) else { return self.what.to_owned() };
        let listing = program.disassemble(at.saturating_sub(AROUND)..at + AROUND + 1);
        format!("{}, at instruction {at}\n{}", self.what, listing.trim_end())
    }
}

/// Nothing, or what is wrong.
type Verdict<T = ()> = Result<T, &'static str>;

/// Passes if the condition holds.
fn require(holds: bool, otherwise: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// What a stretch of code belongs to, which decides the instructions that it may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Prelude,
    Backdrop,
    /// A rule, or the call of the start shape.
    Rule,
    Function(RoutineId),
    Path,
}

/// What holds whenever an instruction is about to run: its owner, and how many entries that has put
/// on each stack.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Frame {
    owner: Owner,
    contexts: u32,
    drafts: u32,
    matrices: u32,
}

impl Frame {
    /// The frame at the start of a body.
    fn of(owner: Owner) -> Self {
        Self { owner, contexts: 0, drafts: 0, matrices: 0 }
    }

    /// The frame after an instruction, if that may run in this one.
    fn after(mut self, instr: &Instr, program: &Program) -> Verdict<Self> {
        let less = |depth: u32| depth.checked_sub(1).ok_or("a stack is empty");
        let is_balanced = self == Self::of(self.owner);
        match *instr {
            Instr::Push | Instr::PushOutline | Instr::PushForSubpath { .. } => self.contexts += 1,
            Instr::Pop => self.contexts = less(self.contexts)?,
            Instr::BeginDraft(_) => self.drafts += 1,
            Instr::EndDraft { .. } => self.drafts = less(self.drafts)?,
            Instr::Adjust { target, .. }
            | Instr::AdjustBy { target, .. }
            | Instr::Term { target, .. }
            | Instr::MapPoints { target, .. } => {
                require(target != Target::Draft || self.drafts > 0, "a stack is empty")?
            }
            Instr::BeginMatrices => self.matrices += 1,
            Instr::AddMatrix { .. } | Instr::AddGroup { .. } | Instr::TakeMatrix { .. } => {
                require(self.matrices > 0, "a stack is empty")?
            }
            Instr::Stop => {
                require(
                    !matches!(self.owner, Owner::Function(_) | Owner::Path),
                    "a routine must return",
                )?;
                // The backdrop leaves the symmetry behind.
                let matrices = u32::from(self.owner == Owner::Backdrop);
                require(
                    self == Self { matrices, ..Self::of(self.owner) },
                    "pushes and pops do not balance",
                )?;
            }
            Instr::Return { values } => {
                let results = match self.owner {
                    Owner::Function(routine) => program.routines[routine.index()].results,
                    Owner::Path => 0,
                    _ => return Err("only a routine can return"),
                };
                require(
                    program.lists[values.index()].len() == results,
                    "a list has the wrong length",
                )?;
                require(is_balanced, "pushes and pops do not balance")?;
            }
            Instr::TailCall { routine, .. } => {
                require(self.owner == Owner::Function(routine), "a tail call leaves its function")?;
                require(is_balanced, "pushes and pops do not balance")?;
            }
            Instr::PlainCalls { .. }
            | Instr::Finish(_)
            | Instr::CallShape { .. }
            | Instr::CallShapeValue { .. } => {
                require(self.owner == Owner::Rule, "only a rule can call a shape")?
            }
            Instr::Subpath { .. }
            | Instr::SubpathValue { .. }
            | Instr::Operation { .. }
            | Instr::MarkFigure { .. }
            | Instr::CopyFigure { .. }
            | Instr::SkipIfBuilt(_)
            | Instr::Fill { .. }
            | Instr::Stroke { .. } => {
                require(self.owner == Owner::Path, "only a path can build a figure")?
            }
            _ => {}
        }
        Ok(self)
    }
}

/// The instruction that a jump from `at` leads to. One before the first wraps round to a place past
/// the last.
fn destination(at: usize, by: Offset) -> usize {
    (at + 1).wrapping_add_signed(by.0 as isize)
}

impl Program {
    /// Checks all that the machine relies on.
    pub fn verify(&self) -> Result<(), Violation> {
        self.verify_tables().map_err(|what| Violation { at: None, what })?;
        for (at, instr) in self.code.iter().enumerate() {
            let verdict = instr
                .operands(self)
                .iter()
                .try_for_each(|operand| self.verify_operand(at, operand));
            verdict.map_err(|what| Violation { at: Some(Pc(at as u32)), what })?;
        }
        self.verify_flow()
    }

    /// Checks that these registers exist.
    fn verify_registers(&self, range: &Range<usize>) -> Verdict {
        require(self.registers.get(range.clone()).is_some(), "there is no such register")
    }

    /// Checks that each of these registers exists.
    fn verify_each(&self, regs: impl IntoIterator<Item = Reg>) -> Verdict {
        regs.into_iter().try_for_each(|reg| self.verify_registers(&(reg.index()..reg.index() + 1)))
    }

    /// The length of a list that must exist.
    fn list_length(&self, list: ListId) -> Verdict<usize> {
        Ok(self.lists.get(list.index()).ok_or("there is no such list")?.len())
    }

    /// Checks what the tables and the settings refer to.
    fn verify_tables(&self) -> Verdict {
        require(self.spans.len() == self.code.len(), "an instruction has no span")?;
        self.verify_each([Reg::FRAME_TIME, Reg::FRAME])?;
        self.verify_each(self.lists.iter().flatten().copied())?;
        self.verify_each(self.steps.iter().flat_map(|step| [step.to, step.a, step.b, step.c]))?;
        for routine in &self.routines {
            self.verify_registers(&routine.params).and(self.verify_registers(&routine.locals))?;
        }
        for shape in &self.shapes {
            self.verify_registers(&shape.params)?;
            match &shape.body {
                Body::Rules(rules) => {
                    require(!rules.as_slice().is_empty(), "a shape lacks its rules")?
                }
                Body::Path { routine, .. } => {
                    let params = self.routines.get(routine.index()).map(|routine| &routine.params);
                    require(params == Some(&shape.params), "a path lacks its routine")?;
                }
                Body::Primitive(_) | Body::Undefined(_) => {}
            }
        }
        for call in &self.plain_calls {
            if let PlainCallee::Rules { shape, args } = call.callee {
                let shape = self.shapes.get(shape.index()).ok_or("there is no such shape")?;
                require(matches!(shape.body, Body::Rules(_)), "a shape lacks its rules")?;
                require(
                    self.list_length(args)? == shape.params.len(),
                    "a list has the wrong length",
                )?;
            }
        }
        let settings = &self.settings;
        let numbers = [
            settings.minimum_size,
            settings.border_fixed,
            settings.border_dynamic,
            settings.max_shapes,
        ];
        self.verify_each(numbers.into_iter().flatten().map(|(reg, _)| reg))?;
        for (list, _) in [settings.size, settings.tile, settings.time].into_iter().flatten() {
            require(self.list_length(list)? == Adjustment::WORDS, "a list has the wrong length")?;
        }
        self.query.iter().try_for_each(|answer| self.list_length(answer.words).map(drop))?;
        let is_inside = |(entry, _): &(Pc, Owner)| entry.index() < self.code.len();
        require(self.entries().iter().all(is_inside), "a body starts outside the code")
    }

    /// Checks that an operand of the instruction at `at` exists, and has the right size.
    fn verify_operand(&self, at: usize, operand: &Operand) -> Verdict {
        let jump = |by| require(destination(at, by) < self.code.len(), "a jump leaves the code");
        let entries = |range: &Range<usize>, table: usize| {
            require(!range.is_empty() && range.end <= table, "a run leaves its table")
        };
        match operand {
            Operand::Registers(first, count) => {
                self.verify_registers(&(first.index()..first.index() + count))
            }
            Operand::List(list, length) => {
                require(length.allows(self.list_length(*list)?), "a list has the wrong length")
            }
            Operand::Jump(by) => jump(*by),
            Operand::Switch(table) => {
                let switch = self.switches.get(table.index()).ok_or("there is no such switch")?;
                let rises = switch.cases.windows(2).all(|pair| pair[0].1 < pair[1].0);
                require(rises, "the cases of a switch are out of order")?;
                switch.cases.iter().try_for_each(|case| jump(case.2)).and(jump(switch.otherwise))
            }
            Operand::Routine(id) => {
                require(id.index() < self.routines.len(), "there is no such routine")
            }
            Operand::Shape(id) => require(id.index() < self.shapes.len(), "there is no such shape"),
            Operand::Adjustment(id) => {
                require(id.index() < self.adjustments.len(), "there is no such adjustment")
            }
            Operand::Steps(range) => entries(range, self.steps.len()),
            Operand::PlainCalls(range) => entries(range, self.plain_calls.len()),
            Operand::Immediate(_) => Ok(()),
        }
    }

    /// The first instruction of every body.
    fn entries(&self) -> Vec<(Pc, Owner)> {
        let function =
            |(routine, id): (&super::Routine, u32)| (routine.entry, Owner::Function(RoutineId(id)));
        let mut entries: Vec<_> = self.routines.iter().zip(0..).map(function).collect();
        for shape in &self.shapes {
            match &shape.body {
                Body::Path { routine, .. } => entries[routine.index()].1 = Owner::Path,
                Body::Rules(rules) => {
                    entries.extend(rules.as_slice().iter().map(|rule| (rule.entry, Owner::Rule)))
                }
                Body::Primitive(_) | Body::Undefined(_) => {}
            }
        }
        entries.extend([(self.prelude, Owner::Prelude), (self.backdrop, Owner::Backdrop)]);
        entries.extend(self.start.map(|start| (start, Owner::Rule)));
        entries
    }

    /// Follows every way through every body, and visits each instruction once.
    fn verify_flow(&self) -> Result<(), Violation> {
        let matrix_index = |instr: &Instr| match *instr {
            Instr::TakeMatrix { index, .. } => Some(index),
            _ => None,
        };
        let matrix_loops: HashSet<Reg> = self.code.iter().filter_map(matrix_index).collect();
        let mut frames = vec![None; self.code.len()];
        let starts = self.entries().into_iter();
        let mut pending: Vec<_> =
            starts.map(|(entry, owner)| (entry.index(), Frame::of(owner))).collect();
        while let Some((at, frame)) = pending.pop() {
            let verdict = match frames.get_mut(at).map(|known| known.replace(frame)) {
                None => Err("a body runs past the end of the code"),
                Some(Some(known)) => require(known == frame, "two ways meet with different stacks"),
                Some(None) => self.follow(at, frame, &matrix_loops, &mut pending),
            };
            verdict.map_err(|what| Violation { at: Some(Pc(at as u32)), what })?;
        }
        Ok(())
    }

    /// Adds to `pending` the instructions that may run after the one at `at`. A loop whose counter is
    /// in `matrix_loops` has no end, and is left only by its `TakeMatrix`.
    fn follow(
        &self,
        at: usize,
        before: Frame,
        matrix_loops: &HashSet<Reg>,
        pending: &mut Vec<(usize, Frame)>,
    ) -> Verdict {
        let frame = before.after(&self.code[at], self)?;
        let next = (at + 1, frame);
        let jump = |by| (destination(at, by), frame);
        match self.code[at] {
            Instr::Stop | Instr::Return { .. } | Instr::TailCall { .. } => {}
            Instr::Jump(by) => pending.push(jump(by)),
            Instr::NextPass { counter, back } if matrix_loops.contains(&counter) => {
                pending.push(jump(back))
            }
            Instr::JumpIfZero { by, .. }
            | Instr::JumpUnlessZero { by, .. }
            | Instr::SkipIfBuilt(by)
            | Instr::EnterLoop { exit: by, .. }
            | Instr::NextPass { back: by, .. } => pending.extend([jump(by), next]),
            Instr::TakeMatrix { exit, .. } => {
                let dropped = Frame { matrices: frame.matrices - 1, ..frame };
                pending.extend([(destination(at, exit), dropped), next]);
            }
            Instr::Switch { table, .. } => {
                let switch = &self.switches[table.index()];
                pending.extend(
                    switch.cases.iter().map(|case| case.2).chain([switch.otherwise]).map(jump),
                );
            }
            Instr::Arithmetic { count, .. } => pending.push((at + count as usize, frame)),
            Instr::PlainCalls { first, count, ends_rule } => {
                let calls = &self.plain_calls[first as usize..][..count as usize];
                let end = at + calls.iter().map(|call| call.length as usize).sum::<usize>();
                require(
                    !ends_rule || self.code.get(end) == Some(&Instr::Stop),
                    "a rule goes on after its last call",
                )?;
                pending.push((end, frame));
            }
            _ => pending.push(next),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::diagnostic::Span;
    use crate::model::flags::Flags;
    use crate::model::primitive::Primitive;
    use crate::program::{AdjustmentId, ShapeId, SwitchId};

    /// A program of four registers, whose start is this code.
    fn starting_with(start: &[Instr]) -> Program {
        let code = [&[Instr::Stop, Instr::BeginMatrices, Instr::Stop], start].concat();
        Program {
            spans: vec![Span::default(); code.len()],
            code,
            registers: vec![0.0, 0.0, 0.0, 2.5],
            lists: vec![[].into()],
            backdrop: Pc(1),
            start: Some(Pc(3)),
            ..Program::default()
        }
    }

    #[test]
    fn each_kind_of_fault_is_found() {
        use Instr::{Jump, Pop, Push, Stop};
        let (last, none) = (Reg(3), ListId(0));
        let skip = Instr::JumpIfZero { value: last, by: Offset(1) };
        let cases: [(&[Instr], &str); 18] = [
            (&[Instr::Move { to: Reg(4), from: last }, Stop], "no such register"),
            (&[Instr::EnterLoop { counter: Reg(2), exit: Offset(0) }, Stop], "no such register"),
            (&[Instr::Discrete { to: last, weights: ListId(1) }, Stop], "no such list"),
            (&[Instr::AddMatrix { numbers: none }, Stop], "wrong length"),
            (&[Instr::Switch { value: last, table: SwitchId(0) }, Stop], "no such switch"),
            (&[Instr::CallShape { shape: ShapeId(0), args: none }, Stop], "no such shape"),
            (&[Instr::TailCall { routine: RoutineId(0), args: none }], "no such routine"),
            (&[Instr::BeginDraft(AdjustmentId(0)), Stop], "no such adjustment"),
            (&[Instr::Arithmetic { first: 0, count: 1 }, Stop], "leaves its table"),
            (&[Jump(Offset(1)), Stop], "leaves the code"),
            (&[Jump(Offset(-5)), Stop], "leaves the code"),
            (&[Instr::Step], "past the end"),
            (&[Pop, Stop], "empty"),
            (&[Push, Stop], "do not balance"),
            (&[skip, Push, Instr::Step, Jump(Offset(-2))], "different stacks"),
            (&[Instr::Return { values: none }], "only a routine"),
            (&[Instr::Fill { flags: Flags::NONE }, Stop], "only a path"),
            (&[], "starts outside"),
        ];
        for (code, words) in cases {
            let program = starting_with(code);
            let message = program.verify().unwrap_err().describe(&program);
            assert!(message.contains(words), "{code:?}: {message}");
        }
        starting_with(&[Push, skip, Instr::Finish(Primitive::Circle), Pop, Stop]).verify().unwrap();
    }

    #[test]
    fn the_message_lists_the_code_around_the_fault() {
        let program = starting_with(&[Instr::JumpIfZero { value: Reg(3), by: Offset(9) }]);
        assert_eq!(
            program.verify().unwrap_err().describe(&program),
            "a jump leaves the code, at instruction 3\nprelude:\n   0 Stop\nbackdrop:\n   \
             1 BeginMatrices\n   2 Stop\nstart:\n   3 JumpIfZero #2.5, -> 13"
        );
    }
}
