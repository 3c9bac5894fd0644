//! Warnings about recursion that can never end. They err toward silence.

use crate::base::diagnostic::Problem;
use crate::compile::Compiler;
use crate::model::adjustment::{Adjustment, Time};
use crate::model::geometry::Point;
use crate::program::{Instr, Pc, RoutineId, ShapeId};
use crate::syntax::tree::Name;

/// For each rule, the calls that it always makes and that do not shrink.
#[derive(Default)]
pub struct CertainCalls(Vec<(ShapeId, Vec<CertainCall>)>);

struct CertainCall {
    callee: ShapeId,
    /// Moving away makes free bounds grow, until the shape is too small to go on.
    moves: bool,
}

impl CertainCalls {
    pub fn begin_rule(&mut self, shape: ShapeId) {
        self.0.push((shape, Vec::new()));
    }

    pub fn add(&mut self, callee: ShapeId, adjustment: &Adjustment) {
        if let (Some((_, calls)), true) =
            (self.0.last_mut(), adjustment.matrix.area() > 1.0 - 1e-12 && adjustment.time() == Time::IDENTITY)
        {
            calls.push(CertainCall { callee, moves: adjustment.matrix.origin != Point::ORIGIN });
        }
    }

    /// The shapes of which every rule calls another such shape: the largest set that is closed in that way.
    fn endless(&self, shapes: usize, has_fixed_bounds: bool) -> Vec<bool> {
        let mut endless = vec![false; shapes];
        let (mut callers, mut live_calls) = (vec![Vec::new(); shapes], vec![0usize; self.0.len()]);
        for (rule, (shape, calls)) in self.0.iter().enumerate() {
            endless[shape.index()] = true;
            for call in calls.iter().filter(|call| has_fixed_bounds || !call.moves) {
                callers[call.callee.index()].push(rule);
                live_calls[rule] += 1;
            }
        }
        let rules_that_end =
            self.0.iter().zip(&live_calls).filter(|(_, calls)| **calls == 0).map(|((shape, _), _)| shape.index());
        let mut ending: Vec<usize> = (0..shapes).filter(|&shape| !endless[shape]).chain(rules_that_end).collect();
        while let Some(shape) = ending.pop() {
            endless[shape] = false;
            for rule in std::mem::take(&mut callers[shape]) {
                live_calls[rule] -= 1;
                if live_calls[rule] == 0 {
                    ending.push(self.0[rule].0.index());
                }
            }
        }
        endless
    }
}

impl Compiler<'_> {
    pub fn warn_of_endless_shapes(&mut self) {
        let settings = &self.code.program.settings;
        if settings.max_shapes.is_some() {
            return;
        }
        let endless = self
            .certain_calls
            .endless(self.code.program.shapes.len(), settings.size.is_some() || settings.tile.is_some());
        // Following the endless calls for long enough leads into a circle, which is where the cause lies.
        let mut next = vec![None; endless.len()];
        for (shape, calls) in &self.certain_calls.0 {
            next[shape.index()] = calls.iter().map(|call| call.callee.index()).find(|&callee| endless[callee]);
        }
        let Some(culprit) =
            std::iter::successors(endless.iter().position(|&is| is), |&shape| next[shape]).take(endless.len()).last()
        else {
            return;
        };
        let shape = &self.code.program.shapes[culprit];
        let problem = Problem::warning(
            shape.span,
            format!("`{}` always leads back to itself without shrinking, so it never ends", shape.name),
        );
        self.report(problem.hint("shrink the call, as in `s 0.99`, add a rule that stops, or set `CF::MaxShapes`"));
    }

    /// For a function that calls itself before its first branch.
    pub fn warn_if_always_recursing(&mut self, name: &Name, routine: RoutineId, entry: Pc) {
        let is_branch = |instr: &Instr| {
            matches!(instr, Instr::JumpIfZero { .. } | Instr::JumpUnlessZero { .. } | Instr::Switch { .. })
        };
        let mut certain = self.code.since(entry).iter().take_while(|instr| !is_branch(instr));
        if certain.any(|instr| matches!(instr, Instr::Call { routine: callee, .. } if *callee == routine)) {
            let problem = Problem::warning(name.span, format!("`{}` always calls itself, so it never ends", name.text));
            self.report(problem.hint("put the call in one arm of `if(condition, a, b)`"));
        }
    }
}
