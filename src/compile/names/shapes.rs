//! The table of shapes: primitives, paths, shapes with rules, and names that are only called.

use std::collections::HashMap;
use std::ops::{Index, Range};

use super::weights::Weights;
use crate::base::diagnostic::{Problem, Span, Topic};
use crate::base::limits;
use crate::compile::problems::Problems;
use crate::model::primitive::Primitive;
use crate::program::{Body, Pc, Rules, Shape, ShapeId};
use crate::syntax::tree::{Param, Weight};

/// A shape as the program will hold it, with what only the compiler needs to know.
struct Entry<'a> {
    shape: Shape,
    /// Its parameters, once it is declared.
    params: Option<&'a [Param]>,
    /// Where it is first called.
    first_use: Option<Span>,
    weights: Weights,
}

/// Every shape, by its id and by its qualified name.
pub struct Shapes<'a> {
    entries: Vec<Entry<'a>>,
    ids: HashMap<String, ShapeId>,
}

impl Index<ShapeId> for Shapes<'_> {
    type Output = Shape;
    fn index(&self, id: ShapeId) -> &Shape {
        &self.entries[id.index()].shape
    }
}

impl<'a> Shapes<'a> {
    /// A table that holds the primitives.
    pub(super) fn new() -> Self {
        let mut shapes = Self { entries: Vec::new(), ids: HashMap::new() };
        for (primitive, name) in Primitive::NAMED {
            let id = shapes.find_or_add(name.to_owned(), None);
            shapes.declare(id, &[], 0..0);
            shapes.set_body(id, Body::Primitive(primitive));
        }
        shapes
    }

    /// The shape with this qualified name.
    pub fn find(&self, key: &str) -> Option<ShapeId> {
        self.ids.get(key).copied()
    }

    /// The shape with this qualified name, which is added as undefined if it is new.
    pub(super) fn find_or_add(&mut self, key: String, span: Option<Span>) -> ShapeId {
        *self.ids.entry(key).or_insert_with_key(|key| {
            let body = Body::Undefined(None);
            let shape =
                Shape { name: key.clone(), span, params: 0..0, body, recurses_silently: false };
            self.entries.push(Entry {
                shape,
                params: None,
                first_use: None,
                weights: Weights::default(),
            });
            ShapeId(self.entries.len() as u32 - 1)
        })
    }

    /// Gives a shape its parameters, and the registers that hold them.
    pub(super) fn declare(&mut self, id: ShapeId, params: &'a [Param], registers: Range<usize>) {
        let entry = &mut self.entries[id.index()];
        entry.params = Some(params);
        entry.shape.params = registers;
    }

    /// Says what calling a shape does.
    pub(super) fn set_body(&mut self, id: ShapeId, body: Body) {
        self.entries[id.index()].shape.body = body;
    }

    /// Notes that a shape has one more rule, whose code comes later. False if it is a path.
    pub(super) fn declare_rule(&mut self, id: ShapeId, weight: Option<Weight>) -> bool {
        self.entries[id.index()].weights.push(weight);
        let is_path = self.is_path(id);
        if !is_path {
            self.set_body(id, Body::Rules(Rules::default()));
        }
        !is_path
    }

    /// Notes that a path holds a `FILL` or `STROKE`.
    pub(super) fn mark_painting(&mut self, id: ShapeId) {
        if let Body::Path { has_commands, .. } = &mut self.entries[id.index()].shape.body {
            *has_commands = true;
        }
    }

    /// Whether it is a primitive, or some item declares it.
    pub fn is_declared(&self, id: ShapeId) -> bool {
        self.entries[id.index()].params.is_some()
    }

    /// Whether it is a path.
    pub fn is_path(&self, id: ShapeId) -> bool {
        matches!(self[id].body, Body::Path { .. })
    }

    /// Whether it is a path or has rules.
    pub fn has_code(&self, id: ShapeId) -> bool {
        matches!(self[id].body, Body::Rules(_) | Body::Path { .. })
    }

    /// Whether calling it fails.
    pub fn is_undefined(&self, id: ShapeId) -> bool {
        matches!(self[id].body, Body::Undefined(_))
    }

    /// Whether it is the nameless shape that takes the rules of every broken declaration.
    pub fn is_broken(&self, id: ShapeId) -> bool {
        self[id].name.is_empty()
    }

    /// Its parameters. A shape that is not declared has none.
    pub fn params(&self, id: ShapeId) -> &'a [Param] {
        self.entries[id.index()].params.unwrap_or_default()
    }

    /// Notes a call of it.
    pub fn note_use(&mut self, id: ShapeId, span: Span) {
        self.entries[id.index()].first_use.get_or_insert(span);
    }

    /// Where it is first called.
    pub fn first_use(&self, id: ShapeId) -> Option<Span> {
        self.entries[id.index()].first_use
    }

    /// Adds the code of a shape's next rule. A rule that was refused, such as one of a path, is dropped.
    pub fn add_rule(&mut self, id: ShapeId, entry: Pc, length: u32) {
        if let Body::Rules(rules) = &mut self.entries[id.index()].shape.body {
            rules.add(entry, length);
        }
    }

    /// The id of every shape.
    fn ids(&self) -> impl Iterator<Item = ShapeId> + use<> {
        (0..self.entries.len() as u32).map(ShapeId)
    }

    /// The names that a misspelt shape may have meant.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.ids().filter(|&id| !self.is_undefined(id)).map(|id| self[id].name.as_str())
    }

    /// Gives every rule its share. `may_lack_rules` says that a syntax error may hide more rules.
    pub fn weigh_rules(&mut self, may_lack_rules: bool, problems: &mut Problems) {
        for id in self.ids() {
            let is_broken = self.is_broken(id);
            let Entry { shape, weights, .. } = &mut self.entries[id.index()];
            weights.mend_zeros(problems);
            if !is_broken {
                weights.check_percentages(may_lack_rules, problems);
            }
            if let Body::Rules(rules) = &mut shape.body {
                rules.weigh(weights.shares());
            }
        }
    }

    /// Warns of the shapes that are called but have no rules. That is no error, since a design may
    /// never reach them. It always reaches the start shape that it states, so that one fails a check.
    pub fn warn_of_undefined(&mut self, stated_start: Option<ShapeId>, problems: &mut Problems) {
        let undefined = self.ids().filter(|&id| self.is_undefined(id));
        let uses = undefined.filter_map(|id| Some((id, self.first_use(id)?)));
        for (id, span) in uses.take(limits::DIAGNOSTICS).collect::<Vec<_>>() {
            let name = &self[id].name;
            let problem = Problem::warning(span, format!("the shape `{name}` has no rules"))
                .hint("define it, or import the file that does")
                .suggest(name, self.names())
                .about(Topic::UndefinedShape)
                .lint("undefined-shape");
            self.set_body(id, Body::Undefined(problem.hint.clone()));
            if problems.has_error_at(span) {
                continue;
            }
            if stated_start == Some(id) {
                problems.fail_check(problem);
            } else {
                problems.report(problem);
            }
        }
    }

    /// The shapes as the program holds them.
    pub fn into_table(self) -> Vec<Shape> {
        self.entries.into_iter().map(|entry| entry.shape).collect()
    }
}
