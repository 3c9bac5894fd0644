//! The parts of a design that a picture may or may not run: rules, branches and calls.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use super::locations::locate_all;
use super::picture::{Bystander, Subject};
use crate::api::close_up::still_request;
use crate::api::design::Design;
use crate::api::drawing::Drawing;
use crate::api::job::Job;
use crate::api::options::Options;
use crate::api::shot::Shot;
use crate::base::diagnostic::{Location, Span, display_path};
use crate::base::error::{Error, Failure};
use crate::base::files::paths::tidy;
use crate::expand::trace::{self, Ledger, Trace};
use crate::program::{Body, Instr, Offset, Pc, Program, ShapeId};
use crate::source::library;
use crate::syntax::tree::{ItemKind, Statement, StatementKind};

/// What a part is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Rule,
    Path,
    Then,
    Else,
    Case,
    /// The body of a `loop`.
    Body,
    /// One of the values of `if()`, counted from 0.
    IfValue(u32),
    /// One of the values of `select()`, counted from 0.
    SelectValue(u32),
    /// A statement that holds no other.
    Step,
}

/// A part of a design's text, with how often it has run.
#[derive(Clone, Debug)]
pub struct Part {
    pub kind: Kind,
    pub location: Location,
    /// Its file with links resolved, which is the same by whatever way a design imports it.
    pub real_file: Arc<Path>,
    /// Its first byte in its file, and the one after its last.
    pub bytes: (u32, u32),
    /// The shape that it belongs to, unless it stands outside all.
    pub shape: Option<String>,
    pub runs: u64,
    /// Whether any chain of calls from the start shape leads to that shape.
    pub is_reachable: bool,
}

/// How often each instruction has run, in one picture or in all frames of a film.
pub struct Runs {
    job: Arc<Job>,
    ledger: Ledger,
    /// The shapes that were finished, in the largest frame.
    pub shapes: u64,
    /// Whether a number of shapes ended it.
    pub is_cut_short: bool,
}

impl Runs {
    fn new(job: Arc<Job>, trace: Result<Trace, Failure>) -> Result<Self, Error> {
        let whole = trace.and_then(|mut trace| trace.failure.take().map_or(Ok(trace), Err));
        let Trace { ledger, scene, cut_short_at, stopped_after, .. } =
            whole.map_err(|failure| job.explain(failure))?;
        let is_cut_short = cut_short_at.or(stopped_after).is_some();
        Ok(Self { job, ledger, shapes: scene.finished, is_cut_short })
    }

    fn of_drawing(drawing: &Drawing) -> Result<Self, Error> {
        let trace = drawing.budget().call(|| Subject::of(drawing).trace(&mut Bystander));
        Self::new(drawing.job.clone(), trace)
    }

