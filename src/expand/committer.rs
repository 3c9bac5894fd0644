//! The one ordered account of an expansion: the queue, the bounds and the finishing order.

use super::heap::{Heap, RecordId};
use super::setup::ResolvedSettings;
use crate::base::error::Failure;
use crate::base::limits;
use crate::base::monitor::{Budget, Progress};
use crate::model::geometry::Rect;
use crate::program::Program;
use crate::scene::{Bounds, Ration, ShapeIndex};
use crate::vm::Request;
use crate::vm::record::{Call, RecordLayout, Slab};
use crate::vm::sink::Sink;

/// The block number of record ids whose records are in the committer's own slab.
pub const SLAB: u32 = 0;

/// Counts the instructions run since a shape was last finished.
#[derive(Debug)]
pub struct WorkMeter {
    limit: u64,
    idle: u64,
    progress: u64,
}

impl WorkMeter {
    pub fn new(limit: u64) -> Self {
        Self { limit, idle: 0, progress: 0 }
    }

    /// `progress` is a count that rises with each shape that matters.
    pub fn add(&mut self, work: u64, progress: u64) -> Result<(), Failure> {
        self.idle = if std::mem::replace(&mut self.progress, progress) == progress { self.idle + work } else { 0 };
        if self.idle <= self.limit {
            return Ok(());
        }
        let failure = Failure::render(format!("the design ran {} instructions without finishing a shape", self.limit));
        Err(failure
            .hint("look for a loop or a recursion that never ends or never draws; `--max-work` raises the limit"))
    }
}

pub struct Committer<'a> {
    pub program: &'a Program,
    pub budget: &'a Budget,
    pub ration: &'a Ration,
    pub record_layout: RecordLayout,
    pub heap: Heap,
    pub slab: Slab,
    /// Shapes that went into the slab since it was last emptied.
    pub slab_inserts: usize,
    pub bounds: Bounds,
    pub order: Vec<ShapeIndex>,
    pub finished: u64,
    max_shapes: u64,
    /// The maximum is looked at between rules only, so one rule needs a limit of its own.
    hard_limit: u64,
    /// Instructions run in all.
    pub work: u64,
    meter: WorkMeter,
    /// The least area seen at the head of the queue, and how many shapes were finished by then.
    lowest: (f64, u64),
    /// Whether the user asked for the shapes so far.
    pub is_interrupted: bool,
}

impl<'a> Committer<'a> {
    pub fn new(
        program: &'a Program,
        request: &Request,
        settings: &ResolvedSettings,
        budget: &'a Budget,
        ration: &'a Ration,
    ) -> Self {
        Self {
            program,
            budget,
            ration,
            record_layout: RecordLayout::new(program.features),
            heap: Heap::new(),
            slab: Slab::default(),
            slab_inserts: 0,
            bounds: Bounds::new(settings.framing),
            order: Vec::new(),
            finished: 0,
            max_shapes: settings.max_shapes,
            hard_limit: settings.max_shapes.max(limits::SHAPES).saturating_add(limits::SHAPES / 5),
            work: 0,
            meter: WorkMeter::new(request.max_work),
            lowest: (f64::INFINITY, 0),
            is_interrupted: false,
        }
    }

    /// Whether expansion stops before the next shape.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.finished.max(self.heap.len() as u64) >= self.max_shapes
    }

    /// Shapes too small to paint count only while the queue shrinks, and so is on its way to an end.
    fn progress(&mut self) -> u64 {
        if let Some(area) = self.heap.peek().map(|entry| entry.area()).filter(|&area| area < self.lowest.0) {
            self.lowest = (area, self.finished);
        }
        self.order.len() as u64 + self.lowest.1
    }

    /// Bytes held by all but the machines.
    pub fn memory(&self) -> usize {
        self.ration.bytes() + self.heap.memory() + self.slab.memory() + self.order.capacity() * size_of::<ShapeIndex>()
    }

    pub fn close(self) -> (Vec<ShapeIndex>, u64, Bounds) {
        (self.order, self.finished, self.bounds)
    }
}

impl Sink for Committer<'_> {
    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn grow(&mut self, enlarged: Rect) {
        self.bounds.grow(enlarged);
    }

    #[inline(always)]
    fn queue(&mut self, area: f64, call: &Call) -> Result<(), Failure> {
        let index = self
            .slab
            .insert(&self.record_layout, call)
            .ok_or_else(|| Failure::render("the queue of shapes has outgrown 32 GB"))?;
        self.slab_inserts += 1;
        self.heap.push(area, RecordId { block: SLAB, index });
        Ok(())
    }

    #[inline(always)]
    fn count(&mut self) {
        self.finished += 1;
    }

    #[inline(always)]
    fn keep(&mut self, shape: ShapeIndex) {
        self.order.push(shape);
    }

    fn pause(&mut self, work: u64, memory: usize) -> Result<(), Failure> {
        self.work += work;
        self.budget.report(Progress::Expanding { finished: self.finished, queued: self.heap.len() as u64 });
        self.budget.check()?;
        self.budget.check_memory(memory + self.memory())?;
        if self.budget.should_finish_early() {
            // This only unwinds the running rule; `is_interrupted` tells it from a real failure.
            self.is_interrupted = true;
            return Err(Failure::render("interrupted"));
        }
        if self.finished > self.hard_limit {
            return Err(Failure::render(format!("one rule has gone on past {} shapes", self.hard_limit))
                .hint("look for a loop that never ends"));
        }
        let progress = self.progress();
        self.meter.add(work, progress)
    }
}
