//! The bodies of functions, rules and paths.

use std::ops::Range;

use super::Compiler;
use super::declare::DeclaredFunction;
use super::emit::code;
use super::scope::LocalScope;
use super::statement::BlockContext;
use super::value::{Dependence, ExprValue, ValueType};
use crate::base::diagnostic::{Problem, Span};
use crate::base::tuning::INLINE_WORK;
use crate::program::{Body, Instr, Pc, Routine, RoutineId};
use crate::syntax::tree::{Function, ItemKind, Name, Param, Statement, TypeName};

impl<'a> Compiler<'a> {
    /// Compiles every body. Functions come first, so that rules can inline them.
    pub fn bodies(&mut self) {
        for index in 0..self.declared.functions.len() {
            self.function_body(index);
        }
        for (position, item) in self.unit.items.iter().enumerate() {
            self.position = position;
            match &item.kind {
                ItemKind::Rule { shape, body, .. } => {
                    self.shape_body(shape, body, false, item.span)
                }
                ItemKind::Path { name, body, .. } => self.shape_body(name, body, true, item.span),
                _ => {}
            }
        }
    }

    /// Starts a rule, path or function, with only its parameters in scope.
    fn begin_body(&mut self, params: &[Param], registers: Range<usize>, dependence: Dependence) {
        self.text.clear();
        self.sites.restart();
        self.locals = LocalScope::default();
        let mut slots = code::slots_of(registers).into_iter();
        for param in params {
            let ValueType { kind, words } = param.type_name.into();
            let value = ExprValue::new(kind, slots.by_ref().take(words).collect());
            let is_natural = param.type_name == TypeName::Natural;
            self.define_local(&param.name, ExprValue { is_natural, dependence, ..value });
        }
    }

    /// Records where a function's or path's code is, and which registers a recursive call must
    /// save.
    fn end_routine(&mut self, routine: RoutineId, entry: Pc, first_local: usize) {
        let length = self.code.since(entry).len() as u32;
        let locals = first_local..self.code.program.registers.len();
        let routine = &mut self.code.program.routines[routine.index()];
        *routine = Routine { entry, length, locals, ..routine.clone() };
    }

    fn function_body(&mut self, index: usize) {
        let DeclaredFunction { syntax, routine, position, .. } = self.declared.functions[index];
        let Function { name, result, params, body } = syntax;
        self.position = position;
        self.within = None;
        self.begin_body(
            params,
            self.code.program.routines[routine.index()].params.clone(),
            Dependence::None,
        );
        let entry = self.code.here();
        let first_local = self.code.program.registers.len();
        let work_before = self.work.done();
        let errors_before = self.problems.errors();

        let value = self.expression(body);
        let wanted = ValueType::from(*result);
        if !value.is_error() && value.value_type() != wanted {
            let message =
                format!("`{}` must give {wanted}, but this is {}", name.text, value.value_type());
            let hint = "put the type of its result before its name, as in `vector2 f(n) = …`";
            self.report_mismatch(&value, body, Problem::error(body.span, message).hint(hint));
        }
        let values = self.code.list(&value.slots);
        self.code.emit(Instr::Return { values }, body.span);

        let is_leaf =
            !self.code.since(entry).iter().any(|instr| matches!(instr, Instr::CallFunction { .. }));
        let is_small = self.work.done() - work_before <= INLINE_WORK;
        self.declared.functions[index].is_inlined =
            is_leaf && is_small && self.problems.errors() == errors_before;
        self.warn_if_always_recursing(name, routine, entry);
        self.code.mark_tail_calls(routine, entry);
        self.end_routine(routine, entry, first_local);
    }

    fn shape_body(&mut self, name: &Name, body: &'a [Statement], is_path: bool, span: Span) {
        let shape = self.shape_id(name);
        self.within = Some(shape);
        let registers = self.code.program.shapes[shape.index()].params.clone();
        self.begin_body(
            self.declared.shapes[shape.index()].params,
            registers,
            Dependence::Unchanged,
        );
        let entry = self.code.here();
        let first_local = self.code.program.registers.len();
        self.call_graph.begin_rule(shape);
        self.statements(body, BlockContext { is_path, is_certain: true, is_clone: None });
        let no_values = self.code.list(&[]);
        self.code
            .emit(if is_path { Instr::Return { values: no_values } } else { Instr::Stop }, span);
        let length = self.code.since(entry).len() as u32;
        match &mut self.code.program.shapes[shape.index()].body {
            Body::Rules(rules) => rules.add(entry, length),
            &mut Body::Path { routine, .. } => self.end_routine(routine, entry, first_local),
            _ => {}
        }
    }
}
