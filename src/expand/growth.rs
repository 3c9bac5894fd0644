//! Noticing that a design's shapes keep growing, for which a higher limit is no cure.

use crate::base::error::{ErrorKind, Failure};

/// Follows the area of the largest waiting shape.
#[derive(Debug, Default)]
pub struct Growth {
    first: f64,
    highest: f64,
    /// How often it was seen to be larger than ever before.
    rises: u32,
}

impl Growth {
    /// A design that ends may well enlarge its shapes a few times on the way.
    const LEAST_RISES: u32 = 8;
    /// Less than this may be rounding.
    const LEAST_FACTOR: f64 = 1.01;

    /// Takes in the area of the largest waiting shape.
    pub fn observe(&mut self, area: f64) {
        if area > self.highest {
            self.first = if self.rises == 0 { area } else { self.first };
            self.highest = area;
            self.rises = self.rises.saturating_add(1);
        }
    }

    /// Adds the growth to the failure of a limit on time or memory, if there was any.
    pub fn explain(&self, mut failure: Failure) -> Failure {
        let grows =
            self.rises > Self::LEAST_RISES && self.highest > self.first * Self::LEAST_FACTOR;
        if !grows || !matches!(failure.kind(), ErrorKind::Memory | ErrorKind::Timeout) {
            return failure;
        }
        failure.problem_mut().message += ", while the shapes kept growing";
        failure.hint("a recursion with a size above 1 may never end; shrink it, as in `s 0.99`")
    }
}
