//! Expanding blocks ahead of their turn, and recording what the rules do.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::block::{AreaBucket, Block, BlockBuilder, Event, Expanded};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::base::memory::MemoryCounter;
use crate::base::tuning::{ALLOWANCE_STEP, BLOCK_WORK, RECORD_WORK, RECORDS_AHEAD};
use crate::expand::heap::RecordId;
use crate::model::geometry::Rect;
use crate::program::Program;
use crate::scene::{Bounds, ShapeIndex};
use crate::vm::{Call, Machine, RecordLayout, Sink};

/// One round of work that all threads share.
pub struct Round<'a> {
    /// The blocks that no worker has taken yet.
    pub blocks: Mutex<Vec<Block>>,
    /// Children of this bucket and above are expanded at once, up to `growth` times a block's own
    /// records.
    pub floor: AreaBucket,
    pub growth: usize,
    /// The most records in a new block.
    pub block_length: usize,
    /// The number that the next new block gets.
    pub numbers: &'a AtomicU32,
    pub program: &'a Program,
    /// The bounds as they were when the round began.
    pub bounds: Bounds,
    pub budget: &'a Budget,
    pub shared_memory: &'a MemoryCounter,
    /// Bytes that the committer holds beside the shared ones.
    pub other_memory: usize,
    /// Bytes that the workers may still take for their records, events and machines.
    pub allowance: AtomicUsize,
    /// The limit on work without progress. A rule that may pass it is left to the committer.
    pub max_work: u64,
    /// Set once the committer has ended, and nothing more will be committed.
    pub is_abandoned: AtomicBool,
}

/// One thread's machine, and what it made in this round. Aligned, so that no two share a cache
/// line.
#[repr(align(128))]
pub struct Worker<'a> {
    pub machine: Machine<'a>,
    pub block_builder: BlockBuilder,
    pub expanded: Vec<(u32, Expanded)>,
    /// The children of rules that did not finish, which no event leads to.
    pub orphans: Vec<RecordId>,
    /// Buffers that keep their room from block to block.
    local_queue: Block,
    ends: Vec<u32>,
    events: Vec<Event>,
    /// The most bytes that its machine has held in rounds, since it was last cleared.
    machine_bytes: usize,
    /// What it has added to the memory counter for its buffers and its machine.
    charged: usize,
}

impl<'a> Worker<'a> {
    /// A worker that has made nothing yet.
    pub fn new(machine: Machine<'a>) -> Self {
        Self {
            machine,
            block_builder: BlockBuilder::default(),
            expanded: Vec::new(),
            orphans: Vec::new(),
            local_queue: Block::default(),
            ends: Vec::new(),
            events: Vec::new(),
            machine_bytes: 0,
            charged: 0,
        }
    }

    /// Takes blocks until none is left, or a limit is reached.
    pub fn help(&mut self, round: &Round) {
        let memory = round.shared_memory;
        while round.check().is_ok() && round.allowance.load(Relaxed) > 0 {
            let Some(block) = round.blocks.lock().unwrap_or_else(PoisonError::into_inner).pop()
            else {
                return;
            };
            let expanded = self.expand(&block, round);
            memory.add(expanded.memory());
            memory.release(block.charged);
            self.expanded.push((block.number, expanded));
        }
    }

    /// Brings the memory counter up to date with its buffers, after a round. If `frees` is set, it
    /// gives them up.
    pub fn count_memory(&mut self, counter: &MemoryCounter, frees: bool) {
        if frees {
            (self.local_queue, self.ends, self.events, self.orphans) = Default::default();
        }
        let memory = self.local_queue.memory()
            + self.ends.capacity() * size_of::<u32>()
            + self.events.capacity() * size_of::<Event>()
            + self.orphans.capacity() * size_of::<RecordId>()
            + self.machine_bytes;
        counter.add(memory);
        counter.release(std::mem::replace(&mut self.charged, memory));
    }

