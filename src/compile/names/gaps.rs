//! What syntax errors and missing imports have left out of a design.
//!
//! An editor wants the mistakes in the rest of the design all the same. So a name that a gap may
//! have defined has the error value, which fits everywhere and is never reported.

use std::collections::HashSet;

use crate::syntax::load::Unit;
use crate::syntax::tree::ItemKind;

/// The names that the unread parts of a design may define.
pub struct Gaps {
    /// Whether there is any gap.
    exist: bool,
    /// The names that they plainly define, with their namespaces.
    names: HashSet<String>,
    /// Whether they may define any name at all.
    is_open: bool,
}

impl Gaps {
    /// The gaps of a unit.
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

    /// Whether there is any gap.
    pub fn exist(&self) -> bool {
        self.exist
    }

    /// Whether a gap may define this qualified name, given whether the rest of the design does.
    pub fn may_define(&self, key: &str, is_declared: bool) -> bool {
        self.names.contains(key) || self.is_open && !is_declared
    }

    /// Whether a gap may give this setting a value.
    pub fn may_set(&self, setting: &str) -> bool {
        self.is_open || self.names.contains(setting)
    }
}
