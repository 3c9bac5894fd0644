//! Which rules call which shapes, and what follows from that alone.

use crate::base::invariant::invariant;
use crate::model::geometry::Affine;
use crate::program::ShapeId;

/// A call that its rule always makes, and that changes no time.
#[derive(Clone, Copy)]
pub struct CertainCall {
    pub callee: ShapeId,
    /// Its matrix, unless that is computed.
    pub matrix: Option<Affine>,
}

/// The calls of one rule.
struct RuleCalls {
    shape: ShapeId,
    /// Every shape that it names.
    named: Vec<ShapeId>,
    /// Whether it calls a shape that is chosen at run time.
    has_computed_call: bool,
    certain: Vec<CertainCall>,
}

/// The calls of all rules.
#[derive(Default)]
pub struct CallGraph {
    rules: Vec<RuleCalls>,
    start: Option<ShapeId>,
}

/// Marks all that can be reached from `first` along `edges`.
fn reach(edges: &[Vec<usize>], first: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut is_reached = vec![false; edges.len()];
    let mut pending = Vec::from_iter(first);
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_reached[node], true) {
            pending.extend(&edges[node]);
        }
    }
    is_reached
}

impl CallGraph {
    /// Notes the shape that the design starts with.
    pub fn set_start(&mut self, shape: ShapeId) {
        self.start = Some(shape);
    }

    /// The start shape, if it is named outright.
    pub fn start(&self) -> Option<ShapeId> {
        self.start
    }

    /// Starts on a rule of this shape, to which the next calls belong.
    pub fn begin_rule(&mut self, shape: ShapeId) {
        self.rules.push(RuleCalls {
            shape,
            named: Vec::new(),
            has_computed_call: false,
            certain: Vec::new(),
        });
    }

    /// Notes a call in the current rule, of a named shape or else of one that is chosen at run
    /// time.
    pub fn add_call(&mut self, callee: Option<ShapeId>) {
        invariant!(!self.rules.is_empty(), "a call stands outside every rule");
        if let Some(rule) = self.rules.last_mut() {
            rule.named.extend(callee);
            rule.has_computed_call |= callee.is_none();
        }
    }

    /// Notes that the current rule always makes a call, which [`CallGraph::add_call`] has been told
    /// of.
    pub fn add_certain_call(&mut self, callee: ShapeId, matrix: Option<Affine>) {
        if let Some(rule) = self.rules.last_mut() {
            rule.certain.push(CertainCall { callee, matrix });
        }
    }

    /// For each of so many shapes, the certain calls of each of its rules.
    pub fn certain_calls(&self, shapes: usize) -> Vec<Vec<&[CertainCall]>> {
        let mut calls = vec![Vec::new(); shapes];
        self.rules.iter().for_each(|rule| calls[rule.shape.index()].push(&rule.certain[..]));
        calls
    }

    /// For each shape, whether named calls lead to it from the start shape.
    pub fn reachable(&self, shapes: usize) -> Vec<bool> {
        let mut callees = vec![Vec::new(); shapes];
        for rule in &self.rules {
            callees[rule.shape.index()].extend(rule.named.iter().map(|callee| callee.index()));
        }
        reach(&callees, self.start.map(ShapeId::index))
    }

    /// For each shape, whether it may lead to one that has no rules: a primitive, a path or a
    /// mistake.
    pub fn may_draw(&self, has_rules: &[bool]) -> Vec<bool> {
        let mut callers = vec![Vec::new(); has_rules.len()];
        for rule in &self.rules {
            rule.named.iter().for_each(|callee| callers[callee.index()].push(rule.shape.index()));
        }
        let unknown =
            self.rules.iter().filter(|rule| rule.has_computed_call).map(|rule| rule.shape.index());
        reach(&callers, (0..has_rules.len()).filter(|&shape| !has_rules[shape]).chain(unknown))
    }

    /// For each shape, whether every rule of it makes a certain call that `goes_on`, of another
    /// such shape.
    ///
    /// All shapes with rules start in the set, and one leaves it once a rule of it has no such call
    /// left.
    pub fn endless(&self, shapes: usize, goes_on: impl Fn(&CertainCall) -> bool) -> Vec<bool> {
        let mut is_endless = vec![false; shapes];
        let mut calling_rules = vec![Vec::new(); shapes];
        let mut live_calls = vec![0usize; self.rules.len()];
        let mut ending = Vec::new();
        for (index, rule) in self.rules.iter().enumerate() {
            is_endless[rule.shape.index()] = true;
            for call in rule.certain.iter().filter(|call| goes_on(call)) {
                calling_rules[call.callee.index()].push(index);
                live_calls[index] += 1;
            }
            if live_calls[index] == 0 {
                ending.push(rule.shape.index());
            }
        }
        ending.extend((0..shapes).filter(|&shape| !is_endless[shape]));
        while let Some(shape) = ending.pop() {
            is_endless[shape] = false;
            for index in std::mem::take(&mut calling_rules[shape]) {
                live_calls[index] -= 1;
                if live_calls[index] == 0 {
                    ending.push(self.rules[index].shape.index());
                }
            }
        }
        is_endless
    }
}
