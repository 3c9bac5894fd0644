//! The one ordered account of an expansion: the queue, the bounds and the finishing order.

use super::growth::Growth;
use super::heap::{Heap, RecordId};
use super::memory_gauge::MemoryGauge;
use super::slab::Slab;
use super::work_meter::{Advance, WorkMeter};
use crate::base::budget::Budget;
use crate::base::error::{ErrorKind, Failure};
use crate::base::files::HAS_DISK;
use crate::base::limits;
use crate::base::memory::{make_room, return_freed};
use crate::base::monitor::Progress;
use crate::model::geometry::Rect;
use crate::program::{Program, ShapeId};
use crate::scene::{Bounds, Framing, ShapeIndex};
use crate::vm::{Call, RecordLayout, Request, Shared, Sink};

/// The block number of records that are in the committer's own slab.
pub const SLAB: u32 = 0;

/// Takes the effects of rules in Context Free's order. Only what it takes is part of the picture.
pub struct Committer<'a> {
    pub program: &'a Program,
    pub budget: &'a Budget,
    pub shared: &'a Shared,
    pub record_layout: RecordLayout,
    /// The queued shapes, largest first.
    pub heap: Heap,
    /// The records of the shapes that rules run in place have queued.
    pub slab: Slab,
    /// Shapes that went into the slab since it was last emptied.
    pub slab_inserts: usize,
    pub bounds: Bounds,
    /// The shapes to paint, in finishing order.
    pub order: Vec<ShapeIndex>,
    /// How many came before those, and are painted or on disk.
    pub offloaded: u64,
    pub gauge: MemoryGauge,
    pub growth: Growth,
    /// The bytes of the scheduler's own tables.
    pub scheduler_bytes: usize,
    /// Shapes finished, whether or not they are kept.
    pub finished: u64,
    /// Shapes taken from the queue.
    pub committed: u64,
    /// Instructions run in all.
    pub work: u64,
    /// The maximum of `-m` or `CF::MaxShapes`, which is looked at between rules only.
    max_shapes: u64,
    /// No maximum is met while the finished shapes and those in the heap's tree are both fewer.
    least_when_full: u64,
    /// No shape after this many counts, even inside a rule. An interrupt sets it to where expansion
    /// stands.
    stop_after: u64,
    meter: WorkMeter,
    /// The most shapes that the queue was seen to hold.
    longest_queue: u64,
    /// The least area seen at the head of the queue, and how many shapes were finished by then.
    lowest: (f64, u64),
}

impl<'a> Committer<'a> {
    pub fn new(
        program: &'a Program,
        request: &Request,
        framing: Framing,
        budget: &'a Budget,
        shared: &'a Shared,
    ) -> Self {
        Self {
            program,
            budget,
            shared,
            record_layout: RecordLayout::new(program.features),
            heap: if program.conventions.takes_latest_tie {
                Heap::latest_first()
            } else {
                Heap::new()
            },
            slab: Slab::default(),
            slab_inserts: 0,
            bounds: Bounds::new(framing),
            order: Vec::new(),
            offloaded: 0,
            gauge: MemoryGauge::new(
                budget.free_memory(),
                program.features.z,
                request.disk.is_some(),
            ),
            growth: Growth::default(),
            scheduler_bytes: 0,
            finished: 0,
            committed: 0,
            work: 0,
            max_shapes: limits::SHAPES,
            least_when_full: 0,
            stop_after: u64::MAX,
            meter: WorkMeter::new(request.max_work),
            longest_queue: 0,
            lowest: (f64::INFINITY, 0),
        }
    }

    /// Sets the maximum of shapes, and the exact number after which none counts.
    pub fn limit_shapes(&mut self, max_shapes: u64, stop_after: Option<u64>) {
        self.max_shapes = max_shapes;
        self.least_when_full =
            if self.program.conventions.counts_together { 0 } else { max_shapes };
        self.stop_after = stop_after.unwrap_or(u64::MAX);
    }

