//! Definitions from outside the design, such as `-D`, that change nothing.

use crate::base::diagnostic::Problem;
use crate::compile::names::Names;
use crate::compile::problems::Problems;
use crate::syntax::load::Unit;
use crate::syntax::tree::{Item, ItemKind, Name};

/// The name of the variable or function that an item defines.
fn defined_name(item: &Item) -> Option<&Name> {
    match &item.kind {
        ItemKind::Variable(definition) => Some(&definition.name),
        ItemKind::Function(function) => Some(&function.name),
        _ => None,
    }
}

/// Warns of each that nothing reads. An unknown setting has a warning of its own.
pub fn warn_of_unused_overrides(unit: &Unit, names: &Names, problems: &mut Problems) {
    let (overrides, own): (Vec<&Name>, Vec<&Name>) = unit
        .items
        .iter()
        .filter_map(defined_name)
        .partition(|name| unit.origin(name.span).depth == 0);
    for name in overrides.into_iter().filter(|name| !name.text.starts_with("CF::")) {
        let key = unit.qualified(name);
        if names.overrides.is_unused(&key) {
            let candidates: Vec<String> = own.iter().map(|name| unit.qualified(name)).collect();
            let problem =
                Problem::warning(name.span, format!("nothing in the design uses `{}`", name.text))
                    .lint("unused-definition");
            problems.report(problem.suggest(&key, candidates.iter().map(String::as_str)));
        }
    }
}
