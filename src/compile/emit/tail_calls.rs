//! Turns a function's calls of itself into jumps, so that such a recursion needs no stack.

use std::collections::HashMap;

use crate::program::{Instr, Pc, Program, Reg, RoutineId};

/// Replaces each such call whose result is only returned. The function's code runs from `entry` to
/// the end.
pub fn mark_tail_calls(program: &mut Program, routine: RoutineId, entry: Pc) {
    for at in entry.index()..program.code.len() {
        if let Instr::CallFunction { routine: callee, args, to } = program.code[at]
            && callee == routine
            && only_returns(program, at + 1, to)
        {
            program.code[at] = Instr::TailCall { routine, args };
        }
    }
}

/// Whether the code from `at` on does nothing but return the registers from `first` on.
fn only_returns(program: &Program, mut at: usize, first: Reg) -> bool {
    let mut copied_from = HashMap::new();
    loop {
        match program.code[at] {
            Instr::Move { to, from } => {
                copied_from.insert(to, *copied_from.get(&from).unwrap_or(&from));
            }
            // Expressions only jump forward, so this ends.
            Instr::Jump(by) => at += by.0 as usize,
            Instr::Return { values } => {
                return program.lists[values.index()]
                    .iter()
                    .zip(first.0..)
                    .all(|(reg, wanted)| copied_from.get(reg).unwrap_or(reg).0 == wanted);
            }
            _ => return false,
        }
        at += 1;
    }
}
