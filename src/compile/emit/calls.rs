//! Turns each run of plain calls into one instruction.
//!
//! Most rules are nothing but calls with constant adjustments. Made in one loop, a child's state
//! goes from the processor's registers straight into the queue.

use crate::program::{Body, Instr, PlainCall, PlainCallee, Program};

/// Joins every run. No instruction moves, so every jump still leads where it did.
pub fn join_plain_calls(program: &mut Program) {
    let mut at = 0;
    while at < program.code.len() {
        let first = program.plain_calls.len();
        let mut end = at;
        while let Some(call) = plain_call(program, end) {
            end += call.length as usize;
            program.plain_calls.push(call);
        }
        let ends_rule = program.code.get(end) == Some(&Instr::Stop);
        // Every call in the run gets an instruction for the rest of it, since a loop or an `if`
        // may start there.
        for (number, call) in program.plain_calls.iter().enumerate().skip(first) {
            let count = (program.plain_calls.len() - number) as u32;
            program.code[at] = Instr::PlainCalls { first: number as u32, count, ends_rule };
            at += call.length as usize;
        }
        at += 1;
    }
}

/// The call that starts at an instruction, if it is plain.
fn plain_call(program: &Program, at: usize) -> Option<PlainCall> {
    let (tag, folded, reseed, last) = match program.code[at..] {
        [Instr::BeginChild { tag, folded }, Instr::Reseed(branch), last, ..] => {
            (tag, folded, Some(branch), last)
        }
        [Instr::BeginChild { tag, folded }, last, ..] => (tag, folded, None, last),
        _ => return None,
    };
    let callee = match last {
        Instr::Finish(primitive) => PlainCallee::Primitive(primitive),
        Instr::CallShape { shape, args }
            if matches!(program.shapes[shape.index()].body, Body::Rules(_)) =>
        {
            PlainCallee::Rules { shape, args }
        }
        _ => return None,
    };
    let adjustment = program.adjustments[folded.index()].plain?;
    Some(PlainCall { adjustment, tag, reseed, callee, length: 2 + u32::from(reseed.is_some()) })
}
