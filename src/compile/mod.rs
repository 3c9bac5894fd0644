//! From the syntax tree to a [`Program`]: names, types, constants and random tags.
//!
//! One pass over each expression checks it, folds it, emits its code and spells out the text that tags hash.

mod adjustment;
mod control;
mod declare;
mod emit;
mod entropy;
mod expression;
mod lints;
mod path;
mod scope;
mod settings;
mod statement;
mod value;

use std::collections::HashSet;

use declare::Declarations;
use emit::code::{self, Code};
use entropy::sites::Sites;
use lints::endless;
use scope::{GlobalScope, LocalScope};
use settings::{Switches, Usage};
use value::{Dependence, ExprValue, ValueType};

use crate::base::diagnostic::{Problem, Span};
use crate::base::limits;
use crate::program::{Body, Instr, Pc, Program, Routine, RoutineId, Rule, ShapeId};
use crate::random::{Chance, Generator, Hasher, Stream, Tag};
use crate::syntax::load::Unit;
use crate::syntax::tree::{Function, ItemKind, Name, Param, Statement, TypeName};

/// A function that visits more nodes than this is called, and a smaller one inlined.
const INLINE_WORK: usize = 600;

/// Compiles a unit that parsed without errors. The program depends on the chance, through `rand_static`.
///
/// # Errors
/// All problems found, if one of them is an error.
pub fn compile(unit: &Unit, chance: &Chance, generator: Generator) -> Result<Program, Vec<Problem>> {
    let mut stream = Stream::new(chance, generator);
    let mut compiler = Compiler {
        unit,
        generator,
        static_units: unit.static_draws.iter().map(|_| stream.unit()).collect(),
        code: Code::new(),
        text: Vec::new(),
        declared: Declarations::default(),
        globals: GlobalScope::default(),
        locals: LocalScope::default(),
        position: 0,
        within: None,
        sites: Sites::new(matches!(chance, Chance::Seed(_))),
        switches: Switches::default(),
        usage: Usage::default(),
        certain_calls: endless::CertainCalls::default(),
        problems: Vec::new(),
        reported: HashSet::new(),
        errors: 0,
        is_inlining: false,
        work: 0,
        max_work: (1 << 22)
            + limits::COMPILE_WORK_PER_BYTE * unit.sources.iter().map(|source| source.text.len()).sum::<usize>(),
    };
    compiler.declare();
    compiler.prelude();
    compiler.bodies();
    compiler.finish()
}

struct Compiler<'a> {
    unit: &'a Unit,
    generator: Generator,
    /// The number that each call of `rand_static` draws.
    static_units: Vec<f64>,
    code: Code,
    /// Every expression appends the text that tags hash.
    text: Vec<u8>,
    declared: Declarations<'a>,
    globals: GlobalScope,
    locals: LocalScope,
    /// The index of the current item. GlobalScope defined before it are visible.
    position: usize,
    /// The shape whose rule or path is being compiled.
    within: Option<ShapeId>,
    sites: Sites,
    switches: Switches,
    usage: Usage,
    certain_calls: endless::CertainCalls,
    problems: Vec<Problem>,
    reported: HashSet<Problem>,
    errors: usize,
    /// An inlined body was checked on its own, so nothing in it is reported again.
    is_inlining: bool,
    /// Words of values handled so far.
    work: usize,
    max_work: usize,
}

impl<'a> Compiler<'a> {
    fn report(&mut self, problem: Problem) {
        self.errors += usize::from(problem.is_error());
        let has_room = if problem.is_error() { self.errors } else { self.problems.len() } <= limits::DIAGNOSTICS;
        if has_room && !self.is_inlining && self.reported.insert(problem.clone()) {
            self.problems.push(problem);
        }
    }

    fn has_error_at(&self, span: Span) -> bool {
        self.problems.iter().any(|problem| problem.is_error() && problem.span == Some(span))
    }

    /// Reports an error, and gives the value that keeps it from causing more.
    fn fail(&mut self, problem: Problem) -> ExprValue {
        self.report(problem);
        ExprValue::ERROR
    }

    fn hasher(&self, start: Tag) -> Hasher {
        Hasher::new(self.generator, start)
    }

    /// Runs `compile`, and takes out the text that it spelt.
    fn with_text<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> (T, Vec<u8>) {
        let start = self.text.len();
        let result = compile(self);
        (result, self.text.split_off(start))
    }

