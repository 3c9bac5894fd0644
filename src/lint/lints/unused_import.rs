//! An import of which the design uses nothing. The fix removes it.

use std::ops::Range;

use crate::base::diagnostic::display_path;
use crate::lint::context::{Context, Lint, hint_with_effect};
use crate::lint::remark::Remark;
use crate::lint::removal::remove;
use crate::lint::survey::{Kind, Traits};
use crate::model::primitive::Primitive;
use crate::syntax::tree::ItemKind;

pub const LINT: Lint = Lint {
    name: "unused-import",
    reason: "The design uses nothing of that file, but cannot be drawn without it.",
    example: "startshape Dot  import i_pix.cfdg  shape Dot { CIRCLE [] }",
    check: Some(check),
};

fn check(context: &Context) -> Vec<Remark> {
    let items = &context.unit.items;
    let mut remarks = Vec::new();
    for (position, item) in items.iter().enumerate() {
        let ItemKind::Import { file, .. } = &item.kind else { continue };
        if !context.is_design || item.span.file != context.main {
            continue;
        }
        // An import's items follow it, with those of its own imports.
        let rest = items[position + 1..].iter();
        let count = rest.take_while(|own| context.unit.origin(own.span).depth > 1).count();
        let imported = position + 1..position + 1 + count;
        if imported.clone().any(|own| is_needed(context, own, &imported)) {
            continue;
        }
        let (file, effect) =
            (display_path(file.as_ref()), effect(context, imported).or(context.doubt()));
        let remark = Remark::new(
            item.span,
            format!("nothing of `{file}` is used"),
            hint_with_effect("take the import out", effect),
        );
        remarks.push(remark.repaired(
            format!("Remove the import of `{file}`"),
            effect.is_none(),
            remove(&context.unit.sources.get(context.main).text, item.span),
        ));
    }
    remarks
}

/// Whether an imported item is a setting, or defines what something outside the import names or adds
/// to.
fn is_needed(context: &Context, item: usize, imported: &Range<usize>) -> bool {
    let Some(symbol) = context.survey.items[item].symbol.map(|own| &context.survey.symbols[own])
    else {
        let kind = &context.unit.items[item].kind;
        return matches!(kind, ItemKind::Variable(own) if &*own.name.text != "CF::StartShape");
    };
    let ends = [&symbol.users, &symbol.items].map(|all| [all.first(), all.last()]);
    ends.into_iter().flatten().flatten().any(|other| !imported.contains(other))
        || context.is_named_outside(symbol)
        || context.comments.other_starts.contains(&symbol.key)
        || Primitive::NAMED.iter().any(|&(_, name)| name == symbol.key)
}

/// Why a picture may change without these items.
fn effect(context: &Context, imported: Range<usize>) -> Option<&'static str> {
    let items = &context.survey.items[imported];
    let symbols = items.iter().filter_map(|item| Some(&context.survey.symbols[item.symbol?]));
    let mut variables = symbols.filter(|symbol| symbol.kind == Kind::Global);
    let traits = items.iter().fold(Traits::default(), |all, item| all | item.traits);
    variables
        .find_map(|variable| context.effect_of_removing_variable(variable))
        .or_else(|| context.effect_of_removing(traits))
}
