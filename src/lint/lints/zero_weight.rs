//! A rule of weight 0, which counts as 1, and one that the percentages leave no share. The fix
//! writes the 1, as no code hashes a weight.

use crate::base::diagnostic::Span;
use crate::lint::context::{Context, Lint};
use crate::lint::remark::Remark;
use crate::syntax::tree::{ItemKind, Weight};

pub const LINT: Lint = Lint {
    name: "zero-weight",
    reason: "A weight of 0 does not turn a rule off: it counts as 1.",
    example: "shape Dot  rule { CIRCLE [] }  rule 0 { SQUARE [] }",
    check: Some(check),
};

fn check(context: &Context) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for symbol in &context.survey.symbols {
        let rules = symbol.items.iter().filter_map(|&item| match &context.unit.items[item] {
            item if let ItemKind::Rule { weight, .. } = item.kind => Some((item.span, weight)),
            _ => None,
        });
        let weights = rules.clone().filter_map(|(_, weight)| weight);
        let percentages: f64 = weights.filter(|own| own.is_percentage).map(|own| own.value).sum();
        for (span, weight) in rules {
            match weight {
                Some(weight) if weight.value == 0.0 => remarks.push(zero(weight)),
                Some(Weight { is_percentage: true, .. }) => {}
                _ if percentages > 1.0 - 1e-9 => remarks.push(crowded_out(span, weight)),
                _ => {}
            }
        }
    }
    remarks
}

fn zero(weight: Weight) -> Remark {
    let hint = "to turn the rule off, comment it out";
    if weight.is_percentage {
        // Version 2.2 skips the `%`, so `100%` would change what its codes draw.
        return Remark::new(weight.span, "a weight of 0% counts as 100%", hint);
    }
    let edits = vec![(weight.span, "1".to_owned())];
    Remark::new(weight.span, "a weight of zero counts as one", hint).repaired(
        "Write the weight of 1 that the rule has".to_owned(),
        true,
        edits,
    )
}

fn crowded_out(rule: Span, weight: Option<Weight>) -> Remark {
    Remark::new(
        weight.map_or(rule, |weight| weight.span),
        "this rule is never chosen, because the percentages of the others add up to 100",
        "lower those: the rules without `%` share what they leave",
    )
}
