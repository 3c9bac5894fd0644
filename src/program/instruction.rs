//! The instruction set.
//!
//! Besides registers, the machine has the *current* state with a stack under it, the state of the
//! *child* being called, a stack of *draft* adjustments, and a stack of matrix lists.

use super::{AdjustmentId, Binary, ListId, Reg, RoutineId, ShapeId, SwitchId, Unary};
use crate::model::adjustment::BasicTerm;
use crate::model::flags::Flags;
use crate::model::operation::Operation;
use crate::model::primitive::Primitive;
use crate::random::{Distribution, Tag};

/// A jump, counted from the next instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Offset(pub i32);

/// What a term acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Current,
    Child,
    Draft,
}

/// Where a called shape's seed comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seeding {
    /// The stream one step on.
    Call,
    /// The stream as it is.
    Start,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instr {
    /// These entries of [`Program::steps`](super::Program::steps), in place of as many instructions.
    Arithmetic {
        first: u32,
        count: u32,
    },
    Move {
        to: Reg,
        from: Reg,
    },
    Add {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    Subtract {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    Multiply {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    Divide {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    Less {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    Equal {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    Unary {
        function: Unary,
        to: Reg,
        a: Reg,
    },
    Binary {
        function: Binary,
        to: Reg,
        a: Reg,
        b: Reg,
    },
    /// Between HSB and RGB, into three registers from `to` on.
    Convert {
        to_rgb: bool,
        to: Reg,
        from: ListId,
    },
    /// An index out of range is an error.
    Pick {
        to: Reg,
        index: Reg,
        options: ListId,
    },
    /// Into a register that then stands for the shape with these arguments.
    MakeShape {
        to: Reg,
        shape: ShapeId,
        args: ListId,
    },

    Uniform {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    PlusMinus {
        to: Reg,
        a: Reg,
        b: Reg,
    },
    Sample {
        distribution: Distribution,
        to: Reg,
        a: Reg,
        b: Reg,
    },
    Discrete {
        to: Reg,
        weights: ListId,
    },
    Stir(Tag),
    Step,
    SaveStream {
        to: Reg,
    },
    RestoreStream {
        from: Reg,
    },
    /// Reseeds a seed's stream at this branch of the current place.
    Reseed(u64),
    /// Moves the current place along this branch.
    Branch(u64),

    Jump(Offset),
    JumpIfZero {
        value: Reg,
        by: Offset,
    },
    JumpUnlessZero {
        value: Reg,
        by: Offset,
    },
    Switch {
        value: Reg,
        table: SwitchId,
    },
    /// `counter` is the index; the two registers after it hold the end and the step.
    EnterLoop {
        counter: Reg,
        exit: Offset,
    },
    NextPass {
        counter: Reg,
        back: Offset,
    },
    /// The results go to the registers from `to` on.
    Call {
        routine: RoutineId,
        args: ListId,
        to: Reg,
    },
    /// A function's call of itself as its last act. No argument is a parameter that comes before its own.
    TailCall {
        routine: RoutineId,
        args: ListId,
    },
    Return {
        values: ListId,
    },
    Stop,

    Push,
    /// Enters a construct that holds only path operations, and so transforms their points.
    PushOutline,
    /// One of the two above, as fits the subpath in this register.
    PushForSubpath {
        value: Reg,
    },
    Pop,
    /// Stirs and steps the stream, and starts the child from the current state.
    BeginChild {
        tag: Tag,
        folded: AdjustmentId,
    },
    BeginDraft(AdjustmentId),
    /// Pops the draft into the registers from `to` on.
    EndDraft {
        to: Reg,
    },
    Adjust {
        target: Target,
        adjustment: AdjustmentId,
    },
    AdjustBy {
        target: Target,
        words: ListId,
    },
    Term {
        target: Target,
        term: BasicTerm,
        a: Reg,
        b: Reg,
    },
    /// `trans` with four or six numbers.
    MapPoints {
        target: Target,
        numbers: ListId,
    },

    BeginMatrices,
    AddMatrix {
        numbers: ListId,
    },
    AddGroup {
        flag: Flags,
        numbers: ListId,
    },
    /// Transforms the current state by this entry of the top list. Past the end, drops the list and jumps.
    TakeMatrix {
        index: Reg,
        exit: Offset,
    },

    /// These finish or queue the child.
    Finish(Primitive),
    Draw {
        shape: ShapeId,
        args: ListId,
    },
    DrawValue {
        value: Reg,
        seeding: Seeding,
    },

    Subpath {
        shape: ShapeId,
        args: ListId,
    },
    SubpathValue {
        value: Reg,
    },
    Operation {
        operation: Operation,
        flags: Flags,
        args: ListId,
    },
    /// Jumps over operations whose figure is already built.
    SkipIfBuilt(Offset),
    Fill {
        flags: Flags,
    },
    Stroke {
        flags: Flags,
        width: Reg,
    },
}

impl Instr {
    /// Whether running it can take numbers from the stream.
    pub fn may_draw(&self) -> bool {
        matches!(
            self,
            Self::Uniform { .. }
                | Self::PlusMinus { .. }
                | Self::Sample { .. }
                | Self::Discrete { .. }
                | Self::Call { .. }
        )
    }

    pub fn offset_mut(&mut self) -> Option<&mut Offset> {
        match self {
            Self::Jump(by) | Self::SkipIfBuilt(by) | Self::JumpIfZero { by, .. } | Self::JumpUnlessZero { by, .. } => {
                Some(by)
            }
            Self::EnterLoop { exit, .. } | Self::TakeMatrix { exit, .. } => Some(exit),
            _ => None,
        }
    }
}

const _: () = assert!(size_of::<Instr>() == 16);
