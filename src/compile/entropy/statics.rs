//! The numbers of `rand_static`, which are sampled while compiling.

use std::collections::HashMap;

use crate::base::diagnostic::{FileId, Span};
use crate::base::invariant::invariant;
use crate::random::{Chance, Generator, Stream};
use crate::syntax::load::Unit;

/// One number from 0 to 1 for each call of `rand_static`, sampled in reading order.
pub struct StaticSamples<'a> {
    /// For the end of each call, its place in `units`.
    order: &'a HashMap<(FileId, u32), usize>,
    units: Vec<f64>,
}

impl<'a> StaticSamples<'a> {
    /// Samples the numbers for a design.
    pub fn new(unit: &'a Unit, chance: &Chance, generator: Generator) -> Self {
        let mut stream = Stream::new(chance, generator);
        let order = &unit.static_samples;
        Self { order, units: (0..order.len()).map(|_| stream.unit()).collect() }
    }

    /// The number for the call with this span.
    pub fn of(&self, call: Span) -> f64 {
        let index = self.order.get(&(call.file, call.end));
        invariant!(index.is_some(), "the parser has not counted a call of `rand_static`");
        index.map_or(f64::NAN, |&index| self.units[index])
    }
}
