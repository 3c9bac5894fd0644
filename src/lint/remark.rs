//! A finding whose spans have not been looked up yet.

use crate::base::diagnostic::{Problem, Span};

/// A problem, with the change that would mend it.
#[derive(Clone, Debug)]
pub struct Remark {
    pub problem: Problem,
    pub repair: Option<Repair>,
}

/// A change to the main file of a design.
#[derive(Clone, Debug)]
pub struct Repair {
    /// What it does, as an order.
    pub title: String,
    /// Whether every picture stays, and no other file can notice it.
    pub is_safe: bool,
    /// Spans in rising order that do not overlap, each with the text that replaces it.
    pub edits: Vec<(Span, String)>,
}

impl Remark {
    /// A warning with no repair.
    pub fn new(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Problem::warning(span, message).hint(hint).into()
    }

    /// The same with a repair.
    pub fn repaired(self, title: String, is_safe: bool, edits: Vec<(Span, String)>) -> Self {
        Self { repair: Some(Repair { title, is_safe, edits }), ..self }
    }
}

impl From<Problem> for Remark {
    fn from(problem: Problem) -> Self {
        Self { problem, repair: None }
    }
}
