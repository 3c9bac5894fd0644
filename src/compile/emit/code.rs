//! Writing instructions, registers and tables into a program.

use std::collections::HashMap;
use std::ops::Range;

use crate::base::diagnostic::Span;
use crate::compile::value::Slot;
use crate::model::adjustment::Adjustment;
use crate::program::{
    AdjustmentId, Binary, Instr, ListId, Offset, Pc, Program, Reg, RoutineId, Switch, SwitchId,
    Unary,
};

/// Instructions taken out of the program to be put back elsewhere, or dropped. Jumps are relative,
/// so they survive it.
#[derive(Debug, Default)]
pub struct Fragment(Vec<(Instr, Span)>);

impl Fragment {
    pub fn may_sample(&self) -> bool {
        self.0.iter().any(|(instr, _)| instr.may_sample())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }
}

/// A program while it is being written. Equal constants share a register.
#[derive(Debug)]
pub struct Code {
    pub program: Program,
    constants: HashMap<u64, Reg>,
}

impl Code {
    const IDENTITY: AdjustmentId = AdjustmentId(0);
    const EMPTY_LIST: ListId = ListId(0);

    pub fn new() -> Self {
        // The first two registers are `Reg::FRAME_TIME` and `Reg::FRAME`.
        let program = Program {
            registers: vec![0.0; 2],
            adjustments: vec![Adjustment::IDENTITY.into()],
            lists: vec![[].into()],
            ..Program::default()
        };
        Self { program, constants: HashMap::new() }
    }

    pub fn here(&self) -> Pc {
        Pc(self.program.code.len() as u32)
    }

    pub fn since(&self, start: Pc) -> &[Instr] {
        &self.program.code[start.index()..]
    }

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
        if let Some(held) = self.program.code[jump.index()].offset_mut() {
            *held = offset;
        }
    }

    pub fn cut(&mut self, start: Pc) -> Fragment {
        Fragment(
            self.program
                .code
                .drain(start.index()..)
                .zip(self.program.spans.drain(start.index()..))
                .collect(),
        )
    }

    pub fn paste(&mut self, fragment: Fragment) {
        for (instr, span) in fragment.0 {
            self.emit(instr, span);
        }
    }

    /// Registers that nothing else uses.
    pub fn fresh(&mut self, count: usize) -> Range<usize> {
        let first = self.program.registers.len();
        self.program.registers.resize(first + count, 0.0);
        first..first + count
    }

    pub fn fresh_reg(&mut self, count: usize) -> Reg {
        Reg(self.fresh(count).start as u32)
    }

    pub fn reg(&mut self, slot: Slot) -> Reg {
        match slot {
            Slot::Reg(reg) => reg,
            Slot::Known(number) => *self.constants.entry(number.to_bits()).or_insert_with(|| {
                self.program.registers.push(number);
                Reg(self.program.registers.len() as u32 - 1)
            }),
        }
    }

    pub fn list(&mut self, slots: &[Slot]) -> ListId {
        if slots.is_empty() {
            return Self::EMPTY_LIST;
        }
        let regs = slots.iter().map(|&slot| self.reg(slot)).collect();
        self.program.lists.push(regs);
        ListId(self.program.lists.len() as u32 - 1)
    }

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

    /// Folds if it can. A fault such as `factorial(-1)` is left for run time, which may never reach
    /// it.
    pub fn unary(&mut self, function: Unary, a: Slot, span: Span) -> Slot {
        match a.known().map(|a| function.apply(a)) {
            Some(Ok(result)) => Slot::Known(result),
            _ => self.produce_from((a, a), span, |to, a, _| Instr::Unary { function, to, a }),
        }
    }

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

    /// Turns a function's calls of itself into jumps wherever their result is only returned.
    pub fn mark_tail_calls(&mut self, routine: RoutineId, entry: Pc) {
        for at in entry.index()..self.program.code.len() {
            if let Instr::CallFunction { routine: callee, args, to } = self.program.code[at]
                && callee == routine
                && self.only_returns(at + 1, to)
            {
                self.program.code[at] = Instr::TailCall { routine, args };
            }
        }
    }

    /// Whether the code from `at` on does nothing but return the registers from `first` on.
    fn only_returns(&self, mut at: usize, first: Reg) -> bool {
        let mut copied_from = HashMap::new();
        loop {
            match self.program.code[at] {
                Instr::Move { to, from } => {
                    copied_from.insert(to, *copied_from.get(&from).unwrap_or(&from));
                }
                // Expressions only jump forward, so this ends.
                Instr::Jump(by) => at += by.0 as usize,
                Instr::Return { values } => {
                    return self.program.lists[values.index()]
                        .iter()
                        .zip(first.0..)
                        .all(|(reg, wanted)| copied_from.get(reg).unwrap_or(reg).0 == wanted);
                }
                _ => return false,
            }
            at += 1;
        }
    }
}

pub fn slots_of(registers: Range<usize>) -> Vec<Slot> {
    registers.map(|index| Slot::Reg(Reg(index as u32))).collect()
}
