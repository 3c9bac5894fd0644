//! Commits shapes in heap order, while other threads expand the ones that come next.
//!
//! Work goes in rounds. In each, the workers expand the waiting blocks with the largest areas, and this
//! thread plays back what earlier rounds recorded until it comes to a block that is still away; then it
//! helps. A shape that no worker has seen is simply expanded in place, which is all that happens on one
//! thread or with a narrow queue. Scheduling decides only who runs a rule, never what is committed.

mod block;
mod worker;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use self::block::{AreaBucket, Block, BlockBuilder, Event, Expanded};
use super::committer::{Committer, SLAB};
use super::heap::RecordId;
use crate::base::error::Failure;
use crate::base::prefetch::prefetch;
use crate::scene::{Ration, ShapeIndex};
use crate::vm::machine::Machine;
use crate::vm::sink::Sink;
use worker::Round;
pub use worker::Worker;

/// Instructions a round should hold for each thread: about a millisecond, against some 50 µs to wake one.
const ROUND_WORK: u64 = 300_000;
/// Instructions run in place before any thread is woken, so that small designs never wake one.
const WARM_UP: u64 = 200_000;
/// The least work that the queue's next step must hold for sharing it to pay.
const WIDE_ENOUGH: u64 = 2000;
/// Shapes that each thread may expand for nothing before that counts against sharing.
const SLACK: u64 = 100_000;
/// Shapes expanded in place between two looks at whether to share.
const STRIDE: usize = 1024;

#[derive(Debug, Default)]
enum BlockState {
    Waiting(Block),
    Expanded(Expanded),
    /// With a worker, not made yet, or used up.
    #[default]
    Away,
}

/// Why committing stopped.
#[derive(PartialEq, Eq)]
enum Pause {
    Done,
    Rethink,
}

/// All blocks by their number, and what has become of their records.
#[derive(Default)]
struct Blocks {
    slots: Vec<BlockState>,
    /// Records that the committer turned down. They and their descendants are struck out between rounds.
    dead: Vec<RecordId>,
    /// Records that were expanded ahead, and of those the ones committed and the ones struck out.
    ahead: u64,
    played: u64,
    wasted: u64,
    committed: u64,
}

pub struct Scheduler {
    threads: usize,
    blocks: Blocks,
    numbers: AtomicU32,
    /// The numbers of the waiting blocks.
    waiting: BTreeMap<AreaBucket, Vec<u32>>,
    /// How many buckets below the largest a round takes. It adapts to fill [`ROUND_WORK`].
    span: u32,
    /// Instructions a shape has taken of late.
    work_each: u64,
}

impl Scheduler {
    pub fn new(threads: usize) -> Self {
        Self {
            threads,
            blocks: Blocks::default(),
            numbers: AtomicU32::new(SLAB + 1),
            waiting: BTreeMap::new(),
            span: 2,
            work_each: 20,
        }
    }

    pub fn run(mut self, committer: &mut Committer, workers: &mut Vec<Worker>) -> Result<(), Failure> {
        loop {
            let before = (committer.work, self.blocks.committed);
            let pause = if self.should_share(committer) {
                self.round(committer, workers)?
            } else {
                self.blocks.commit(committer, &mut workers[0].machine, false)?
            };
            if pause == Pause::Done {
                return Ok(());
            }
            if let Some(each) =
                (committer.work - before.0).checked_div(self.blocks.committed - before.1).filter(|&each| each > 0)
            {
                self.work_each = (3 * self.work_each + each).div_ceil(4);
            }
            self.blocks.strike_out_dead(committer.ration);
            committer.pause(0, 0)?;
        }
    }

    /// Records in a round of the ideal size.
    fn round_length(&self) -> u64 {
        (ROUND_WORK * self.threads as u64 / self.work_each).max(128 * self.threads as u64)
    }

    fn should_share(&self, committer: &Committer) -> bool {
        let queued = committer.heap.len() as u64;
        // Where shapes grow, heap order can run far from the order of areas, and most work ahead be for nothing.
        let unused = self.blocks.ahead - self.blocks.played;
        let is_paying = unused <= SLACK * self.threads as u64 + 8 * queued + self.blocks.committed / 2;
        self.threads > 1
            && committer.work >= WARM_UP
            && queued >= 2
            && queued * self.work_each >= WIDE_ENOUGH
            && is_paying
    }

