//! The text that Context Free 2.2 hashes. It has words where later versions have marks, and what it
//! has no word for, it could not read.

use crate::base::diagnostic::{Problem, Span};
use crate::compile::expression::builtin;
use crate::model::color::Channel;
use crate::syntax::tree::{Args, Expr, ExprKind, Operator, Term, TermKind, UnaryOperator};

/// The error for something that came with a later version.
pub fn too_new(span: Span, what: &str) -> Problem {
    Problem::error(span, format!("Context Free 2.2 does not have {what}"))
        .advise("the design is later, so try {generator=3.0.8}")
}

/// The word of a colour channel.
fn channel_word(channel: Channel) -> &'static str {
    match channel {
        Channel::Hue => "Hue",
        Channel::Saturation => "Saturation",
        Channel::Brightness => "Brightness",
        Channel::Alpha => "Alpha",
    }
}

/// The text of a term: its arguments, and then its word.
pub fn of_term(term: &Term) -> Result<String, Problem> {
    let mut text = of_arguments(&term.args)?;
    let words: &[&str] = match term.kind {
        TermKind::X => &["XLocation"],
        TermKind::Y => &["YLocation"],
        TermKind::Z => &["ZLocation"],
        TermKind::Size => &["Size"],
        TermKind::Rotate => &["Orientation"],
        TermKind::Flip => &["Reflection"],
        TermKind::Skew => &["Skew"],
        TermKind::Color(channel) => &[channel_word(channel)],
        TermKind::ColorTowardTarget(channel) => &["|", channel_word(channel), "target"],
        TermKind::Target(channel) => &[channel_word(channel), "Target"],
        // These stand only in paths, which have no tags.
        TermKind::Width | TermKind::Flags | TermKind::Coordinate(_) => &[],
        TermKind::Transform | TermKind::Time | TermKind::TimeScale | TermKind::Blend => {
            return Err(too_new(term.span, &format!("`{}`", term.kind.name())));
        }
    };
    text.extend(words.iter().copied());
    Ok(text)
}

/// The text of the arguments of a term. There, a sign is a part of its number.
pub fn of_arguments(args: &[Expr]) -> Result<String, Problem> {
    let mut text = String::new();
    for arg in args {
        match &arg.kind {
            ExprKind::Unary { operator, operand }
                if matches!(operand.kind, ExprKind::Number { .. }) =>
            {
                text.extend((*operator == UnaryOperator::Minus).then_some('-'));
                spell(operand, &mut text)?;
            }
            _ => spell(arg, &mut text)?,
        }
    }
    Ok(text)
}

/// Adds the text of an expression, in which each operator follows its operands.
fn spell(expr: &Expr, text: &mut String) -> Result<(), Problem> {
    let symbol = |symbol: &str| too_new(expr.span, &format!("`{symbol}`"));
    match &expr.kind {
        ExprKind::Number { text: digits, .. } => text.push_str(digits),
        ExprKind::Flags(_) => {}
        // Only a definition from outside the design can give it a value.
        ExprKind::Name(name) => text.push_str(&name.text),
        ExprKind::Paren(inner) => {
            spell(inner, text)?;
            text.push_str("()");
        }
        ExprKind::Unary { operator, operand } => {
            spell(operand, text)?;
            text.push_str(match operator {
                UnaryOperator::Minus => "NEG",
                UnaryOperator::Plus => "POS",
                UnaryOperator::Not => return Err(symbol("!")),
            });
        }
        ExprKind::Chain { first, rest } => {
            use Operator::{Add, Divide, Multiply, Power, Subtract};
            spell(first, text)?;
            for (operator, operand) in rest {
                if !matches!(operator, Add | Subtract | Multiply | Divide | Power) {
                    return Err(symbol(operator.symbol()));
                }
                spell(operand, text)?;
                text.push_str(operator.symbol());
            }
        }
        ExprKind::Call { name, args: Args::Given(args) } => {
            if builtin::find(&name.key()).is_some_and(|(found, _)| found.varies()) {
                return Err(symbol(&name.text));
            }
            args.iter().try_for_each(|arg| spell(arg, text))?;
            text.push_str(if &*name.text == "rand_static" { "" } else { &name.text });
        }
        _ => return Err(too_new(expr.span, "this kind of expression")),
    }
    Ok(())
}
