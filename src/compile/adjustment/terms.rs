//! The terms of an adjustment, one at a time: their arguments, their texts, and what they change.

use super::Plan;
use crate::base::diagnostic::{Problem, Span};
use crate::compile::Compiler;
use crate::compile::emit::code::Fragment;
use crate::compile::entropy::marks::{self, Mark};
use crate::compile::expression::checks;
use crate::compile::value::{ExprValue, Slot, StateMask};
use crate::model::adjustment::BasicTerm;
use crate::model::color::Channel;
use crate::model::flags::Flags;
use crate::program::Type;
use crate::syntax::tree::{Args, Expr, ExprKind, Term, TermKind, UnaryOperator};

/// A term whose arguments are compiled, but whose code is not placed yet.
pub struct CompiledTerm {
    pub kind: TermKind,
    /// The third value of `s`, split off.
    pub is_z_size: bool,
    pub operand: Operand,
    pub is_constant: bool,
    /// The text of each argument.
    texts: Vec<Vec<u8>>,
    pub code: Fragment,
    pub span: Span,
}

pub enum Operand {
    Numbers(Vec<Slot>),
    /// `trans` with a literal.
    Literal(Box<Plan>),
    /// `trans` with any other adjustment.
    Adjustment(ExprValue),
}

/// One argument of a term.
struct Argument<'e> {
    value: ExprValue,
    expr: &'e Expr,
    text: Vec<u8>,
    code: Fragment,
}

impl CompiledTerm {
    pub fn numbers(&self) -> &[Slot] {
        match &self.operand {
            Operand::Numbers(numbers) => numbers,
            _ => &[],
        }
    }

    /// `x` or `s` with three values that could not be split.
    pub fn is_unsplit(&self) -> bool {
        matches!(self.kind, TermKind::X | TermKind::Size) && self.numbers().len() == 3
    }

    pub fn text(&self) -> Vec<u8> {
        let mut text = self.texts.concat();
        let mark = match self.kind {
            TermKind::X if self.is_unsplit() => Some(Mark::UNSPLIT_MOVE),
            TermKind::Size if self.is_unsplit() => Some(Mark::UNSPLIT_SIZE),
            kind => marks::term(kind),
        };
        (self.texts.len() > 1).then_some(Mark::LIST).into_iter().chain(mark).for_each(|mark| mark.append_to(&mut text));
        text
    }

    pub fn changes(&self) -> StateMask {
        match (&self.operand, self.kind) {
            (Operand::Literal(plan), _) => plan.changes,
            (Operand::Adjustment(value), _) if value.is_constant => value.changes,
            (Operand::Adjustment(_), _) => StateMask::ALL,
            _ if self.is_unsplit() => StateMask::GEOMETRY | StateMask::Z,
            (_, TermKind::Size) if self.is_z_size => StateMask::Z,
            (_, TermKind::Z) => StateMask::Z,
            (_, TermKind::Time | TermKind::TimeScale) => StateMask::TIME,
            (_, TermKind::Blend) => StateMask::BLEND,
            (_, TermKind::Color(channel) | TermKind::ColorTowardTarget(channel)) => StateMask::color(channel),
            (_, TermKind::Target(channel)) => StateMask::target(channel),
            (_, TermKind::Width | TermKind::Flags) => StateMask::NONE,
            _ => StateMask::GEOMETRY,
        }
    }

    /// Takes in the `y` that follows a one-value `x`, or gives it back.
    pub fn merge(&mut self, next: Self) -> Option<Self> {
        match (&mut self.operand, &next.operand) {
            (Operand::Numbers(x), Operand::Numbers(y))
                if (self.kind, next.kind, x.len()) == (TermKind::X, TermKind::Y, 1) =>
            {
                x.extend(y)
            }
            _ => return Some(next),
        }
        self.is_constant &= next.is_constant;
        self.texts.extend(next.texts);
        self.code.append(next.code);
        self.span = self.span.to(next.span);
        None
    }

