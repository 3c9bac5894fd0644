//! The variables that are in view.

use std::collections::HashMap;
use std::rc::Rc;

use crate::base::invariant::invariant;
use crate::base::sorting;
use crate::compile::value::ExprValue;
use crate::program::ShapeId;

/// Each name's definitions in order, each with its rank: the position of a global's item, or the depth
/// of a local's block.
type Definitions = HashMap<String, Vec<(usize, Rc<ExprValue>)>>;

/// One body that is being compiled, with its parameters and variables.
#[derive(Default)]
pub struct BodyScope {
    locals: Definitions,
    /// Every local name in scope, in order of definition.
    order: Vec<String>,
    /// For each open block, how many names were in scope before it.
    blocks: Vec<usize>,
    /// The index of the body's item. Globals defined before it are visible.
    position: usize,
    /// The shape whose rule or path it is.
    shape: Option<ShapeId>,
    /// Whether it is the copy of a function's body at a call.
    is_inlined: bool,
}

impl BodyScope {
    /// The scope of the item at this position, which is a body of `shape` or else of no shape.
    pub fn new(position: usize, shape: Option<ShapeId>) -> Self {
        Self { position, shape, ..Self::default() }
    }

    /// The scope for a copy of the function at this position.
    pub fn inlined(position: usize) -> Self {
        Self { is_inlined: true, ..Self::new(position, None) }
    }
}

/// The global variables, and the body in which names are looked up. All keys are qualified names.
#[derive(Default)]
pub struct Scopes {
    globals: Definitions,
    body: BodyScope,
}

impl Scopes {
    /// Makes a body the current one, and gives the one that was.
    pub fn enter(&mut self, body: BodyScope) -> BodyScope {
        std::mem::replace(&mut self.body, body)
    }

    /// The shape whose rule or path is being compiled.
    pub fn shape(&self) -> Option<ShapeId> {
        self.body.shape
    }

    /// Whether the current body is the copy of a function's.
    pub fn is_inlining(&self) -> bool {
        self.body.is_inlined
    }

    /// Starts a block, whose variables last until it is closed.
    pub fn open_block(&mut self) {
        self.body.blocks.push(self.body.order.len());
    }

    /// Ends the innermost block.
    pub fn close_block(&mut self) {
        let outer = self.body.blocks.pop();
        invariant!(outer.is_some(), "no block is open");
        for name in self.body.order.drain(outer.unwrap_or(0)..) {
            self.body.locals.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// The innermost local variable of this name.
    pub fn local(&self, key: &str) -> Option<&Rc<ExprValue>> {
        self.body.locals.get(key)?.last().map(|(_, value)| value)
    }

    /// Whether a global variable of this name has been defined, in view or not.
    pub fn has_global(&self, key: &str) -> bool {
        self.globals.contains_key(key)
    }

    /// The last global variable of this name that stands before the current item.
    pub fn global(&self, key: &str) -> Option<&Rc<ExprValue>> {
        let definitions = self.globals.get(key)?;
        let visible = definitions.partition_point(|&(position, _)| position < self.body.position);
        definitions[..visible].last().map(|(_, value)| value)
    }

    /// The names of the variables, sorted so that suggestions do not follow hash order.
    pub fn names(&self) -> Vec<&str> {
        let mut names: Vec<&str> =
            self.body.order.iter().chain(self.globals.keys()).map(String::as_str).collect();
        sorting::sort_by(&mut names, Ord::cmp);
        names
    }

    /// Defines a global variable at the current item, and gives whether it hides another.
    pub fn define_global(&mut self, key: String, value: ExprValue) -> bool {
        let definitions = self.globals.entry(key).or_default();
        definitions.push((self.body.position, Rc::new(value)));
        definitions.len() > 1
    }

    /// Defines a variable in the innermost block, and gives whether it hides another of that block.
    pub fn define_local(&mut self, key: String, value: ExprValue) -> bool {
        let depth = self.body.blocks.len();
        self.body.order.push(key.clone());
        let definitions = self.body.locals.entry(key).or_default();
        let overlaps = definitions.last().is_some_and(|&(held, _)| held == depth);
        definitions.push((depth, Rc::new(value)));
        overlaps
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::Type;

    fn number(value: f64) -> ExprValue {
        ExprValue::constant(Type::Number, value)
    }

    #[test]
    fn a_body_sees_the_globals_before_it_and_its_own_open_blocks() {
        let mut scopes = Scopes::default();
        for position in [1, 3] {
            scopes.enter(BodyScope::new(position, None));
            assert_eq!(scopes.define_global("n".into(), number(position as f64)), position == 3);
        }
        for (position, seen) in [(1, None), (3, Some(1.0)), (4, Some(3.0))] {
            scopes.enter(BodyScope::new(position, None));
            assert_eq!(scopes.global("n").and_then(|value| value.constant_word()), seen);
        }
        assert!(!scopes.define_local("k".into(), number(5.0)));
        scopes.open_block();
        assert!(!scopes.define_local("k".into(), number(6.0)));
        assert!(scopes.define_local("k".into(), number(7.0)));
        let outer = scopes.enter(BodyScope::inlined(0));
        assert!(scopes.local("k").is_none());
        scopes.enter(outer);
        scopes.close_block();
        assert_eq!(scopes.local("k").unwrap().constant_word(), Some(5.0));
    }
}
