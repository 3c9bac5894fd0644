//! Getting finished shapes out of memory while expansion goes on: onto a canvas, or to disk.
//!
//! When the gauge says so, the scheduler pauses and every machine hands over what it has stored.
//! The committed shapes are then painted during the next stretch of expansion, or else written to
//! disk at once. After that, only what workers have stored ahead of its turn is kept.

use super::committer::Committer;
use super::heap::HeapEntry;
use super::means::Usage;
use super::speculate::{Pause, Scheduler, Worker};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::files::{DiskLimits, HAS_DISK, SpillFile};
use crate::base::invariant::invariant;
use crate::base::threads;
use crate::base::tuning::{LEAST_PAINTED_BYTES, PAINTED_BATCHES_PER_CANVAS};
use crate::scene::{LEAST_SHAPE_BYTES, NeededChunks, Scene, ShapeIndex, Spill, View};

/// What paints shapes while later ones are still being made. It is used only where the framing is
/// fixed and there is no z.
pub trait EarlyPainter: Send {
    /// The bytes that it takes for a picture that is framed as this view.
    fn memory(&self, view: &View) -> usize;
    /// Paints the first so many shapes of a view on top of those before. If that is not all of
    /// them, it is not called again.
    fn paint(&mut self, view: View, budget: &Budget) -> Result<usize, Failure>;
}

/// Drives an expansion, and keeps its shapes within the memory.
pub struct Offloader<'a> {
    /// Its shapes are those that the machines have handed over. While expansion goes on, its order
    /// holds only those that are to be painted next.
    scene: Scene,
    painter: Option<&'a mut dyn EarlyPainter>,
    /// The painter's bytes, until they are added to the memory counter.
    canvas_bytes: usize,
    /// What must stay once those shapes are painted.
    needed: NeededChunks,
    disk: Option<&'a DiskLimits>,
    /// Why the shapes stayed in memory, though they should have gone to disk.
    refusal: Option<Failure>,
    /// What it has used of the disk and the painter.
    usage: Usage,
    /// How many shapes the painter has painted.
    painted: u64,
}

impl<'a> Offloader<'a> {
    /// `scene` has no shapes yet.
    pub fn new(
        scene: Scene,
        painter: Option<&'a mut dyn EarlyPainter>,
        disk: Option<&'a DiskLimits>,
        committer: &mut Committer,
    ) -> Self {
        let view = View::new(&scene, &[], scene.bounds.frame());
        let canvas_bytes = painter.as_ref().map_or(0, |painter| painter.memory(&view));
        let can_paint = scene.bounds.framing.is_fixed()
            && !committer.program.features.z
            && canvas_bytes <= committer.budget.free_memory() / 4;
        let painter = painter.filter(|_| threads::HAS_THREADS && can_paint);
        // A canvas saves memory only once the shapes have outgrown it.
        committer.gauge.batch_bytes =
            painter.is_some().then_some(canvas_bytes.max(LEAST_PAINTED_BYTES));
        Self {
            scene,
            painter,
            canvas_bytes,
            needed: NeededChunks::default(),
            disk,
            refusal: None,
            usage: Usage::default(),
            painted: 0,
        }
    }

    /// What the expansion has used so far.
    pub fn usage(&self, committer: &Committer, workers: bool) -> Usage {
        /// A shape with its place in the order, and a queued one with the shortest record.
        const SHAPE_BYTES: u64 = (LEAST_SHAPE_BYTES + size_of::<ShapeIndex>()) as u64;
        const QUEUED_BYTES: u64 = size_of::<(HeapEntry, [f64; 8])>() as u64;
        // The batch that is being painted counts as painted.
        let painted = self.painted + self.scene.order.len() as u64;
        let unpainted = committer.offloaded - painted + committer.order.len() as u64;
        Usage {
            workers,
            is_interrupted: committer.budget.should_finish_early(),
            unpainted_bytes: unpainted * SHAPE_BYTES + committer.heap.len() as u64 * QUEUED_BYTES,
            painted_bytes: self.painted * SHAPE_BYTES,
            ..self.usage
        }
    }

    /// Commits shapes until the queue is empty or full.
    pub fn run(
        &mut self,
        scheduler: &mut Scheduler,
        committer: &mut Committer,
        workers: &mut Vec<Worker>,
    ) -> Result<(), Failure> {
        while self.expand(scheduler, committer, workers)? != Pause::Done {
            workers.iter_mut().for_each(|worker| worker.machine.hand_over(&mut self.scene.shapes));
            self.needed = self.scene.shapes.chunks_of(scheduler.pending_shapes(committer));
            if self.painter.is_some() {
                self.begin_painting(committer);
            } else if committer.gauge.is_spill_due {
                self.spill(committer)?;
            }
            committer.gauge.note_offload(committer.shared.stored_bytes());
        }
        Ok(())
    }

