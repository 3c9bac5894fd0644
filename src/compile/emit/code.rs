//! The program while it is being written.

use std::ops::Range;

use super::registers::{Registers, slots_of};
use super::{arithmetic, calls, tail_calls};
use crate::base::diagnostic::Span;
use crate::base::invariant::invariant;
use crate::compile::value::Slot;
use crate::model::adjustment::Adjustment;
use crate::program::{
    AdjustmentId, Binary, Instr, ListId, Offset, Pc, Program, Reg, Routine, RoutineId, Shape,
    Switch, SwitchId, Unary,
};

/// Instructions taken out of the program to be put back elsewhere, or dropped. Jumps are relative,
/// so they survive it.
#[derive(Debug, Default)]
pub struct Fragment(Vec<(Instr, Span)>);

impl Fragment {
    /// Whether running it can take numbers from the stream.
    pub fn may_sample(&self) -> bool {
        self.0.iter().any(|(instr, _)| instr.may_sample())
    }

    /// Whether it has no instruction.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds another fragment at its end.
    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }
}

/// Where the code and the local registers of a routine begin.
#[derive(Clone, Copy)]
pub struct RoutineStart {
    pub entry: Pc,
    first_local: usize,
}

/// The instructions, registers and tables so far.
#[derive(Debug)]
pub struct Code {
    /// Its registers and shapes are left empty until the end.
    program: Program,
    registers: Registers,
}

impl Code {
    const IDENTITY: AdjustmentId = AdjustmentId(0);
    const EMPTY_LIST: ListId = ListId(0);

    /// A program with no instruction yet.
    pub fn new() -> Self {
        let program = Program {
            adjustments: vec![Adjustment::IDENTITY.into()],
            lists: vec![[].into()],
            ..Program::default()
        };
        Self { program, registers: Registers::new() }
    }

    /// The place of the next instruction.
    pub fn here(&self) -> Pc {
        Pc(self.program.code.len() as u32)
    }

    /// The instructions from `start` on.
    pub fn since(&self, start: Pc) -> &[Instr] {
        &self.program.code[start.index()..]
    }

    /// Adds an instruction, and gives its place.
    pub fn emit(&mut self, instr: Instr, span: Span) -> Pc {
        let at = self.here();
        self.program.code.push(instr);
        self.program.spans.push(span);
        at
    }

    /// The jump from an instruction to the next one emitted.
    pub fn offset_from(&self, jump: Pc) -> Offset {
        Offset((self.here().0 - jump.0 - 1) as i32)
    }

    /// The jump from the next instruction emitted back to an earlier one.
    pub fn offset_back_to(&self, target: Pc) -> Offset {
        Offset(-((self.here().0 - target.0 + 1) as i32))
    }

    /// Makes an earlier jump lead to the next instruction emitted.
    pub fn land(&mut self, jump: Pc) {
        let offset = self.offset_from(jump);
        let held = self.program.code[jump.index()].offset_mut();
        invariant!(held.is_some(), "only a forward jump can land");
        if let Some(held) = held {
            *held = offset;
        }
    }

    /// Takes out the instructions from `start` on.
    pub fn cut(&mut self, start: Pc) -> Fragment {
        Fragment(
            self.program
                .code
                .drain(start.index()..)
                .zip(self.program.spans.drain(start.index()..))
                .collect(),
        )
    }

    /// Adds instructions that were cut out.
    pub fn paste(&mut self, fragment: Fragment) {
        for (instr, span) in fragment.0 {
            self.emit(instr, span);
        }
    }

    /// Registers that nothing else uses.
    pub fn fresh(&mut self, count: usize) -> Range<usize> {
        self.registers.fresh(count)
    }

    /// The first of so many fresh registers.
    pub fn fresh_reg(&mut self, count: usize) -> Reg {
        Reg(self.fresh(count).start as u32)
    }

    /// The register that holds a slot.
    pub fn reg(&mut self, slot: Slot) -> Reg {
        match slot {
            Slot::Reg(reg) => reg,
            Slot::Known(number) => self.registers.constant(number),
        }
    }

    /// Adds a list of the registers that hold these slots.
    pub fn list(&mut self, slots: &[Slot]) -> ListId {
        if slots.is_empty() {
            return Self::EMPTY_LIST;
        }
        let regs = slots.iter().map(|&slot| self.reg(slot)).collect();
        self.program.lists.push(regs);
        ListId(self.program.lists.len() as u32 - 1)
    }

    /// Adds a constant adjustment.
    pub fn adjustment(&mut self, adjustment: Adjustment) -> AdjustmentId {
        if adjustment == Adjustment::IDENTITY {
            return Self::IDENTITY;
        }
        self.program.adjustments.push(adjustment.into());
        AdjustmentId(self.program.adjustments.len() as u32 - 1)
    }

    /// Emits a switch whose table the caller fills in.
    pub fn switch(&mut self, value: Slot, span: Span) -> (Pc, SwitchId) {
        let value = self.reg(value);
        let table = SwitchId(self.program.switches.len() as u32);
        self.program.switches.push(Switch { cases: Vec::new(), otherwise: Offset(0) });
        (self.emit(Instr::Switch { value, table }, span), table)
    }

