//! The shapes and functions of a design, gathered first because they may be used before they are
//! declared.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::Compiler;
use super::expression::builtin;
use super::value::ValueType;
use crate::base::diagnostic::{Problem, Span, Topic};
use crate::base::limits;
use crate::model::primitive::Primitive;
use crate::program::{Body, Routine, RoutineId, Rules, Shape, ShapeId};
use crate::syntax::tree::{
    ExprKind, Function, ItemKind, Name, Param, Statement, StatementKind, Version, Weight,
};

/// Every shape, function and global name of a design.
#[derive(Default)]
pub struct Declarations<'a> {
    pub shape_ids: HashMap<String, ShapeId>,
    /// Beside `Program::shapes`.
    pub shapes: Vec<DeclaredShape<'a>>,
    pub function_ids: HashMap<String, usize>,
    pub functions: Vec<DeclaredFunction<'a>>,
    /// The names of all global variables.
    pub variables: HashSet<String>,
    /// The names defined on the command line, each with whether anything has read it.
    pub overridden: HashMap<String, Cell<bool>>,
    /// The first shape or path without parameters in version 3.
    pub default_start: Option<&'a Name>,
    /// Whether the design names its start shape.
    pub has_stated_start: bool,
}

/// What the compiler knows of a shape before it compiles any rule.
#[derive(Default)]
pub struct DeclaredShape<'a> {
    pub params: &'a [Param],
    pub is_declared: bool,
    /// Where it is first called.
    pub first_use: Option<Span>,
    weights: Vec<Option<Weight>>,
}

/// A function, with the position of its item and the routine that holds its code.
#[derive(Clone, Copy)]
pub struct DeclaredFunction<'a> {
    pub syntax: &'a Function,
    pub routine: RoutineId,
    pub position: usize,
    pub is_inlined: bool,
}

impl Declarations<'_> {
    /// Notes that the global variable or function with this qualified name is read.
    pub fn note_use(&self, key: &str) {
        if let Some(is_used) = self.overridden.get(key) {
            is_used.set(true);
        }
    }
}

impl<'a> Compiler<'a> {
    /// The shape of this name, which is added as undefined if it is new.
    pub fn shape_id(&mut self, name: &Name) -> ShapeId {
        let key = self.qualified(name);
        self.declared
            .shape_ids
            .get(&key)
            .copied()
            .unwrap_or_else(|| self.add_shape(key, Some(name.span), Body::Undefined(None)))
    }

    fn add_shape(&mut self, name: String, span: Option<Span>, body: Body) -> ShapeId {
        let id = ShapeId(self.declared.shapes.len() as u32);
        self.declared.shape_ids.insert(name.clone(), id);
        self.declared
            .shapes
            .push(DeclaredShape { is_declared: span.is_none(), ..DeclaredShape::default() });
        self.code.program.shapes.push(Shape {
            name,
            span,
            params: 0..0,
            body,
            recurses_silently: false,
        });
        id
    }

    fn param_registers(&mut self, params: &[Param]) -> Range<usize> {
        self.code.fresh(params.iter().map(|param| ValueType::from(param.type_name).words).sum())
    }

    fn add_routine(&mut self, params: Range<usize>, results: usize) -> RoutineId {
        self.code.program.routines.push(Routine { params, results, ..Routine::default() });
        RoutineId(self.code.program.routines.len() as u32 - 1)
    }

    pub fn declare(&mut self) {
        for (primitive, name) in Primitive::NAMED {
            self.add_shape(name.to_owned(), None, Body::Primitive(primitive));
        }
        let mut paths = Vec::new();
        for (position, item) in self.unit.items.iter().enumerate() {
            match &item.kind {
                ItemKind::Shape { name, params } => drop(self.declare_shape(name, params)),
                ItemKind::Rule { shape, weight, .. } => self.declare_rule(shape, *weight),
                ItemKind::Path { name, params, body } => paths
                    .extend(self.declare_path(name, params).map(|shape| (shape, body.as_slice()))),
                ItemKind::Function(function) => self.declare_function(function, position),
                ItemKind::Variable(definition) => {
                    self.note_override(&definition.name);
                    self.declared.variables.insert(self.qualified(&definition.name));
                }
                _ => {}
            }
        }
        self.find_commands(&paths);
    }

