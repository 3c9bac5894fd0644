//! Runs a [`Program`] into a [`Scene`], in Context Free's exact order.
//!
//! What a shape expands to depends on that shape alone. So [`ahead`] lets other threads run rules
//! before their turn, while the [`committer`] alone decides, in heap order, what counts.

mod committer;
mod heap;
mod setup;
mod speculate;

pub use setup::{Globals, evaluate};

use crate::base::error::Failure;
use crate::base::monitor::Budget;
use crate::program::{Program, ShapeId};
use crate::scene::{Ration, Scene, Shapes};
use crate::vm::Request;
use crate::vm::bound::BoundShapes;
use crate::vm::machine::Machine;
use committer::Committer;
use speculate::{Scheduler, Worker};

/// A scene, and the shape whose rules took the most work.
pub struct Expansion {
    pub scene: Scene,
    pub busiest: Option<ShapeId>,
    /// Whether the user cut it short.
    pub is_interrupted: bool,
}

/// Expands on up to `threads` threads of the current rayon pool, with the same result for any number.
pub fn expand(program: &Program, request: &Request, budget: &Budget, threads: usize) -> Result<Expansion, Failure> {
    let (ration, bound) = (Ration::default(), BoundShapes::default());
    let mut machine = Machine::new(program, request, &ration, &bound);
    let settings = setup::open(&mut machine, request, budget)?;
    let mut committer = Committer::new(program, request, &settings, budget, &ration);
    let outcome = machine.run_start(settings.start, settings.offset, &mut committer);
    let start_life = (machine.core.child.time.birth, machine.core.child.time.death);
    let mut workers = vec![Worker::new(machine)];
    let outcome = outcome.and_then(|()| Scheduler::new(threads).run(&mut committer, &mut workers));

    let samples =
        |shape: &ShapeId| workers.iter().map(|worker| worker.machine.core.samples[shape.index()]).sum::<u64>();
    let busiest = (0..program.shapes.len() as u32).map(ShapeId).filter(|shape| samples(shape) > 0).max_by_key(samples);
    let is_interrupted = committer.is_interrupted;
    if !is_interrupted {
        outcome.map_err(|failure| blame(failure, program, busiest))?;
    }
    let (order, finished, bounds) = committer.close();
    let shapes = Shapes::gather(workers.into_iter().map(|worker| worker.machine.core.writer));
    let (background, format) = (settings.background, program.settings.format);
    Ok(Expansion {
        scene: Scene { shapes, order, finished, bounds, background, format, time: settings.time, start_life },
        busiest,
        is_interrupted,
    })
}

/// Makes the message of a time or memory limit name the busiest shape, and point at it.
pub fn blame(mut failure: Failure, program: &Program, busiest: Option<ShapeId>) -> Failure {
    use crate::base::error::ErrorKind::{Memory, Timeout};
    if let (Timeout | Memory, Some(shape)) = (failure.kind(), busiest.map(|shape| &program.shapes[shape.index()])) {
        let problem = failure.problem_mut();
        problem.message += &format!("; the busiest shape is `{}`", shape.name);
        problem.span = shape.span;
    }
    failure
}
