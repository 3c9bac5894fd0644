//! A shape that can never be seen. There is no fix, since such a shape still counts for the framing
//! and for the random numbers.

use crate::base::diagnostic::Span;
use crate::lint::context::{Context, Lint};
use crate::lint::remark::Remark;
use crate::lint::survey::{Call, Callee, Change, Kind, Traits, last_change, literal};
use crate::model::color::Channel;
use crate::syntax::tree::{Adjustment, ExprKind, ItemKind, Loop, TermKind, Version};

pub const LINT: Lint = Lint {
    name: "invisible-shape",
    reason: "It is transparent, has no size, draws nothing, or has the colour of all around it.",
    example: "shape Dots { CIRCLE [] CIRCLE [x 1 a -1] }",
    check: Some(check),
};

fn check(context: &Context) -> Vec<Remark> {
    let survey = &context.survey;
    // With `blend`, even a transparent or a black shape can show.
    let blends = survey.traits().has(Traits::BLEND);
    let call =
        |call| flattened(context, call).or_else(|| transparent(context, call).filter(|_| !blends));
    let mut remarks: Vec<Remark> = survey.calls.iter().filter_map(call).collect();
    remarks.extend(survey.loops.iter().filter_map(|repeat| without_passes(repeat)));
    if context.is_design {
        remarks.extend(drawing_nothing(context));
        remarks.extend(as_background(context).filter(|_| !blends));
    }
    remarks
}

/// The traits of all that a call leads to, if it is known to draw something.
fn reach(context: &Context, call: &Call) -> Option<Traits> {
    match call.callee {
        Callee::Drawn => Some(Traits::DRAWS),
        Callee::Symbol(shape) => Some(context.survey.symbols[shape].reach),
        Callee::Other => None,
    }
    .filter(|traits| traits.has(Traits::DRAWS))
}

fn unseen(call: &Call, span: Span, why: &str, hint: &str) -> Remark {
    Remark::new(span, format!("this `{}` can never be seen: {why}", call.name.text), hint)
}

/// A call with a width or a height of zero.
fn flattened(context: &Context, call: &Call) -> Option<Remark> {
    let Adjustment { terms, is_ordered, .. } = call.adjustment;
    let sizes = terms.iter().rev().filter(|term| term.kind == TermKind::Size);
    let zero = sizes
        .take(if *is_ordered { usize::MAX } else { 1 })
        .find(|term| term.args.iter().take(2).any(|arg| literal(arg) == Some(0.0)))?;
    let hint = "`s 1` keeps a size; to make a thin line, write a small one, as in `s 1 0.01`";
    (!reach(context, call)?.has(Traits::FILLS))
        .then(|| unseen(call, zero.span, "its size is 0", hint))
}

/// A call whose alpha is zero, and stays so in all that it leads to.
fn transparent(context: &Context, call: &Call) -> Option<Remark> {
    let (term, Change::By(..=-1.0)) = last_change(&call.adjustment.terms, Channel::Alpha)? else {
        return None;
    };
    let hint =
        "`a -0.5` makes it half transparent; if it is there to widen the picture, allow this";
    (!reach(context, call)?.has(Traits::RAISES_ALPHA))
        .then(|| unseen(call, term.span, "it is fully transparent", hint))
}

/// A loop whose numbers give it no pass.
fn without_passes(repeat: &Loop) -> Option<Remark> {
    let numbers: Vec<f64> = repeat.bounds.members().iter().map(literal).collect::<Option<_>>()?;
    let (start, end, step) = match numbers[..] {
        [end] => (0.0, end, 1.0),
        [start, end] => (start, end, 1.0),
        [start, end, step] => (start, end, step),
        _ => return None,
    };
    let hint = match repeat.version {
        Version::Two => "the number before `*` is how often it runs",
        Version::Three => {
            "a loop counts up to its end; to count down, give a step, as in `loop i = 5, 0, -1`"
        }
    };
    (!repeat.body.is_empty() && if step > 0.0 { start >= end } else { start <= end })
        .then(|| Remark::new(repeat.bounds.span, "this loop never runs, so it draws nothing", hint))
}

/// The shapes in use that call themselves, and lead to nothing that draws. An empty shape that ends
/// a recursion is not one of them.
fn drawing_nothing(context: &Context) -> impl Iterator<Item = Remark> {
    let symbols = context.survey.symbols.iter().zip(&context.is_reached);
    symbols
        .filter(|&(symbol, &is_reached)| {
            symbol.kind == Kind::Shape
                && is_reached
                && !symbol.reach.has(Traits::DRAWS)
                && symbol.users.iter().any(|user| symbol.items.binary_search(user).is_ok())
        })
        .map(|(symbol, _)| {
            let message = format!("`{}` can never be seen: it draws nothing", symbol.name.text);
            Remark::new(
                symbol.name.span,
                message,
                "let a rule draw `CIRCLE`, `SQUARE`, `TRIANGLE` or a path",
            )
        })
}

/// A design whose shapes are all black on black, or all white on white.
fn as_background(context: &Context) -> Option<Remark> {
    let (survey, mut items) = (&context.survey, context.unit.items.iter());
    let background = items.clone().filter_map(|item| match &item.kind {
        ItemKind::Variable(own) if &*own.name.text == "CF::Background" => Some(&own.value),
        _ => None,
    });
    let brightness = |terms| last_change(terms, Channel::Brightness);
    match Vec::from_iter(background)[..] {
        [only] if let ExprKind::Adjustment(literal) = &only.kind => {
            let (term, Change::By(..=-1.0)) = brightness(&literal.terms)? else { return None };
            let is_opaque = last_change(&literal.terms, Channel::Alpha).is_none();
            let message = "no shape can be seen: they are all black, and so is the background";
            let hint = "shapes start black; `b 1` makes them white";
            (is_opaque
                && survey.traits().has(Traits::DRAWS)
                && !survey.traits().has(Traits::BRIGHTENS))
            .then(|| Remark::new(term.span, message, hint))
        }
        [] if !items.any(|item| matches!(item.kind, ItemKind::Path { .. })) => {
            let is_white = |call: &Call| {
                call.callee == Callee::Drawn
                    && matches!(
                        last_change(&call.adjustment.terms, Channel::Brightness),
                        Some((_, Change::By(1.0..)))
                    )
                    && call.adjustment.terms.iter().all(|term| {
                        term.kind != TermKind::Color(Channel::Hue) || term.args.len() == 1
                    })
            };
            let mut leaves =
                survey.calls.iter().filter(|call| !matches!(call.callee, Callee::Symbol(_)));
            let first = leaves.clone().next()?;
            let is_plain = !survey.traits().has(Traits::SATURATION | Traits::FILLS)
                && !context.outside.names.iter().any(|name| name.starts_with("CF::"));
            let (why, hint) =
                ("it is white, as all else is", "add `sat 1` for a colour, or lower the `b`");
            (is_plain && leaves.all(is_white)).then(|| unseen(first, first.name.span, why, hint))
        }
        _ => None,
    }
}
