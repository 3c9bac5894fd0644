//! Turns each run of plain arithmetic into one instruction.
//!
//! Choosing the next instruction costs the machine more than an addition does. Moves, sums,
//! differences and products all have the form `a · b + c · k` exactly, so a run of them needs no
//! choosing.

use super::registers::Registers;
use crate::base::tuning::SHORTEST_ARITHMETIC_RUN;

use crate::program::{Instr, MulAdd, Program, Unary};

/// Joins every run that is long enough. No instruction moves, so every jump still leads where it did.
pub fn join_arithmetic(program: &mut Program, registers: &mut Registers) {
    // Adding minus zero changes no number, not even zero.
    let [one, minus_one, nothing] = [1.0, -1.0, -0.0].map(|number| registers.constant(number));
    let step = |instr: &Instr| {
        let (to, a, b, c, k) = match *instr {
            Instr::Move { to, from } => (to, from, one, nothing, 1.0),
            Instr::Unary { function: Unary::Negate, to, a } => (to, a, minus_one, nothing, 1.0),
            Instr::Multiply { to, a, b } => (to, a, b, nothing, 1.0),
            Instr::Add { to, a, b } => (to, a, one, b, 1.0),
            Instr::Subtract { to, a, b } => (to, a, one, b, -1.0),
            _ => return None,
        };
        Some(MulAdd { to, a, b, c, k })
    };
    for run in program
        .code
        .chunk_by_mut(|first, second| step(first).is_some() && step(second).is_some())
        .filter(|run| run.len() >= SHORTEST_ARITHMETIC_RUN)
    {
        let first = program.steps.len() as u32;
        program.steps.extend(run.iter().filter_map(step));
        // Every place in the run gets an instruction for the rest of it, since a loop or an
        // `if` may start there.
        for (done, left) in (SHORTEST_ARITHMETIC_RUN..=run.len()).rev().enumerate() {
            run[done] = Instr::Arithmetic { first: first + done as u32, count: left as u32 };
        }
    }
}