    fn round(&mut self, committer: &mut Committer, workers: &mut Vec<Worker>) -> Result<Pause, Failure> {
        while workers.len() < self.threads {
            workers.push(Worker::new(workers[0].machine.fork()));
        }
        let block_length =
            ((committer.heap.len() as u64).min(self.round_length()) as usize / (8 * self.threads)).clamp(1, 1024);
        if committer.slab_inserts > committer.heap.len() / 8 {
            self.export(committer, block_length);
        }
        let unplayed = self.blocks.ahead - self.blocks.played - self.blocks.wasted;
        let is_held_back = unplayed >= 4 * self.round_length() + 2 * committer.heap.len() as u64;
        let (blocks, floor, records) = self.choose(committer, if is_held_back { 0 } else { self.round_length() });
        let growth = (2 * self.round_length() / records.max(1)).clamp(24, 4096) as usize;
        let round = Round {
            blocks: Mutex::new(blocks),
            floor,
            growth,
            block_length,
            numbers: &self.numbers,
            bounds: committer.bounds,
            budget: committer.budget,
            other_memory: committer.memory() - committer.ration.bytes(),
            is_abandoned: false.into(),
        };
        let (own, helpers) = workers.split_at_mut(1);
        let outcome = rayon::in_place_scope(|scope| {
            for helper in helpers.iter_mut().take(records as usize) {
                scope.spawn(|_| helper.help(&round));
            }
            let outcome = self.blocks.commit(committer, &mut own[0].machine, true);
            match outcome {
                Ok(Pause::Rethink) => own[0].help(&round),
                _ => round.is_abandoned.store(true, Relaxed),
            }
            outcome
        });
        let (left_over, before) =
            (round.blocks.into_inner().unwrap_or_else(PoisonError::into_inner), self.blocks.ahead);
        left_over.into_iter().for_each(|block| self.file(block, committer.ration));
        for worker in workers {
            worker.block_builder.drain().for_each(|block| self.file(block, committer.ration));
            self.blocks.dead.append(&mut worker.orphans);
            for (number, expanded) in worker.expanded.drain(..) {
                self.blocks.ahead += u64::from(expanded.live);
                *self.blocks.slot(number) = BlockState::Expanded(expanded);
            }
        }
        let made = self.blocks.ahead - before;
        // A round that was held back for the committer to catch up says nothing about the span.
        if made < self.round_length() / 2 && !is_held_back {
            self.span = (self.span + self.span / 2 + 1).min(64);
        } else if made > self.round_length() * 3 / 2 {
            self.span /= 2;
        }
        outcome
    }

    fn file(&mut self, mut block: Block, ration: &Ration) {
        block.settle(ration);
        let number = block.number;
        self.waiting.entry(block.bucket).or_default().push(number);
        *self.blocks.slot(number) = BlockState::Waiting(block);
    }

    /// Moves the records of the committer's slab into blocks, where workers can take them.
    fn export(&mut self, committer: &mut Committer, block_length: usize) {
        let (slab, mut block_builder) = (std::mem::take(&mut committer.slab), BlockBuilder::default());
        for entry in committer.heap.entries_mut().iter_mut().filter(|entry| entry.record_id.block == SLAB) {
            let record = committer.record_layout.first(committer.program, slab.from(entry.record_id.index));
            let (record_id, words) =
                block_builder.add(AreaBucket::of(entry.area()), record.len(), block_length, &self.numbers);
            words.copy_from_slice(record);
            entry.record_id = record_id;
        }
        committer.slab_inserts = 0;
        block_builder.drain().for_each(|block| self.file(block, committer.ration));
    }

    /// The blocks of the next round, the lowest bucket among them, and their records. They always
    /// include the block that the committer needs next.
    fn choose(&mut self, committer: &Committer, wanted: u64) -> (Vec<Block>, AreaBucket, u64) {
        let needed = committer
            .heap
            .peek()
            .filter(|entry| matches!(self.blocks.slot(entry.record_id.block), BlockState::Waiting(_)))
            .map(|entry| AreaBucket::of(entry.area()));
        let mut floor = AreaBucket(self.waiting.last_key_value().map_or(0, |(top, _)| top.0.saturating_sub(self.span)));
        let (mut blocks, mut records) = (Vec::new(), 0);
        while let Some(entry) = self.waiting.last_entry() {
            let bucket = *entry.key();
            if needed.is_none_or(|needed| bucket < needed) && (bucket < floor || records >= wanted) {
                floor = floor.max(AreaBucket(bucket.0 + 1));
                break;
            }
            floor = floor.min(bucket);
            for number in entry.remove() {
                if let BlockState::Waiting(block) = std::mem::take(self.blocks.slot(number)) {
                    records += u64::from(block.live);
                    blocks.push(block);
                }
            }
        }
        // Workers take from the end, and the small blocks should come last to even out their loads.
        blocks.sort_by_key(|block| block.live);
        (blocks, floor, records)
    }
}

impl Blocks {
    fn slot(&mut self, number: u32) -> &mut BlockState {
        if self.slots.len() <= number as usize {
            self.slots.resize_with(number as usize + 1, BlockState::default);
        }
        &mut self.slots[number as usize]
    }

