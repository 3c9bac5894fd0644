//! Which shapes call which, with what arguments, and how far away.

use std::collections::HashMap;

use super::interval::Interval;
use super::map::Spread;
use crate::program::ShapeId;

/// A shape is analysed for so many sets of arguments, or for so many steps, before they are widened.
const NODES_PER_SHAPE: usize = 2000;
const STEPS_PER_SHAPE: usize = 100_000;

/// A call, which says that the caller reaches as far as the spread takes the callee's disc.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub callee: usize,
    pub spread: Spread,
}

/// A shape with a set of arguments.
#[derive(Debug)]
pub struct Node {
    /// None for the code that calls the start shape.
    pub shape: Option<ShapeId>,
    pub args: Vec<Interval>,
    /// The radius that holds what it draws itself.
    pub own: f64,
    pub edges: Vec<Edge>,
}

/// What a shape has been called with so far.
#[derive(Clone, Debug, Default)]
struct History {
    /// Intervals that hold all its arguments.
    hull: Vec<Interval>,
    nodes: usize,
    steps: usize,
}

/// The nodes that have been found, each once. The first is the start.
pub struct Graph {
    pub nodes: Vec<Node>,
    places: HashMap<(ShapeId, Vec<[u64; 4]>), usize>,
    histories: Vec<History>,
}

impl Graph {
    /// The graph of a program with so many shapes, which has only its start.
    pub fn new(shapes: usize) -> Self {
        let start = Node { shape: None, args: Vec::new(), own: 0.0, edges: Vec::new() };
        Self {
            nodes: vec![start],
            places: HashMap::new(),
            histories: vec![History::default(); shapes],
        }
    }

    /// A node whose arguments hold these. It is added if there is none.
    pub fn node(&mut self, shape: ShapeId, mut args: Vec<Interval>) -> usize {
        let key = |args: &[Interval]| (shape, args.iter().map(|arg| arg.key()).collect());
        if let Some(&place) = self.places.get(&key(&args)) {
            return place;
        }
        let history = &mut self.histories[shape.index()];
        let widens = history.nodes >= NODES_PER_SHAPE || history.steps >= STEPS_PER_SHAPE;
        if history.nodes == 0 {
            history.hull.clone_from(&args);
        }
        for (held, arg) in history.hull.iter_mut().zip(&mut args) {
            *held = if widens { held.widen(*arg) } else { held.join(*arg) };
            *arg = if widens { *held } else { *arg };
        }
        *self.places.entry(key(&args)).or_insert_with(|| {
            history.nodes += 1;
            self.nodes.push(Node { shape: Some(shape), args, own: 0.0, edges: Vec::new() });
            self.nodes.len() - 1
        })
    }

    /// Adds a call, unless one of the last few reaches as far.
    pub fn add_edge(&mut self, caller: usize, edge: Edge) {
        let edges = &mut self.nodes[caller].edges;
        let covers =
            |old: &Edge| old.callee == edge.callee && old.spread.join(edge.spread) == old.spread;
        if !edges.iter().rev().take(4).any(covers) {
            edges.push(edge);
        }
    }

    /// Notes the steps that a node of this shape has taken.
    pub fn charge(&mut self, shape: ShapeId, steps: usize) {
        self.histories[shape.index()].steps += steps;
    }
}