    /// Runs the rule of each record in a block, and of the descendants that are due in this round.
    fn expand(&mut self, block: &Block, round: &Round) -> Expanded {
        let program = round.program;
        let record_layout = RecordLayout::new(program.features);
        let own = block.starts.len();
        self.events.clear();
        self.local_queue.words.clear();
        self.local_queue.starts.clear();
        self.local_queue.live = 0;
        let mut recorder = Recorder {
            round,
            record_layout,
            number: block.number,
            own,
            room: (own * round.growth).min(Block::MAX_RECORDS - own),
            local_queue: &mut self.local_queue,
            block_builder: &mut self.block_builder,
            events: &mut self.events,
            boxes: Vec::new(),
            shapes: Vec::new(),
            first_event: 0,
            run: Run::default(),
            work: 0,
            max_work: (BLOCK_WORK + RECORD_WORK * (own * round.growth) as u64).min(round.max_work),
            credit: 0,
            machine_bytes: &mut self.machine_bytes,
            has_given_up: false,
        };
        let mut done = Expanded::default();
        self.ends.clear();
        let mut index = 0;
        while index < own + recorder.local_queue.starts.len() {
            recorder.first_event = recorder.events.len();
            block.prefetch(index + RECORDS_AHEAD);
            if let Some(record) = recorder.record(block, index) {
                let rule = self.machine.load(record);
                if !recorder.has_given_up && self.machine.run(rule, &mut recorder).is_ok() {
                    recorder.end_run();
                } else {
                    // An error counts only if the committer comes to it, so it is raised again
                    // there.
                    self.machine.recover();
                    recorder.redo(block, index, &mut self.orphans, &mut done.records);
                }
                done.live += 1;
            }
            self.ends.push(recorder.events.len() as u32);
            index += 1;
        }
        round.allowance.fetch_add(recorder.unused_credit(), Relaxed);
        done.set_events(recorder.events, &self.ends);
        Expanded {
            boxes: recorder.boxes,
            shapes: recorder.shapes,
            work_each: recorder.work.div_ceil(index.max(1) as u64),
            ..done
        }
    }
}

impl Round<'_> {
    /// Fails if working ahead should stop. Only the committer's own failures reach the user.
    fn check(&self) -> Result<(), Failure> {
        self.budget.check()?;
        self.budget.check_memory(self.other_memory + self.shared_memory.bytes())?;
        if self.budget.should_finish_early() || self.is_abandoned.load(Relaxed) {
            Err(Failure::cancelled())
        } else {
            Ok(())
        }
    }
}

/// Finished shapes that will make one event.
#[derive(Default)]
struct Run {
    first: u32,
    kept: u32,
    counted: u32,
}

/// The sink of a worker, which writes down what a rule does instead of committing it.
struct Recorder<'a> {
    round: &'a Round<'a>,
    record_layout: RecordLayout,
    /// The block's number, and how many records it came with. Those of the local queue are numbered
    /// on from there.
    number: u32,
    own: usize,
    /// How long the local queue may grow.
    room: usize,
    local_queue: &'a mut Block,
    block_builder: &'a mut BlockBuilder,
    events: &'a mut Vec<Event>,
    boxes: Vec<Rect>,
    shapes: Vec<Range<u32>>,
    /// Where the events of the running rule start.
    first_event: usize,
    run: Run,
    work: u64,
    max_work: u64,
    /// Bytes that it has taken from the round's allowance, and not used.
    credit: usize,
    machine_bytes: &'a mut usize,
    /// Whether it has met a limit, so that the rest of the block is left to the committer.
    has_given_up: bool,
}

/// What a child takes beside its record: its start, its end, its event and that of the shapes before
/// it.
const CHILD_BYTES: usize = 2 * size_of::<u32>() + 2 * size_of::<Event>();

