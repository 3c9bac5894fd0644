//! The instruction set.
//!
//! Besides registers, the machine has the *current* state with a stack under it, the state of the
//! *child* being called, a stack of *draft* adjustments, and a stack of matrix lists.

use super::{AdjustmentId, Binary, ListId, Reg, RoutineId, ShapeId, SwitchId, Unary};
use crate::model::adjustment::BasicTerm;
use crate::model::flags::Flags;
use crate::model::operation::Operation;
use crate::model::primitive::Primitive;
use crate::model::symmetry::Group;
use crate::random::{Distribution, Tag};

/// A jump, counted from the next instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Offset(pub i32);

/// What a term acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// The state in which statements run.
    Current,
    /// The state of the shape that is being called.
    Child,
    /// The innermost adjustment value that is being put together.
    Draft,
}

/// Where a called shape's seed comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seeding {
    /// The stream's state one step on, for a call in a rule.
    Call,
    /// The stream's state as it is, for the start shape.
    Start,
}

/// One instruction. `to` is the register of its result, and `a` and `b` hold its operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instr {
    /// Runs these entries of [`Program::steps`](super::Program::steps), in place of as many
    /// instructions.
    Arithmetic { first: u32, count: u32 },
    /// Copies a register.
    Move { to: Reg, from: Reg },
    /// Adds `a` and `b`.
    Add { to: Reg, a: Reg, b: Reg },
    /// Subtracts `b` from `a`.
    Subtract { to: Reg, a: Reg, b: Reg },
    /// Multiplies `a` by `b`.
    Multiply { to: Reg, a: Reg, b: Reg },
    /// Divides `a` by `b`.
    Divide { to: Reg, a: Reg, b: Reg },
    /// Gives 1 if `a < b`, and otherwise 0.
    Less { to: Reg, a: Reg, b: Reg },
    /// Gives 1 if `a == b`, and otherwise 0.
    Equal { to: Reg, a: Reg, b: Reg },
    /// Applies any other function of one number.
    Unary { function: Unary, to: Reg, a: Reg },
    /// Applies any other function of two numbers.
    Binary { function: Binary, to: Reg, a: Reg, b: Reg },
    /// Converts between HSB and RGB, into three registers from `to` on.
    Convert { to_rgb: bool, to: Reg, from: ListId },
    /// Copies the register at this index of a list. An index out of range is an error.
    Pick { to: Reg, index: Reg, options: ListId },
    /// Binds arguments to a shape, into a register that then stands for both.
    MakeShape { to: Reg, shape: ShapeId, args: ListId },

    /// Samples a number between `a` and `b`.
    Uniform { to: Reg, a: Reg, b: Reg },
    /// Samples a number within `b` of `a`.
    PlusMinus { to: Reg, a: Reg, b: Reg },
    /// Samples a distribution whose parameters are `a` and `b`.
    Sample { distribution: Distribution, to: Reg, a: Reg, b: Reg },
    /// Samples an index, each as likely as its weight.
    Discrete { to: Reg, weights: ListId },
    /// Mixes a hash of source text into a variation's stream.
    MixTag(Tag),
    /// Mixes a hash into the state that the stream's next step leads to.
    MixTagAhead(Tag),
    /// Advances the stream by one number.
    Step,
    /// Advances the stream by so many numbers.
    Skip(u64),
    /// Copies the stream's state into a register.
    SaveStream { to: Reg },
    /// Puts back a state that [`Instr::SaveStream`] saved.
    RestoreStream { from: Reg },
    /// Reseeds a seed's stream at this branch of the current place.
    Reseed(u64),
    /// Moves the current place along this branch.
    Branch(u64),

    /// Jumps in every case.
    Jump(Offset),
    /// Jumps if the value is 0.
    JumpIfZero { value: Reg, by: Offset },
    /// Jumps if the value is not 0.
    JumpUnlessZero { value: Reg, by: Offset },
    /// Jumps to the case that a table gives for the value.
    Switch { value: Reg, table: SwitchId },
    /// Jumps past a loop that has no pass. `counter` is the index, and the next two registers hold
    /// end and step.
    EnterLoop { counter: Reg, exit: Offset },
    /// Steps a loop's index, and jumps back unless it has reached the end.
    NextPass { counter: Reg, back: Offset },
    /// Calls a function. The results go to the registers from `to` on.
    CallFunction { routine: RoutineId, args: ListId, to: Reg },
    /// Starts the running function again. No argument is a parameter that comes before its own.
    TailCall { routine: RoutineId, args: ListId },
    /// Leaves a function or a path.
    Return { values: ListId },
    /// Ends a rule, or one of the parts that run before the first.
    Stop,

    /// Saves the current state.
    Push,
    /// Enters a construct that holds only path operations, and so transforms their points.
    PushOutline,
    /// Does `Push` if the subpath in this register paints, and otherwise `PushOutline`.
    PushForSubpath { value: Reg },
    /// Brings back the state that was saved last.
    Pop,
    /// Mixes the tag into the stream and steps it, and starts the child as the current state,
    /// adjusted.
    BeginChild { tag: Tag, folded: AdjustmentId },
    /// Starts a draft as this constant adjustment.
    BeginDraft(AdjustmentId),
    /// Pops the draft into the registers from `to` on.
    EndDraft { to: Reg },
    /// Applies a constant adjustment.
    Adjust { target: Target, adjustment: AdjustmentId },
    /// Applies the adjustment that these registers hold.
    AdjustBy { target: Target, words: ListId },
    /// Applies one term whose values are computed.
    Term { target: Target, term: BasicTerm, a: Reg, b: Reg },
    /// Applies `trans` with four or six numbers.
    MapPoints { target: Target, numbers: ListId },

    /// Starts an empty list of matrices.
    BeginMatrices,
    /// Adds a matrix to the top list.
    AddMatrix { numbers: ListId },
    /// Adds the matrices of a symmetry group to the top list.
    AddGroup { group: Group, numbers: ListId },
    /// Transforms the current state by this entry of the top list. Past the end, drops the list and
    /// jumps.
    TakeMatrix { index: Reg, exit: Offset },

    /// Makes these entries of [`Program::plain_calls`](super::Program::plain_calls), in place of
    /// their instructions. `ends_rule` says that a `Stop` follows them.
    PlainCalls { first: u32, count: u32, ends_rule: bool },
    /// Finishes the child as a primitive.
    Finish(Primitive),
    /// Queues the child as this shape, or runs it if that is a path.
    CallShape { shape: ShapeId, args: ListId },
    /// Does `Finish` or `CallShape`, as fits the shape in this register.
    CallShapeValue { value: Reg, seeding: Seeding },

    /// Runs a path or a primitive as a part of the running path.
    Subpath { shape: ShapeId, args: ListId },
    /// Does `Subpath` for the shape in this register.
    SubpathValue { value: Reg },
    /// Adds a segment to the figure that is being built.
    Operation { operation: Operation, flags: Flags, args: ListId },
    /// Notes how many verbs and points the figure has, in two registers. If `opens` is set, it first
    /// starts a contour where none is open.
    MarkFigure { to: Reg, opens: bool },
    /// Adds so many copies of the figure from a mark on, each adjusted once more than the last.
    CopyFigure { mark: Reg, copies: Reg, adjustment: AdjustmentId },
    /// Jumps over operations whose figure is already built.
    SkipIfBuilt(Offset),
    /// Fills the latest figure, with the child's state.
    Fill { flags: Flags },
    /// Strokes the latest figure, with the child's state.
    Stroke { flags: Flags, width: Reg },
}

impl Instr {
    /// Whether running it can take numbers from the stream.
    pub fn may_sample(&self) -> bool {
        matches!(
            self,
            Self::Uniform { .. }
                | Self::PlusMinus { .. }
                | Self::Sample { .. }
                | Self::Discrete { .. }
                | Self::CallFunction { .. }
        )
    }

    /// The distance of a forward jump, for the compiler to fill in.
    pub fn offset_mut(&mut self) -> Option<&mut Offset> {
        match self {
            Self::Jump(by)
            | Self::SkipIfBuilt(by)
            | Self::JumpIfZero { by, .. }
            | Self::JumpUnlessZero { by, .. } => Some(by),
            Self::EnterLoop { exit, .. } | Self::TakeMatrix { exit, .. } => Some(exit),
            _ => None,
        }
    }
}

const _: () = assert!(size_of::<Instr>() == 16);
