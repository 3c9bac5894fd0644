//! How far each shape's descendants can reach, so that a close-up can drop those that miss it.
//!
//! The answer is one radius for each shape, about its origin and in its own units. It is found by
//! abstract interpretation:
//!
//! 1. [`explore`] runs each rule on [`interval`]s in place of numbers, and takes both ways at a
//!    branch that chance decides. A shape is run once for each set of arguments that it is called
//!    with, until there are too many; then they are widened.
//! 2. That gives a [`graph`] in which each call says `caller ≥ offset + gain · callee`.
//! 3. [`solve`] finds the least radii that satisfy all calls.
//!
//! Every step errs toward a larger radius. It is infinite for a shape that can lead to `FILL`, that
//! can go on moving without shrinking, or that takes too long to analyse.

mod explore;
mod graph;
mod interpreter;
mod interval;
mod map;
mod numbers;
mod run;
mod solve;
mod state;
mod trace;

pub use interpreter::Environment;

use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Rect, point};
use crate::program::{Instr, Program, ShapeId};

/// The radii are enlarged by this for the rounding of the analysis, and of the machine's matrices.
const SAFETY: f64 = 1.01;

/// For each shape, a disc that holds the box of every shape that it can lead to.
#[derive(Debug)]
pub struct Reach {
    radii: Vec<f64>,
    /// Whether a pen stays round in a squashed shape, so that the disc must stay round too.
    has_round_pens: bool,
}

impl Reach {
    /// Analyses a program whose global definitions have run.
    pub fn of(
        program: &Program,
        environment: &Environment,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let nodes = explore::explore(program, environment, budget)?;
        let mut radii = vec![None::<f64>; program.shapes.len()];
        for (node, radius) in nodes.iter().zip(solve::least_radii(&nodes, budget)?) {
            if let Some(shape) = node.shape {
                let held = radii[shape.index()].get_or_insert(0.0);
                *held = held.max(radius * SAFETY);
            }
        }
        let has_round_pen = |instr: &Instr| matches!(instr, Instr::Stroke { flags, .. } if flags.has(Flags::ISO_WIDTH));
        Ok(Self {
            radii: radii.into_iter().map(|radius| radius.unwrap_or(f64::INFINITY)).collect(),
            has_round_pens: program.code.iter().any(has_round_pen),
        })
    }

    /// A box that holds all that a shape with this matrix leads to, if there is one.
    #[inline]
    pub fn bounds(&self, shape: ShapeId, matrix: &Affine) -> Option<Rect> {
        let unit = match self.has_round_pens {
            true => point(1.0, 1.0) * map::norm(matrix),
            false => matrix.reach(),
        };
        let half = unit * self.radii[shape.index()];
        half.is_finite().then(|| Rect::around(matrix.origin, half))
    }
}
