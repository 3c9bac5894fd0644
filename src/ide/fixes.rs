//! The findings of the lints, and the fixes of all problems.

use super::analysis::Analysis;
use super::answers::{Edit, Fix, Problem};
use super::index::Index;
use crate::api::design::Loader;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Severity, Span};
use crate::base::error::Failure;
use crate::base::threads::on_deep_stack;
use crate::compile::{UnknownCalls, unknown_calls};
use crate::lint::{Linter, Remark, Repair, allowance, review};

impl Index {
    /// A change of the design's own file, with the line ends that the file has.
    fn fix(&self, title: String, edits: &[(Span, String)], is_preferred: bool) -> Fix {
        let line_end = self.file(self.main).line_end;
        let edit = |(span, text): &(Span, String)| Edit {
            range: self.range(*span),
            text: text.replace('\n', line_end),
        };
        Fix { title, edits: edits.iter().map(edit).collect(), is_preferred }
    }

    /// The fix that adds the comment which allows a problem.
    fn allow(&self, problem: &Problem) -> Option<Fix> {
        let lint = problem.lint.filter(|_| problem.severity == Severity::Warning)?;
        let edit = allowance(&self.unit, lint, self.cursor(self.main, problem.range.start));
        // A problem of a definition from outside has no line here.
        let has_line = problem.range.start < problem.range.end;
        has_line.then(|| self.fix(format!("Allow `{lint}` here"), &[edit], false))
    }
}

impl Analysis {
    /// The same, with the problems of a strict check: the lints' findings are added, and those that
    /// a comment allows are left out. While there is an error, no lint runs.
    ///
    /// The linter reads the designs around this one, with the loader's imports. If a limit of the
    /// loader is reached, the problems stay as they are. Call this before [`Analysis::spelled_for`].
    #[must_use]
    pub fn linted(mut self, linter: &Linter, loader: &Loader) -> Self {
        let Some(index) = &self.index else { return self };
        let remarks = on_deep_stack(|| -> Result<Vec<Remark>, Failure> {
            let (unit, budget) = (&index.unit, loader.start());
            // No lint runs after an error, so nothing is needed of the designs around.
            let outside = if self.compiled.iter().any(|own| own.is_error()) {
                Default::default()
            } else {
                linter.outside(loader, &unit.sources.get(index.main).path, &budget)?
            };
            review(unit, &|file| index.lexemes(file), self.compiled.clone(), &outside, &budget)
        });
        let Ok(remarks) = remarks else { return self };
        let fix = |Repair { title, is_safe, edits }| index.fix(title, &edits, is_safe);
        let (problems, repairs) =
            remarks.into_iter().map(|own| (own.problem, own.repair.map(fix))).unzip();
        self.repairs = repairs;
        self.show(problems);
        self
    }

    /// The arguments of each call of an unknown shape. Only a fix needs them, so they are compiled
    /// when the first one is asked for.
    fn unknown_calls(&self, index: &Index) -> &UnknownCalls {
        self.unknown_calls.get_or_init(|| {
            // The same text has been compiled within the limits. Without a thread, each argument
            // is taken for a number.
            let compile = || Ok::<_, Failure>(unknown_calls(&index.unit, &Budget::unlimited()));
            on_deep_stack(compile).unwrap_or_default()
        })
    }

    /// The ways to mend one of the [problems](Analysis::problems), the likeliest first. If the
    /// analysis is [linted](Analysis::linted), the last for a warning allows it.
    pub fn fixes(&self, problem: &Problem) -> Vec<Fix> {
        let Some(index) = &self.index else { return Vec::new() };
        let respelling = problem.fix.as_ref().map(|edit| Fix {
            title: format!("Change to `{}`", edit.text),
            edits: vec![edit.clone()],
            is_preferred: true,
        });
        let at = self.problems().iter().position(|own| own == problem);
        let linted = at.and_then(|at| self.repairs.get(at));
        let repair = linted.cloned().flatten();
        let respelling =
            respelling.filter(|own| repair.as_ref().is_none_or(|other| other.edits != own.edits));
        let creation = index.create_shape(problem, || self.unknown_calls(index));
        let allowing = linted.and_then(|_| index.allow(problem));
        [repair, respelling, creation, allowing].into_iter().flatten().collect()
    }
}
