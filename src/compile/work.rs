//! The limit on how much work compiling one design may take.

use super::problems::Problems;
use super::value::ExprValue;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Problem, Span};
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
    /// A limit that grows with the length of the source.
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

    /// Fails the design for passing the limit. It is reported even inside an inlined function.
    pub fn overrun(problems: &mut Problems, span: Span) -> ExprValue {
        let was_muted = problems.set_muted(false);
        problems.report(Problem::error(
            span,
            "the design's vectors are too long for how often it uses them",
        ));
        problems.set_muted(was_muted);
        ExprValue::ERROR
    }

    /// Counts the words of a value, and gives it back unless that passes the limit.
    pub fn charge(&mut self, value: ExprValue, span: Span, problems: &mut Problems) -> ExprValue {
        let was_spent = self.is_spent();
        self.add(value.slots.len().max(1));
        if !was_spent && self.is_spent() { Self::overrun(problems, span) } else { value }
    }

    /// Whether the limit is passed, or the time is up.
    pub fn is_spent(&self) -> bool {
        self.done > self.limit
    }

    /// Whether half the limit is used, after which no more functions are inlined.
    pub fn is_half_spent(&self) -> bool {
        self.done >= self.limit / 2
    }
}
