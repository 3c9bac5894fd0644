//! The functions that a design defines.

use std::collections::HashMap;

use crate::program::RoutineId;
use crate::syntax::tree::Function;

/// A function, with the position of its item and the routine that holds its code.
#[derive(Clone, Copy)]
pub struct DeclaredFunction<'a> {
    pub syntax: &'a Function,
    pub routine: RoutineId,
    pub position: usize,
    /// Whether calls get a copy of its body. That is known once the body is compiled.
    pub is_inlined: bool,
}

/// The functions in written order, and by their qualified names.
#[derive(Default)]
pub struct Functions<'a> {
    list: Vec<DeclaredFunction<'a>>,
    places: HashMap<String, usize>,
}

impl<'a> Functions<'a> {
    /// Adds a function whose name is new.
    pub(super) fn add(&mut self, key: String, function: DeclaredFunction<'a>) {
        self.places.insert(key, self.list.len());
        self.list.push(function);
    }

    /// The function with this qualified name.
    pub fn find(&self, key: &str) -> Option<DeclaredFunction<'a>> {
        self.places.get(key).map(|&index| self.list[index])
    }

    /// All of them, in written order.
    pub fn all(&self) -> &[DeclaredFunction<'a>] {
        &self.list
    }

    /// Lets later calls of the function at this index be inlined.
    pub fn allow_inlining(&mut self, index: usize) {
        self.list[index].is_inlined = true;
    }
}
