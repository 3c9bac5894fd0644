//! Notes on what compiles here but not in Context Free, where that depends on what names mean.

use super::Checker;
use crate::compile::expression::builtin;
use crate::compile::value::ExprValue;
use crate::syntax::tree::{Args, Expr, ExprKind, Name, Term, TermKind};

impl Checker<'_, '_> {
    /// Notes a constant that is made from a variable, in a place where Context Free needs its value
    /// while compiling. It does not know the values of variables by then.
    pub fn note_constant_variable(&mut self, value: &ExprValue, expr: &Expr, place: &str) {
        if value.is_constant && !self.names.scopes.is_inlining() && self.reads_variable(expr) {
            self.problems.note_extension(expr.span, &format!("a constant variable {place}"));
        }
    }

    /// Whether an expression names a variable.
    fn reads_variable(&self, expr: &Expr) -> bool {
        let reads = |inner| self.reads_variable(inner);
        match &expr.kind {
            ExprKind::Name(name) => self.names.variable(name).is_some(),
            ExprKind::Index { .. } => true,
            ExprKind::Call { args: Args::Given(members), .. } | ExprKind::List(members) => {
                members.iter().any(reads)
            }
            ExprKind::Paren(inner) | ExprKind::Unary { operand: inner, .. } => reads(inner),
            ExprKind::Chain { first, rest } => {
                reads(first) || rest.iter().any(|(_, operand)| reads(operand))
            }
            _ => false,
        }
    }

    /// Notes a variable that has the name of a shape or a function.
    pub fn note_shared_name(&mut self, name: &Name, is_global: bool) {
        if self.names.shape(name).is_some_and(|shape| self.names.shapes.has_code(shape)) {
            self.problems.note_extension(name.span, "a variable with the name of a shape");
        } else if builtin::find(&name.key()).is_some()
            || !is_global && self.names.function(name).is_some()
        {
            self.problems.note_extension(name.span, "a variable with the name of a function");
        }
    }

    /// Notes a term in a path that changes z or time.
    pub fn note_path_term(&mut self, term: &Term, values: usize) {
        if !self.names.scopes.shape().is_some_and(|shape| self.names.shapes.is_path(shape)) {
            return;
        }
        match (term.kind, values) {
            (TermKind::Z, _) | (TermKind::X | TermKind::Size, 3) => {
                self.problems.note_extension(term.span, "a change of z inside a path");
            }
            (TermKind::Time | TermKind::TimeScale, _) => {
                self.problems.note_extension(term.span, "a change of time inside a path");
            }
            _ => {}
        }
    }
}
