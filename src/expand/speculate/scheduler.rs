//! Deciding when to share work between threads, and which blocks each round takes.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::block::{AreaBucket, Block, BlockBuilder};
use super::replay::{BlockState, BlockTable, Pause};
use super::worker::{Round, Worker};
use crate::base::error::Failure;
use crate::base::memory::MemoryCounter;
use crate::base::{threads, tuning};
use crate::expand::committer::{Committer, SLAB};
use crate::expand::memory_gauge::MemoryGauge;
use crate::expand::setup::ResolvedSettings;
use crate::vm::{Machine, Sink};

/// Drives an expansion to its end, in rounds or in place.
pub struct Scheduler {
    threads: usize,
    /// The limit on work without progress.
    max_work: u64,
    blocks: BlockTable,
    /// The number that the next new block gets.
    next_number: AtomicU32,
    /// The numbers of the waiting blocks, by their area.
    waiting: BTreeMap<AreaBucket, Vec<u32>>,
    /// How many buckets below the largest a round takes. It adapts, so that rounds keep their ideal
    /// length.
    bucket_span: u32,
    /// The instructions that a shape has taken of late, or 1 until that is known.
    work_each: u64,
    /// The committer's work and shapes when that was last measured.
    measured_at: (u64, u64),
    /// What runs all the rules in its place, if anything does.
    pub stand_in: Option<Box<dyn Driver>>,
}

/// What runs an expansion's rules on one thread, with a sink of its own around the committer.
pub trait Driver: Send {
    /// Calls the start shape.
    fn start(
        &mut self,
        settings: &ResolvedSettings,
        machine: &mut Machine,
        committer: &mut Committer,
    ) -> Result<(), Failure>;

    /// As [`Scheduler::run`].
    fn run(&mut self, machine: &mut Machine, committer: &mut Committer) -> Result<Pause, Failure>;
}

/// The blocks that one round expands.
struct Selection {
    blocks: Vec<Block>,
    /// The lowest bucket among them.
    floor: AreaBucket,
    records: u64,
}

impl Scheduler {
    /// For up to so many threads.
    pub fn new(threads: usize, gauge: &MemoryGauge, max_work: u64) -> Self {
        Self {
            threads: gauge.threads_that_fit(threads),
            max_work,
            blocks: BlockTable::default(),
            next_number: AtomicU32::new(SLAB + 1),
            waiting: BTreeMap::new(),
            bucket_span: tuning::FIRST_BUCKET_SPAN,
            work_each: 1,
            measured_at: (0, 0),
            stand_in: None,
        }
    }

    /// Commits shapes until the queue is empty or full, or the committer needs a pause. The first
    /// worker is this thread's own.
    pub fn run(
        &mut self,
        committer: &mut Committer,
        workers: &mut Vec<Worker>,
    ) -> Result<Pause, Failure> {
        if let Some(driver) = &mut self.stand_in {
            return driver.run(&mut workers[0].machine, committer);
        }
        workers[0].machine.resume(committer)?;
        while !committer.needs_pause() {
            let pause = if threads::HAS_THREADS && self.should_share(committer) {
                self.run_round(committer, workers)?
            } else {
                self.run_in_place(committer, &mut workers[0].machine)?
            };
            // A rule that has paused may leave the queue empty, and yet have more to do.
            if pause == Pause::Done && !committer.needs_pause() {
                return Ok(Pause::Done);
            }
            self.measure(committer);
            self.blocks.discard_rejected(&committer.shared.memory);
            committer.scheduler_bytes = self.blocks.memory();
            committer.heap.trim();
            committer.checkpoint(0, 0)?;
        }
        Ok(Pause::Reschedule)
    }

    /// How many records that workers expanded have been committed.
    pub fn replayed(&self) -> u64 {
        self.blocks.replayed
    }

    /// Brings the instructions for each shape up to date. Machines report their work in large
    /// steps, so a short stretch says nothing.
    fn measure(&mut self, committer: &Committer) {
        let (work_before, committed_before) = self.measured_at;
        let work = committer.work - work_before;
        let Some(each) = work.checked_div(committer.committed - committed_before) else { return };
        if work >= tuning::WARM_UP_WORK {
            self.work_each = match self.work_each {
                // The first stretch often holds a loop that fills the queue, and is unlike the rest.
                1 if work_before == 0 && each < tuning::HEAVY_SHAPE_WORK => 1,
                1 => each.max(1),
                // A running mean, so that one odd round does not upset the next.
                before => before.midpoint(each),
            };
            self.measured_at = (committer.work, committer.committed);
        }
    }

