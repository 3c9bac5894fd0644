//! Whether a design's variations can differ at all.

use std::ops::Range;

use crate::program::{Body, Instr, PlainCallee, Program, Reg, Seeding, ShapeId};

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

/// The shapes that an instruction may call.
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
        Instr::CallShapeValue { value, seeding: Seeding::Start }
            if let Some(shape) = constant_shape(program, value) =>
        {
            vec![shape]
        }
        Instr::CallShapeValue { .. } | Instr::SubpathValue { .. } => {
            (0..program.shapes.len() as u32).map(ShapeId).collect()
        }
        _ => Vec::new(),
    }
}

/// The shape with rules that a register holds before anything has run. Only a constant holds one.
fn constant_shape(program: &Program, register: Reg) -> Option<ShapeId> {
    let shape = ShapeId(program.registers[register.index()] as u32);
    matches!(program.shapes.get(shape.index())?.body, Body::Rules(_)).then_some(shape)
}

/// Whether any code that may run chooses a rule or samples a number. Shapes that nothing calls, as in
/// a library, do not count.
pub fn is_random(program: &Program) -> bool {
    let mut is_in_shape = vec![false; program.code.len()];
    for range in program.shapes.iter().flat_map(|shape| code_of(program, &shape.body)) {
        is_in_shape[range].fill(true);
    }
    let mut waiting: Vec<usize> = (0..program.code.len()).filter(|&at| !is_in_shape[at]).collect();
    let mut has_reached_all = false;
    let mut is_reached = vec![false; program.shapes.len()];
    while let Some(at) = waiting.pop() {
        let instruction = program.code[at];
        // The code of every function is looked at by itself.
        if instruction.may_sample() && !matches!(instruction, Instr::CallFunction { .. }) {
            return true;
        }
        let named = if has_reached_all { Vec::new() } else { named_by(program, instruction) };
        has_reached_all |= named.len() == program.shapes.len() && named.is_sorted_by(|a, b| a < b);
        for shape in named {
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
