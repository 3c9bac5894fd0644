//! A shape that the start shape never leads to. The fix comments it out, as it may be hours of work.

use std::collections::BTreeSet;

use crate::base::limits;
use crate::lint::context::{Context, Lint, UNUSED_SHAPE, hint_with_effect};
use crate::lint::remark::Remark;
use crate::lint::removal::comment_out;
use crate::lint::survey::{Kind, Traits};

pub const LINT: Lint = Lint {
    name: UNUSED_SHAPE,
    reason: "The start shape never leads to it, so it is left over, or a call of it is missing.",
    example: "startshape Dot  shape Dot { CIRCLE [] }  shape Box { SQUARE [] }",
    check: Some(check),
};

/// A fix takes out no more rules than this. The callers of a larger group go first.
const MOST_ITEMS: usize = 500;

fn check(context: &Context) -> Vec<Remark> {
    let symbols = context.survey.symbols.iter().enumerate();
    let unused = symbols.filter(|&(index, symbol)| {
        symbol.kind == Kind::Shape && !context.is_reached[index] && symbol.span.file == context.main
    });
    // No more are shown, and fixing comes back for the rest.
    unused
        .filter(|_| context.is_design)
        .take(limits::DIAGNOSTICS)
        .map(|(index, _)| remark(context, index))
        .collect()
}

fn remark(context: &Context, shape: usize) -> Remark {
    let symbol = &context.survey.symbols[shape];
    let name = &symbol.name.text;
    let has_callers =
        symbol.users.iter().any(|&user| context.survey.items[user].symbol != Some(shape));
    let (message, title) = if has_callers {
        (format!("`{name}` is used only by shapes that are never used"), " and what calls it")
    } else {
        (format!("the shape `{name}` is never used"), "")
    };
    let items = with_callers(context, shape).unwrap_or_default();
    let traits =
        items.iter().fold(Traits::default(), |all, &own| all | context.survey.items[own].traits);
    let effect = context.effect_of_removing(traits).or(context.doubt());
    let remark =
        Remark::new(symbol.name.span, message, hint_with_effect("call it, or take it out", effect));
    let mut spans: Vec<_> = items.iter().map(|&item| context.unit.items[item].span).collect();
    spans.dedup();
    if spans.is_empty() || spans.iter().any(|span| span.file != context.main) {
        return remark;
    }
    let text = &context.unit.sources.get(context.main).text;
    remark.repaired(
        format!("Comment out the shape `{name}`{title}"),
        effect.is_none(),
        spans.into_iter().flat_map(|span| comment_out(text, span)).collect(),
    )
}

/// The items of an unused shape and of all that lead to it, which are unused too.
fn with_callers(context: &Context, shape: usize) -> Option<BTreeSet<usize>> {
    let (mut items, mut seen, mut pending) =
        (BTreeSet::new(), BTreeSet::from([shape]), vec![shape]);
    while let Some(symbol) = pending.pop().map(|own| &context.survey.symbols[own]) {
        items.extend(&symbol.items);
        let callers = symbol.users.iter().filter_map(|&user| context.survey.items[user].symbol);
        pending.extend(callers.filter(|&caller| seen.insert(caller)));
        if seen.len() > 1 && items.len().max(seen.len()) > MOST_ITEMS {
            return None;
        }
    }
    Some(items)
}