    /// The indexes of the shapes that workers have finished, and that may yet be committed.
    pub fn pending_shapes(&mut self, committer: &Committer) -> impl Iterator<Item = Range<u32>> {
        self.blocks.discard_rejected(&committer.shared.memory);
        self.blocks.recorded_shapes()
    }

    /// Commits a stretch of shapes on this thread alone.
    fn run_in_place(
        &mut self,
        committer: &mut Committer,
        machine: &mut Machine,
    ) -> Result<Pause, Failure> {
        let finished_before = committer.finished;
        let queued_before = committer.heap.len();
        let pause = self.blocks.commit(committer, machine, false)?;
        if let (Pause::Reschedule, Some((shape, area))) = (pause, machine.last_shape())
            && committer.finished == finished_before
        {
            committer.refuse_silent_recursion(shape, area, committer.heap.len() > queued_before)?;
        }
        Ok(pause)
    }

    /// Records in a round of the ideal length, whose workers may take so many bytes.
    fn round_length(&self, allowance: usize) -> u64 {
        let threads = self.threads as u64;
        let fitting = (allowance / tuning::ALLOWANCE_PER_RECORD) as u64;
        (tuning::ROUND_WORK * threads / self.work_each)
            .min(fitting)
            .max(tuning::LEAST_ROUND_RECORDS * threads)
    }

    /// Whether the next round begins by moving the slab's records into blocks.
    fn is_export_due(committer: &Committer) -> bool {
        committer.slab_inserts > committer.heap.len() / tuning::EXPORT_SHARE
    }

    /// The bytes that workers may take in the next round.
    fn allowance(&self, committer: &Committer) -> usize {
        // The slab is freed only once its records are copied.
        let copies = if Self::is_export_due(committer) { committer.slab.memory() } else { 0 };
        committer.gauge.allowance(self.threads, copies)
    }

    /// Whether the queue holds enough work for other threads, and their work has mostly been of
    /// use.
    fn should_share(&self, committer: &Committer) -> bool {
        let queued = committer.heap.len() as u64;
        let is_wide = queued >= 2 && queued * self.work_each >= tuning::LEAST_SHARED_WORK;
        // Where shapes grow, heap order can run far from the order of areas, and most work ahead be
        // for nothing.
        let unused = self.blocks.speculated - self.blocks.replayed;
        let allowed = tuning::FREE_WASTE * self.threads as u64
            + tuning::WASTE_PER_QUEUED_SHAPE * queued
            + committer.committed / 2;
        let pays = is_wide && self.work_each >= tuning::LEAST_WORK_EACH;
        self.threads > 1 && pays && self.allowance(committer) > 0 && unused <= allowed
    }

    /// Lets the workers expand the largest waiting blocks, while this thread commits what it can.
    fn run_round(
        &mut self,
        committer: &mut Committer,
        workers: &mut Vec<Worker>,
    ) -> Result<Pause, Failure> {
        while workers.len() < self.threads {
            workers.push(Worker::new(workers[0].machine.fork()));
        }
        let queued = committer.heap.len();
        let allowance = self.allowance(committer);
        let ideal = self.round_length(allowance);
        let blocks_wanted = tuning::BLOCKS_PER_THREAD * self.threads;
        let block_length =
            (queued.min(ideal as usize) / blocks_wanted).clamp(1, tuning::LONGEST_BLOCK);
        if Self::is_export_due(committer) {
            self.export_slab(committer, block_length);
        }
        let is_held_back =
            self.blocks.pending() >= tuning::MOST_ROUNDS_AHEAD * ideal + 2 * queued as u64;
        let Selection { blocks, floor, records } =
            self.select(committer, if is_held_back { 0 } else { ideal });
        let round = Round {
            blocks: Mutex::new(blocks),
            floor,
            growth: (2 * ideal / records.max(1))
                .clamp(tuning::LEAST_DESCENDANTS, tuning::MOST_DESCENDANTS)
                as usize,
            block_length,
            numbers: &self.next_number,
            program: committer.program,
            bounds: committer.bounds,
            budget: committer.budget,
            shared_memory: &committer.shared.memory,
            other_memory: committer.own_memory() + committer.gauge.workers_margin(self.threads),
            allowance: allowance.into(),
            max_work: self.max_work,
            is_abandoned: false.into(),
        };
        let (own, helpers) = workers.split_at_mut(1);
        let wanted = helpers.len().min(records as usize);
        let help = |helper: &mut Worker| helper.help(&round);
        let outcome = threads::with_help(&mut helpers[..wanted], help, || {
            let outcome = self.blocks.commit(committer, &mut own[0].machine, true);
            match outcome {
                // A machine that has paused inside a rule can run no other.
                Ok(Pause::Reschedule) if !committer.needs_pause() => own[0].help(&round),
                _ => round.is_abandoned.store(true, Relaxed),
            }
            outcome
        });
        let was_short = round.allowance.into_inner() < self.threads * tuning::ALLOWANCE_STEP;
        for untouched in round.blocks.into_inner().unwrap_or_else(PoisonError::into_inner) {
            self.add_waiting(untouched, &committer.shared.memory);
        }
        let speculated = self.collect(workers, &committer.shared.memory, was_short);
        // A round that was held back for the committer to catch up says nothing about the span.
        if speculated < ideal / 2 && !is_held_back && !was_short {
            self.bucket_span =
                (self.bucket_span + self.bucket_span / 2 + 1).min(tuning::MOST_BUCKET_SPAN);
        } else if speculated > ideal * 3 / 2 || was_short {
            self.bucket_span /= 2;
        }
        outcome
    }

