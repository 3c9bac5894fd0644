//! An amount of colour far beyond -1 to 1. The fix writes the amount that counts. Codes hash
//! numbers as they are written, so it is safe only in a design that leaves nothing to chance.

use crate::lint::context::{Context, Lint, hint_with_effect};
use crate::lint::remark::Remark;
use crate::lint::survey::{Bounds, literal};
use crate::model::color::Channel;
use crate::syntax::tree::{Expr, Term, TermKind};

pub const LINT: Lint = Lint {
    name: "out-of-range",
    reason: "Saturation, brightness and alpha go from -1 to 1, and anything beyond counts as the end.",
    example: "shape Dot { CIRCLE [sat 100 b 1] }",
    check: Some(check),
};

/// An amount up to this is a way of saying "fully".
const NEAR: f64 = 2.0;

fn check(context: &Context) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for (term, values) in &context.survey.color_terms {
        let is_far = |(position, value): (usize, &Option<Bounds>)| {
            let value = value.filter(|value| value.furthest().abs() > NEAR)?;
            Some((subject(term, position, values)?, &term.args[position], value))
        };
        if let Some((subject, arg, value)) = values.iter().enumerate().find_map(is_far) {
            remarks.push(remark(context, term, &subject, arg, value));
        }
    }
    remarks
}

/// What to call an argument of a term, unless it is an angle.
fn subject(term: &Term, position: usize, values: &[Option<Bounds>]) -> Option<String> {
    let share = || Some("the share of the way to a target".to_owned());
    match (term.kind, position, values) {
        (TermKind::ColorTowardTarget(_), ..) | (TermKind::Color(_), 0, [_, Some(_)]) => share(),
        (TermKind::Color(Channel::Hue), 1.., [_, _, _, ..]) => {
            Some(format!("`{}`", TermKind::Color(*Channel::ALL.get(position)?).name()))
        }
        (TermKind::Color(Channel::Hue) | TermKind::Target(Channel::Hue), ..) => None,
        (kind, ..) => Some(format!("`{}`", kind.name())),
    }
}

fn remark(context: &Context, term: &Term, subject: &str, arg: &Expr, value: Bounds) -> Remark {
    let (amount, end) = (value.furthest(), value.furthest().signum());
    let message = format!("{subject} goes from -1 to 1, so {amount} counts as {end}");
    if literal(arg).is_none() {
        return Remark::new(
            term.span,
            message,
            "keep it between -1 and 1; `%` divides a number by 100",
        );
    }
    let is_percentage = (10.0..100.0).contains(&amount.abs());
    let effect = (!context.has_no_chance).then_some("variation codes may then draw other pictures");
    let (new, hint) = if is_percentage {
        (format!("{amount}%"), format!("write `{amount}%`, or `{end}` to keep the colour"))
    } else {
        (end.to_string(), hint_with_effect(&format!("write `{end}`"), effect))
    };
    // `b-5` and `b(5)` need no blank before their values, but `1` does.
    let before = &context.unit.sources.get(arg.span.file).text[..arg.span.start as usize];
    let after = &context.unit.sources.get(arg.span.file).text[arg.span.end as usize..];
    let is_apart = |c: char| c.is_ascii_whitespace() || "]}|;".contains(c);
    let pad = |is_needed| if is_needed { " " } else { "" };
    let text =
        format!("{}{new}{}", pad(!before.ends_with(is_apart)), pad(!after.starts_with(is_apart)));
    // Whoever writes 50 or 128 wants something between, and should see that it is not.
    let means_fully = amount.abs() <= 10.0 || [100.0, 255.0].contains(&amount.abs());
    Remark::new(term.span, message, hint).repaired(
        format!("Write `{new}` for {amount}"),
        means_fully && !is_percentage && context.has_no_chance,
        vec![(arg.span, text)],
    )
}