    /// Functions come first, so that rules can inline them.
    fn bodies(&mut self) {
        for index in 0..self.declared.functions.len() {
            self.function_body(index);
        }
        for (position, item) in self.unit.items.iter().enumerate() {
            self.position = position;
            match &item.kind {
                ItemKind::Rule { shape, body, .. } => self.shape_body(shape, body, false, item.span),
                ItemKind::Path { name, body, .. } => self.shape_body(name, body, true, item.span),
                _ => {}
            }
        }
    }

    /// Starts a rule, path or function, with only its parameters in scope.
    fn begin_body(&mut self, params: &[Param], registers: std::ops::Range<usize>, dependence: Dependence) {
        self.text.clear();
        self.sites.restart();
        self.locals = LocalScope::default();
        let mut slots = code::slots_of(registers).into_iter();
        for param in params {
            let value_type = ValueType::from(param.type_name);
            let value = ExprValue::new(value_type.kind, slots.by_ref().take(value_type.words).collect());
            self.define_local(
                &param.name,
                ExprValue { is_natural: param.type_name == TypeName::Natural, dependence, ..value },
            );
        }
    }

    fn end_routine(&mut self, routine: RoutineId, entry: Pc, first_local: usize) {
        let (length, last_local) = (self.code.since(entry).len() as u32, self.code.program.registers.len());
        let routine = &mut self.code.program.routines[routine.index()];
        *routine = Routine { entry, length, params: routine.params.clone(), locals: first_local..last_local };
    }

    fn function_body(&mut self, index: usize) {
        let declare::DeclaredFunction { syntax: Function { name, result, params, body }, routine, position, .. } =
            self.declared.functions[index];
        (self.position, self.within) = (position, None);
        self.begin_body(params, self.code.program.routines[routine.index()].params.clone(), Dependence::None);
        let (entry, first_local, work, errors) =
            (self.code.here(), self.code.program.registers.len(), self.work, self.errors);
        let value = self.expression(body);
        if !value.is_error() && value.value_type() != ValueType::from(*result) {
            let message =
                format!("`{}` must give {}, but this is {}", name.text, ValueType::from(*result), value.value_type());
            self.report_mismatch(
                &value,
                body,
                Problem::error(body.span, message)
                    .hint("put the type of its result before its name, as in `vector2 f(n) = …`"),
            );
        }
        let values = self.code.list(&value.slots);
        self.code.emit(Instr::Return { values }, body.span);
        let is_leaf = !self.code.since(entry).iter().any(|instr| matches!(instr, Instr::Call { .. }));
        self.declared.functions[index].is_inlined = is_leaf && self.errors == errors && self.work - work <= INLINE_WORK;
        self.warn_if_always_recursing(name, routine, entry);
        self.code.mark_tail_calls(routine, entry);
        self.end_routine(routine, entry, first_local);
    }

    fn shape_body(&mut self, name: &Name, body: &'a [Statement], is_path: bool, span: Span) {
        let shape = self.shape_id(name);
        self.within = Some(shape);
        self.begin_body(
            self.declared.shapes[shape.index()].params,
            self.code.program.shapes[shape.index()].params.clone(),
            Dependence::Unchanged,
        );
        let (entry, first_local) = (self.code.here(), self.code.program.registers.len());
        self.certain_calls.begin_rule(shape);
        self.statements(body, statement::BlockContext { is_path, is_certain: true, is_clone: None });
        let no_values = self.code.list(&[]);
        self.code.emit(if is_path { Instr::Return { values: no_values } } else { Instr::Stop }, span);
        let length = self.code.since(entry).len() as u32;
        match &mut self.code.program.shapes[shape.index()].body {
            Body::Rules(rules) => rules.push(Rule { threshold: 1.0, entry, length }),
            &mut Body::Path { routine, .. } => self.end_routine(routine, entry, first_local),
            _ => {}
        }
    }

    fn finish(mut self) -> Result<Program, Vec<Problem>> {
        self.weigh_rules();
        self.choose_format();
        self.warn_of_undefined_shapes();
        self.warn_of_endless_shapes();
        self.code.join_arithmetic();
        let Self { code, mut problems, switches, errors, .. } = self;
        problems.retain(|problem| !switches.silences(problem));
        problems.extend(self.unit.problems.iter().cloned());
        problems.sort_by_key(|problem| problem.span);
        if errors > 0 { Err(problems) } else { Ok(Program { problems, ..code.program }) }
    }
}