    /// Commits shapes in heap order. `in_round` says that a waiting block is better left to the next round.
    fn commit(&mut self, committer: &mut Committer, machine: &mut Machine, in_round: bool) -> Result<Pause, Failure> {
        let (mut in_place, mut work, started) = (0, 0, committer.work);
        loop {
            let Some(RecordId { block, index }) =
                committer.heap.peek().filter(|_| !committer.is_full()).map(|entry| entry.record_id)
            else {
                return Ok(Pause::Done);
            };
            if in_place >= STRIDE || (in_place > 0 && committer.work - started > ROUND_WORK && !in_round) {
                return committer.pause(work, 0).map(|()| Pause::Rethink);
            }
            self.look_ahead(committer);
            let entry = match self.slots.get_mut(block as usize) {
                _ if block == SLAB => {
                    committer.heap.pop();
                    let (entry, length) = machine.load(committer.slab.from(index));
                    committer.slab.remove(index, length);
                    Some(entry)
                }
                Some(BlockState::Expanded(expanded)) => {
                    expanded.fetch();
                    committer.heap.pop();
                    let redo = play(expanded, index, committer, &mut self.dead).map(|record| machine.load(record).0);
                    *if redo.is_some() { &mut self.wasted } else { &mut self.played } += 1;
                    work += expanded.work_each;
                    expanded.live -= 1;
                    self.free_if_used_up(block, committer.ration);
                    redo
                }
                Some(BlockState::Waiting(waiting)) if !in_round => {
                    committer.heap.pop();
                    let entry = waiting.take(index).map(|record| machine.load(record).0);
                    self.free_if_used_up(block, committer.ration);
                    entry
                }
                _ => return committer.pause(work, 0).map(|()| Pause::Rethink),
            };
            self.committed += 1;
            if let Some(entry) = entry {
                in_place += 1;
                machine.run(entry, committer)?;
            } else if work > ROUND_WORK {
                committer.pause(std::mem::take(&mut work), 0)?;
            }
        }
    }

    /// Asks for the memory of the shapes that are nearly due. Several events take two steps to reach, one at each level.
    #[inline(always)]
    fn look_ahead(&self, committer: &Committer) {
        let Some([near, far]) = committer.heap.upcoming() else { return };
        if far.block == SLAB {
            committer.slab.prefetch(far.index);
        } else if let Some(BlockState::Expanded(expanded)) = self.slots.get(far.block as usize) {
            prefetch(&expanded.heads, far.index as usize);
        }
        if let Some(BlockState::Expanded(expanded)) = self.slots.get(near.block as usize)
            && let Event::Several { first, .. } = expanded.heads[near.index as usize]
        {
            prefetch(&expanded.events, first as usize);
        }
    }

    #[inline(always)]
    fn free_if_used_up(&mut self, number: u32, ration: &Ration) {
        let slot = &mut self.slots[number as usize];
        match slot {
            BlockState::Waiting(block) if block.live == 0 => ration.give_back(block.charged),
            BlockState::Expanded(expanded) if expanded.live == 0 => ration.give_back(expanded.memory()),
            _ => return,
        }
        *slot = BlockState::Away;
    }

    fn strike_out_dead(&mut self, ration: &Ration) {
        while let Some(RecordId { block, index }) = self.dead.pop() {
            match &mut self.slots[block as usize] {
                BlockState::Waiting(waiting) => drop(waiting.take(index)),
                BlockState::Expanded(expanded) => {
                    self.dead.extend(expanded.events(index).iter().filter_map(Event::child));
                    expanded.live -= 1;
                    self.wasted += 1;
                }
                BlockState::Away => {}
            }
            self.free_if_used_up(block, ration);
        }
    }
}

/// Does to the committer what the rule did. Gives the record instead, if the committer must run the rule itself.
#[inline(always)]
fn play<'e>(
    expanded: &'e Expanded,
    index: u32,
    committer: &mut Committer,
    dead: &mut Vec<RecordId>,
) -> Option<&'e [f64]> {
    for event in expanded.events(index) {
        match *event {
            Event::Child { area, block, index } => {
                let record_id = RecordId { block, index: index.into() };
                if committer.bounds.is_too_small(area) {
                    dead.push(record_id)
                } else {
                    committer.heap.push(area, record_id)
                }
            }
            Event::Shapes { first, kept, counted } => {
                committer.finished += u64::from(counted);
                committer.order.extend((first.0..first.0 + kept).map(ShapeIndex));
            }
            Event::Grow(enlarged) => committer.bounds.grow(expanded.boxes[enlarged as usize]),
            Event::Several { .. } => {}
            Event::Redo(start) => return Some(&expanded.records[start as usize..]),
        }
    }
    None
}
