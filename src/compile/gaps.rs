//! What syntax errors and missing imports have left out of a design.
//!
//! An editor wants the mistakes in the rest of the design all the same. So a name that a gap may
//! have defined has the error value, which fits everywhere and is never reported.

use std::collections::HashSet;

use super::Compiler;
use super::expression::builtin;
use crate::model::primitive::Primitive;
use crate::syntax::load::Unit;
use crate::syntax::tree::{ItemKind, Name};

/// The names that the unread parts of a design may define.
pub struct Gaps {
    /// Whether there is any gap.
    pub exist: bool,
    /// With their namespaces.
    names: HashSet<String>,
    /// Whether they may define any name at all.
    is_open: bool,
}

impl Gaps {
    pub fn of(unit: &Unit) -> Self {
        let mut gaps =
            Self { exist: unit.has_errors(), names: HashSet::new(), is_open: unit.lacks_import };
        for item in &unit.items {
            if let ItemKind::Broken(broken) = &item.kind {
                gaps.names.extend(broken.names.iter().map(|name| unit.qualified(name)));
                gaps.is_open |= broken.is_open;
            }
        }
        gaps
    }

    /// Whether a gap may give this setting a value.
    pub fn may_set(&self, setting: &str) -> bool {
        self.is_open || self.names.contains(setting)
    }
}

impl Compiler<'_> {
    /// Whether this name may mean something that a gap defines.
    pub fn is_in_gap(&self, name: &Name) -> bool {
        if !self.gaps.exist {
            return false;
        }
        let key = self.qualified(name);
        let is_built_in = builtin::find(&name.key()).is_some()
            || matches!(&*name.text, "if" | "select")
            || Primitive::NAMED.iter().any(|&(_, primitive)| primitive == key);
        let declared = &self.declared;
        let is_declared = declared.variables.contains(&key)
            || declared.function_ids.contains_key(&key)
            || declared
                .shape_ids
                .get(&key)
                .is_some_and(|shape| declared.shapes[shape.index()].is_declared);
        !is_built_in && (self.gaps.names.contains(&key) || self.gaps.is_open && !is_declared)
    }
}
