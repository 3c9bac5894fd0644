//! Definitions from outside the design, such as `-D`, which win over its own.

use std::cell::Cell;
use std::collections::HashMap;

/// Their qualified names, each with whether anything has read it.
#[derive(Default)]
pub struct Overrides(HashMap<String, Cell<bool>>);

impl Overrides {
    /// Adds one that nothing has read yet.
    pub(super) fn add(&mut self, key: String) {
        self.0.insert(key, Cell::new(false));
    }

    /// Whether this name is defined from outside.
    pub fn contains(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    /// Notes that the global variable or function of this name is read.
    pub fn note_use(&self, key: &str) {
        if let Some(is_used) = self.0.get(key) {
            is_used.set(true);
        }
    }

    /// Whether this name is defined from outside, and nothing has read it.
    pub fn is_unused(&self, key: &str) -> bool {
        self.0.get(key).is_some_and(|is_used| !is_used.get())
    }
}
