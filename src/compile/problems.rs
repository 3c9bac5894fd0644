//! The problems that compiling has found.

use std::collections::HashSet;

use crate::base::diagnostic::{Problem, Span};
use crate::base::limits;

/// Problems in the order found, each once, and no more than are ever shown.
#[derive(Default)]
pub struct Problems {
    list: Vec<Problem>,
    seen: HashSet<Problem>,
    /// How many of the list have each severity.
    listed: [usize; 3],
    /// All errors, those left out of the list too.
    errors: usize,
}

impl Problems {
    /// Counts a problem, and lists it if `is_shown`.
    pub fn add(&mut self, problem: Problem, is_shown: bool) {
        self.errors += usize::from(problem.is_error());
        // Each severity has its own room, so that many notes cannot hide a warning or an error.
        let listed = &mut self.listed[problem.severity as usize];
        if is_shown && *listed < limits::DIAGNOSTICS && self.seen.insert(problem.clone()) {
            *listed += 1;
            self.list.push(problem);
        }
    }

    pub fn errors(&self) -> usize {
        self.errors
    }

    /// Whether further errors are left out, so that finding a hint for one would be wasted.
    pub fn is_full(&self) -> bool {
        self.errors > limits::DIAGNOSTICS
    }

    pub fn has_error_at(&self, span: Span) -> bool {
        self.list.iter().any(|problem| problem.is_error() && problem.span == Some(span))
    }

    pub fn into_list(self) -> Vec<Problem> {
        self.list
    }
}
