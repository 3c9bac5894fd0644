//! The one walk over the tree, which turns it into code.
//!
//! Expressions, terms and statements hold one another, so the walk recurses across these files. It
//! decides only what is compiled when, and leaves the rest to the parts that the [`Compiler`] holds.

mod call;
mod control;
mod edition;
mod expression;
mod path;
mod prelude;
mod statement;
mod v2_2;
mod walk;

use std::ops::Range;

use super::checks::Checker;
use super::dialect::Dialect;
use super::emit::{Code, slots_of};
use super::entropy::sites::{Role, Sites};
use super::entropy::statics::StaticSamples;
use super::entropy::tags::Tags;
use super::lints::{CallGraph, ColorUse, endless, unused};
use super::names::{BodyScope, DeclaredFunction, Names, Records, declare};
use super::problems::Problems;
use super::settings::Switches;
use super::value::{Dependence, ExprValue, ValueType};
use super::work::Work;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Problem, Span};
use crate::base::sorting;
use crate::base::tuning::INLINE_WORK;
use crate::program::{Body, Conventions, Instr, Program};
use crate::random::{Chance, Generator};
use crate::syntax::load::Unit;
use crate::syntax::tree::{Function, ItemKind, Name, Param, Statement, TypeName};
pub use edition::{Edition, link_old_editions};
use prelude::{Outline, Prelude};
use statement::BlockContext;
use walk::Walk;

/// What the walk gives.
pub struct Lowered {
    pub program: Program,
    /// False if an error or the time limit has left parts out, so that the program must not run.
    pub is_whole: bool,
    pub records: Records,
}

/// Compiles every item. `records`, if given, takes what an editor needs.
pub fn lower(
    unit: &Unit,
    chance: &Chance,
    (generator, Edition { dialect, walk, .. }): (Generator, Edition),
    budget: &Budget,
    records: Option<Records>,
) -> Lowered {
    let mut compiler = Compiler {
        dialect,
        walk,
        names: Names::new(unit, records),
        code: Code::new(),
        tags: Tags::new(generator, dialect.tag_starts()),
        sites: Sites::new(matches!(chance, Chance::Seed(_))),
        statics: StaticSamples::new(unit, chance, generator),
        switches: Switches::default(),
        call_graph: CallGraph::default(),
        color_use: ColorUse::default(),
        problems: Problems::default(),
        work: Work::new(unit.sources.iter().map(|source| source.text.len()).sum(), budget),
    };
    declare(&mut compiler.names, &mut compiler.code, &mut compiler.problems);
    let outline = Prelude::emit(&mut compiler, unit);
    compiler.bodies(unit);
    let mut lowered = compiler.finish(unit, outline);
    lowered.program.conventions = Conventions::of(generator);
    lowered
}

/// The parts that the walk drives. It has no state of its own.
pub struct Compiler<'a> {
    dialect: &'static dyn Dialect,
    walk: &'static dyn Walk,
    names: Names<'a>,
    code: Code,
    tags: Tags,
    sites: Sites,
    statics: StaticSamples<'a>,
    switches: Switches,
    call_graph: CallGraph,
    color_use: ColorUse,
    problems: Problems,
    work: Work<'a>,
}

impl<'a> Compiler<'a> {
    /// The checks, for the names that are in view now.
    fn checker(&mut self) -> Checker<'_, 'a> {
        self.checker_and_code().0
    }

    /// The checks and the code at once, for what both checks and emits.
    fn checker_and_code(&mut self) -> (Checker<'_, 'a>, &mut Code) {
        let Self { names, switches, problems, code, .. } = self;
        (Checker { names, switches, problems }, code)
    }

    /// Runs `compile`, and takes out the text that it spelt.
    fn with_text<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> (T, Vec<u8>) {
        let start = self.tags.here();
        let result = compile(self);
        (result, self.tags.cut(start))
    }

    /// Runs `compile`, and gives its code a site of its own if it samples.
    fn at_site<T>(&mut self, role: Role, span: Span, compile: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.code.here();
        let result = compile(self);
        self.sites.attach(&mut self.code, start, role, span);
        result
    }

    /// Puts in view the globals that stand before the item at this position.
    fn go_to(&mut self, position: usize) {
        self.names.scopes.enter(BodyScope::new(position, None));
    }

    /// Runs `compile` in a block of its own.
    fn in_block<T>(&mut self, compile: impl FnOnce(&mut Self) -> T) -> T {
        self.names.scopes.open_block();
        let result = compile(self);
        self.names.scopes.close_block();
        result
    }

    /// Defines a variable in the innermost block.
    fn define_local(&mut self, name: &Name, value: ExprValue) {
        self.names.define_local(name, value, &mut self.problems);
    }

    /// Compiles every body. Functions come first, so that rules can inline them.
    fn bodies(&mut self, unit: &Unit) {
        for index in 0..self.names.functions.all().len() {
            self.function_body(index);
        }
        for (position, item) in unit.items.iter().enumerate() {
            match &item.kind {
                ItemKind::Rule { shape, body, .. } => {
                    self.shape_body(position, shape, body, false, item.span)
                }
                ItemKind::Path { name, body, .. } => {
                    self.shape_body(position, name, body, true, item.span)
                }
                _ => {}
            }
        }
    }

