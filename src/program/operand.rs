//! What each instruction refers to, in one form for the verifier and the disassembler.

use std::fmt::Debug;
use std::ops::Range;

use super::{AdjustmentId, Instr, ListId, Offset, Program, Reg, RoutineId, ShapeId, SwitchId};
use crate::model::adjustment::Adjustment;

/// One part of an instruction.
pub enum Operand<'i> {
    /// So many registers from this one on.
    Registers(Reg, usize),
    List(ListId, Length),
    Jump(Offset),
    Switch(SwitchId),
    Routine(RoutineId),
    Shape(ShapeId),
    Adjustment(AdjustmentId),
    /// Entries of [`Program::steps`].
    Steps(Range<usize>),
    /// Entries of [`Program::plain_calls`].
    PlainCalls(Range<usize>),
    /// A value that the instruction holds itself.
    Immediate(&'i dyn Debug),
}

/// How many registers a list must have.
#[derive(Clone, Copy)]
pub enum Length {
    Any,
    Exactly(usize),
    OneOf(&'static [usize]),
}

impl Length {
    /// Whether a list may have this length.
    pub fn allows(self, length: usize) -> bool {
        match self {
            Self::Any => true,
            Self::Exactly(wanted) => length == wanted,
            Self::OneOf(wanted) => wanted.contains(&length),
        }
    }
}

impl Instr {
    /// Its operands, results first. It may refer to a shape or a routine that the program lacks, and
    /// the sizes that depend on that one are then left open.
    pub fn operands(&self, program: &Program) -> Vec<Operand<'_>> {
        use Length::{Any, Exactly, OneOf};
        use Operand::{Immediate, Jump, List, Registers};
        let one = |reg: &Reg| Registers(*reg, 1);
        let entries = |first: &u32, count: &u32| *first as usize..*first as usize + *count as usize;
        let shape_args = |id: &ShapeId, args: &ListId| {
            let shape = program.shapes.get(id.index());
            List(*args, shape.map_or(Any, |shape| Exactly(shape.params.len())))
        };
        let routine = |id: &RoutineId| program.routines.get(id.index());
        let routine_args = |id: &RoutineId, args: &ListId| {
            List(*args, routine(id).map_or(Any, |routine| Exactly(routine.params.len())))
        };
        match self {
            Self::Arithmetic { first, count } => vec![Operand::Steps(entries(first, count))],
            Self::Move { to, from } => vec![one(to), one(from)],
            Self::Add { to, a, b }
            | Self::Subtract { to, a, b }
            | Self::Multiply { to, a, b }
            | Self::Divide { to, a, b }
            | Self::Less { to, a, b }
            | Self::Equal { to, a, b }
            | Self::Uniform { to, a, b }
            | Self::PlusMinus { to, a, b } => vec![one(to), one(a), one(b)],
            Self::Unary { function, to, a } => vec![one(to), Immediate(function), one(a)],
            Self::Binary { function, to, a, b } => {
                vec![one(to), Immediate(function), one(a), one(b)]
            }
            Self::Sample { distribution, to, a, b } => {
                vec![one(to), Immediate(distribution), one(a), one(b)]
            }
            Self::Convert { to_rgb, to, from } => {
                vec![Registers(*to, 3), Immediate(to_rgb), List(*from, Exactly(3))]
            }
            Self::Pick { to, index, options } => vec![one(to), one(index), List(*options, Any)],
            Self::MakeShape { to, shape, args } => {
                vec![one(to), Operand::Shape(*shape), shape_args(shape, args)]
            }
            Self::Discrete { to, weights } => vec![one(to), List(*weights, Any)],
            Self::MixTag(tag) | Self::MixTagAhead(tag) => vec![Immediate(tag)],
            Self::Skip(steps) => vec![Immediate(steps)],
            Self::Reseed(branch) | Self::Branch(branch) => vec![Immediate(branch)],
            Self::SaveStream { to: reg }
            | Self::RestoreStream { from: reg }
            | Self::PushForSubpath { value: reg }
            | Self::SubpathValue { value: reg } => vec![one(reg)],
            Self::Jump(by) | Self::SkipIfBuilt(by) => vec![Jump(*by)],
            Self::JumpIfZero { value, by }
            | Self::JumpUnlessZero { value, by }
            | Self::TakeMatrix { index: value, exit: by } => vec![one(value), Jump(*by)],
            Self::Switch { value, table } => vec![one(value), Operand::Switch(*table)],
            Self::EnterLoop { counter, exit: by } | Self::NextPass { counter, back: by } => {
                vec![Registers(*counter, 3), Jump(*by)]
            }
            Self::CallFunction { routine: id, args, to } => {
                let results = routine(id).map_or(0, |routine| routine.results);
                vec![Registers(*to, results), Operand::Routine(*id), routine_args(id, args)]
            }
            Self::TailCall { routine: id, args } => {
                vec![Operand::Routine(*id), routine_args(id, args)]
            }
            Self::Return { values } => vec![List(*values, Any)],
            Self::Step
            | Self::Stop
            | Self::Push
            | Self::PushOutline
            | Self::Pop
            | Self::BeginMatrices => Vec::new(),
            Self::BeginChild { tag, folded } => vec![Immediate(tag), Operand::Adjustment(*folded)],
            Self::BeginDraft(folded) => vec![Operand::Adjustment(*folded)],
            Self::EndDraft { to } => vec![Registers(*to, Adjustment::WORDS)],
            Self::Adjust { target, adjustment } => {
                vec![Immediate(target), Operand::Adjustment(*adjustment)]
            }
            Self::AdjustBy { target, words } => {
                vec![Immediate(target), List(*words, Exactly(Adjustment::WORDS))]
            }
            Self::Term { target, term, a, b } => {
                vec![Immediate(target), Immediate(term), one(a), one(b)]
            }
            Self::MapPoints { target, numbers } => {
                vec![Immediate(target), List(*numbers, OneOf(&[4, 6]))]
            }
            Self::AddMatrix { numbers } => vec![List(*numbers, Exactly(6))],
            Self::AddGroup { group, numbers } => vec![Immediate(group), List(*numbers, Any)],
            Self::PlainCalls { first, count, .. } => {
                vec![Operand::PlainCalls(entries(first, count))]
            }
            Self::Finish(primitive) => vec![Immediate(primitive)],
            Self::CallShape { shape, args } | Self::Subpath { shape, args } => {
                vec![Operand::Shape(*shape), shape_args(shape, args)]
            }
            Self::CallShapeValue { value, seeding } => vec![one(value), Immediate(seeding)],
            Self::Operation { operation, flags, args } => {
                let counts = OneOf(operation.signature(*flags).0);
                vec![
                    Immediate(&operation.segment),
                    Immediate(&operation.is_relative),
                    Immediate(flags),
                    List(*args, counts),
                ]
            }
            Self::MarkFigure { to, opens } => vec![Registers(*to, 2), Immediate(opens)],
            Self::CopyFigure { mark, copies, adjustment } => {
                vec![Registers(*mark, 2), one(copies), Operand::Adjustment(*adjustment)]
            }
            Self::Fill { flags } => vec![Immediate(flags)],
            Self::Stroke { flags, width } => vec![Immediate(flags), one(width)],
        }
    }
}