    /// Whether expansion stops before the next shape.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.finished.max(self.heap.len_in_tree() as u64) >= self.least_when_full
            && self.meets_maximum()
    }

    /// Whether the shapes have met the maximum, as the program's version counts them.
    #[cold]
    fn meets_maximum(&self) -> bool {
        let queued = self.heap.len() as u64;
        match self.program.conventions.counts_together {
            true => self.finished + queued > self.max_shapes,
            false => self.finished.max(queued) >= self.max_shapes,
        }
    }

    /// Queues a shape, and gives where its record starts in the slab.
    #[inline(always)]
    pub fn enqueue(&mut self, area: f64, call: &Call) -> Result<u32, Failure> {
        let index = self
            .slab
            .insert(&self.record_layout, call)
            .ok_or_else(|| Failure::render("the queue of shapes has outgrown 32 GB"))?;
        self.slab_inserts += 1;
        self.heap.push(area, RecordId { block: SLAB, index });
        Ok(index)
    }

    /// Whether the shape that was finished last came after the stop, and so does not count.
    pub fn is_past_stop(&self) -> bool {
        self.finished > self.stop_after
    }

    /// The maximum of shapes, if it has ended the expansion while shapes were still waiting.
    pub fn cut_short_at(&self) -> Option<u64> {
        let is_cut = self.is_full() && self.heap.len() > 0 && self.stopped_after().is_none();
        is_cut.then_some(self.max_shapes)
    }

    /// How many shapes count, if expansion was stopped at an exact number.
    pub fn stopped_after(&self) -> Option<u64> {
        (self.finished >= self.stop_after).then_some(self.stop_after)
    }

    /// Fails if a shape of this area, which has just run, keeps the queue busy for ever without
    /// drawing. `queue_grew` matters because a growing queue does end, at a maximum of shapes that
    /// the user set.
    pub fn refuse_silent_recursion(
        &self,
        shape: ShapeId,
        area: f64,
        queue_grew: bool,
    ) -> Result<(), Failure> {
        let ends =
            self.bounds.is_too_small(area) || (queue_grew && self.max_shapes < limits::SHAPES);
        if self.program.shapes[shape.index()].recurses_silently && !ends {
            return Err(Failure::new(ErrorKind::Render, self.program.silent_recursion(shape)));
        }
        Ok(())
    }

    /// How far the design has come. Shapes too small to paint take no memory, so they are lasting
    /// only while the queued shapes shrink, and so are on their way to an end.
    fn advance(&mut self) -> Advance {
        if let Some(area) = self.heap.peek().map(|entry| entry.area()) {
            self.growth.observe(area);
            if area < self.lowest.0 {
                self.lowest = (area, self.finished);
            }
        }
        let waiting = self.heap.len() as u64;
        self.longest_queue = self.longest_queue.max(waiting);
        Advance {
            queued: self.committed + waiting,
            lasting: self.offloaded + self.order.len() as u64 + self.lowest.1 + self.longest_queue,
        }
    }

    /// Bytes held by the committer and all threads.
    pub fn held_memory(&self) -> usize {
        self.own_memory() + self.shared.memory.bytes()
    }

    /// Bytes held by the committer alone.
    pub fn own_memory(&self) -> usize {
        self.heap.memory()
            + self.slab.memory()
            + self.order.capacity() * size_of::<ShapeIndex>()
            + self.scheduler_bytes
    }

    /// Fails unless these bytes fit the limit, and the lists can grow within it until the next
    /// checkpoint.
    fn check_memory(&mut self, held: usize) -> Result<(), Failure> {
        self.budget.check_memory(held)?;
        let free = &mut (self.budget.free_memory() - held);
        let has_room = make_room(&mut self.order, free)
            && self.heap.make_room(free)
            && self.slab.make_room(free);
        if has_room { Ok(()) } else { Err(self.budget.out_of_memory()) }
    }
}

impl Sink for Committer<'_> {
    #[inline]
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn grow(&mut self, enlarged: Rect) {
        if self.finished <= self.stop_after {
            self.bounds.grow(enlarged);
        }
    }

    #[inline(always)]
    fn queue(&mut self, area: f64, call: &Call) -> Result<(), Failure> {
        self.enqueue(area, call).map(drop)
    }

    #[inline]
    fn count(&mut self) {
        self.finished += 1;
    }

    #[inline]
    fn keep(&mut self, shape: ShapeIndex) {
        if self.finished <= self.stop_after {
            self.order.push(shape);
        }
    }

    #[inline]
    fn needs_pause(&self) -> bool {
        HAS_DISK && self.gauge.is_offload_due
    }

    fn checkpoint(&mut self, work: u64, memory: usize) -> Result<(), Failure> {
        self.work += work;
        self.budget.report(Progress::Expanding {
            finished: self.finished,
            queued: self.heap.len() as u64,
        });
        if self.budget.should_finish_early() {
            // A checkpoint never falls inside the finishing of a shape, so this count alone says
            // what the picture holds.
            self.stop_after = self.stop_after.min(self.finished);
        }
        if self.stopped_after().is_some() {
            // This only unwinds the running rule.
            return Err(Failure::cancelled());
        }
        self.budget.check()?;
        let held = memory.saturating_add(self.held_memory());
        let leaving = self.gauge.update(held, self.shared.stored_bytes(), self.order.len());
        self.check_memory(held.saturating_sub(leaving))?;
        if self.gauge.take_trim_due() {
            return_freed();
        }
        let hard_limit = self.max_shapes.max(limits::SHAPES).saturating_add(limits::SHAPES / 5);
        if self.finished > hard_limit {
            return Err(Failure::render(format!("one rule has gone on past {hard_limit} shapes"))
                .hint("look for a loop that never ends"));
        }
        let advance = self.advance();
        self.meter.add(work, advance)
    }
}
