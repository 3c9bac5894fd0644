//! Recursion that can never end.
//!
//! A recursion ends when its shape is too small for the picture's scale. That happens if the shape
//! shrinks, and also if it wanders off, since the picture then zooms out. So a recursion is endless
//! if it never shrinks and stays near, or if nothing is ever drawn that could set a scale.

use super::call_graph::{CallGraph, CertainCall};
use crate::base::diagnostic::{Problem, Severity, Topic};
use crate::compile::problems::Problems;
use crate::model::geometry::{Affine, Point};
use crate::program::{Body, Instr, Program, RoutineId, ShapeId};
use crate::syntax::tree::Name;

/// An area that is this close to 1 is 1, apart from rounding.
const ROUNDING: f64 = 1e-12;

/// Whether a call is known not to shrink.
fn keeps_its_size(call: &CertainCall) -> bool {
    call.matrix.is_some_and(|matrix| matrix.area() > 1.0 - ROUNDING)
}

/// Whether a shape that repeats this step for ever stays within a few hundred times its own size.
fn stays_near(step: Affine) -> bool {
    /// At the default size of picture, a shape becomes too small at four times this distance.
    const NEAR: f64 = 400.0;
    // Two mirrorings make a turn.
    let step = if step.determinant() < 0.0 { step * step } else { step };
    // A turn and a scaling have one fixed point, which the shape circles at this distance.
    let is_near =
        step.origin.length() <= NEAR * (step.x_axis - Affine::IDENTITY.x_axis).length() + ROUNDING;
    step.is_similarity() && step.area() > 1.0 - ROUNDING && is_near
}

/// Whether calls of shapes that have one rule lead from this shape back to itself, and keep it
/// near.
fn circles(shape: usize, calls: &[Vec<&[CertainCall]>]) -> bool {
    /// The calls that are followed from one shape, which keeps the search linear.
    const MOST_STEPS: usize = 32;
    let mut ways = vec![(shape, Affine::IDENTITY)];
    let mut next = 0;
    while let Some(&(from, so_far)) = ways.get(next) {
        let only_rule = if let [only] = calls[from][..] { only } else { &[] };
        for call in only_rule.iter().take(MOST_STEPS) {
            match call.matrix.map(|matrix| so_far * matrix) {
                Some(step) if call.callee.index() == shape && stays_near(step) => return true,
                Some(step) if call.callee.index() != shape && ways.len() < MOST_STEPS => {
                    ways.push((call.callee.index(), step))
                }
                _ => {}
            }
        }
        next += 1;
    }
    false
}

/// Follows endless calls from an endless shape until one shape comes round again. The cause lies
/// there.
fn culprit(shape: usize, is_endless: &[bool], calls: &[Vec<&[CertainCall]>]) -> usize {
    let next = |&shape: &usize| {
        calls[shape]
            .first()?
            .iter()
            .map(|call| call.callee.index())
            .find(|&callee| is_endless[callee])
    };
    let mut is_seen = vec![false; is_endless.len()];
    let mut way = std::iter::successors(Some(shape), next);
    way.find(|&shape| std::mem::replace(&mut is_seen[shape], true)).unwrap_or(shape)
}

/// Marks the shapes that recurse without drawing, and warns of one endless recursion that the
/// start shape leads to.
pub fn warn_of_endless_shapes(graph: &CallGraph, program: &mut Program, problems: &mut Problems) {
    let shapes = program.shapes.len();
    let has_fixed_bounds = program.settings.size.is_some() || program.settings.tile.is_some();
    let has_rules: Vec<bool> =
        program.shapes.iter().map(|shape| matches!(shape.body, Body::Rules(_))).collect();
    let may_draw = graph.may_draw(&has_rules);
    let has_no_scale =
        !has_fixed_bounds && graph.start().is_some_and(|start| !may_draw[start.index()]);
    let is_silent = graph.endless(shapes, |call| has_no_scale || keeps_its_size(call));
    let is_silent: Vec<bool> = is_silent
        .iter()
        .zip(&may_draw)
        .map(|(is_endless, may_draw)| *is_endless && !may_draw)
        .collect();
    program
        .shapes
        .iter_mut()
        .zip(&is_silent)
        .for_each(|(shape, &is_silent)| shape.recurses_silently = is_silent);
    if program.settings.max_shapes.is_some() {
        return;
    }

    let is_reachable = graph.reachable(shapes);
    let calls = graph.certain_calls(shapes);
    let find = |is_endless: &[bool]| {
        (0..shapes)
            .find(|&shape| is_endless[shape] && is_reachable[shape])
            .map(|shape| culprit(shape, is_endless, &calls))
    };
    if let Some(shape) = find(&is_silent) {
        let problem = program.silent_recursion(ShapeId(shape as u32)).lint("endless-recursion");
        return problems.report(Problem { severity: Severity::Warning, ..problem });
    }
    let stays = |matrix: Affine| {
        has_fixed_bounds || (matrix.origin == Point::ORIGIN && matrix.is_similarity())
    };
    let is_endless =
        graph.endless(shapes, |call| keeps_its_size(call) && call.matrix.is_some_and(stays));
    let circling = || (0..shapes).find(|&shape| is_reachable[shape] && circles(shape, &calls));
    if let Some(shape) = find(&is_endless).or_else(circling).map(|shape| &program.shapes[shape]) {
        let message = format!(
            "`{}` always leads back to itself without shrinking, so it never ends",
            shape.name
        );
        let hint = "shrink the call, as in `s 0.99`, add a rule that stops, or set `CF::MaxShapes`";
        let problem = Problem::warning(shape.span, message)
            .hint(hint)
            .about(Topic::EndlessRecursion)
            .lint("endless-recursion");
        problems.report(problem);
    }
}

/// Warns of a function that calls itself before its first branch.
pub fn warn_if_always_recursing(
    name: &Name,
    routine: RoutineId,
    body: &[Instr],
    problems: &mut Problems,
) {
    let is_branch = |instr: &Instr| {
        matches!(
            instr,
            Instr::JumpIfZero { .. } | Instr::JumpUnlessZero { .. } | Instr::Switch { .. }
        )
    };
    let mut certain = body.iter().take_while(|instr| !is_branch(instr));
    if certain.any(
        |instr| matches!(instr, Instr::CallFunction { routine: callee, .. } if *callee == routine),
    ) {
        let problem = Problem::warning(
            name.span,
            format!("`{}` always calls itself, so it never ends", name.text),
        );
        problems.report(
            problem
                .hint("put the call in one arm of `if(condition, a, b)`")
                .lint("endless-recursion"),
        );
    }
}
