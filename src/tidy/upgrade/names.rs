//! New names for the shapes whose own Context Free would refuse.

use std::collections::{BTreeMap, BTreeSet};

use super::shapes::{callee, definition, statements};
use crate::syntax::KEYWORDS;
use crate::syntax::tree::{File, ItemKind, Name, TermKind, Version};

/// The names of a file.
pub struct Names<'a> {
    /// The old names and the new.
    taken: BTreeSet<String>,
    /// For each name that changes, where it is first written and what it becomes.
    pub renamed: BTreeMap<String, (&'a Name, String)>,
}

/// Whether a name of version 2 cannot be one in version 3.
fn is_refused(name: &str) -> bool {
    KEYWORDS.contains(&name)
        || name == "select"
        || TermKind::from_name(name, Version::Two).is_some()
        || name.contains(['.', '-'])
        || name.starts_with('_')
}

/// Whether version 3 lets a name be called, but not be declared.
fn cannot_be_declared(name: &str) -> bool {
    name.contains("::") || name == "π"
}

/// Every name of a shape in a file, in written order.
pub fn written(tree: &File) -> Vec<&Name> {
    let mut names = Vec::new();
    for item in &tree.items {
        if let ItemKind::Start { shape, .. } = &item.kind {
            names.push(shape);
        } else if let Some((name, body)) = definition(item) {
            names.push(name);
            names.extend(statements(body).into_iter().filter_map(callee));
        }
    }
    names
}

impl<'a> Names<'a> {
    /// Chooses the new names.
    pub fn of(tree: &'a File) -> Self {
        let written = written(tree);
        let taken = written.iter().map(|name| name.key().into_owned()).collect();
        let mut names = Self { taken, renamed: BTreeMap::new() };
        let declared: BTreeSet<_> =
            tree.items.iter().filter_map(definition).map(|(name, _)| name.key()).collect();
        for name in written {
            let key = name.key();
            let must_change =
                is_refused(&key) || cannot_be_declared(&key) && declared.contains(&key);
            if must_change && !names.renamed.contains_key(&*key) {
                let prefix = if key.starts_with('_') { "shape" } else { "" };
                let new = names
                    .free(&format!("{prefix}{}", key.replace("::", "_").replace(['.', '-'], "_")));
                names.taken.insert(new.clone());
                names.renamed.insert(key.into_owned(), (name, new));
            }
        }
        names
    }

    /// A name like this one that means nothing yet.
    pub fn free(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while is_refused(&name) || self.taken.contains(&name) {
            name.push('_');
        }
        name
    }

    /// What a name becomes, if it changes.
    pub fn new_name(&self, name: &Name) -> Option<&str> {
        self.renamed.get(&*name.key()).map(|(_, new)| new.as_str())
    }
}
