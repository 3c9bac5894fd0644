//! Whether a design's variations can differ at all.

use std::ops::Range;

use crate::program::{Body, Instr, PlainCallee, Program, ShapeId};

/// The code of a shape's rules, or of its path.
fn code_of(program: &Program, body: &Body) -> Vec<Range<usize>> {
    let range = |entry: usize, length: u32| entry..entry + length as usize;
    match body {
        Body::Rules(rules) => {
            rules.as_slice().iter().map(|rule| range(rule.entry.index(), rule.length)).collect()
        }
        Body::Path { routine, .. } => {
            let routine = &program.routines[routine.index()];
            vec![range(routine.entry.index(), routine.length)]
        }
        Body::Primitive(_) | Body::Undefined(_) => Vec::new(),
    }
}

/// The shapes that an instruction names.
fn named_by(program: &Program, instruction: Instr) -> Vec<ShapeId> {
    match instruction {
        Instr::CallShape { shape, .. }
        | Instr::Subpath { shape, .. }
        | Instr::MakeShape { shape, .. } => {
            vec![shape]
        }
        Instr::PlainCalls { first, count, .. } => {
            let calls = &program.plain_calls[first as usize..][..count as usize];
            let shapes = calls.iter().filter_map(|call| match call.callee {
                PlainCallee::Rules { shape, .. } => Some(shape),
                PlainCallee::Primitive(_) => None,
            });
            shapes.collect()
        }
        _ => Vec::new(),
    }
}

/// Whether any code that may run chooses a rule or samples a number. Shapes that nothing calls, as in
/// a library, do not count.
pub fn is_random(program: &Program) -> bool {
    let mut is_in_shape = vec![false; program.code.len()];
    for range in program.shapes.iter().flat_map(|shape| code_of(program, &shape.body)) {
        is_in_shape[range].fill(true);
    }
    let mut waiting: Vec<usize> = (0..program.code.len()).filter(|&at| !is_in_shape[at]).collect();
    let mut is_reached = vec![false; program.shapes.len()];
    while let Some(at) = waiting.pop() {
        let instruction = program.code[at];
        // The code of every function is looked at by itself.
        if instruction.may_sample() && !matches!(instruction, Instr::CallFunction { .. }) {
            return true;
        }
        for shape in named_by(program, instruction) {
            let body = &program.shapes[shape.index()].body;
            if matches!(body, Body::Rules(rules) if rules.has_choice()) {
                return true;
            }
            if !std::mem::replace(&mut is_reached[shape.index()], true) {
                waiting.extend(code_of(program, body).into_iter().flatten());
            }
        }
    }
    false
}