impl Recorder<'_> {
    /// Charges bytes to the round's allowance, before they are taken.
    #[inline]
    fn charge(&mut self, bytes: usize) -> Result<(), Failure> {
        if self.credit < bytes {
            self.take_credit(bytes.max(ALLOWANCE_STEP))?;
        }
        self.credit -= bytes;
        Ok(())
    }

    /// Takes bytes from the round's allowance. If that has fewer, it is used up for all workers.
    #[cold]
    fn take_credit(&mut self, bytes: usize) -> Result<(), Failure> {
        let take = |left: usize| Some(left.saturating_sub(bytes));
        let (Ok(before) | Err(before)) = self.round.allowance.fetch_update(Relaxed, Relaxed, take);
        if before < bytes {
            self.has_given_up = true;
            return Err(self.round.budget.out_of_memory());
        }
        self.credit += bytes;
        Ok(())
    }

    /// The credit that goes back to the round at the end of the block.
    fn unused_credit(&self) -> usize {
        if self.has_given_up { 0 } else { self.credit }
    }

    /// Takes back what the running rule did, and leaves its record for the committer to run.
    #[cold]
    fn redo(
        &mut self,
        block: &Block,
        index: usize,
        orphans: &mut Vec<RecordId>,
        records: &mut Vec<f64>,
    ) {
        orphans.extend(self.events.drain(self.first_event..).filter_map(|event| event.child()));
        self.run = Run::default();
        self.room = 0;
        // The machine has given up its stacks.
        *self.machine_bytes = 0;
        self.events.push(Event::Redo(records.len() as u32));
        let words = self.record(block, index);
        invariant!(words.is_some(), "a record that was run is gone");
        records.extend_from_slice(
            self.record_layout.first(self.round.program, words.unwrap_or_default()),
        );
    }

    /// The words from a record of the block or of the local queue on, unless it was taken before.
    #[inline(always)]
    fn record<'r>(&'r self, block: &'r Block, index: usize) -> Option<&'r [f64]> {
        let (holder, index) =
            index.checked_sub(self.own).map_or((block, index), |index| (&*self.local_queue, index));
        holder.words.get(holder.starts[index] as usize..)
    }

    /// Makes one event of the shapes that were finished since the last such event.
    #[inline(always)]
    fn end_run(&mut self) {
        let Run { first, kept, counted } = std::mem::take(&mut self.run);
        if kept > 0 || counted > 0 {
            self.events.push(Event::Shapes { first: ShapeIndex(first), kept, counted });
            match self.shapes.last_mut() {
                Some(last) if last.end == first || kept == 0 => last.end += kept,
                _ => self.shapes.push(first..first + kept),
            }
        }
    }
}

impl Sink for Recorder<'_> {
    #[inline(always)]
    fn bounds(&self) -> &Bounds {
        &self.round.bounds
    }

    fn grow(&mut self, enlarged: Rect) {
        // Only a child's size test looks at the bounds, so boxes with no child between them are
        // one.
        match (self.events[self.first_event..].last(), self.boxes.last_mut()) {
            (Some(Event::Grow(_)), Some(last)) => *last = last.union(enlarged),
            _ => {
                self.events.push(Event::Grow(self.boxes.len() as u32));
                self.boxes.push(enlarged);
            }
        }
    }

    #[inline(always)]
    fn queue(&mut self, area: f64, call: &Call) -> Result<(), Failure> {
        let bucket = AreaBucket::of(area);
        let length = self.record_layout.words(call);
        // The lists that take these bytes may double.
        self.charge(2 * (length * size_of::<f64>() + CHILD_BYTES))?;
        let has_room = self.local_queue.starts.len() < self.room
            && self.local_queue.words.len() < Block::MAX_WORDS;
        let (record_id, record) = if bucket >= self.round.floor && has_room {
            let (record_id, record) = self.local_queue.add();
            (RecordId { block: self.number, index: record_id.index + self.own as u32 }, record)
        } else {
            self.block_builder.add(bucket, length, self.round.block_length, self.round.numbers)
        };
        self.record_layout.append(call, record);
        self.events.push(Event::Child {
            area,
            block: record_id.block,
            index: record_id.index as u16,
        });
        Ok(())
    }

    #[inline(always)]
    fn count(&mut self) {
        self.run.counted += 1;
    }

    #[inline(always)]
    fn keep(&mut self, ShapeIndex(index): ShapeIndex) {
        if self.run.kept > 0 && self.run.first + self.run.kept != index {
            self.end_run();
        }
        self.run.first = index - self.run.kept;
        self.run.kept += 1;
    }

    fn checkpoint(&mut self, work: u64, memory: usize) -> Result<(), Failure> {
        self.work += work;
        if memory > *self.machine_bytes {
            self.charge(memory - *self.machine_bytes)?;
            *self.machine_bytes = memory;
        }
        let outcome = match self.work > self.max_work {
            true => Err(Failure::render("too long to run ahead")),
            false => self.round.check(),
        };
        outcome.inspect_err(|_| self.has_given_up = true)
    }
}