    /// Takes in what the workers made in a round, and gives the number of records that they
    /// expanded. After a round that was short of memory, they give up their buffers.
    fn collect(&mut self, workers: &mut [Worker], memory: &MemoryCounter, was_short: bool) -> u64 {
        let before = self.blocks.speculated;
        for worker in workers {
            worker.block_builder.drain().for_each(|block| self.add_waiting(block, memory));
            self.blocks.rejected.append(&mut worker.orphans);
            worker.count_memory(memory, was_short);
            for (number, expanded) in worker.expanded.drain(..) {
                self.blocks.speculated += u64::from(expanded.live);
                *self.blocks.state(number) = BlockState::Expanded(expanded);
            }
        }
        self.blocks.speculated - before
    }

    /// Files a block whose records have not been run.
    fn add_waiting(&mut self, mut block: Block, memory: &MemoryCounter) {
        block.count_memory(memory);
        let number = block.number;
        self.waiting.entry(block.bucket).or_default().push(number);
        *self.blocks.state(number) = BlockState::Waiting(block);
    }

    /// Moves the records of the committer's slab into blocks, where workers can take them.
    fn export_slab(&mut self, committer: &mut Committer, block_length: usize) {
        let slab = std::mem::take(&mut committer.slab);
        let mut builder = BlockBuilder::default();
        for (area, id) in committer.heap.entries_mut().filter(|(_, id)| id.block == SLAB) {
            let record = committer.record_layout.first(committer.program, slab.from(id.index));
            let bucket = AreaBucket::of(area);
            let (record_id, words) =
                builder.add(bucket, record.len(), block_length, &self.next_number);
            words.extend_from_slice(record);
            *id = record_id;
        }
        committer.slab_inserts = 0;
        builder.drain().for_each(|block| self.add_waiting(block, &committer.shared.memory));
    }

    /// Takes whole buckets, largest first, until they hold `wanted` records or the span is used up.
    /// They always include the block that the committer needs next.
    fn select(&mut self, committer: &mut Committer, wanted: u64) -> Selection {
        let needed = committer
            .heap
            .peek()
            .filter(|entry| {
                matches!(self.blocks.state(entry.record_id.block), BlockState::Waiting(_))
            })
            .map(|entry| AreaBucket::of(entry.area()));
        let largest = self.waiting.last_key_value().map_or(0, |(bucket, _)| bucket.0);
        let mut floor = AreaBucket(largest.saturating_sub(self.bucket_span));
        let mut blocks = Vec::new();
        let mut records = 0;
        while let Some(entry) = self.waiting.last_entry() {
            let bucket = *entry.key();
            if needed.is_none_or(|needed| bucket < needed) && (bucket < floor || records >= wanted)
            {
                floor = floor.max(AreaBucket(bucket.0 + 1));
                break;
            }
            floor = floor.min(bucket);
            for number in entry.remove() {
                if let BlockState::Waiting(block) = std::mem::take(self.blocks.state(number)) {
                    records += u64::from(block.live);
                    blocks.push(block);
                }
            }
        }
        // Workers take from the end, and the small blocks should come last to even out their loads.
        blocks.sort_by_key(|block| block.live);
        Selection { blocks, floor, records }
    }
}