    fn note_override(&mut self, name: &Name) {
        if self.unit.origin(name.span).depth == 0 {
            self.declared.overridden.insert(self.qualified(name), Cell::new(false));
        }
    }

    /// Whether a definition in a file gives way to one on the command line.
    pub fn is_overridden(&self, name: &Name) -> bool {
        self.unit.origin(name.span).depth > 0
            && self.declared.overridden.contains_key(&self.qualified(name))
    }

    fn declare_shape(&mut self, name: &'a Name, params: &'a [Param]) -> ShapeId {
        let shape = self.shape_id(name);
        if !self.declared.shapes[shape.index()].is_declared {
            if self.declared.function_ids.contains_key(&self.qualified(name)) {
                self.note_extension(name.span, "a shape with the name of an earlier function");
            }
            self.code.program.shapes[shape.index()].params = self.param_registers(params);
            self.declared.shapes[shape.index()] =
                DeclaredShape { params, is_declared: true, ..DeclaredShape::default() };
            if params.is_empty() && self.unit.origin(name.span).version == Version::Three {
                self.declared.default_start.get_or_insert(name);
            }
        } else if !params.is_empty() {
            let problem = Problem::error(name.span, format!("`{}` is already declared", name.text));
            self.report(problem.hint("only a shape's first declaration lists its parameters"));
        }
        shape
    }

    fn declare_rule(&mut self, name: &'a Name, weight: Option<Weight>) {
        let shape = self.declare_shape(name, &[]);
        self.declared.shapes[shape.index()].weights.push(weight);
        match &mut self.code.program.shapes[shape.index()].body {
            Body::Path { .. } => self.report(Problem::error(
                name.span,
                format!("`{}` is a path, so it cannot have rules", name.text),
            )),
            body => *body = Body::Rules(Rules::default()),
        }
    }

    fn declare_path(&mut self, name: &'a Name, params: &'a [Param]) -> Option<ShapeId> {
        let shape = self.shape_id(name);
        if matches!(
            self.code.program.shapes[shape.index()].body,
            Body::Rules(_) | Body::Path { .. }
        ) {
            self.report(Problem::error(
                name.span,
                format!("`{}` already names a shape or path", name.text),
            ));
            return None;
        }
        self.declare_shape(name, params);
        let routine = self.add_routine(self.code.program.shapes[shape.index()].params.clone(), 0);
        self.code.program.shapes[shape.index()].body = Body::Path { routine, has_commands: false };
        Some(shape)
    }

    fn declare_function(&mut self, function: &'a Function, position: usize) {
        let name = &function.name;
        let key = self.qualified(&function.name);
        self.note_override(name);
        if self.is_overridden(name) {
            return;
        }
        if builtin::find(&name.key()).is_some() || &*name.text == "select" {
            return self.report(
                Problem::error(name.span, format!("`{}` is a built-in function", name.text))
                    .hint("choose another name"),
            );
        }
        if self.declared.function_ids.contains_key(&key) {
            return self.report(Problem::warning(
                name.span,
                format!("`{}` is already defined, and the first definition counts", name.text),
            ));
        }
        self.note_v2_term_name(name, "a function");
        let params = self.param_registers(&function.params);
        let routine = self.add_routine(params, ValueType::from(function.result).words);
        self.declared.function_ids.insert(key, self.declared.functions.len());
        self.declared.functions.push(DeclaredFunction {
            syntax: function,
            routine,
            position,
            is_inlined: false,
        });
    }

    /// Marks the paths that hold a `FILL` or `STROKE`, themselves or through their subpaths.
    fn find_commands(&mut self, paths: &[(ShapeId, &[Statement])]) {
        let mut callers: HashMap<ShapeId, Vec<ShapeId>> = HashMap::new();
        let mut found = Vec::new();
        for &(path, body) in paths {
            let mut visit = |statement: &Statement| {
                if let Some(callee) = self.subpath_callee(statement) {
                    callers.entry(callee).or_default().push(path);
                }
                matches!(statement.kind, StatementKind::Call { .. })
            };
            if body.iter().any(|statement| statement.any(&mut visit)) {
                found.push(path);
            }
        }
        while let Some(path) = found.pop() {
            if let Body::Path { has_commands, .. } =
                &mut self.code.program.shapes[path.index()].body
            {
                *has_commands = true;
            }
            found.extend(callers.remove(&path).unwrap_or_default());
        }
    }

