//! Definitions from outside the design, such as `-D`, that change nothing.

use crate::base::diagnostic::Problem;
use crate::compile::Compiler;
use crate::syntax::tree::{Item, ItemKind, Name};

/// The name of the variable or function that an item defines.
fn defined_name(item: &Item) -> Option<&Name> {
    match &item.kind {
        ItemKind::Variable(definition) => Some(&definition.name),
        ItemKind::Function(function) => Some(&function.name),
        _ => None,
    }
}

impl Compiler<'_> {
    /// Warns of each that nothing reads. An unknown setting has a warning of its own.
    pub fn warn_of_unused_overrides(&mut self) {
        let unit = self.unit;
        let (overrides, own): (Vec<&Name>, Vec<&Name>) = unit
            .items
            .iter()
            .filter_map(defined_name)
            .partition(|name| unit.origin(name.span).depth == 0);
        for name in overrides.into_iter().filter(|name| !name.text.starts_with("CF::")) {
            let key = self.qualified(name);
            if self.declared.overridden.get(&key).is_some_and(|is_used| !is_used.get()) {
                let candidates: Vec<String> = own.iter().map(|name| self.qualified(name)).collect();
                let problem = Problem::warning(
                    name.span,
                    format!("nothing in the design uses `{}`", name.text),
                );
                self.report(problem.suggest(&key, candidates.iter().map(String::as_str)));
            }
        }
    }
}
