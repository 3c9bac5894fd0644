//! A variable or function that nothing names. The fix removes it.

use crate::lint::context::{Context, Lint, hint_with_effect};
use crate::lint::remark::Remark;
use crate::lint::removal::remove;
use crate::lint::survey::{Kind, Symbol};

pub const LINT: Lint = Lint {
    name: "unused-variable",
    reason: "Nothing reads it, so changing it, or moving its slider, does nothing.",
    example: "startshape Dot  radius = 3  shape Dot { CIRCLE [s 2] }",
    check: Some(check),
};

fn check(context: &Context) -> Vec<Remark> {
    let is_unused = |symbol: &&Symbol| {
        let is_private = match symbol.kind {
            Kind::Shape => false,
            Kind::Local { .. } => true,
            Kind::Global | Kind::Function => {
                context.is_design
                    && symbol.span.file == context.main
                    && !context.is_named_outside(symbol)
            }
        };
        is_private && symbol.users.iter().all(|user| symbol.items.contains(user))
    };
    context.survey.symbols.iter().filter(is_unused).map(|own| remark(context, own)).collect()
}

fn remark(context: &Context, symbol: &Symbol) -> Remark {
    let (what, effect) = match symbol.kind {
        Kind::Function => {
            ("function", context.effect_of_removing(symbol.traits).or(context.doubt()))
        }
        Kind::Global => {
            ("variable", context.effect_of_removing_variable(symbol).or(context.doubt()))
        }
        _ => ("variable", context.effect_of_removing_variable(symbol)),
    };
    let name = &symbol.name.text;
    let message = format!("the {what} `{name}` is never used");
    let remark =
        Remark::new(symbol.name.span, message, hint_with_effect("use it, or take it out", effect));
    // A second definition of a function would take the place of the first.
    if symbol.kind == (Kind::Local { is_removable: false }) || symbol.items.len() > 1 {
        return remark;
    }
    let edits = remove(&context.unit.sources.get(symbol.span.file).text, symbol.span);
    remark.repaired(format!("Remove the {what} `{name}`"), effect.is_none(), edits)
}