    /// The shape that a subpath names outright.
    pub fn subpath_callee(&self, statement: &Statement) -> Option<ShapeId> {
        let StatementKind::Subpath { shape, .. } = &statement.kind else { return None };
        let (ExprKind::Name(name) | ExprKind::Call { name, .. }) = &shape.kind else { return None };
        self.declared.shape_ids.get(&self.qualified(name)).copied()
    }

    /// Turns weights into running sums of shares.
    pub fn weigh_rules(&mut self) {
        for index in 0..self.declared.shapes.len() {
            let mut weights = std::mem::take(&mut self.declared.shapes[index].weights);
            for weight in weights.iter_mut().flatten().filter(|weight| weight.value == 0.0) {
                weight.value = 1.0;
                self.report(
                    Problem::warning(weight.span, "a weight of zero counts as one")
                        .hint("to turn the rule off, comment it out"),
                );
            }
            let shares = weights.iter().map(|weight| {
                weight.map_or((1.0, false), |weight| (weight.value, weight.is_percentage))
            });
            let total = |wanted: bool| {
                shares
                    .clone()
                    .filter(|&(_, is_percentage)| is_percentage == wanted)
                    .map(|(value, _)| value)
                    .sum::<f64>()
            };
            let percentages = total(true);
            let plain = total(false);
            let last_percentage = weights
                .iter()
                .flatten()
                .rfind(|weight| weight.is_percentage)
                .map(|weight| weight.span);
            if self.code.program.shapes[index].name.is_empty() {
                // These are the rules of all the declarations that are broken.
            } else if percentages > 1.0001 {
                self.report(Problem::error(
                    last_percentage,
                    "the percentages of this shape's rules add up to more than 100",
                ));
            } else if plain == 0.0
                && !weights.is_empty()
                && percentages < 0.9999
                && !self.gaps.exist
            {
                self.report(Problem::warning(
                    last_percentage,
                    "the percentages add up to less than 100, so this last rule gets the rest",
                ));
            }
            if let Body::Rules(rules) = &mut self.code.program.shapes[index].body {
                rules.weigh(shares.map(|(value, is_percentage)| {
                    if is_percentage { value } else { value / plain * (1.0 - percentages) }
                }));
            }
        }
    }

    /// The names that a misspelt shape may have meant.
    pub fn shape_names(&self) -> impl Iterator<Item = &str> {
        self.code
            .program
            .shapes
            .iter()
            .filter(|shape| !matches!(shape.body, Body::Undefined(_)))
            .map(|shape| shape.name.as_str())
    }

    /// They are only warnings, since a design may never reach them.
    pub fn warn_of_undefined_shapes(&mut self) {
        let is_undefined =
            |&index: &usize| matches!(self.code.program.shapes[index].body, Body::Undefined(_));
        let uses = (0..self.declared.shapes.len())
            .filter(is_undefined)
            .filter_map(|index| Some((index, self.declared.shapes[index].first_use?)));
        for (index, span) in uses.take(limits::DIAGNOSTICS).collect::<Vec<_>>() {
            let name = &self.code.program.shapes[index].name;
            let problem = Problem::warning(span, format!("the shape `{name}` has no rules"))
                .hint("define it, or import the file that does")
                .suggest(name, self.shape_names())
                .about(Topic::UndefinedShape);
            self.code.program.shapes[index].body = Body::Undefined(problem.hint.clone());
            let is_start = self.call_graph.start == Some(ShapeId(index as u32))
                && self.declared.has_stated_start;
            if self.problems.has_error_at(span) {
                continue;
            }
            if is_start {
                self.fail_check(problem);
            } else {
                self.report(problem);
            }
        }
    }
}
