//! What a survey holds.

use super::numbers::Bounds;
use super::traits::Traits;
use crate::base::diagnostic::Span;
use crate::syntax::tree::{Adjustment, Loop, Name, Term};

/// What a [`Symbol`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A shape with rules, or a path.
    Shape,
    Function,
    Global,
    /// A variable in a block, with whether the block would still be one without it.
    Local {
        is_removable: bool,
    },
}

/// Something that a design defines.
pub struct Symbol<'a> {
    pub kind: Kind,
    /// Where it is first defined.
    pub name: &'a Name,
    /// Its name with its namespace.
    pub key: String,
    /// All of its first definition.
    pub span: Span,
    /// The items that define it, in order. A local variable has none.
    pub items: Vec<usize>,
    /// The items that name it, in order.
    pub users: Vec<usize>,
    /// Those of its own text.
    pub traits: Traits,
    /// Those of its text and of all that it leads to.
    pub reach: Traits,
    /// For a variable, whether every generator takes it for a constant, which leaves the random
    /// numbers alone.
    pub is_constant: bool,
    /// For a variable, its values if they are plain to see.
    pub bounds: Option<Bounds>,
}

/// What one item of the unit holds.
#[derive(Clone, Default)]
pub struct ItemFacts {
    /// The symbol that it defines, or adds to.
    pub symbol: Option<usize>,
    /// The symbols that it names.
    pub named: Vec<usize>,
    pub traits: Traits,
}

/// What a [`Call`] calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callee {
    /// `CIRCLE`, `SQUARE` or `TRIANGLE`, or `FILL` or `STROKE` in a path.
    Drawn,
    Symbol(usize),
    /// `FILL` in a rule, a shape that is computed, or one with no rules.
    Other,
}

/// A call of a shape that is named outright, the start shape's too.
pub struct Call<'a> {
    pub name: &'a Name,
    pub callee: Callee,
    pub adjustment: &'a Adjustment,
}

/// The symbols of a design, who names them, and the terms and calls that lints judge.
#[derive(Default)]
pub struct Survey<'a> {
    pub symbols: Vec<Symbol<'a>>,
    /// One for each item of the unit.
    pub items: Vec<ItemFacts>,
    pub calls: Vec<Call<'a>>,
    pub loops: Vec<&'a Loop>,
    /// Each colour term, with the values of its arguments.
    pub color_terms: Vec<(&'a Term, Vec<Option<Bounds>>)>,
}

impl Survey<'_> {
    /// The traits of the whole design.
    pub fn traits(&self) -> Traits {
        self.items.iter().fold(Traits::default(), |all, item| all | item.traits)
    }

    /// Gives each symbol the traits of all that it leads to. A symbol is passed on only when it
    /// gains a trait, so this is linear.
    pub(super) fn spread_traits(&mut self) {
        self.symbols.iter_mut().for_each(|symbol| symbol.reach = symbol.traits);
        let mut pending: Vec<usize> = (0..self.symbols.len()).collect();
        while let Some(callee) = pending.pop() {
            let reach = self.symbols[callee].reach;
            for position in 0..self.symbols[callee].users.len() {
                let Some(caller) = self.items[self.symbols[callee].users[position]].symbol else {
                    continue;
                };
                let held = &mut self.symbols[caller].reach;
                if *held | reach != *held {
                    *held |= reach;
                    pending.push(caller);
                }
            }
        }
    }

    /// For each symbol, whether these lead to it.
    pub fn reachable(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut is_reached = vec![false; self.symbols.len()];
        let mut pending = Vec::from_iter(roots);
        while let Some(symbol) = pending.pop() {
            if !std::mem::replace(&mut is_reached[symbol], true) {
                let items = self.symbols[symbol].items.iter();
                pending.extend(items.flat_map(|&item| &self.items[item].named));
            }
        }
        is_reached
    }
}
