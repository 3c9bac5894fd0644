//! An expansion that is watched: for statistics, the shape at a pixel, and highlights.
//!
//! It runs on one thread, into a sink of its own. The interpreter is compiled once more for that
//! sink, so a plain render pays nothing for it.

mod ancestry;
mod highlight;
mod ledger;
mod sink;

pub(super) use highlight::highlighter;
pub use highlight::{finished_shape, link_highlights};
pub use ledger::{Ledger, Pin, Tally};
pub use sink::Observer;

use super::committer::Committer;
use super::setup;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::model::geometry::Point;
use crate::program::Program;
use crate::scene::Scene;
use crate::vm::{Machine, Request, Shared};
use sink::Tracer;

/// What a traced expansion has found, up to its end or its failure.
pub struct Trace {
    pub ledger: Ledger,
    /// It has the framing and the number of shapes, but no shape.
    pub scene: Scene,
    /// The number of shapes at which it was stopped, if it was.
    pub stopped_after: Option<u64>,
    /// The maximum of shapes, if that ended it while shapes were still waiting.
    pub cut_short_at: Option<u64>,
    pub failure: Option<Failure>,
}

/// The scene that an expansion starts with. Its framing is the final one if that is fixed.
pub fn empty_scene(
    program: &Program,
    request: &Request,
    budget: &Budget,
) -> Result<Scene, Failure> {
    let shared = Shared::default();
    let mut machine = Machine::new(program, request, &shared);
    let settings = setup::resolve(program, &mut machine, request, budget, &shared)?;
    let mut scene = settings.empty_scene(program, request);
    scene.bounds.framing.close_up = request.close_up.map(|close_up| close_up.viewport);
    Ok(scene)
}

/// Runs the rules for an observer that stores no shape.
///
/// # Errors
/// If the design fails before its start shape. A later failure is a part of the trace.
pub fn trace(
    program: &Program,
    request: &Request,
    budget: &Budget,
    observer: &mut dyn Observer,
) -> Result<Trace, Failure> {
    let (request, shared) = (&Request { disk: None, ..request.clone() }, Shared::default());
    let mut machine = Machine::new(program, request, &shared);
    let settings = setup::resolve(program, &mut machine, request, budget, &shared)?;
    let mut committer = Committer::new(program, request, settings.framing, budget, &shared);
    let mut ledger = Ledger::new(program, None);
    let mut tracer = Tracer { committer: &mut committer, ledger: &mut ledger, observer };

    // The global definitions run once more, so that the ledger has the functions that they call.
    let mut rehearsal = Machine::new(program, request, &shared);
    rehearsal.run_prelude(&mut tracer)?;
    rehearsal.run_backdrop(&settings.framing, &mut tracer)?;
    drop(rehearsal);

    tracer.committer.limit_shapes(settings.max_shapes, request.stop_after);
    let outcome = machine.run_start(settings.start, settings.offset, &mut tracer);
    let start_life = machine.last_life();
    let outcome = outcome.and_then(|()| tracer.run(&mut machine));
    ledger.close(program);
    ledger.extent = ledger.extent.moved(Point::ORIGIN - settings.offset);

    let stopped_after = committer.stopped_after();
    let failure = match stopped_after {
        // Whatever a rule did past the stop does not count, and neither does its failure.
        Some(_) => budget.check().err(),
        None => outcome.err().map(|failure| committer.growth.explain(failure)),
    };
    let failure =
        failure.or_else(|| committer.bounds.has_overflowed().then(|| program.overgrown(None)));
    let mut scene = Scene {
        finished: stopped_after.unwrap_or(committer.finished),
        bounds: committer.bounds,
        start_life,
        ..settings.empty_scene(program, request)
    };
    scene.bounds.framing.close_up = request.close_up.map(|close_up| close_up.viewport);
    Ok(Trace { ledger, scene, stopped_after, cut_short_at: committer.cut_short_at(), failure })
}
