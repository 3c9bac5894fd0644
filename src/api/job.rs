//! One render's program, limits and threads.

use std::sync::Arc;

use super::checked::Checked;
use super::options::Options;
use crate::base::budget::Budget;
use crate::base::error::{Error, Failure};
use crate::base::files::{DiskLimits, HAS_DISK};
use crate::base::threads::{self, Pool};
use crate::expand::{self, EarlyPainter, Expansion, Globals};
use crate::model::geometry::point;
use crate::program::Program;
use crate::scene::Repeats;
use crate::vm::Request;

/// A design with the options of one render, whose clock is running.
pub struct Job {
    pub design: Arc<Checked>,
    pub program: Arc<Program>,
    pub options: Options,
    pub budget: Budget,
    pub pool: Pool,
}

impl Job {
    pub fn new(design: &Arc<Checked>, options: &Options) -> Result<Arc<Self>, Error> {
        options.validate()?;
        let budget = Budget::start(options.monitor.clone(), options.timeout, options.max_memory)
            .after(design.load_time);
        let program =
            budget.timed(|timings| &mut timings.compile, || design.program(options, &budget))?;
        let pool = Pool::new(options.threads)?;
        Ok(Arc::new(Self {
            design: design.clone(),
            program,
            options: options.clone(),
            budget,
            pool,
        }))
    }

    /// Runs work on the job's threads, and looks up where a failure lies.
    pub fn run<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Failure> + Send,
    ) -> Result<T, Error> {
        self.pool.install(work).map_err(|failure| self.explain(failure))
    }

    /// Looks up where a failure lies.
    pub fn explain(&self, failure: Failure) -> Error {
        self.design.unit.sources.explain(failure)
    }

    /// Where the shapes of a still picture may go when they do not fit in memory.
    pub fn disk(&self) -> Option<DiskLimits> {
        let Options { ref temp_dir, max_disk, max_memory, .. } = self.options;
        let is_allowed = HAS_DISK && max_disk != Some(0);
        is_allowed.then(|| DiskLimits { folder: temp_dir.clone(), max_disk, max_memory })
    }

    /// The request for a still picture whose shapes stay in memory.
    pub fn request(&self) -> Request {
        let Options {
            width,
            height,
            generator,
            border,
            minimum_size,
            max_shapes,
            stop_after,
            crop,
            max_work,
            ..
        } = self.options;
        Request {
            chance: self.options.chance.clone(),
            generator,
            size: point(width.into(), height.into()),
            border,
            minimum_size,
            crops: crop,
            max_shapes,
            stop_after,
            max_work,
            disk: None,
            is_animated: false,
            moment: None,
        }
    }

    /// How often the tile is repeated, unless the picture is just the design. Any design can be had
    /// once.
    pub fn repeats(&self) -> Option<(u32, u32)> {
        self.options.tile.filter(|&counts| counts != (1, 1) || self.program.settings.tile.is_some())
    }

    /// Runs the global definitions alone.
    pub fn globals(&self) -> Result<Globals, Failure> {
        expand::evaluate(&self.program, &self.request(), &self.budget)
    }

    /// Runs the rules. `ways` says how many expansions run at once, and so share the threads.
    pub fn expand<'a>(
        &self,
        request: &'a Request,
        budget: &Budget,
        ways: usize,
        painter: Option<&'a mut dyn EarlyPainter>,
    ) -> Result<Expansion, Failure> {
        if self.repeats().is_some() && self.program.settings.tile.is_none() {
            return Err(Repeats::not_tiled());
        }
        let threads = (threads::count() / ways).max(1);
        budget.timed(
            |timings| &mut timings.expand,
            || expand::expand(&self.program, request, budget, threads, painter),
        )
    }
}