    /// Starts a rule, path or function, with only its parameters in scope.
    fn begin_body(
        &mut self,
        scope: BodyScope,
        params: &[Param],
        registers: Range<usize>,
        dependence: Dependence,
    ) {
        self.tags.clear();
        self.sites.restart();
        self.names.scopes.enter(scope);
        let mut slots = slots_of(registers).into_iter();
        for param in params {
            let ValueType { kind, words } = param.type_name.into();
            let value = ExprValue::new(kind, slots.by_ref().take(words).collect());
            let is_natural = param.type_name == TypeName::Natural;
            self.define_local(&param.name, ExprValue { is_natural, dependence, ..value });
        }
    }

    /// Compiles the function at this index, and decides whether calls may inline it.
    fn function_body(&mut self, index: usize) {
        let DeclaredFunction { syntax, routine, position, .. } = self.names.functions.all()[index];
        let Function { name, result, params, body } = syntax;
        let registers = self.code.params_of(routine);
        self.begin_body(BodyScope::new(position, None), params, registers, Dependence::None);
        let start = self.code.begin_routine();
        let work_before = self.work.done();
        let errors_before = self.problems.errors();

        let value = self.expression(body);
        let wanted = ValueType::from(*result);
        if !value.is_error() && value.value_type() != wanted {
            let message =
                format!("`{}` must give {wanted}, but this is {}", name.text, value.value_type());
            let hint = "put the type of its result before its name, as in `vector2 f(n) = …`";
            self.checker().report_mismatch(
                &value,
                body,
                Problem::error(body.span, message).hint(hint),
            );
        }
        let values = self.code.list(&value.slots);
        self.code.emit(Instr::Return { values }, body.span);

        let code = self.code.since(start.entry);
        let is_leaf = !code.iter().any(|instr| matches!(instr, Instr::CallFunction { .. }));
        let is_small = self.work.done() - work_before <= INLINE_WORK;
        if is_leaf && is_small && self.problems.errors() == errors_before {
            self.names.functions.allow_inlining(index);
        }
        endless::warn_if_always_recursing(name, routine, code, &mut self.problems);
        self.code.end_routine(routine, start);
    }

    /// Compiles the rule or path that is the item at this position.
    fn shape_body(
        &mut self,
        position: usize,
        name: &Name,
        body: &[Statement],
        is_path: bool,
        span: Span,
    ) {
        let shape = self.names.shape_id(name);
        let (params, registers) =
            (self.names.shapes.params(shape), self.names.shapes[shape].params.clone());
        self.begin_body(
            BodyScope::new(position, Some(shape)),
            params,
            registers,
            Dependence::Unchanged,
        );
        let start = self.code.begin_routine();
        self.call_graph.begin_rule(shape);
        self.statements(body, BlockContext { is_path, is_certain: true, clone_stream: None });
        let values = self.code.list(&[]);
        self.code.emit(if is_path { Instr::Return { values } } else { Instr::Stop }, span);
        match self.names.shapes[shape].body {
            Body::Path { routine, .. } => self.code.end_routine(routine, start),
            _ => self.names.shapes.add_rule(
                shape,
                start.entry,
                self.code.since(start.entry).len() as u32,
            ),
        }
    }

    /// Does what needs the whole design, and puts the program together.
    fn finish(self, unit: &Unit, outline: Outline) -> Lowered {
        let Self { mut names, code, switches, call_graph, color_use, mut problems, work, .. } =
            self;
        let has_gaps = names.gaps.exist();
        names.shapes.weigh_rules(has_gaps, &mut problems);
        if !has_gaps {
            switches.warn_if_grey(&mut problems);
        }
        names.shapes.warn_of_undefined(outline.stated_start, &mut problems);
        // An error leaves parts out, and the warnings from here on are about what the whole design lacks.
        let is_whole = problems.errors() == 0 && !has_gaps && !work.is_spent();
        if is_whole {
            unused::warn_of_unused_overrides(unit, &names, &mut problems);
        }
        let records = names.take_records();
        let Outline { prelude, backdrop, start, settings, query, globals, .. } = outline;
        let mut program = Program {
            prelude,
            backdrop,
            start,
            settings: switches.complete(settings),
            features: switches.features(),
            query,
            globals,
            ..code.finish(names.shapes.into_table())
        };
        if is_whole {
            endless::warn_of_endless_shapes(&call_graph, &mut program, &mut problems);
        }
        // A library's colours are up to the design that imports it.
        if is_whole && start.is_some() {
            color_use.warn_of_idle_terms(&mut problems);
        }
        let (mut problems, fail_check) = problems.into_lists();
        problems.retain(|problem| !switches.silences(problem, |name| names.gaps.may_set(name)));
        problems.extend(unit.problems.iter().cloned());
        sorting::sort_by_key(&mut problems, |problem| problem.span);
        Lowered { program: Program { problems, fail_check, ..program }, is_whole, records }
    }
}
