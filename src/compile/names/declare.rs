//! The first pass, which gathers shapes and functions because they may be used before they are
//! declared.

use std::collections::HashMap;
use std::ops::Range;

use super::Names;
use super::functions::DeclaredFunction;
use crate::base::diagnostic::Problem;
use crate::compile::emit::Code;
use crate::compile::expression::builtin;
use crate::compile::lints::notes::note_v2_term_name;
use crate::compile::problems::Problems;
use crate::compile::value::ValueType;
use crate::program::{Body, ShapeId};
use crate::syntax::tree::{
    Function, ItemKind, Name, Param, Statement, StatementKind, Version, Weight,
};

/// Enters every declaration into `names`, and gives parameters their registers.
pub fn declare(names: &mut Names, code: &mut Code, problems: &mut Problems) {
    let items = &names.unit.items;
    let mut pass = Declarer { names, code, problems };
    let mut paths = Vec::new();
    for (position, item) in items.iter().enumerate() {
        match &item.kind {
            ItemKind::Shape { name, params } => drop(pass.shape(name, params)),
            ItemKind::Rule { shape, weight, .. } => pass.rule(shape, *weight),
            ItemKind::Path { name, params, body } => {
                paths.extend(pass.path(name, params).map(|shape| (shape, body.as_slice())))
            }
            ItemKind::Function(function) => pass.function(function, position),
            ItemKind::Variable(definition) => pass.variable(&definition.name),
            _ => {}
        }
    }
    pass.find_commands(&paths);
}

/// The parts that declaring writes to.
struct Declarer<'d, 'a> {
    names: &'d mut Names<'a>,
    code: &'d mut Code,
    problems: &'d mut Problems,
}

impl<'a> Declarer<'_, 'a> {
    /// Fresh registers for these parameters.
    fn param_registers(&mut self, params: &[Param]) -> Range<usize> {
        self.code.fresh(params.iter().map(|param| ValueType::from(param.type_name).words).sum())
    }

    /// Notes a name if it is defined from outside the design.
    fn note_override(&mut self, name: &Name) {
        if self.names.origin(name.span).depth == 0 {
            self.names.overrides.add(self.names.qualified(name));
        }
    }

    /// Notes the name of a global variable, whose value comes later.
    fn variable(&mut self, name: &Name) {
        self.note_override(name);
        self.names.global_names.insert(self.names.qualified(name));
    }

    /// Declares a shape, unless that has been done.
    fn shape(&mut self, name: &'a Name, params: &'a [Param]) -> ShapeId {
        let shape = self.names.shape_id(name);
        if !self.names.shapes.is_declared(shape) {
            if self.names.function(name).is_some() {
                self.problems
                    .note_extension(name.span, "a shape with the name of an earlier function");
            }
            let registers = self.param_registers(params);
            self.names.shapes.declare(shape, params, registers);
            if params.is_empty() && self.names.origin(name.span).version == Version::Three {
                self.names.default_start.get_or_insert(name);
            }
        } else if !params.is_empty() {
            let problem = Problem::error(name.span, format!("`{}` is already declared", name.text));
            self.problems
                .report(problem.hint("only a shape's first declaration lists its parameters"));
        }
        shape
    }

    /// Declares one rule of a shape.
    fn rule(&mut self, name: &'a Name, weight: Option<Weight>) {
        let shape = self.shape(name, &[]);
        if !self.names.shapes.declare_rule(shape, weight) {
            let message = format!("`{}` is a path, so it cannot have rules", name.text);
            self.problems.report(Problem::error(name.span, message));
        }
    }

    /// Declares a path, unless its name is taken.
    fn path(&mut self, name: &'a Name, params: &'a [Param]) -> Option<ShapeId> {
        let shape = self.names.shape_id(name);
        if self.names.shapes.has_code(shape) {
            let message = format!("`{}` already names a shape or path", name.text);
            self.problems.report(Problem::error(name.span, message));
            return None;
        }
        self.shape(name, params);
        let routine = self.code.declare_routine(self.names.shapes[shape].params.clone(), 0);
        self.names.shapes.set_body(shape, Body::Path { routine, has_commands: false });
        Some(shape)
    }

    /// Declares the function at this position, unless its name is taken.
    fn function(&mut self, function: &'a Function, position: usize) {
        let name = &function.name;
        let key = self.names.qualified(&function.name);
        self.note_override(name);
        if self.names.is_overridden(name) {
            return;
        }
        if builtin::find(&name.key()).is_some() || &*name.text == "select" {
            return self.problems.report(
                Problem::error(name.span, format!("`{}` is a built-in function", name.text))
                    .hint("choose another name"),
            );
        }
        if self.names.function(name).is_some() {
            return self.problems.report(
                Problem::warning(
                    name.span,
                    format!("`{}` is already defined, and the first definition counts", name.text),
                )
                .lint("redefined-name"),
            );
        }
        note_v2_term_name(self.problems, name, "a function");
        let params = self.param_registers(&function.params);
        let routine = self.code.declare_routine(params, ValueType::from(function.result).words);
        self.names
            .functions
            .add(key, DeclaredFunction { syntax: function, routine, position, is_inlined: false });
    }

    /// Marks the paths that hold a `FILL` or `STROKE`, themselves or through their subpaths.
    fn find_commands(&mut self, paths: &[(ShapeId, &[Statement])]) {
        let mut callers: HashMap<ShapeId, Vec<ShapeId>> = HashMap::new();
        let mut found = Vec::new();
        for &(path, body) in paths {
            let mut visit = |statement: &Statement| {
                if let Some(callee) = self.names.subpath_callee(statement) {
                    callers.entry(callee).or_default().push(path);
                }
                matches!(statement.kind, StatementKind::Call { .. })
            };
            if body.iter().any(|statement| statement.any(&mut visit)) {
                found.push(path);
            }
        }
        while let Some(path) = found.pop() {
            self.names.shapes.mark_painting(path);
            found.extend(callers.remove(&path).unwrap_or_default());
        }
    }
}
