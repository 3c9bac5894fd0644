//! Variables, and which of them a name means.

use std::collections::HashMap;
use std::rc::Rc;

use super::Compiler;
use super::value::ExprValue;
use crate::base::diagnostic::{Problem, Topic};
use crate::model::primitive::Primitive;
use crate::program::{ShapeId, Type};
use crate::syntax::tree::Name;

/// Each name's definitions, with the positions of their items, in order.
#[derive(Default)]
pub struct GlobalScope(HashMap<String, Vec<(usize, Rc<ExprValue>)>>);

/// The parameters and variables in view inside a body.
#[derive(Default)]
pub struct LocalScope {
    /// Each name's definitions, with the depths of their blocks, innermost last.
    values: HashMap<String, Vec<(usize, Rc<ExprValue>)>>,
    /// Every name in scope, in order of definition.
    order: Vec<String>,
    depth: usize,
}

impl Compiler<'_> {
    /// A name with the namespace of its file.
    pub fn qualified(&self, name: &Name) -> String {
        self.unit.qualified(name)
    }

    pub fn variable(&self, name: &Name) -> Option<Rc<ExprValue>> {
        let key = self.qualified(name);
        let local = self.locals.values.get(&key).and_then(|definitions| definitions.last());
        let global = || {
            let definitions = self.globals.0.get(&key)?;
            self.declared.note_use(&key);
            definitions[..definitions.partition_point(|&(position, _)| position < self.position)]
                .last()
        };
        if local.is_none() && self.is_in_gap(name) {
            return Some(Rc::new(ExprValue::ERROR));
        }
        local
            .or_else(global)
            .map(|(_, value)| value.clone())
            .or_else(|| predefined(&name.key()).map(Rc::new))
    }

    pub fn is_defined_later(&self, name: &Name) -> bool {
        self.declared.variables.contains(&self.qualified(name))
    }

    /// Sorted, so that suggestions do not follow hash order.
    pub fn variable_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> =
            self.locals.order.iter().chain(self.globals.0.keys()).map(String::as_str).collect();
        names.sort_unstable();
        names
    }

    fn warn_of_overlap(&mut self, name: &Name) {
        self.report(
            Problem::warning(
                name.span,
                format!("`{}` is already defined in this block", name.text),
            )
            .hint("choose another name, or allow this with `CF::AllowOverlap = 1`")
            .about(Topic::Redefinition),
        );
    }

    /// Keeps a variable's value for an editor, if it is a short constant.
    fn record_constant(&mut self, name: &Name, value: &ExprValue) {
        const MOST_WORDS: usize = 32;
        if let Some(constants) = &mut self.constants
            && value.is_constant
            && value.slots.len() <= MOST_WORDS
            && let Some(words) = value.slots.iter().map(|slot| slot.known()).collect()
        {
            constants.insert(name.span, (value.kind, words));
        }
    }

    pub fn define_global(&mut self, name: &Name, value: ExprValue) {
        self.record_constant(name, &value);
        let definitions = self.globals.0.entry(self.qualified(name)).or_default();
        definitions.push((self.position, Rc::new(value)));
        if definitions.len() > 1 {
            self.warn_of_overlap(name);
        }
    }

    pub fn define_local(&mut self, name: &Name, value: ExprValue) {
        if !self.is_inlining {
            self.record_constant(name, &value);
        }
        let key = self.qualified(name);
        let depth = self.locals.depth;
        self.locals.order.push(key.clone());
        let definitions = self.locals.values.entry(key).or_default();
        let overlaps = definitions.last().is_some_and(|&(held, _)| held == depth);
        definitions.push((depth, Rc::new(value)));
        if overlaps {
            self.warn_of_overlap(name);
        }
    }

    /// Runs `compile` in a block of its own.
    pub fn in_block<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locals.order.len();
        self.locals.depth += 1;
        let result = compile(self);
        self.locals.depth -= 1;
        for name in self.locals.order.drain(outer..) {
            self.locals.values.get_mut(&name).and_then(Vec::pop);
        }
        result
    }
}

fn predefined(name: &str) -> Option<ExprValue> {
    let primitive = match name {
        "π" => return Some(ExprValue::constant(Type::Number, std::f64::consts::PI)),
        "⚫" | "●" | "⬤" => Primitive::Circle,
        "⬛" | "◼" | "◾" | "■" => Primitive::Square,
        "▲" | "▴" => Primitive::Triangle,
        _ => return None,
    };
    Some(ExprValue::shape(ShapeId(primitive as u32)))
}