    /// Fills in the table of a switch.
    pub fn set_switch(&mut self, table: SwitchId, switch: Switch) {
        self.program.switches[table.index()] = switch;
    }

    /// Copies values into the registers from `first` on.
    pub fn assign(&mut self, first: Reg, slots: &[Slot], span: Span) {
        for (to, &slot) in (first.0..).map(Reg).zip(slots) {
            let from = self.reg(slot);
            self.emit(Instr::Move { to, from }, span);
        }
    }

    /// Emits an instruction that writes to fresh registers.
    pub fn produce(
        &mut self,
        count: usize,
        span: Span,
        instr: impl FnOnce(Reg) -> Instr,
    ) -> Vec<Slot> {
        let registers = self.fresh(count);
        self.emit(instr(Reg(registers.start as u32)), span);
        slots_of(registers)
    }

    /// Emits an instruction that makes one number of two.
    pub fn produce_from(
        &mut self,
        (a, b): (Slot, Slot),
        span: Span,
        instr: impl FnOnce(Reg, Reg, Reg) -> Instr,
    ) -> Slot {
        let a = self.reg(a);
        let b = self.reg(b);
        let to = self.fresh_reg(1);
        self.emit(instr(to, a, b), span);
        Slot::Reg(to)
    }

    /// Applies a function of one number, and folds it if it can. A fault such as `factorial(-1)` is
    /// left for run time, which may never reach it.
    pub fn unary(&mut self, function: Unary, a: Slot, span: Span) -> Slot {
        match a.known().map(|a| function.apply(a)) {
            Some(Ok(result)) => Slot::Known(result),
            _ => self.produce_from((a, a), span, |to, a, _| Instr::Unary { function, to, a }),
        }
    }

    /// Applies a function of two numbers, and folds it if it can.
    pub fn binary(&mut self, function: Binary, a: Slot, b: Slot, span: Span) -> Slot {
        if let Some(Ok(result)) = a.known().zip(b.known()).map(|(a, b)| function.apply(a, b)) {
            return Slot::Known(result);
        }
        if function == Binary::Power && b == Slot::Known(2.0) {
            return self.binary(Binary::Multiply, a, a, span);
        }
        // The commonest have instructions of their own, which saves the machine a second branch.
        self.produce_from((a, b), span, |to, a, b| match function {
            Binary::Add => Instr::Add { to, a, b },
            Binary::Subtract => Instr::Subtract { to, a, b },
            Binary::Multiply => Instr::Multiply { to, a, b },
            Binary::Divide => Instr::Divide { to, a, b },
            Binary::Less => Instr::Less { to, a, b },
            Binary::Equal => Instr::Equal { to, a, b },
            _ => Instr::Binary { function, to, a, b },
        })
    }

    /// Adds a function or a path whose code comes later.
    pub fn declare_routine(&mut self, params: Range<usize>, results: usize) -> RoutineId {
        self.program.routines.push(Routine { params, results, ..Routine::default() });
        RoutineId(self.program.routines.len() as u32 - 1)
    }

    /// The registers of a routine's parameters.
    pub fn params_of(&self, routine: RoutineId) -> Range<usize> {
        self.program.routines[routine.index()].params.clone()
    }

    /// Marks the start of a body.
    pub fn begin_routine(&self) -> RoutineStart {
        RoutineStart { entry: self.here(), first_local: self.registers.count() }
    }

    /// Records where a routine's code is, and which registers a recursive call must save.
    pub fn end_routine(
        &mut self,
        id: RoutineId,
        RoutineStart { entry, first_local }: RoutineStart,
    ) {
        tail_calls::mark_tail_calls(&mut self.program, id, entry);
        let length = self.since(entry).len() as u32;
        let locals = first_local..self.registers.count();
        let routine = &mut self.program.routines[id.index()];
        *routine = Routine { entry, length, locals, ..routine.clone() };
    }

    /// Emits a call of a function, and gives its results.
    pub fn call_function(&mut self, routine: RoutineId, args: Vec<Slot>, span: Span) -> Vec<Slot> {
        // A function that passes its own parameters on in another order copies them, so that it can
        // still be a tail call.
        let Routine { params, results, .. } = self.program.routines[routine.index()].clone();
        let copy = |(word, param): (Slot, usize)| match word {
            Slot::Reg(from) if (params.start..param).contains(&from.index()) => {
                self.produce(1, span, |to| Instr::Move { to, from })[0]
            }
            _ => word,
        };
        let args: Vec<Slot> = args.into_iter().zip(params.clone()).map(copy).collect();
        let args = self.list(&args);
        self.produce(results, span, |to| Instr::CallFunction { routine, args, to })
    }

    /// Joins runs of instructions, and gives a program that has its code and tables but no more.
    pub fn finish(self, shapes: Vec<Shape>) -> Program {
        let Self { program, mut registers } = self;
        let mut program = Program { shapes, ..program };
        arithmetic::join_arithmetic(&mut program, &mut registers);
        calls::join_plain_calls(&mut program);
        Program { registers: registers.into_values(), ..program }
    }
}
