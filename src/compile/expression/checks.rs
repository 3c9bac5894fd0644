//! Type checks, and the words in which they fail.

use std::ops::RangeInclusive;

use crate::base::diagnostic::{Problem, Span, Topic};
use crate::base::limits;
use crate::compile::Compiler;
use crate::compile::value::{ExprValue, Slot, ValueType};
use crate::program::{Body, Type};
use crate::syntax::tree::{Expr, ExprKind, Name};

impl Compiler<'_> {
    pub fn note_impurity(&mut self, span: Span, what: &str) {
        if !self.switches.is_impure {
            let problem = Problem::note(span, "Context Free needs `CF::Impure = 1` for this");
            self.report(
                problem.hint(format!("its purity rules refuse {what}")).about(Topic::Impurity),
            );
        }
    }

    /// The name, if this expression is one that nothing defines, and so was taken for a shape.
    pub fn unknown_name<'e>(&self, value: &ExprValue, mut expr: &'e Expr) -> Option<&'e Name> {
        while let ExprKind::Paren(inner) = &expr.kind {
            expr = inner;
        }
        let ExprKind::Name(name) = &expr.kind else { return None };
        (self.undefined_shape(value).is_some() && self.variable(name).is_none()).then_some(name)
    }

    /// The shape's index, if this value is a constant shape that nothing defines.
    fn undefined_shape(&self, value: &ExprValue) -> Option<usize> {
        let index = value.constant_word().filter(|_| value.kind == Type::Shape)? as usize;
        matches!(self.code.program.shapes.get(index)?.body, Body::Undefined(_)).then_some(index)
    }

    pub fn unknown_variable(&self, name: &Name) -> Problem {
        let problem =
            Problem::error(name.span, format!("there is no variable `{}` here", name.text));
        if self.is_defined_later(name) {
            problem.hint("a variable is visible only after its definition: move that up")
        } else if self.declared.function_ids.contains_key(&self.qualified(name))
            || super::builtin::find(&name.text).is_some()
        {
            problem.hint(format!("it is a function: call it, as in `{}()`", name.text))
        } else if let Some(hint) = crate::syntax::color_name_hint(&name.text) {
            problem.hint(hint)
        } else if matches!(&*name.text, "pi" | "PI" | "Pi") {
            problem.hint("the constant is written `π`")
        } else if self.problems.is_full() {
            problem
        } else {
            problem.suggest(&self.qualified(name), self.variable_names())
        }
    }

    /// Reports a value of the wrong type, or the unknown name that is the real cause.
    pub fn report_mismatch(&mut self, value: &ExprValue, expr: &Expr, problem: Problem) {
        let Some(name) =
            self.unknown_name(value, expr).cloned().or_else(|| self.unknown_origin(value))
        else {
            return self.report(problem);
        };
        if !self.problems.has_error_at(name.span) {
            self.report(self.unknown_variable(&name));
        }
    }

    /// The unknown name that a variable got its value from, as in `angle = angel`.
    fn unknown_origin(&self, value: &ExprValue) -> Option<Name> {
        let index = self.undefined_shape(value)?;
        let span = self.declared.shapes.get(index)?.first_use?;
        Some(Name { text: self.code.program.shapes[index].name.as_str().into(), span })
    }

    pub fn check_type(&mut self, value: &ExprValue, expr: &Expr, wanted: ValueType) -> bool {
        if !value.is_error() && value.value_type() != wanted {
            self.report_mismatch(
                value,
                expr,
                Problem::error(
                    expr.span,
                    format!("expected {wanted}, found {}", value.value_type()),
                ),
            );
        }
        value.value_type() == wanted
    }

    /// Whether it is a number or a vector.
    pub fn check_numbers(&mut self, value: &ExprValue, expr: &Expr) -> bool {
        !value.is_error()
            && (value.kind == Type::Number
                || self.check_type(value, expr, ValueType { kind: Type::Number, words: 1 }))
    }

    pub fn check_scalar(&mut self, value: &ExprValue, expr: &Expr) -> Option<Slot> {
        self.check_type(value, expr, ValueType { kind: Type::Number, words: 1 })
            .then(|| value.slots[0])
    }

    /// All the numbers in one vector, which is empty if there are none.
    pub fn join_numbers<'e>(
        &mut self,
        members: impl IntoIterator<Item = (ExprValue, &'e Expr)>,
    ) -> Option<ExprValue> {
        let members: Vec<_> = members.into_iter().collect();
        let faults =
            members.iter().filter(|(value, expr)| !self.check_numbers(value, expr)).count();
        let slots: Vec<Slot> =
            members.iter().flat_map(|(value, _)| value.slots.iter().copied()).collect();
        if let (true, Some((_, last))) = (slots.len() > limits::VECTOR_LENGTH, members.last()) {
            self.report(Problem::error(
                last.span,
                format!("a vector may hold at most {} numbers", limits::VECTOR_LENGTH),
            ));
            return None;
        }
        let mut joined = ExprValue::derived(slots, members.iter().map(|(value, _)| value));
        if let [(only, _)] = &members[..] {
            joined.dependence = only.dependence;
        }
        (faults == 0).then_some(joined)
    }

    pub fn check_count(
        &mut self,
        what: &str,
        found: usize,
        wanted: RangeInclusive<usize>,
        span: Span,
    ) -> bool {
        if !wanted.contains(&found) {
            self.report(wrong_count(what, found, &describe_count(&wanted), span));
        }
        wanted.contains(&found)
    }
}

pub fn describe_count(wanted: &RangeInclusive<usize>) -> String {
    match (*wanted.start(), *wanted.end()) {
        (0, 0) => "no values".to_owned(),
        (1, 1) => "1 value".to_owned(),
        (least, usize::MAX) => format!("{least} or more values"),
        (least, most) if least == most => format!("{least} values"),
        (least, most) if least + 1 == most => format!("{least} or {most} values"),
        (least, most) => format!("{least} to {most} values"),
    }
}

pub fn wrong_count(what: &str, found: usize, wanted: &str, span: Span) -> Problem {
    Problem::error(span, format!("{what} takes {wanted}, but has {found}"))
}