    /// The one- and two-number steps that do what it does. There are none for `trans` with four or six numbers.
    pub fn steps(&self) -> Vec<(BasicTerm, Slot, Slot)> {
        const ZERO: Slot = Slot::Known(0.0);
        match (self.kind, self.numbers()) {
            (TermKind::X | TermKind::Transform, &[x]) => vec![(BasicTerm::Move, x, ZERO)],
            (TermKind::X | TermKind::Transform, &[x, y]) => vec![(BasicTerm::Move, x, y)],
            (TermKind::X, &[x, y, z]) => vec![(BasicTerm::Move, x, y), (BasicTerm::ZMove, z, ZERO)],
            (TermKind::Y, &[y]) => vec![(BasicTerm::Move, ZERO, y)],
            (TermKind::Z, &[z]) => vec![(BasicTerm::ZMove, z, ZERO)],
            (TermKind::Size, &[z]) if self.is_z_size => vec![(BasicTerm::ZScale, z, ZERO)],
            (TermKind::Size, &[both]) => vec![(BasicTerm::Scale, both, both)],
            (TermKind::Size, &[x, y]) => vec![(BasicTerm::Scale, x, y)],
            (TermKind::Size, &[x, y, z]) => vec![(BasicTerm::Scale, x, y), (BasicTerm::ZScale, z, ZERO)],
            (TermKind::Rotate, &[angle]) => vec![(BasicTerm::Rotate, angle, ZERO)],
            (TermKind::Flip, &[angle]) => vec![(BasicTerm::Flip, angle, ZERO)],
            (TermKind::Skew, &[x, y]) => vec![(BasicTerm::Skew, x, y)],
            (TermKind::Time, &[birth, death]) => vec![(BasicTerm::Time, birth, death)],
            (TermKind::TimeScale, &[scale]) => vec![(BasicTerm::TimeScale, scale, ZERO)],
            (TermKind::Blend, &[flag]) => vec![(BasicTerm::Blend, flag, ZERO)],
            (TermKind::Color(channel), &[amount]) => vec![(BasicTerm::Color(channel), amount, ZERO)],
            (TermKind::Color(channel), &[share, target]) => vec![(BasicTerm::ColorToward(channel), share, target)],
            (TermKind::Color(_), amounts) => Channel::ALL
                .into_iter()
                .zip(amounts)
                .map(|(channel, &amount)| (BasicTerm::Color(channel), amount, ZERO))
                .collect(),
            (TermKind::ColorTowardTarget(channel), &[share]) => {
                vec![(BasicTerm::ColorTowardTarget(channel), share, ZERO)]
            }
            (TermKind::Target(channel), &[amount]) => vec![(BasicTerm::Target(channel), amount, ZERO)],
            _ => Vec::new(),
        }
    }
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
            return vec![compiled(Operand::Literal(Box::new(plan)), is_constant, vec![text], Fragment::default())];
        }
        let mut args = Vec::new();
        term.args.iter().for_each(|arg| self.term_argument(arg, &mut args));
        if !self.check_term(term, &args) {
            return Vec::new();
        }
        self.record_use(term, args.iter().map(|arg| arg.value.slots.len()).sum());
        let splits = matches!(term.kind, TermKind::X | TermKind::Size)
            && args.iter().map(|arg| arg.value.slots.len()).sum::<usize>() == 3;
        let third =
            args.pop_if(|last| splits && last.value.slots.len() == 1).map(|Argument { value, text, code, .. }| {
                let is_z_size = term.kind == TermKind::Size;
                let kind = if is_z_size { TermKind::Size } else { TermKind::Z };
                CompiledTerm {
                    kind,
                    is_z_size,
                    ..compiled(Operand::Numbers(value.slots), value.is_constant, vec![text], code)
                }
            });
        let (start, mut texts, mut members) = (self.code.here(), Vec::new(), Vec::new());
        for Argument { value, expr, text, code } in args {
            self.code.paste(code);
            texts.push(text);
            members.push((value, expr));
        }
        let value = self.join(members, term.span);
        let is_constant = value.is_constant;
        let operand =
            if value.kind == Type::Adjustment { Operand::Adjustment(value) } else { Operand::Numbers(value.slots) };
        third.into_iter().chain([compiled(operand, is_constant, texts, self.code.cut(start))]).collect()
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
                if !inner.is_empty() && !self.is_function(name) && self.variable(name).is_some() =>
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
            ExprKind::Number { text, .. } if let Some(name) = self.variable_in_hexadecimal(text, unsigned.span) => {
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
            if let Some(word) = self.unknown_name(&arg.value, arg.expr).filter(|word| word.span == arg.expr.span) {
                let (as_variable, as_term) =
                    (self.unknown_variable(word), crate::syntax::unknown_term(word.span, &word.text));
                let has_values = position + 1 < args.len();
                self.report(if as_variable.hint.is_some() && !(has_values && as_term.hint.is_some()) {
                    as_variable
                } else {
                    as_term
                });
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
                        && only.value.constant_word().is_none_or(|word| Flags::from_number(word).blend().is_some()) =>
                {
                    return true;
                }
                _ => Problem::error(term.span, "`blend` takes one blend mode, such as `CF::Multiply`"),
            },
            TermKind::Coordinate(_) => Problem::error(term.span, format!("{name} belongs in a path operation")),
            _ if args.iter().filter(|arg| !self.check_numbers(&arg.value, arg.expr)).count() > 0 => return false,
            kind => {
                let (count, (counts, wanted)) = (args.iter().map(|arg| arg.value.slots.len()).sum(), arity(kind));
                if counts.contains(&count) {
                    return true;
                }
                let has_sign = term.args.iter().skip(1).any(|arg| matches!(arg.kind, ExprKind::Unary { .. }));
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
