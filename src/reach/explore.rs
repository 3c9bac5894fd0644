//! Finds every shape and set of arguments that the start can lead to.

use std::collections::BTreeMap;

use super::graph::{Graph, Node};
use super::interpreter::{Environment, Interpreter};
use super::interval::Interval;
use super::state::{State, Unbounded};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::program::{Body, Program, ShapeId};

/// The steps for all nodes, and for one. They bound the time and the memory of the analysis.
const STEPS: usize = 1_000_000;
const STEPS_PER_NODE: usize = 200_000;

/// A node for every shape and set of arguments that the start can lead to.
pub fn explore(
    program: &Program,
    environment: &Environment,
    budget: &Budget,
) -> Result<Vec<Node>, Failure> {
    let exactly = |args: &[f64]| args.iter().map(|&arg| Interval::of([arg])).collect();
    let mut interpreter = Interpreter {
        program,
        environment,
        graph: Graph::new(program.shapes.len()),
        bound: environment.bound.iter().map(|(shape, args)| (*shape, exactly(args))).collect(),
        is_hopeless: vec![false; program.routines.len()],
        node: 0,
        steps: 0,
        depth: 0,
    };
    let (mut left, mut has_gaps) = (STEPS, false);
    while let Some(shape) = interpreter.graph.nodes.get(interpreter.node).map(|node| node.shape) {
        budget.check()?;
        let allowed = left.min(STEPS_PER_NODE);
        (interpreter.steps, interpreter.depth) = (allowed, 0);
        let outcome = interpreter.run_node();
        left -= allowed - interpreter.steps;
        let graph = &mut interpreter.graph;
        shape.inspect(|&shape| graph.charge(shape, allowed - interpreter.steps));
        if outcome.is_err() {
            let node = &mut graph.nodes[interpreter.node];
            (node.own, node.edges) = (f64::INFINITY, Vec::new());
        }
        // Rules that were not followed to their end may call any shape, with any arguments.
        let has_rules =
            |shape: ShapeId| matches!(program.shapes[shape.index()].body, Body::Rules(_));
        if outcome.is_err()
            && shape.is_none_or(has_rules)
            && !std::mem::replace(&mut has_gaps, true)
        {
            for shape in (0..program.shapes.len() as u32).map(ShapeId).filter(|&id| has_rules(id)) {
                graph.node(shape, vec![Interval::ANY; program.shapes[shape.index()].params.len()]);
            }
        }
        interpreter.node += 1;
    }
    Ok(interpreter.graph.nodes)
}

impl Interpreter<'_> {
    /// Runs each rule of the node, or its path.
    fn run_node(&mut self) -> Result<(), Unbounded> {
        let program = self.program;
        let Node { shape, args, .. } = &self.graph.nodes[self.node];
        let Some(shape) = shape.map(|shape| &program.shapes[shape.index()]) else {
            let start = program.start.ok_or(Unbounded)?;
            return self.run(start, State::new(BTreeMap::new())).map(drop);
        };
        let args = args.clone();
        match &shape.body {
            Body::Rules(rules) => rules.as_slice().iter().try_for_each(|rule| {
                self.charge(args.len())?;
                let registers = shape.params.clone().zip(args.iter().copied()).collect();
                self.run(rule.entry, State::new(registers)).map(drop)
            }),
            &Body::Path { routine, .. } => {
                let ending = self.enter(routine, &args, State::new(BTreeMap::new()))?;
                // What no command has painted is filled.
                self.draw(ending.map_or(0.0, |(state, _)| state.trace.figure));
                Ok(())
            }
            Body::Primitive(_) | Body::Undefined(_) => Ok(()),
        }
    }
}
