//! The abstract interpreter's data, and what a rule's drawing and calling add to the graph.

use super::graph::{Edge, Graph};
use super::interval::Interval;
use super::map::{Map, exact_numbers};
use super::state::{State, Unbounded};
use crate::model::primitive::Primitive;
use crate::model::symmetry::{Group, Lattice, Matrices};
use crate::program::{Body, ListId, Program, Reg, ShapeId};

/// What the global definitions have left.
pub struct Environment<'a> {
    pub registers: &'a [f64],
    /// The shapes with arguments that have become values. The first has the value −1.
    pub bound: Vec<(ShapeId, Vec<f64>)>,
    /// The lattice of `CF::Tile`, which wallpaper groups need.
    pub lattice: Option<Lattice>,
}

/// The radius that holds a primitive's outline with the margin that its box has.
pub fn radius_of(primitive: Primitive) -> f64 {
    match primitive {
        Primitive::Circle => 0.555,
        Primitive::Square => 0.778,
        Primitive::Triangle => 0.678,
        Primitive::Fill => f64::INFINITY,
    }
}

/// The analysis as it runs one node after another.
pub struct Interpreter<'a> {
    pub program: &'a Program,
    pub environment: &'a Environment<'a>,
    pub graph: Graph,
    /// As [`Environment::bound`], and then those that rules bind.
    pub bound: Vec<(ShapeId, Vec<Interval>)>,
    /// The functions that once took too long, whose results are taken to be anything.
    pub is_hopeless: Vec<bool>,
    /// The node that is running.
    pub node: usize,
    /// The steps that are left for it.
    pub steps: usize,
    pub depth: usize,
}

impl Interpreter<'_> {
    /// Counts steps, and fails once the node has none left.
    pub fn charge(&mut self, steps: usize) -> Result<(), Unbounded> {
        self.steps = self.steps.saturating_sub(steps);
        if self.steps > 0 { Ok(()) } else { Err(Unbounded) }
    }

    /// The values of a register.
    pub fn read(&self, state: &State, register: Reg) -> Interval {
        let global = || Interval::of([self.environment.registers[register.index()]]);
        state.registers.get(&register.index()).copied().unwrap_or_else(global)
    }

    /// The values of a list of registers.
    pub fn gather(&mut self, state: &State, list: ListId) -> Result<Vec<Interval>, Unbounded> {
        let list = &self.program.lists[list.index()];
        self.charge(list.len())?;
        Ok(list.iter().map(|&register| self.read(state, register)).collect())
    }

    /// The maps whose entries start a list.
    pub fn matrix(&self, state: &State, list: ListId) -> Map {
        let list = &self.program.lists[list.index()];
        Map::from_entries(std::array::from_fn(|entry| self.read(state, list[entry])))
    }

    /// The maps of a symmetry group.
    pub fn group(
        &mut self,
        group: Group,
        numbers: ListId,
        state: &State,
    ) -> Result<Vec<Map>, Unbounded> {
        let numbers = exact_numbers(&self.gather(state, numbers)?).ok_or(Unbounded)?;
        let mut matrices = Matrices::default();
        matrices.add_group(group, &numbers, self.environment.lattice).map_err(|_| Unbounded)?;
        // Each matrix was compared with those before it.
        self.charge(matrices.as_slice().len().pow(2) / 16)?;
        Ok(matrices.as_slice().iter().map(|&matrix| matrix.into()).collect())
    }

    /// The shapes that a value can stand for, with their arguments.
    pub fn shapes(&mut self, value: Interval) -> Result<Vec<(ShapeId, Vec<Interval>)>, Unbounded> {
        if !value.is_finite() {
            return Err(Unbounded);
        }
        self.charge(((value.high - value.low) as usize).saturating_add(1))?;
        let shape = |value: i64| match u32::try_from(value) {
            Ok(id) => {
                let shape = self.program.shapes.get(id as usize)?;
                shape.params.is_empty().then(|| (ShapeId(id), Vec::new()))
            }
            Err(_) => self.bound.get(usize::try_from(-1 - value).ok()?).cloned(),
        };
        let shapes: Vec<_> = value.shape_values().filter_map(shape).collect();
        self.charge(shapes.iter().map(|(_, args)| args.len()).sum())?;
        Ok(shapes)
    }

    /// The shape that a value stands for, which must be known.
    pub fn only_shape(&mut self, value: Interval) -> Result<(ShapeId, Vec<Interval>), Unbounded> {
        value.exact().ok_or(Unbounded)?;
        self.shapes(value)?.pop().ok_or(Unbounded)
    }

    /// Notes that the running node draws within this radius.
    pub fn draw(&mut self, radius: f64) {
        let own = &mut self.graph.nodes[self.node].own;
        *own = own.max(radius);
    }

    /// Finishes the child as a primitive.
    pub fn finish(&mut self, primitive: Primitive, state: &State) {
        self.draw(state.child.spread().of(radius_of(primitive)));
    }

    /// Calls the child as this shape.
    pub fn call(&mut self, shape: ShapeId, args: Vec<Interval>, state: &State) {
        match self.program.shapes[shape.index()].body {
            Body::Primitive(primitive) => self.finish(primitive, state),
            Body::Rules(_) | Body::Path { .. } => {
                let callee = self.graph.node(shape, args);
                self.graph.add_edge(self.node, Edge { callee, spread: state.child.spread() });
            }
            Body::Undefined(_) => {}
        }
    }
}
