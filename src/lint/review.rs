//! Running the lints over a design, and leaving out what its comments allow.

use std::collections::{HashMap, HashSet};

use super::comments::{Comments, Lexemes};
use super::context::Context;
use super::lints::{LINTS, UNKNOWN_LINT};
use super::outside::{Outside, names_in};
use super::remark::Remark;
use super::survey::survey;
use crate::base::budget::Budget;
use crate::base::diagnostic::{FileId, Problem, Severity, Span, Topic};
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::syntax::load::Unit;

/// What a strict check shows: the compiler's problems and the lints' findings, in the order of the
/// text, without those that a comment allows. While there is an error, no lint runs.
///
/// This recurses over the tree, and reads no file.
pub fn review(
    unit: &Unit,
    lexemes: Lexemes,
    problems: Vec<Problem>,
    outside: &Outside,
    budget: &Budget,
) -> Result<Vec<Remark>, Failure> {
    let mut repairs = HashMap::new();
    let remarks = all_remarks(unit, lexemes, problems, outside, budget)?.into_iter();
    let problems = remarks.map(|Remark { problem, repair }| {
        repairs.extend(repair.map(|repair| ((problem.span, problem.lint), repair)));
        problem
    });
    let shown = unit.sources.select(problems);
    let remark = |problem: Problem| Remark {
        repair: repairs.remove(&(problem.span, problem.lint)),
        problem,
    };
    Ok(shown.into_iter().map(remark).collect())
}

/// As [`review`], however many there are.
pub fn all_remarks(
    unit: &Unit,
    lexemes: Lexemes,
    problems: Vec<Problem>,
    outside: &Outside,
    budget: &Budget,
) -> Result<Vec<Remark>, Failure> {
    let mut remarks: Vec<Remark> = problems.into_iter().map(Remark::from).collect();
    let Some(main) = main_file(unit) else { return Ok(remarks) };
    // The survey takes less than the tree that it is made from.
    budget.check_memory(unit.memory.saturating_mul(2))?;
    let comments = Comments::of((unit, main), lexemes, budget)?;
    if !remarks.iter().any(|remark| remark.problem.is_error()) {
        let found = run_lints((unit, main), &remarks, &comments, outside, budget)?;
        // A lint says again, with its fix, what the compiler has said of the same place.
        let places: HashSet<_> =
            found.iter().map(|own| (own.problem.span, own.problem.lint)).collect();
        remarks.retain(|own| !places.contains(&(own.problem.span, own.problem.lint)));
        remarks.extend(found);
    }
    let mut kept = Vec::new();
    for mut remark in remarks {
        budget.check()?;
        if !is_allowed(&remark.problem, &comments, (unit, main)) {
            remark.repair =
                remark.repair.filter(|own| own.edits.iter().all(|(at, _)| at.file == main));
            kept.push(remark);
        }
    }
    hold_back_fixes(&mut kept, main);
    kept.sort_by_key(|remark| remark.problem.span);
    Ok(kept)
}

/// The design's own file, unless it was too long to be read.
pub fn main_file(unit: &Unit) -> Option<FileId> {
    let mut files = unit.sources.iter().zip(unit.origins()).zip((0..).map(FileId));
    files
        .find(|((source, origin), _)| origin.depth == 1 && source.imported_at.is_none())
        .map(|(_, file)| file)
}

/// The findings of every lint that has a check of its own.
fn run_lints(
    (unit, main): (&Unit, FileId),
    compiled: &[Remark],
    comments: &Comments,
    outside: &Outside,
    budget: &Budget,
) -> Result<Vec<Remark>, Failure> {
    let mut outside = outside.clone();
    // The files before the main one are the definitions from outside, and their imports.
    (0..main.0).for_each(|file| outside.names.extend(names_in(unit, FileId(file), budget)));
    let survey = survey(unit, &outside.names, budget)?;
    let mut context = Context::new((unit, main), survey, comments, &outside);
    context.lint_names = LINTS.iter().map(|lint| lint.name).collect();
    context.has_undefined_shape =
        compiled.iter().any(|own| own.problem.topic == Some(Topic::UndefinedShape));
    let mut found = Vec::new();
    for lint in LINTS {
        budget.check()?;
        for Remark { problem, repair } in lint.check.into_iter().flat_map(|check| check(&context)) {
            if problem.span.is_some_and(|span| context.is_users(span)) {
                found.push(Remark { problem: problem.lint(lint.name), repair });
            }
        }
    }
    Ok(found)
}

/// Whether a comment allows a problem: where it is, at an import that leads there, or for a
/// definition from outside in the whole of the main file.
fn is_allowed(problem: &Problem, comments: &Comments, (unit, main): (&Unit, FileId)) -> bool {
    if problem.severity != Severity::Warning {
        return false;
    }
    invariant!(
        LINTS.iter().any(|lint| Some(lint.name) == problem.lint),
        "the warning `{}` has no lint",
        problem.message
    );
    let Some(lint) = problem.lint else { return false };
    let import = |span: &Span| unit.sources.get(span.file).imported_at;
    std::iter::successors(problem.span, import).any(|span| comments.allow(lint, span))
        || comments.allow_in_file(lint, main)
}

/// A comment with a misspelt name was meant to allow something, so nothing else is fixed until it
/// is mended.
fn hold_back_fixes(remarks: &mut [Remark], main: FileId) {
    let is_slip = |remark: &Remark| remark.problem.lint == Some(UNKNOWN_LINT);
    if remarks.iter().any(|own| is_slip(own) && own.problem.span.is_some_and(|at| at.file == main))
    {
        let others = remarks.iter_mut().filter(|own| !is_slip(own));
        others.filter_map(|own| own.repair.as_mut()).for_each(|repair| repair.is_safe = false);
    }
}
