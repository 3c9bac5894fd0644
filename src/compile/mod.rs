//! From the syntax tree to a [`Program`]: names, types, constants and random tags.
//!
//! # The model
//!
//! There is no intermediate form. The [`Compiler`] first declares every shape and function, since
//! they may be used before they are written. Then one pass over each expression and statement
//! checks it, folds its constants and emits its code.
//!
//! Context Free runs some parts in another order than they are written in, such as the terms of an
//! adjustment. Their code is therefore cut out as a fragment, and pasted back where it must run.
//!
//! Context Free also mixes hashes of the source text, called *tags*, into its random numbers. The
//! same pass spells out that text, and [`entropy`] holds what it is made of.

mod adjustment;
mod body;
mod control;
mod declare;
mod emit;
mod entropy;
mod expression;
mod gaps;
mod lints;
mod path;
mod problems;
mod scope;
mod settings;
mod statement;
mod value;
mod work;

use std::collections::HashMap;

use crate::base::budget::Budget;
use crate::base::diagnostic::{Problem, Span};
use crate::program::{Program, ShapeId, Type, internal_error};
use crate::random::{Chance, Generator, Hasher, Stream, Tag, Variation};
use crate::syntax::load::Unit;
use declare::Declarations;
use emit::code::Code;
use entropy::sites::Sites;
use gaps::Gaps;
use lints::{CallGraph, ColorUse};
use problems::Problems;
use scope::{GlobalScope, LocalScope};
use settings::{Switches, Usage};
use value::ExprValue;
use work::Work;
#[cfg(test)]
pub use {expression::builtin::BUILTINS, settings::setting_names};

/// Compiles a unit that parsed without errors. The program depends on the chance, through
/// `rand_static`.
///
/// # Errors
/// All problems found, if one of them is an error. They mean nothing if the budget has run out.
pub fn compile(
    unit: &Unit,
    chance: &Chance,
    generator: Generator,
    budget: &Budget,
) -> Result<Program, Vec<Problem>> {
    let compiler = run(unit, chance, generator, budget, None);
    let is_cut_short = compiler.work.is_spent();
    let (program, has_errors) = compiler.finish();
    if has_errors || is_cut_short {
        return Err(program.problems);
    }
    match program.verify() {
        Ok(()) => Ok(program),
        Err(violation) => {
            let span = violation.at.and_then(|at| program.spans.get(at.index()).copied());
            Err(vec![internal_error(span, &violation.describe(&program))])
        }
    }
}

/// The type and the words of each constant variable, by the span of its name where it is defined.
pub type Constants = HashMap<Span, (Type, Vec<f64>)>;

/// What compiling tells an editor.
pub struct Findings {
    /// What a check reports, with the problems of parsing.
    pub problems: Vec<Problem>,
    /// Whether an error keeps the design from loading.
    pub has_errors: bool,
    /// For variation `A`.
    pub constants: Constants,
    /// How many shapes are called but have no rules.
    pub undefined_shapes: usize,
}

/// Checks a unit, even one that has syntax errors.
pub fn inspect(unit: &Unit, budget: &Budget) -> Findings {
    let mut compiler =
        run(unit, &Variation::A.into(), Generator::Standard, budget, Some(Constants::new()));
    let constants = compiler.constants.take().unwrap_or_default();
    let (program, _) = compiler.finish();
    Findings {
        problems: program.checked_problems(),
        constants,
        has_errors: program.problems.iter().any(Problem::is_error),
        undefined_shapes: program.undefined_shapes(),
    }
}

/// Compiles every item.
fn run<'a>(
    unit: &'a Unit,
    chance: &Chance,
    generator: Generator,
    budget: &'a Budget,
    constants: Option<Constants>,
) -> Compiler<'a> {
    let mut stream = Stream::new(chance, generator);
    let mut compiler = Compiler {
        gaps: Gaps::of(unit),
        constants,
        unit,
        generator,
        static_units: unit.static_samples.iter().map(|_| stream.unit()).collect(),
        code: Code::new(),
        text: Vec::new(),
        sites: Sites::new(matches!(chance, Chance::Seed(_))),
        declared: Declarations::default(),
        globals: GlobalScope::default(),
        locals: LocalScope::default(),
        position: 0,
        within: None,
        is_inlining: false,
        switches: Switches::default(),
        usage: Usage::default(),
        call_graph: CallGraph::default(),
        color_use: ColorUse::default(),
        problems: Problems::default(),
        work: Work::new(unit.sources.iter().map(|source| source.text.len()).sum(), budget),
    };
    compiler.declare();
    compiler.prelude();
    compiler.bodies();
    compiler
}

/// The state of one compilation. Each file of this folder adds the methods for one part of the
/// language.
struct Compiler<'a> {
    unit: &'a Unit,
    generator: Generator,
    /// The number from 0 to 1 that each call of `rand_static` draws.
    static_units: Vec<f64>,

    /// The program so far.
    code: Code,
    /// The text that tags hash, to which every expression appends its own.
    text: Vec<u8>,
    /// The places that draw random numbers under a seed.
    sites: Sites,

    /// All shapes and functions.
    declared: Declarations<'a>,
    globals: GlobalScope,
    locals: LocalScope,
    /// The index of the current item. Globals defined before it are visible.
    position: usize,
    /// The shape whose rule or path is being compiled.
    within: Option<ShapeId>,
    /// Whether this is the copy of a function's body at a call. The body was checked on its own, so
    /// nothing in it is reported again.
    is_inlining: bool,

    /// The settings that compiling depends on.
    switches: Switches,
    /// The terms that decide the picture's channels.
    usage: Usage,
    /// Which rules call which shapes, for the warnings about recursion.
    call_graph: CallGraph,
    /// What the colour terms can do, for the warnings about them.
    color_use: ColorUse,
    gaps: Gaps,
    /// The constants so far, if they are asked for.
    constants: Option<Constants>,
    problems: Problems,
    work: Work<'a>,
}

impl Compiler<'_> {
    fn report(&mut self, problem: Problem) {
        self.problems.add(problem, !self.is_inlining);
    }

    /// Reports an error, and gives the value that keeps it from causing more.
    fn fail(&mut self, problem: Problem) -> ExprValue {
        self.report(problem);
        ExprValue::ERROR
    }

    /// Reports a warning or a note that fails a check.
    fn fail_check(&mut self, problem: Problem) {
        let listed = &mut self.code.program.fail_check;
        if !self.is_inlining && listed.len() < crate::base::limits::DIAGNOSTICS {
            listed.push(problem.clone());
        }
        self.report(problem);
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

    /// Does what needs the whole design. Gives the program, and whether an error has spoilt it.
    fn finish(mut self) -> (Program, bool) {
        self.weigh_rules();
        self.choose_format();
        self.warn_of_undefined_shapes();
        // An error leaves parts out, and these warnings are about what the whole design lacks.
        let has_errors = self.problems.errors() > 0 || self.gaps.exist;
        if !has_errors {
            self.warn_of_endless_shapes();
            self.warn_of_idle_colors();
            self.warn_of_unused_overrides();
        }
        self.code.join_arithmetic();
        self.code.join_plain_calls();

        let mut problems = self.problems.into_list();
        problems.retain(|problem| !self.switches.silences(problem, &self.gaps));
        problems.extend(self.unit.problems.iter().cloned());
        problems.sort_by_key(|problem| problem.span);
        (Program { problems, ..self.code.program }, has_errors)
    }
}
