//! Checks of types and counts, and the words in which they fail.

mod portability;

use std::ops::RangeInclusive;

use super::expression::builtin;
use super::names::Names;
use super::problems::Problems;
use super::settings::Switches;
use super::value::{Dependence, ExprValue, Slot, ValueType};
use crate::base::diagnostic::{Problem, Span, Topic};
use crate::base::limits;
use crate::program::Type;
use crate::syntax::tree::{Expr, Name, Param, TypeName};

/// Judges values that are compiled already. It reads names and switches, and can only report.
pub struct Checker<'c, 'a> {
    pub names: &'c Names<'a>,
    pub switches: &'c Switches,
    pub problems: &'c mut Problems,
}

impl Checker<'_, '_> {
    /// Notes something that Context Free's purity rules refuse, unless they are lifted.
    pub fn note_impurity(&mut self, span: Span, what: &str) {
        if !self.switches.is_impure() {
            let problem = Problem::note(span, "Context Free needs `CF::Impure = 1` for this");
            self.problems.report(
                problem.hint(format!("its purity rules refuse {what}")).about(Topic::Impurity),
            );
        }
    }

    /// The error for a name that is no variable, with a hint at what was meant.
    pub fn unknown_variable(&self, name: &Name) -> Problem {
        let problem =
            Problem::error(name.span, format!("there is no variable `{}` here", name.text));
        if self.names.is_global(name) {
            problem.hint("a variable is visible only after its definition: move that up")
        } else if self.names.function(name).is_some() || builtin::find(&name.text).is_some() {
            problem.hint(format!("it is a function: call it, as in `{}()`", name.text))
        } else if let Some(hint) = crate::syntax::color_name_hint(&name.text) {
            problem.hint(hint)
        } else if matches!(&*name.text, "pi" | "PI" | "Pi") {
            problem.hint("the constant is written `π`")
        } else if self.problems.is_full() {
            problem
        } else {
            problem.suggest(&self.names.qualified(name), self.names.scopes.names())
        }
    }

    /// The error for a name with arguments that nothing declares, with a hint at what was meant.
    pub fn unknown_callee(&self, name: &Name) -> Problem {
        let problem =
            Problem::error(name.span, format!("there is no function or shape `{}`", name.text));
        match &*name.text {
            "pow" => return problem.hint("write `a ^ b`"),
            "round" => return problem.hint("write `floor(n + 0.5)`"),
            "ceil" => return problem.respell("ceil", "ceiling"),
            "ln" => return problem.respell("ln", "log"),
            "random" => return problem.respell("random", "rand"),
            _ => {}
        }
        let functions =
            self.names.functions.all().iter().map(|function| &*function.syntax.name.text);
        let candidates = builtin::BUILTINS
            .iter()
            .map(|&(name, ..)| name)
            .chain(["select"])
            .chain(functions)
            .chain(self.names.shapes.names());
        if self.problems.is_full() { problem } else { problem.suggest(&name.text, candidates) }
    }

    /// Reports a value of the wrong type, or the unknown name that is the real cause.
    pub fn report_mismatch(&mut self, value: &ExprValue, expr: &Expr, problem: Problem) {
        let Some(name) = self
            .names
            .unknown_name(value, expr)
            .cloned()
            .or_else(|| self.names.unknown_origin(value))
        else {
            return self.problems.report(problem);
        };
        if !self.problems.has_error_at(name.span) {
            self.report_unknown_variable(&name);
        }
    }

    /// Whether a value has the type wanted. If not, that is reported, unless the value is an error
    /// already.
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

    /// Whether a value is a number or a vector. If not, that is reported.
    pub fn check_numbers(&mut self, value: &ExprValue, expr: &Expr) -> bool {
        !value.is_error()
            && (value.kind == Type::Number
                || self.check_type(value, expr, ValueType { kind: Type::Number, words: 1 }))
    }

    /// The slot of a value that must be one number.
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
            self.problems.report(Problem::error(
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

    /// Whether `what` has as many values as it takes. If not, that is reported.
    pub fn check_count(
        &mut self,
        what: &str,
        found: usize,
        wanted: RangeInclusive<usize>,
        span: Span,
    ) -> bool {
        if !wanted.contains(&found) {
            self.problems.report(wrong_count(what, found, &describe_count(&wanted), span));
        }
        wanted.contains(&found)
    }

    /// Checks arguments against parameters, and gives all their words.
    pub fn check_arguments(
        &mut self,
        name: &Name,
        params: &[Param],
        values: &[ExprValue],
        args: &[Expr],
        span: Span,
    ) -> Option<Vec<Slot>> {
        if params.len() != args.len() {
            let problem = wrong_count(
                &format!("`{}`", name.text),
                args.len(),
                &describe_count(&(params.len()..=params.len())),
                span,
            );
            let names: Vec<&str> = params.iter().map(|param| &*param.name.text).collect();
            self.problems.report(if params.is_empty() {
                problem
            } else {
                problem.hint(format!("it is declared as `{}({})`", name.text, names.join(", ")))
            });
            return None;
        }
        let mut all_fit = true;
        for ((param, value), arg) in params.iter().zip(values).zip(args) {
            all_fit &= self.check_type(value, arg, param.type_name.into());
            if param.type_name == TypeName::Natural && !value.is_natural && !value.is_error() {
                self.note_impurity(
                    arg.span,
                    "a `natural` argument that may not be a natural number",
                );
            } else if param.type_name == TypeName::Natural
                && value.constant_word().is_some_and(|number| number > self.switches.max_natural())
            {
                self.note_impurity(arg.span, "a `natural` argument above `CF::MaxNatural`");
            }
        }
        all_fit.then(|| values.iter().flat_map(|value| value.slots.iter().copied()).collect())
    }

    /// Reports a name that is no variable.
    pub fn report_unknown_variable(&mut self, name: &Name) {
        self.problems.report(self.unknown_variable(name));
    }

    /// As [`Checker::check_arguments`], with the purity rules that hold for a shape.
    pub fn check_shape_arguments(
        &mut self,
        name: &Name,
        params: &[Param],
        values: &[ExprValue],
        args: &[Expr],
        span: Span,
    ) -> Option<Vec<Slot>> {
        for ((param, value), arg) in params.iter().zip(values).zip(args) {
            if matches!(param.type_name, TypeName::Number | TypeName::Vector(_))
                && value.dependence == Dependence::Computed
                && !value.is_natural
            {
                self.note_impurity(
                    arg.span,
                    "a `number` argument that is computed from a parameter",
                );
            }
        }
        self.check_arguments(name, params, values, args, span)
    }
}

/// A range of counts in words.
fn describe_count(wanted: &RangeInclusive<usize>) -> String {
    match (*wanted.start(), *wanted.end()) {
        (0, 0) => "no values".to_owned(),
        (1, 1) => "1 value".to_owned(),
        (least, usize::MAX) => format!("{least} or more values"),
        (least, most) if least == most => format!("{least} values"),
        (least, most) if least + 1 == most => format!("{least} or {most} values"),
        (least, most) => format!("{least} to {most} values"),
    }
}

/// The error for something that has the wrong number of values.
pub fn wrong_count(what: &str, found: usize, wanted: &str, span: Span) -> Problem {
    Problem::error(span, format!("{what} takes {wanted}, but has {found}"))
}
