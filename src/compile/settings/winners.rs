//! Which of several definitions of a setting counts.

use std::collections::HashMap;

use super::names::{START_SHAPE, setting_names, unknown_setting};
use crate::compile::problems::Problems;
use crate::syntax::load::Unit;
use crate::syntax::tree::{Definition, Item, ItemKind};

/// For each setting, the item that wins, with its position.
pub struct Winners<'a>(HashMap<&'a str, (usize, &'a Item)>);

impl<'a> Winners<'a> {
    /// The least deeply imported wins, and among equals the first. Unknown settings get a warning.
    pub fn of(unit: &'a Unit, problems: &mut Problems) -> Self {
        let mut winners: HashMap<&str, (usize, &Item)> = HashMap::new();
        for (position, item) in unit.items.iter().enumerate() {
            let name = match &item.kind {
                ItemKind::Start { .. } => START_SHAPE,
                ItemKind::Variable(Definition { name, .. }) if name.text.starts_with("CF::") => {
                    if !setting_names().any(|known| known == &*name.text) {
                        problems.report(unknown_setting(name));
                    }
                    &name.text
                }
                _ => continue,
            };
            let depth = |item: &Item| unit.origin(item.span).depth;
            if winners.get(name).is_none_or(|(_, held)| depth(item) < depth(held)) {
                winners.insert(name, (position, item));
            }
        }
        Self(winners)
    }

    /// The item that gives a setting, with its position.
    pub fn get(&self, name: &str) -> Option<(usize, &'a Item)> {
        self.0.get(name).copied()
    }

    /// Lets another item give a setting, or none.
    pub fn replace(&mut self, name: &'a str, winner: Option<(usize, &'a Item)>) {
        self.0.remove(name);
        self.0.extend(winner.map(|winner| (name, winner)));
    }

    /// Whether the item at this position gives the setting.
    pub fn wins(&self, name: &str, position: usize) -> bool {
        self.get(name).is_some_and(|(winner, _)| winner == position)
    }
}
