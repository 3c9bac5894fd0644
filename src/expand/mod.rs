//! Runs a [`Program`] into a [`Scene`], in Context Free's exact order.
//!
//! Shapes wait in a [`heap`], and the largest is expanded next. What a shape expands to depends on
//! that shape alone. So [`speculate`] lets other threads run rules before their turn, while the
//! [`committer`] alone decides, in heap order, what counts.

mod committer;
mod growth;
mod heap;
mod latest_first;
mod means;
mod memory_gauge;
mod offload;
mod setup;
mod slab;
mod speculate;
pub mod trace;
mod work_meter;

pub use means::{Means, Usage};
pub use offload::EarlyPainter;
pub use setup::{Globals, evaluate, framing};

use crate::base::budget::Budget;
use crate::base::error::{ErrorKind, Failure};
use crate::program::{Program, ShapeId};
use crate::scene::Scene;
use crate::vm::{Machine, Request, Shared};
use committer::Committer;
use offload::Offloader;
use speculate::{Scheduler, Worker};

/// A scene, with what is known of how it came about.
pub struct Expansion {
    pub scene: Scene,
    /// What it was asked for.
    pub request: Request,
    /// The shape whose rules took the most work.
    pub busiest: Option<ShapeId>,
    /// The number of shapes at which it was cut short, if it was.
    pub stopped_after: Option<u64>,
    /// The maximum of shapes, if that ended it while shapes were still waiting.
    pub cut_short_at: Option<u64>,
    /// How many of the shapes that count were expanded by workers, ahead of their turn.
    pub expanded_ahead: u64,
    /// Whether it used no worker, no disk and no early painting.
    pub is_plain: bool,
}

/// Expands on up to `threads` threads of the current pool, with the same result for any number.
/// The scene lacks the shapes that a painter has taken. `usage` is filled in even if it fails.
pub fn expand<'a>(
    program: &Program,
    request: &'a Request,
    budget: &Budget,
    threads: usize,
    painter: Option<&'a mut dyn EarlyPainter>,
    usage: &mut Usage,
) -> Result<Expansion, Failure> {
    let shared = Shared::default();
    let mut machine = Machine::new(program, request, &shared);
    let settings = setup::resolve(program, &mut machine, request, budget, &shared)?;
    let mut committer = Committer::new(program, request, settings.framing, budget, &shared);
    committer.limit_shapes(settings.max_shapes, request.stop_after);
    let mut highlighter = trace::highlighter(program, request, &settings)?;
    let outcome = match &mut highlighter {
        Some(highlighter) => highlighter.start(&settings, &mut machine, &mut committer),
        None => machine.run_start(settings.start, settings.offset, &mut committer),
    };
    let scene = Scene {
        bounds: committer.bounds,
        start_life: machine.last_life(),
        ..settings.empty_scene(program, request)
    };
    let mut workers = vec![Worker::new(machine)];
    // Workers record a rule's shapes in runs, which cannot be cut at an exact shape.
    let threads = if request.stop_after.is_some() { 1 } else { threads };
    let mut offloader = Offloader::new(scene, painter, request.disk.as_ref(), &mut committer);
    let mut scheduler = Scheduler::new(threads, &committer.gauge, request.max_work);
    scheduler.stand_in = highlighter;
    let outcome =
        outcome.and_then(|()| offloader.run(&mut scheduler, &mut committer, &mut workers));
    *usage = offloader.usage(&committer, workers.len() > 1);

    let work_on =
        |shape: &ShapeId| workers.iter().map(|worker| worker.machine.work_on(*shape)).sum::<u64>();
    let busiest = (0..program.shapes.len() as u32)
        .map(ShapeId)
        .filter(|shape| work_on(shape) > 0)
        .max_by_key(work_on);
    let stopped_after = committer.stopped_after();
    match stopped_after {
        // Whatever a rule did past the stop does not count, and neither does its failure.
        Some(_) => budget.check()?,
        None => {
            outcome.map_err(|failure| blame(committer.growth.explain(failure), program, busiest))?
        }
    }
    if committer.bounds.has_overflowed() {
        let mut failure = program.overgrown(busiest);
        failure.problem_mut().span = busiest.and_then(|shape| program.shapes[shape.index()].span);
        return Err(failure);
    }
    let cut_short_at = committer.cut_short_at();
    let mut scene = offloader
        .finish(committer, workers, usage)
        .map_err(|failure| blame(failure, program, busiest))?;
    // A close-up with just the shapes of the whole picture has had that picture's framing so far.
    scene.bounds.framing.close_up = request.close_up.map(|close_up| close_up.viewport);
    let is_plain = !(usage.workers || usage.disk || usage.early_painting);
    let expanded_ahead = scheduler.replayed();
    let request = request.clone();
    Ok(Expansion { scene, request, busiest, stopped_after, cut_short_at, expanded_ahead, is_plain })
}

/// Makes the failure of a time or memory limit name the busiest shape, point at it, and tell how to
/// get a part of the picture.
pub fn blame(mut failure: Failure, program: &Program, busiest: Option<ShapeId>) -> Failure {
    const PARTIAL: &str = "{max_shapes=N} draws what there is at N shapes, but is looked at only between rules, not inside a loop";
    if let (ErrorKind::Timeout | ErrorKind::Memory, Some(shape)) = (failure.kind(), busiest) {
        let shape = &program.shapes[shape.index()];
        let problem = failure.problem_mut();
        problem.message += &format!("; the busiest shape is `{}`", shape.name);
        problem.span = shape.span;
        problem.advice.push(PARTIAL);
    }
    failure
}
