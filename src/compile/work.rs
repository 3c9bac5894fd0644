//! The limit on how much work compiling one design may take.

use crate::base::budget::Budget;
use crate::base::limits;
use crate::base::tuning::STEPS_PER_CHECK;

/// A count of the words of values handled so far. Vectors can double from line to line, so a short
/// text could otherwise keep the compiler busy for ever.
pub struct Work<'a> {
    done: usize,
    limit: usize,
    steps: usize,
    budget: &'a Budget,
}

impl<'a> Work<'a> {
    pub fn new(source_bytes: usize, budget: &'a Budget) -> Self {
        /// What even the shortest design may use: a few hundred vectors of the greatest length.
        const LEAST: usize = 1 << 22;
        Self {
            done: 0,
            limit: source_bytes.saturating_mul(limits::COMPILE_WORK_PER_BYTE).saturating_add(LEAST),
            steps: 0,
            budget,
        }
    }

    /// Counts one step that handles so many words. Once the time is up, all work counts as spent.
    pub fn add(&mut self, words: usize) {
        self.done += words;
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_CHECK) && self.budget.check().is_err() {
            self.limit = 0;
        }
    }

    /// The words handled so far.
    pub fn done(&self) -> usize {
        self.done
    }

    pub fn is_spent(&self) -> bool {
        self.done > self.limit
    }

    pub fn is_half_spent(&self) -> bool {
        self.done >= self.limit / 2
    }
}
