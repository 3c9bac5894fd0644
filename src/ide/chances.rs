//! How likely each rule is.

use std::collections::BTreeMap;

use crate::base::diagnostic::{FileId, Span};
use crate::compile::rule_chances;
use crate::syntax::load::Unit;
use crate::syntax::tree::ItemKind;

/// Each rule of the file `main` whose shape has others, with its chance, in the order of the text.
pub fn of_rules(unit: &Unit, main: FileId) -> Vec<(Span, f64)> {
    let mut shapes = BTreeMap::<String, Vec<_>>::new();
    for item in &unit.items {
        // The rules after a broken declaration have a shape with no name.
        if let ItemKind::Rule { shape, weight, .. } = &item.kind
            && !shape.text.is_empty()
        {
            shapes.entry(unit.qualified(shape)).or_default().push((item.span, *weight));
        }
    }
    let mut chances = Vec::new();
    for rules in shapes.values().filter(|rules| rules.len() > 1) {
        let spans = rules.iter().map(|&(span, _)| span);
        let all = spans.zip(rule_chances(rules.iter().map(|&(_, weight)| weight)));
        chances.extend(all.filter(|(span, chance)| span.file == main && chance.is_finite()));
    }
    chances.sort_by_key(|&(span, _)| span);
    chances
}

/// A chance in per cent, with enough decimals to tell it from never and from always.
pub fn label(chance: f64) -> String {
    let percent = chance * 100.0;
    let margin = percent.min(100.0 - percent);
    let limits = [1.0, 0.1, 0.01, 1e-3, 1e-4, 1e-5];
    let decimals = 1 + limits.into_iter().filter(|&limit| margin < limit).count();
    let digits = format!("{percent:.decimals$}");
    match digits.trim_end_matches('0').trim_end_matches('.') {
        "0" if chance > 0.0 => "<0.0000001%".to_owned(),
        digits => format!("{digits}%"),
    }
}