    /// Runs a design, and hands over the runs of each expansion that a shot needs.
    pub fn of(
        design: &Design,
        options: &Options,
        shot: Shot,
        mut take: impl FnMut(Self),
    ) -> Result<(), Error> {
        match shot {
            Shot::Picture(None) => {
                let job = design.job(options)?;
                let request = job.run(|| still_request(&job))?;
                let trace = trace::trace(&job.program, &request, &job.budget, &mut Bystander);
                take(Self::new(job, trace)?);
            }
            Shot::Picture(frame) => take(Self::of_drawing(&design.draw_frame(options, frame)?)?),
            Shot::Film(animation) => {
                let reel = design.animate(options, animation)?;
                for number in 1..=animation.frames {
                    let frame = reel.frame(number)?;
                    take(Self::of_drawing(&frame)?);
                    // Frames that have no moment of their own share one expansion.
                    if frame.content.expansion.request.moment.is_none() {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// About how many instructions it took, with compiling.
    pub fn work(&self) -> u64 {
        /// What it takes to set a picture up, and to compile one instruction.
        const SETTING_UP: u64 = 5_000;
        const COMPILING: u64 = 100;
        let running: u64 = self.ledger.rows.iter().map(|row| row.tally.work).sum();
        running + SETTING_UP + COMPILING * self.job.program.code.len() as u64
    }

    /// Whether another code or seed could run other parts.
    pub fn has_chance(&self) -> bool {
        let program = &self.job.program;
        let samples =
            |instr: &Instr| instr.may_sample() && !matches!(instr, Instr::CallFunction { .. });
        let chooses = |body: &Body| matches!(body, Body::Rules(rules) if rules.has_choice());
        program.code.iter().any(samples)
            || program.shapes.iter().any(|shape| chooses(&shape.body))
            || !self.job.unit().static_samples.is_empty()
    }

    /// Every part, but for those of the built-in libraries and of `-D`.
    pub fn parts(&self) -> Vec<Part> {
        let (program, unit) = (&*self.job.program, self.job.unit());
        let mut by_span: Vec<Pc> = (0..program.code.len() as u32).map(Pc).collect();
        by_span.sort_by_key(|at| (program.spans[at.index()].file, program.spans[at.index()].start));
        let mut finder = PartFinder { program, ledger: &self.ledger, by_span, found: Vec::new() };
        finder.rules();
        finder.choices(|span| unit.sources.text(span));
        for item in &unit.items {
            if let ItemKind::Rule { body, .. } | ItemKind::Path { body, .. } = &item.kind {
                finder.statements(body);
            }
        }
        let mut found = finder.found;
        found.retain(|Found { span, .. }| {
            unit.origin(*span).depth > 0
                && !unit.sources.get(span.file).path.starts_with(library::FOLDER)
        });
        let spans: Vec<Span> = found.iter().map(|own| own.span).collect();
        let reachable = reachable_shapes(program, &self.ledger);
        let placed = found.into_iter().zip(locate_all(&unit.sources, &spans));
        let files: Vec<_> = unit.sources.iter().map(|source| names_of(&source.path)).collect();
        let parts = placed.map(|(Found { kind, span, shape, runs }, location)| Part {
            kind,
            location: Location { file: files[span.file.0 as usize].0.clone(), ..location },
            real_file: files[span.file.0 as usize].1.clone(),
            bytes: (span.start, span.end),
            shape: shape.map(|shape| program.shapes[shape.index()].name.clone()),
            runs,
            is_reachable: reachable.contains(&shape),
        });
        parts.collect()
    }
}

/// A file's name to show, and its real path. The name keeps a `..` that leads out of a link.
fn names_of(path: &Path) -> (String, Arc<Path>) {
    let short = tidy(path);
    let real = path.canonicalize().ok();
    let shown: &Path =
        if short == path || short.canonicalize().ok() == real { &short } else { path };
    (display_path(shown), real.as_deref().unwrap_or(&short).into())
}

/// The shapes that the start or a function names, and those that these name, and so on. It also holds
/// none, which stands for the code outside all shapes.
fn reachable_shapes(program: &Program, ledger: &Ledger) -> HashSet<Option<ShapeId>> {
    let mut named: BTreeMap<Option<ShapeId>, Vec<ShapeId>> = BTreeMap::new();
    for (instr, at) in program.code.iter().zip(0..) {
        if let Instr::CallShape { shape, .. }
        | Instr::MakeShape { shape, .. }
        | Instr::Subpath { shape, .. } = *instr
        {
            named.entry(ledger.owner(Pc(at))).or_default().push(shape);
        }
    }
    // A shape that is a constant value is named by no instruction, and could be any.
    let is_computed =
        |instr: &Instr| matches!(instr, Instr::CallShapeValue { .. } | Instr::SubpathValue { .. });
    let in_rule = |(instr, at)| is_computed(instr) && ledger.owner(Pc(at)).is_some();
    if program.code.iter().zip(0..).any(in_rule) {
        return (0..program.shapes.len() as u32)
            .map(|id| Some(ShapeId(id)))
            .chain([None])
            .collect();
    }
    let ran = ledger.rows.iter().filter(|row| row.runs > 0);
    let mut waiting: Vec<Option<ShapeId>> = ran.map(|row| row.shape).collect();
    let mut reachable = HashSet::new();
    while let Some(shape) = waiting.pop() {
        reachable.insert(shape);
        waiting.extend(named.remove(&shape).into_iter().flatten().map(Some));
    }
    reachable
}

/// A part whose place is not looked up yet.
struct Found {
    kind: Kind,
    span: Span,
    shape: Option<ShapeId>,
    runs: u64,
}

/// Finds the parts by the spans of their instructions, so the compiler need not know of them.
struct PartFinder<'a> {
    program: &'a Program,
    ledger: &'a Ledger,
    /// All instructions, by where their spans start.
    by_span: Vec<Pc>,
    found: Vec<Found>,
}

impl PartFinder<'_> {
    fn span(&self, at: Pc) -> Span {
        self.program.spans[at.index()]
    }

    fn rules(&mut self) {
        for row in &self.ledger.rows {
            let Some(shape) = row.shape else { continue };
            let is_path = matches!(self.program.shapes[shape.index()].body, Body::Path { .. });
            let kind = if is_path { Kind::Path } else { Kind::Rule };
            self.found.push(Found {
                kind,
                span: self.span(row.end),
                shape: row.shape,
                runs: row.runs,
            });
        }
    }

    /// Adds the text of this span, if it has any code. It has run as often as the first of its
    /// instructions that has run at all, since joined instructions count only once.
    fn add(&mut self, kind: Kind, span: Span) {
        let place = |at: &Pc| (self.span(*at).file, self.span(*at).start);
        let first = self.by_span.partition_point(|at| place(at) < (span.file, span.start));
        let within =
            self.by_span[first..].iter().take_while(|at| place(at) < (span.file, span.end));
        let runs_at = |at: Pc| self.ledger.runs_at[at.index()];
        let own = within.copied().filter(|&at| span.contains(self.span(at)));
        if let Some(at) = own.min_by_key(|&at| (runs_at(at) == 0, at)) {
            self.found.push(Found { kind, span, shape: self.ledger.owner(at), runs: runs_at(at) });
        }
    }

    /// Adds a branch that is these statements, and what they hold.
    fn branch(&mut self, kind: Kind, body: &[Statement]) {
        if let (Some(first), Some(last)) = (body.first(), body.last()) {
            self.add(kind, first.span.to(last.span));
        }
        self.statements(body);
    }

    fn statements(&mut self, body: &[Statement]) {
        for statement in body {
            match &statement.kind {
                StatementKind::Loop(repeat) => {
                    self.branch(Kind::Body, &repeat.body);
                    self.statements(&repeat.finally);
                }
                StatementKind::If { then, otherwise, .. } => {
                    self.branch(Kind::Then, then);
                    self.branch(Kind::Else, otherwise);
                }
                StatementKind::Transform { body, .. } => self.statements(body),
                StatementKind::Switch { cases, .. } => {
                    cases.iter().for_each(|case| self.branch(Kind::Case, &case.body))
                }
                _ => self.add(Kind::Step, statement.span),
            }
        }
    }

    /// Adds the values of each `if()` and `select()` that has run.
    fn choices<'t>(&mut self, text: impl Fn(Span) -> &'t str) {
        let program = self.program;
        for (at, instr) in program.code.iter().enumerate() {
            let span = program.spans[at];
            let target = |by: Offset| (at + 1).wrapping_add_signed(by.0 as isize);
            let (kind, arms): (fn(u32) -> Kind, Vec<usize>) = match *instr {
                // Its first value ends by moving its result and jumping, both with the call's span.
                Instr::JumpIfZero { by, .. }
                    if by.0 >= 2
                        && matches!(program.code[target(by) - 1], Instr::Jump(_))
                        && program.spans[target(by) - 2..target(by)] == [span; 2] =>
                {
                    (Kind::IfValue, vec![at + 1, target(by)])
                }
                Instr::Switch { table, .. } if text(span).starts_with("select") => {
                    let switch = &program.switches[table.index()];
                    let others = switch.cases.iter().map(|&(.., by)| by);
                    (
                        Kind::SelectValue,
                        [switch.otherwise].into_iter().chain(others).map(target).collect(),
                    )
                }
                _ => continue,
            };
            let runs: Vec<u64> = arms.iter().map(|&arm| self.ledger.runs_at[arm]).collect();
            if runs.iter().any(|&runs| runs > 0) {
                // A function that has been inlined is still no part of the rule.
                let row = self.ledger.row_of(Pc(at as u32));
                let shape = row.shape.filter(|_| self.span(row.end).contains(span));
                let arms = runs.into_iter().zip(0..);
                self.found.extend(arms.map(|(runs, arm)| Found {
                    kind: kind(arm),
                    span,
                    shape,
                    runs,
                }));
            }
        }
    }
}
