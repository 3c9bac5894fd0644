//! What a name means: a variable, a function, a shape, or something that a syntax error hides.

mod declare;
mod functions;
mod gaps;
mod overrides;
mod scopes;
mod shapes;
mod weights;

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

pub use declare::declare;
pub use functions::DeclaredFunction;
use functions::Functions;
pub use gaps::Gaps;
use overrides::Overrides;
pub use scopes::BodyScope;
use scopes::Scopes;
use shapes::Shapes;
pub use weights::rule_chances;

use super::expression::builtin;
use super::problems::Problems;
use super::value::ExprValue;
use crate::base::diagnostic::{Problem, Span, Topic};
use crate::model::primitive::Primitive;
use crate::program::{Body, ShapeId, Type};
use crate::syntax::load::{Origin, Unit};
use crate::syntax::tree::{Expr, ExprKind, Name, Statement, StatementKind};

/// The type and the words of each constant variable, by the span of its name where it is defined.
pub type Constants = HashMap<Span, (Type, Vec<f64>)>;

/// The type and the count of words of each argument, by the span of the unknown name that is called
/// with them. An argument that has a mistake has no words.
pub type UnknownCalls = HashMap<Span, Vec<(Type, usize)>>;

/// What compiling notes for an editor.
#[derive(Default)]
pub struct Records {
    pub constants: Constants,
    /// If they are asked for. Their arguments are otherwise not compiled.
    pub unknown_calls: Option<UnknownCalls>,
}

/// All the tables of names. Its methods take names as they are written, and add their namespaces.
pub struct Names<'a> {
    unit: &'a Unit,
    pub shapes: Shapes<'a>,
    pub functions: Functions<'a>,
    pub scopes: Scopes,
    pub overrides: Overrides,
    pub gaps: Gaps,
    /// The names of all global variables, defined yet or not.
    global_names: HashSet<String>,
    default_start: Option<&'a Name>,
    /// The records so far, if they are asked for.
    records: Option<Records>,
}

impl<'a> Names<'a> {
    /// Tables that hold only what is built in.
    pub fn new(unit: &'a Unit, records: Option<Records>) -> Self {
        Self {
            unit,
            shapes: Shapes::new(),
            functions: Functions::default(),
            scopes: Scopes::default(),
            overrides: Overrides::default(),
            gaps: Gaps::of(unit),
            global_names: HashSet::new(),
            default_start: None,
            records,
        }
    }