    /// Expands up to the next pause, and meanwhile paints the shapes that wait for that.
    fn expand(
        &mut self,
        scheduler: &mut Scheduler,
        committer: &mut Committer,
        workers: &mut Vec<Worker>,
    ) -> Result<Pause, Failure> {
        let budget = committer.budget.holding(committer.held_memory());
        let mut expand = || scheduler.run(committer, workers);
        let outcome = match self.painter.as_mut().filter(|_| !self.scene.order.is_empty()) {
            Some(painter) if threads::HAS_THREADS => {
                let view = View::new(&self.scene, &self.scene.order, self.scene.bounds.frame());
                let (outcome, painted) = threads::join(expand, || painter.paint(view, &budget));
                self.end_painting(painted?, committer);
                outcome
            }
            _ => expand(),
        };
        outcome.map_err(|failure| {
            self.refusal.take().filter(|_| failure.is_memory()).unwrap_or(failure)
        })
    }

    /// Sets the committed shapes aside for the painter, and charges its canvas the first time.
    fn begin_painting(&mut self, committer: &mut Committer) {
        invariant!(self.scene.order.is_empty(), "the batch before was not painted");
        self.usage.early_painting = true;
        committer.offloaded += committer.order.len() as u64;
        std::mem::swap(&mut self.scene.order, &mut committer.order);
        let canvas_bytes = std::mem::take(&mut self.canvas_bytes);
        if canvas_bytes > 0 {
            committer.shared.memory.add(canvas_bytes);
            let batch_bytes = canvas_bytes / PAINTED_BATCHES_PER_CANVAS;
            committer.gauge.batch_bytes = Some(batch_bytes.max(LEAST_PAINTED_BYTES));
        }
    }

    /// Frees the painted shapes. If some are left, they and all later ones are kept as usual.
    fn end_painting(&mut self, painted: usize, committer: &mut Committer) {
        self.painted += painted as u64;
        let left = &self.scene.order[painted..];
        if left.is_empty() {
            self.free_shapes(committer);
        } else {
            committer.offloaded -= left.len() as u64;
            committer.order.splice(..0, left.iter().copied());
            committer.gauge.batch_bytes = None;
            self.painter = None;
        }
        self.scene.order.clear();
    }

    /// Frees all shapes but those that workers have stored ahead of their turn.
    fn free_shapes(&mut self, committer: &Committer) {
        let before = self.scene.shapes.memory();
        self.scene.shapes.keep_only(&self.needed);
        committer.shared.memory.release(before - self.scene.shapes.memory());
    }

    /// Moves the committed shapes to disk, if there is one.
    fn spill(&mut self, committer: &mut Committer) -> Result<(), Failure> {
        let Some(limits) = self.disk.filter(|_| HAS_DISK) else { return Ok(()) };
        let is_first = self.scene.spill.is_none();
        let written = self.write(limits, committer);
        self.usage.disk = true;
        self.usage.is_disk_full = written.as_ref().is_err_and(Failure::is_memory);
        match written {
            Ok(()) => {
                committer.offloaded += committer.order.len() as u64;
                committer.order.clear();
                self.free_shapes(committer);
            }
            // The rest of the memory may still be enough.
            Err(failure) if failure.is_memory() && is_first => {
                self.scene.spill = None;
                self.refusal = Some(failure);
                committer.gauge.can_spill = false;
            }
            Err(failure) => return Err(failure),
        }
        Ok(())
    }

    /// Adds the committed shapes to the file, which is opened for the first of them.
    fn write(&mut self, limits: &DiskLimits, committer: &Committer) -> Result<(), Failure> {
        if committer.order.is_empty() {
            return Ok(());
        }
        let spill = match &mut self.scene.spill {
            Some(spill) => spill,
            none => none.insert(Spill::new(
                SpillFile::new(limits)?,
                committer.bounds.framing.request.y as usize,
            )),
        };
        let before = spill.memory();
        spill.add(&self.scene.shapes, &committer.order, committer.budget)?;
        committer.shared.memory.add(spill.memory() - before);
        Ok(())
    }

    /// Gives the scene. The shapes that are not painted yet are either all in memory or all on disk.
    pub fn finish(
        mut self,
        mut committer: Committer,
        workers: Vec<Worker>,
        usage: &mut Usage,
    ) -> Result<Scene, Failure> {
        workers.into_iter().for_each(|mut worker| worker.machine.hand_over(&mut self.scene.shapes));
        if self.scene.spilled().is_some() {
            self.needed = NeededChunks::default();
            self.spill(&mut committer).inspect_err(|_| usage.is_disk_full = true)?;
        }
        // Only its length counts from here on.
        committer.order.shrink_to_fit();
        let finished = committer.stopped_after().unwrap_or(committer.finished);
        Ok(Scene { order: committer.order, finished, bounds: committer.bounds, ..self.scene })
    }
}
