//! The terms of an adjustment, one at a time: their arguments, their texts, and what they change.

use super::plan::{CompiledTerm, Operand};
use crate::base::diagnostic::Problem;
use crate::compile::Compiler;
use crate::compile::emit::code::Fragment;
use crate::compile::entropy::marks::Mark;
use crate::compile::expression::checks;
use crate::compile::value::{ExprValue, Slot};
use crate::model::color::Channel;
use crate::model::flags::Flags;
use crate::program::Type;
use crate::syntax::tree::{Args, Expr, ExprKind, Term, TermKind, UnaryOperator};

/// One argument of a term.
struct Argument<'e> {
    value: ExprValue,
    expr: &'e Expr,
    text: Vec<u8>,
    code: Fragment,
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

impl Compiler<'_> {
    /// One term, or two where a third value splits off, or none after an error.
    pub fn term(&mut self, term: &Term) -> Vec<CompiledTerm> {
        let compiled = |operand, is_constant, texts, code| CompiledTerm {
            kind: term.kind,
            is_z_size: false,
            operand,
            is_constant,
            texts,
            code,
            span: term.span,
        };
        if let (TermKind::Transform, [only]) = (term.kind, &term.args[..])
            && let Some((literal, text)) = literal_in_parens(only)
        {
            let plan = self.plan(literal);
            let is_constant = plan.is_constant;
            return vec![compiled(
                Operand::Literal(Box::new(plan)),
                is_constant,
                vec![text],
                Fragment::default(),
            )];
        }
        let mut args = Vec::new();
        term.args.iter().for_each(|arg| self.term_argument(arg, &mut args));
        if !self.check_term(term, &args) {
            return Vec::new();
        }
        let numbers: Vec<Slot> =
            args.iter().flat_map(|arg| arg.value.slots.iter().copied()).collect();
        self.record_use(term, numbers.len());
        self.note_color_term(term, &numbers);
        let splits = matches!(term.kind, TermKind::X | TermKind::Size) && numbers.len() == 3;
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
        let start = self.code.here();
        let mut texts = Vec::new();
        let mut members = Vec::new();
        for Argument { value, expr, text, code } in args {
            self.code.paste(code);
            texts.push(text);
            members.push((value, expr));
        }
        let value = self.join(members, term.span);
        let is_constant = value.is_constant;
        let operand = if value.kind == Type::Adjustment {
            Operand::Adjustment(value)
        } else {
            Operand::Numbers(value.slots)
        };
        third
            .into_iter()
            .chain([compiled(operand, is_constant, texts, self.code.cut(start))])
            .collect()
    }

    /// Adds one argument, or two where the parser could not tell that a name is a variable.
    fn term_argument<'e>(&mut self, expr: &'e Expr, args: &mut Vec<Argument<'e>>) {
        let mut add = |this: &mut Self, compile: &dyn Fn(&mut Self) -> ExprValue| {
            let start = this.code.here();
            let (value, text) = this.with_text(compile);
            args.push(Argument { value, expr, text, code: this.code.cut(start) });
        };
        let (sign, unsigned) = match &expr.kind {
            ExprKind::Unary { operator, operand } => (Some(*operator), &**operand),
            _ => (None, expr),
        };
        let signed = |this: &mut Self, value, sign: Option<UnaryOperator>| match sign {
            Some(operator) => this.apply_unary(operator, value, unsigned, expr.span),
            None => value,
        };
        match &unsigned.kind {
            ExprKind::Call { name, args: Args::Given(inner) }
                if !inner.is_empty()
                    && !self.is_function(name)
                    && self.variable(name).is_some() =>
            {
                add(self, &|this| {
                    let value = this.named(name);
                    signed(this, value, sign)
                });
                add(self, &|this| {
                    let values = this.members(inner);
                    Mark::PAREN.append_to(&mut this.text);
                    this.join(values.into_iter().zip(inner).collect(), expr.span)
                });
            }
            ExprKind::Number { text, .. }
                if let Some(name) = self.variable_in_hexadecimal(text, unsigned.span) =>
            {
                add(self, &|this| {
                    this.text.push(b'0');
                    signed(this, ExprValue::constant(Type::Number, 0.0), sign)
                });
                add(self, &|this| this.named(&name));
            }
            _ => add(self, &|this| this.expression(expr)),
        }
    }

    fn check_term(&mut self, term: &Term, args: &[Argument]) -> bool {
        let name = format!("`{}`", term.kind.name());
        // After a term's first value, an unknown word is as likely a misspelt term as a variable.
        for (position, arg) in args.iter().enumerate().skip(1) {
            if let Some(word) =
                self.unknown_name(&arg.value, arg.expr).filter(|word| word.span == arg.expr.span)
            {
                let as_variable = self.unknown_variable(word);
                let as_term = crate::syntax::unknown_term(word.span, &word.text);
                let has_values = position + 1 < args.len();
                self.report(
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
                _ => Problem::error(
                    term.span,
                    "`blend` takes one blend mode, such as `CF::Multiply`",
                ),
            },
            TermKind::Coordinate(_) => {
                Problem::error(term.span, format!("{name} belongs in a path operation"))
            }
            _ if args.iter().filter(|arg| !self.check_numbers(&arg.value, arg.expr)).count()
                > 0 =>
            {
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
        self.report(problem);
        false
    }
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