    /// How the file of this span came into the design.
    pub fn origin(&self, span: Span) -> &'a Origin {
        self.unit.origin(span)
    }

    /// A name with the namespace of its file.
    pub fn qualified(&self, name: &Name) -> String {
        self.unit.qualified(name)
    }

    /// The shape to start with if none is named: the first without parameters in version 3.
    pub fn default_start(&self) -> Option<&'a Name> {
        self.default_start
    }

    /// Takes out what was recorded.
    pub fn take_records(&mut self) -> Records {
        self.records.take().unwrap_or_default()
    }

    /// The shape of this name, if anything has declared or called it.
    pub fn shape(&self, name: &Name) -> Option<ShapeId> {
        self.shapes.find(&self.qualified(name))
    }

    /// The shape of this name, which is added as undefined if it is new.
    pub fn shape_id(&mut self, name: &Name) -> ShapeId {
        self.shapes.find_or_add(self.qualified(name), Some(name.span))
    }

    /// Whether this is the name of a primitive or of a declared shape.
    pub fn is_declared_shape(&self, name: &Name) -> bool {
        self.shape(name).is_some_and(|shape| self.shapes.is_declared(shape))
    }

    /// The shape that a subpath names outright.
    fn subpath_callee(&self, statement: &Statement) -> Option<ShapeId> {
        let StatementKind::Subpath { shape, .. } = &statement.kind else { return None };
        let (ExprKind::Name(name) | ExprKind::Call { name, .. }) = &shape.kind else { return None };
        self.shape(name)
    }

    /// Whether a statement of a path is a `FILL`, a `STROKE`, or a subpath that holds one.
    pub fn paints(&self, statement: &Statement) -> bool {
        let callee = self.subpath_callee(statement).map(|shape| &self.shapes[shape].body);
        matches!(statement.kind, StatementKind::Call { .. })
            || matches!(callee, Some(Body::Path { has_commands: true, .. }))
    }

    /// The design's own function of this name.
    pub fn function(&self, name: &Name) -> Option<DeclaredFunction<'a>> {
        self.functions.find(&self.qualified(name))
    }

    /// Whether `name(…)` is an expression, and not a shape with arguments.
    pub fn is_function(&self, name: &Name) -> bool {
        is_built_in_function(name) || self.function(name).is_some()
    }

    /// Whether a definition in a file gives way to one from outside the design.
    pub fn is_overridden(&self, name: &Name) -> bool {
        self.origin(name.span).depth > 0 && self.overrides.contains(&self.qualified(name))
    }

    /// Whether this name may mean something that a gap defines.
    pub fn is_in_gap(&self, name: &Name) -> bool {
        if !self.gaps.exist() {
            return false;
        }
        let key = self.qualified(name);
        let is_built_in = is_built_in_function(name)
            || Primitive::NAMED.iter().any(|&(_, primitive)| primitive == key);
        let is_declared =
            self.is_global(name) || self.function(name).is_some() || self.is_declared_shape(name);
        !is_built_in && self.gaps.may_define(&key, is_declared)
    }

    /// Whether a global variable of this name is defined anywhere, in view or not.
    pub fn is_global(&self, name: &Name) -> bool {
        self.global_names.contains(&self.qualified(name))
    }

    /// The value of the variable of this name that is in view.
    pub fn variable(&self, name: &Name) -> Option<Rc<ExprValue>> {
        let key = self.qualified(name);
        if let Some(local) = self.scopes.local(&key) {
            return Some(local.clone());
        }
        if self.is_in_gap(name) {
            return Some(Rc::new(ExprValue::ERROR));
        }
        if self.scopes.has_global(&key) {
            self.overrides.note_use(&key);
        }
        self.scopes.global(&key).cloned().or_else(|| predefined(&name.key()).map(Rc::new))
    }

    /// The namespace of the variable of this name that is in view. A predefined one has none.
    pub fn namespace_of_variable(&self, name: &Name) -> &'a str {
        let key = self.qualified(name);
        let is_defined = self.scopes.local(&key).is_some() || self.scopes.global(&key).is_some();
        if is_defined { &self.origin(name.span).namespace } else { "" }
    }

    /// The variable `xff`, if `0xff` is really `0` and then that.
    pub fn variable_in_hexadecimal(&self, text: &str, span: Span) -> Option<Name> {
        let name = Name {
            text: text.strip_prefix('0').filter(|rest| rest.starts_with('x'))?.into(),
            span,
        };
        self.variable(&name).map(|_| name)
    }

    /// The name, if this expression is one that nothing defines, and so was taken for a shape.
    pub fn unknown_name<'e>(&self, value: &ExprValue, mut expr: &'e Expr) -> Option<&'e Name> {
        while let ExprKind::Paren(inner) = &expr.kind {
            expr = inner;
        }
        let ExprKind::Name(name) = &expr.kind else { return None };
        (self.undefined_shape(value).is_some() && self.variable(name).is_none()).then_some(name)
    }

    /// The shape that a value is, if it is a constant shape that nothing defines.
    fn undefined_shape(&self, value: &ExprValue) -> Option<ShapeId> {
        let shape = ShapeId(value.constant_word().filter(|_| value.kind == Type::Shape)? as u32);
        self.shapes.is_undefined(shape).then_some(shape)
    }

    /// The unknown name that a variable got its value from, as in `angle = angel`.
    pub fn unknown_origin(&self, value: &ExprValue) -> Option<Name> {
        let shape = self.undefined_shape(value)?;
        Some(Name {
            text: self.shapes[shape].name.as_str().into(),
            span: self.shapes.first_use(shape)?,
        })
    }

    /// Keeps a variable's value for an editor, if it is a short constant.
    fn record_constant(&mut self, name: &Name, value: &ExprValue) {
        const MOST_WORDS: usize = 32;
        if let Some(Records { constants, .. }) = &mut self.records
            && value.is_constant
            && value.slots.len() <= MOST_WORDS
            && let Some(words) = value.slots.iter().map(|slot| slot.known()).collect()
        {
            constants.insert(name.span, (value.kind, words));
        }
    }

    /// Whether an editor has asked for the arguments of unknown names.
    pub fn records_unknown_calls(&self) -> bool {
        self.records.as_ref().is_some_and(|records| records.unknown_calls.is_some())
    }

    /// Keeps the types of the arguments of an unknown name. Another unknown name among them may be
    /// a slip for anything.
    pub fn record_unknown_call(&mut self, name: &Name, values: &[ExprValue]) {
        let type_of = |value: &ExprValue| {
            (value.kind, if self.undefined_shape(value).is_some() { 0 } else { value.slots.len() })
        };
        let types = values.iter().map(type_of).collect();
        if let Some(Records { unknown_calls: Some(calls), .. }) = &mut self.records {
            calls.insert(name.span, types);
        }
    }

    /// Defines a global variable at the current item.
    pub fn define_global(&mut self, name: &Name, value: ExprValue, problems: &mut Problems) {
        self.record_constant(name, &value);
        if self.scopes.define_global(self.qualified(name), value) {
            problems.report(redefinition(name));
        }
    }

    /// Defines a variable in the innermost block.
    pub fn define_local(&mut self, name: &Name, value: ExprValue, problems: &mut Problems) {
        if !self.scopes.is_inlining() {
            self.record_constant(name, &value);
        }
        if self.scopes.define_local(self.qualified(name), value) {
            problems.report(redefinition(name));
        }
    }
}

/// Whether the language has a function of this name.
fn is_built_in_function(name: &Name) -> bool {
    matches!(&*name.text, "if" | "select") || builtin::find(&name.key()).is_some()
}

/// The warning for a variable that hides another of its own block.
fn redefinition(name: &Name) -> Problem {
    Problem::warning(name.span, format!("`{}` is already defined in this block", name.text))
        .hint("choose another name, or allow this with `CF::AllowOverlap = 1`")
        .about(Topic::Redefinition)
        .lint("redefined-name")
}

/// The value of a name that every design has, such as `π`.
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
