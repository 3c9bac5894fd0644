//! The register file of a program that is being written.

use std::collections::HashMap;
use std::ops::Range;

use crate::compile::value::Slot;
use crate::program::Reg;

/// Hands out registers. None is ever reused, and equal constants share one.
#[derive(Debug)]
pub struct Registers {
    /// What each holds before anything has run.
    initial: Vec<f64>,
    /// The register of each constant, by its bits.
    constants: HashMap<u64, Reg>,
}

impl Registers {
    /// A file that holds only [`Reg::FRAME_TIME`] and [`Reg::FRAME`].
    pub fn new() -> Self {
        Self { initial: vec![0.0; Reg::FRAME.index() + 1], constants: HashMap::new() }
    }

    /// How many have been handed out.
    pub fn count(&self) -> usize {
        self.initial.len()
    }

    /// So many registers that nothing else uses.
    pub fn fresh(&mut self, count: usize) -> Range<usize> {
        let first = self.initial.len();
        self.initial.resize(first + count, 0.0);
        first..first + count
    }

    /// The register that holds a constant.
    pub fn constant(&mut self, number: f64) -> Reg {
        *self.constants.entry(number.to_bits()).or_insert_with(|| {
            self.initial.push(number);
            Reg(self.initial.len() as u32 - 1)
        })
    }

    /// What each holds before anything has run.
    pub fn into_values(self) -> Vec<f64> {
        self.initial
    }
}

/// The slots that stand for these registers.
pub fn slots_of(registers: Range<usize>) -> Vec<Slot> {
    registers.map(|index| Slot::Reg(Reg(index as u32))).collect()
}
