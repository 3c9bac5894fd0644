//! One render's program, limits and threads.

use std::sync::Arc;

use super::checked::Checked;
use super::early::EarlyPicture;
use super::options::{Options, Painter};
use crate::base::budget::Budget;
use crate::base::error::{Error, Failure};
use crate::base::files::{DiskLimits, HAS_DISK};
use crate::base::threads;
use crate::expand::{self, Expansion, Globals, Means, Usage};
use crate::model::color::{Channels, PixelFormat};
use crate::model::geometry::point;
use crate::program::Program;
use crate::scene::Repeats;
use crate::syntax::load::Unit;
use crate::vm::Request;

/// A design with the options of one render, whose clock is running.
pub struct Job {
    pub design: Arc<Checked>,
    /// The design as one frame of a morph defines it, which the program is then compiled from.
    variant: Option<Unit>,
    pub program: Arc<Program>,
    pub options: Options,
    pub budget: Budget,
}

/// The limits on disk that these options set.
fn disk_limits(options: &Options) -> DiskLimits {
    let Options { ref temp_dir, max_disk, max_memory, .. } = *options;
    DiskLimits { folder: temp_dir.clone(), max_disk, max_memory }
}

/// The options for each of `ways` renders that run at once, and share the memory and the disk.
pub fn share_of(options: &Options, ways: usize) -> Options {
    let max_disk = if ways > 1 { Some(disk_limits(options).share(ways)) } else { options.max_disk };
    Options { max_memory: options.max_memory / ways as u64, max_disk, ..options.clone() }
}

impl Job {
    /// Checks the options, starts the clock, and compiles the design for them if it must be.
    pub fn new(design: &Arc<Checked>, options: &Options) -> Result<Arc<Self>, Error> {
        options.validate()?;
        options.icc.path().into_iter().for_each(|path| design.guard.protect(path));
        let budget = Budget::start(options.monitor.clone(), options.timeout, options.max_memory)
            .after(design.load_time);
        let program =
            budget.timed(|timings| &mut timings.compile, || design.program(options, &budget))?;
        let (design, options) = (design.clone(), options.clone());
        Ok(Arc::new(Self { design, variant: None, program, options, budget }))
    }

    /// The same job for the design with other values, and with at least these channels. Its pictures
    /// keep the recipe of the design.
    pub fn with_variant(
        &self,
        variant: Checked,
        channels: Channels,
        budget: &Budget,
    ) -> Result<Arc<Self>, Error> {
        let mut program = variant.program(&self.options, budget)?;
        let variant = Some(variant.into_unit());
        if let Some(Program { settings, .. }) = Arc::get_mut(&mut program)
            && (settings.format.channels as usize) < channels as usize
        {
            settings.format.channels = channels;
        }
        let (design, options) = (self.design.clone(), self.options.clone());
        Ok(Arc::new(Self { design, variant, program, options, budget: budget.clone() }))
    }

    /// Runs work with the job's threads, and looks up where a failure lies.
    pub fn run<T>(&self, work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Error> {
        threads::install(self.options.threads, work).map_err(|failure| self.explain(failure))
    }

    /// Looks up where a failure lies.
    pub fn explain(&self, failure: Failure) -> Error {
        self.unit().sources.explain(failure)
    }

    /// What its program was compiled from.
    pub fn unit(&self) -> &Unit {
        self.variant.as_ref().unwrap_or(&self.design.unit)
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
            layout: self.options.layout(),
            background: self.options.background,
            max_shapes,
            stop_after,
            max_work,
            disk: None,
            is_animated: false,
            moment: None,
            close_up: None,
            highlight: Some(self.options.highlight.clone()).filter(|name| !name.is_empty()),
        }
    }

    /// The format of its pixels.
    pub fn format(&self) -> PixelFormat {
        self.request().format(self.program.settings.format)
    }

    /// How often a finished tile is copied, if it is. On a sheet, the shapes are repeated instead.
    pub fn repeats(&self) -> Option<(u32, u32)> {
        let is_copied = self.program.settings.tile.is_some() && self.options.layout().is_none();
        self.options.tile.filter(|_| is_copied)
    }

    /// Fails if repeats are asked of a design that is not tiled. Any design can be had once.
    pub fn check_tile(&self) -> Result<(), Failure> {
        let is_repeated = self.options.tile.is_some_and(|counts| counts != (1, 1));
        if is_repeated && self.program.settings.tile.is_none() {
            return Err(Repeats::not_tiled());
        }
        Ok(())
    }

    /// Runs the global definitions alone.
    pub fn globals(&self) -> Result<Globals, Failure> {
        expand::evaluate(&self.program, &self.request(), &self.budget)
    }

    /// The means of a still picture.
    pub fn still_means(&self) -> Means {
        let Options { painter, pixels_only, max_disk, .. } = self.options;
        let is_plain = painter == Painter::Exact && self.repeats().is_none();
        Means {
            threads: threads::count(),
            disk: HAS_DISK && max_disk != Some(0),
            early_painting: threads::HAS_THREADS && pixels_only && is_plain,
        }
    }

    /// The means of an animation, of which `ways` frames are expanded at once.
    pub fn frame_means(&self, ways: usize) -> Means {
        Means { threads: (threads::count() / ways).max(1), disk: false, early_painting: false }
    }

    /// Runs the rules, and hands the outcome to `finish`. If either runs out of memory, both start
    /// again with fewer means.
    pub fn expand<T>(
        &self,
        mut request: Request,
        budget: &Budget,
        mut means: Means,
        mut finish: impl FnMut(Expansion, EarlyPicture) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        self.check_tile()?;
        let (had_disk, mut disk_failure) = (means.disk, None);
        loop {
            request.disk = means.disk.then(|| disk_limits(&self.options));
            let mut usage = Usage::default();
            // Frames side by side keep the pool that they share.
            let threads = if budget.is_shared() { usize::MAX } else { means.threads };
            let outcome = threads::at_most(threads, || {
                let mut early = EarlyPicture::default();
                let painter = means.early_painting.then_some(&mut early as _);
                let expand = || {
                    expand::expand(
                        &self.program,
                        &request,
                        budget,
                        means.threads,
                        painter,
                        &mut usage,
                    )
                };
                finish(budget.timed(|timings| &mut timings.expand, expand)?, early)
            });
            let failure = match outcome {
                Err(failure) if failure.is_memory() => failure,
                outcome => return outcome,
            };
            // What the disk refused tells more than that the memory alone is too little.
            let failure = disk_failure.take().unwrap_or(failure);
            match means.fewer(&usage, budget.free_memory()) {
                Some(fewer) => {
                    disk_failure = (had_disk && !fewer.disk).then_some(failure);
                    means = fewer;
                }
                None => return Err(failure),
            }
        }
    }
}
