//! The sink that keeps a ledger, and the loop that runs rules into it.

use super::ledger::Ledger;
use crate::base::error::Failure;
use crate::base::tuning::IN_PLACE_STRIDE;
use crate::expand::committer::Committer;
use crate::expand::speculate::Pause;
use crate::model::geometry::Rect;
use crate::scene::{Bounds, ShapeIndex};
use crate::vm::{Call, Candidate, Machine, Note, Sink};

/// What looks at each shape that a render would store.
pub trait Observer {
    /// Looks at a shape, may change its colour, and says whether to store it. `bounds` are those of
    /// the shapes so far.
    fn review(
        &mut self,
        candidate: Candidate,
        bounds: &Bounds,
        ledger: &mut Ledger,
    ) -> Result<bool, Failure>;
}

/// Commits what the rules do, as a plain render does, and tells the ledger and the observer.
pub struct Tracer<'t, 'c> {
    pub committer: &'t mut Committer<'c>,
    pub ledger: &'t mut Ledger,
    pub observer: &'t mut dyn Observer,
}

impl Tracer<'_, '_> {
    /// Commits shapes until the queue is empty or full, or the committer needs a pause.
    pub fn run(&mut self, machine: &mut Machine) -> Result<Pause, Failure> {
        machine.resume(self)?;
        loop {
            let (finished, queued) = (self.committer.finished, self.committer.heap.len());
            for _ in 0..IN_PLACE_STRIDE {
                if self.committer.needs_pause() {
                    return Ok(Pause::Reschedule);
                }
                if !self.run_next(machine)? {
                    return Ok(Pause::Done);
                }
            }
            if let Some((shape, area)) = machine.last_shape()
                && self.committer.finished == finished
            {
                let queue_grew = self.committer.heap.len() > queued;
                self.committer.refuse_silent_recursion(shape, area, queue_grew)?;
            }
            self.committer.heap.trim();
            self.checkpoint(0, 0)?;
        }
    }

    /// Runs the rule of the largest queued shape, and says whether there was one to run.
    #[inline]
    fn run_next(&mut self, machine: &mut Machine) -> Result<bool, Failure> {
        let committer = &mut *self.committer;
        let has_ended = committer.is_full() || committer.stopped_after().is_some();
        let Some(next) = committer.heap.peek().filter(|_| !has_ended) else { return Ok(false) };
        let record = next.record_id.index;
        committer.slab.prefetch(committer.heap.upcoming(4).index);
        committer.heap.pop();
        let rule = machine.load(committer.slab.from(record));
        committer.slab.remove(record, rule.record_length);
        committer.committed += 1;
        self.ledger.begin_rule(record, rule.entry);
        machine.run(rule, self).map(|()| true)
    }
}

impl Sink for Tracer<'_, '_> {
    #[inline]
    fn bounds(&self) -> &Bounds {
        &self.committer.bounds
    }

    fn grow(&mut self, enlarged: Rect) {
        self.committer.grow(enlarged);
    }

    #[inline]
    fn queue(&mut self, area: f64, call: &Call) -> Result<(), Failure> {
        self.committer.enqueue(area, call).map(|record| self.ledger.queue(record))
    }

    #[inline]
    fn count(&mut self) {
        self.committer.count();
    }

    #[inline]
    fn keep(&mut self, shape: ShapeIndex) {
        self.committer.keep(shape);
    }

    #[inline]
    fn needs_pause(&self) -> bool {
        self.committer.needs_pause()
    }

    #[inline(always)]
    fn traces(&self) -> bool {
        true
    }

    #[inline(always)]
    fn note(&mut self, note: Note) {
        // A rule may run on past the stop, but what it then drops is no part of the picture.
        if !(matches!(note, Note::Dropped(_)) && self.committer.is_past_stop()) {
            self.ledger.note(note, self.committer.program);
        }
    }

    fn review(&mut self, candidate: Candidate) -> Result<bool, Failure> {
        if self.committer.is_past_stop() {
            return Ok(false);
        }
        let is_stored = self.observer.review(candidate, &self.committer.bounds, self.ledger)?;
        // The limit on work must see that the design gets on.
        self.committer.offloaded += u64::from(!is_stored);
        Ok(is_stored)
    }

    fn checkpoint(&mut self, work: u64, memory: usize) -> Result<(), Failure> {
        self.committer.scheduler_bytes = self.ledger.memory();
        self.committer.checkpoint(work, memory)
    }
}
