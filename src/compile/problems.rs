//! The problems that compiling has found.

use std::collections::HashSet;

use super::value::ExprValue;
use crate::base::diagnostic::{Problem, Span};
use crate::base::limits;

/// Problems in the order found, each once, and no more than are ever shown.
#[derive(Default)]
pub struct Problems {
    list: Vec<Problem>,
    seen: HashSet<Problem>,
    /// How many of the list have each severity.
    listed: [usize; 3],
    /// How many errors there are, with those that the list leaves out.
    errors: usize,
    /// The warnings and notes that fail a check.
    fail_check: Vec<Problem>,
    is_muted: bool,
}

impl Problems {
    /// Counts a problem, and lists it unless reports are muted.
    pub fn report(&mut self, problem: Problem) {
        self.errors += usize::from(problem.is_error());
        // Each severity has its own room, so that many notes cannot hide a warning or an error.
        let listed = &mut self.listed[problem.severity as usize];
        if !self.is_muted && *listed < limits::DIAGNOSTICS && self.seen.insert(problem.clone()) {
            *listed += 1;
            self.list.push(problem);
        }
    }

    /// Reports an error, and gives the value that keeps it from causing more.
    pub fn fail(&mut self, problem: Problem) -> ExprValue {
        self.report(problem);
        ExprValue::ERROR
    }

    /// Reports a warning or a note that fails a check, though the design still loads.
    pub fn fail_check(&mut self, problem: Problem) {
        if !self.is_muted && self.fail_check.len() < limits::DIAGNOSTICS {
            self.fail_check.push(problem.clone());
        }
        self.report(problem);
    }

    /// Notes something that compiles here, but not in Context Free.
    pub fn note_extension(&mut self, span: Span, what: &str) {
        self.report(Problem::note(span, format!("Context Free does not accept {what}")));
    }

    /// Mutes reports or lets them through, and gives whether they were muted. The inlined copy of a
    /// function is muted, since its body was checked on its own.
    pub fn set_muted(&mut self, is_muted: bool) -> bool {
        std::mem::replace(&mut self.is_muted, is_muted)
    }

    /// How many errors have been reported.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// Whether further errors are left out, so that finding a hint for one would be wasted.
    pub fn is_full(&self) -> bool {
        self.errors > limits::DIAGNOSTICS
    }

    /// Whether an error with exactly this span is listed.
    pub fn has_error_at(&self, span: Span) -> bool {
        self.list.iter().any(|problem| problem.is_error() && problem.span == Some(span))
    }

    /// The list, and those problems that fail a check.
    pub fn into_lists(self) -> (Vec<Problem>, Vec<Problem>) {
        (self.list, self.fail_check)
    }
}
