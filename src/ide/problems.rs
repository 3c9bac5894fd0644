//! The stages' problems, as an editor shows them in the design's own file.

use super::answers::{Edit, Problem};
use super::index::Index;
use crate::base::advice::by_name;
use crate::base::diagnostic::{self, Respelling, Span};

impl Index {
    /// A problem as an editor shows it. One in an imported file is shown at the import.
    pub fn problem(&self, problem: diagnostic::Problem) -> Problem {
        let mut imports = std::iter::successors(problem.span, |span| {
            self.unit.sources.get(span.file).imported_at
        });
        let own = imports.find(|span| span.file == self.main);
        let is_own = own == problem.span;
        let fix = own.filter(|_| is_own).zip(problem.respelling);
        let hint = problem.advice.after(problem.hint.as_deref(), &by_name);
        Problem {
            range: own.map(|span| self.range(span)).unwrap_or_default(),
            fix: fix.and_then(|(span, respelling)| self.edit(span, &respelling)),
            lint: problem.lint,
            is_unused: is_own && problem.lint.is_some_and(|name| name.starts_with("unused-")),
            origin: problem.span.filter(|_| !is_own).and_then(|span| self.place(span)),
            ..problem_without_place(problem.severity, problem.message, hint)
        }
    }

    /// The edit that respells the word at the start of a span.
    fn edit(&self, span: Span, Respelling { written, meant }: &Respelling) -> Option<Edit> {
        let word = match self.unit.sources.text(span).find(written.as_str()) {
            Some(at) => {
                let start = span.start + at as u32;
                Span { start, end: start + written.len() as u32, ..span }
            }
            // The name was compared in its normal form.
            None => self.word_at(Span { end: span.start, ..span })?.span,
        };
        Some(Edit { range: self.range(word), text: meant.clone() })
    }
}

/// A problem at the very start of the file.
pub fn problem_without_place(
    severity: diagnostic::Severity,
    message: String,
    hint: Option<String>,
) -> Problem {
    Problem {
        range: Default::default(),
        severity,
        message,
        hint,
        fix: None,
        origin: None,
        lint: None,
        is_unused: false,
    }
}
