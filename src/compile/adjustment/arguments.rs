//! From the compiled arguments of a term to the term.

use super::emit::compose;
use super::plan::{CompiledTerm, Operand};
use crate::base::diagnostic::{Problem, Span};
use crate::compile::checks::{self, Checker};
use crate::compile::emit::{Code, Fragment};
use crate::compile::entropy::marks::Mark;
use crate::compile::value::ExprValue;
use crate::model::color::Channel;
use crate::model::flags::Flags;
use crate::program::Type;
use crate::syntax::tree::{Expr, ExprKind, Term, TermKind};

/// One argument of a term, with its text and its code, which is not placed yet.
pub struct Argument<'e> {
    pub value: ExprValue,
    pub expr: &'e Expr,
    pub text: Vec<u8>,
    pub code: Fragment,
}

/// How many numbers a term takes, and how to say so.
fn arity(kind: TermKind) -> (&'static [usize], &'static str) {
    match kind {
        TermKind::X | TermKind::Size => (&[1, 2, 3], "1 to 3 values"),
        TermKind::Skew | TermKind::Time => (&[2], "2 values"),
        TermKind::Transform => (&[1, 2, 4, 6], "1, 2, 4 or 6 values, or an adjustment"),
        TermKind::Color(Channel::Hue) => (&[1, 2, 3, 4], "1 to 4 values"),
        TermKind::Color(_) => (&[1, 2], "1 or 2 values"),
        _ => (&[1], "1 value"),
    }
}

/// Whether a term has the arguments that it takes. If not, that is reported.
pub fn check_term(checker: &mut Checker, term: &Term, args: &[Argument]) -> bool {
    let name = format!("`{}`", term.kind.name());
    // After a term's first value, an unknown word is as likely a misspelt term as a variable.
    for (position, arg) in args.iter().enumerate().skip(1) {
        if let Some(word) = checker
            .names
            .unknown_name(&arg.value, arg.expr)
            .filter(|word| word.span == arg.expr.span)
        {
            let as_variable = checker.unknown_variable(word);
            let as_term = crate::syntax::unknown_term(word.span, &word.text);
            let has_values = position + 1 < args.len();
            checker.problems.report(
                if as_variable.hint.is_some() && !(has_values && as_term.hint.is_some()) {
                    as_variable
                } else {
                    as_term
                },
            );
            return false;
        }
    }
    let all_are = |kind| args.iter().all(|arg| arg.value.kind == kind);
    let problem = match term.kind {
        _ if args.iter().any(|arg| arg.value.is_error()) => return false,
        TermKind::Transform if all_are(Type::Adjustment) => return true,
        TermKind::Flags => return true,
        TermKind::Blend => match args {
            [only]
                if all_are(Type::Flags)
                    && only
                        .value
                        .constant_word()
                        .is_none_or(|word| Flags::from_number(word).blend().is_some()) =>
            {
                return true;
            }
            _ => Problem::error(term.span, "`blend` takes one blend mode, such as `CF::Multiply`"),
        },
        TermKind::Coordinate(_) => {
            Problem::error(term.span, format!("{name} belongs in a path operation"))
        }
        _ if args.iter().filter(|arg| !checker.check_numbers(&arg.value, arg.expr)).count() > 0 => {
            return false;
        }
        kind => {
            let count = args.iter().map(|arg| arg.value.slots.len()).sum();
            let (counts, wanted) = arity(kind);
            if counts.contains(&count) {
                return true;
            }
            let has_sign =
                term.args.iter().skip(1).any(|arg| matches!(arg.kind, ExprKind::Unary { .. }));
            let problem = checks::wrong_count(&name, count, wanted, term.span);
            if has_sign { problem.hint(crate::syntax::PARENTHESES) } else { problem }
        }
    };
    checker.problems.report(problem);
    false
}

/// A list as one value: numbers make a vector, and adjustments act one after another.
pub fn join(
    checker: &mut Checker,
    code: &mut Code,
    mut members: Vec<(ExprValue, &Expr)>,
    span: Span,
) -> ExprValue {
    if members.len() == 1 {
        members.swap_remove(0).0
    } else if members.iter().all(|(value, _)| value.kind == Type::Adjustment) {
        compose(code, &members, span)
    } else {
        checker.join_numbers(members).unwrap_or(ExprValue::ERROR)
    }
}

/// The term with arguments that have passed [`check_term`], after the term of its third value if that
/// splits off.
pub fn assemble_term(
    checker: &mut Checker,
    code: &mut Code,
    term: &Term,
    mut args: Vec<Argument>,
) -> Vec<CompiledTerm> {
    let compiled = |operand, is_constant, texts, code| CompiledTerm {
        kind: term.kind,
        is_z_size: false,
        operand,
        is_constant,
        has_only_x_constant: false,
        has_clashed: false,
        texts,
        code,
        span: term.span,
    };
    let count: usize = args.iter().map(|arg| arg.value.slots.len()).sum();
    let splits = matches!(term.kind, TermKind::X | TermKind::Size) && count == 3;
    let third = args.pop_if(|last| splits && last.value.slots.len() == 1).map(
        |Argument { value, text, code, .. }| {
            let is_z_size = term.kind == TermKind::Size;
            let kind = if is_z_size { TermKind::Size } else { TermKind::Z };
            CompiledTerm {
                kind,
                is_z_size,
                ..compiled(Operand::Numbers(value.slots), value.is_constant, vec![text], code)
            }
        },
    );
    let start = code.here();
    let mut texts = Vec::new();
    let mut members = Vec::new();
    for Argument { value, expr, text, code: fragment } in args {
        code.paste(fragment);
        texts.push(text);
        members.push((value, expr));
    }
    let value = join(checker, code, members, term.span);
    let is_constant = value.is_constant;
    let operand = if value.kind == Type::Adjustment {
        Operand::Adjustment(value)
    } else {
        Operand::Numbers(value.slots)
    };
    third.into_iter().chain([compiled(operand, is_constant, texts, code.cut(start))]).collect()
}

/// The literal inside any number of parentheses, with the text that those give.
pub fn literal_in_parens(mut expr: &Expr) -> Option<(&crate::syntax::tree::Adjustment, Vec<u8>)> {
    let mut text = Vec::new();
    loop {
        match &expr.kind {
            ExprKind::Paren(inner) => expr = inner,
            ExprKind::Adjustment(literal) => return Some((literal, text)),
            _ => return None,
        }
        Mark::PAREN.append_to(&mut text);
    }
}
