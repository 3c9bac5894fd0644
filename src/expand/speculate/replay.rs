//! Committing shapes in heap order, each from its recording or by running its rule in place.

use std::ops::Range;

use super::block::{Block, Event, Expanded};
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::base::memory::MemoryCounter;
use crate::base::prefetch::prefetch;
use crate::base::tuning::{IN_PLACE_STRIDE, ROUND_WORK};
use crate::expand::committer::{Committer, SLAB};
use crate::expand::heap::RecordId;
use crate::scene::ShapeIndex;
use crate::vm::{Machine, Sink};

/// Where a block is in its life.
#[derive(Debug, Default)]
pub enum BlockState {
    /// Its records have not been run.
    Waiting(Block),
    /// A worker has run its records, and these are their events.
    Expanded(Expanded),
    /// It is with a worker, not made yet, or used up.
    #[default]
    Absent,
}

/// Why committing stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    /// The queue is empty, or the maximum of shapes is reached.
    Done,
    /// The scheduler should decide again how to go on.
    Reschedule,
}

/// All blocks by their number, and what has become of their records.
#[derive(Default)]
pub struct BlockTable {
    states: Vec<BlockState>,
    /// Records that failed the size test. They and their descendants are discarded between rounds.
    pub rejected: Vec<RecordId>,
    /// Records that workers have expanded.
    pub speculated: u64,
    /// Of those, the ones that were committed.
    pub replayed: u64,
    /// Of the expanded records, the ones that were discarded or had to be run again.
    wasted: u64,
}

impl BlockTable {
    /// The state of the block with this number.
    pub fn state(&mut self, number: u32) -> &mut BlockState {
        if self.states.len() <= number as usize {
            self.states.resize_with(number as usize + 1, BlockState::default);
        }
        &mut self.states[number as usize]
    }

    /// Bytes held, without those of the blocks' own lists.
    pub fn memory(&self) -> usize {
        self.states.capacity() * size_of::<BlockState>()
            + self.rejected.capacity() * size_of::<RecordId>()
    }

    /// Records that workers have expanded, and whose turn has not come.
    pub fn pending(&self) -> u64 {
        self.speculated - self.replayed - self.wasted
    }

    /// The indexes of the shapes of all recordings that are not used up.
    pub fn recorded_shapes(&self) -> impl Iterator<Item = Range<u32>> {
        let recordings = self.states.iter().filter_map(|state| match state {
            BlockState::Expanded(expanded) => Some(expanded),
            _ => None,
        });
        recordings.flat_map(|expanded| expanded.shapes.iter().cloned())
    }

    /// Commits shapes in heap order. `in_round` says that a waiting block is better left to the
    /// next round.
    pub fn commit(
        &mut self,
        committer: &mut Committer,
        machine: &mut Machine,
        in_round: bool,
    ) -> Result<Pause, Failure> {
        let work_before = committer.work;
        let mut run_in_place = 0;
        // The machine reports its own work, but that of replayed records is reported from here.
        let mut replayed_work = 0;
        loop {
            let Some(next) = committer.heap.peek().filter(|_| !committer.is_full()) else {
                return Ok(Pause::Done);
            };
            let RecordId { block, index } = next.record_id;
            let is_heavy = run_in_place > 0 && committer.work - work_before > ROUND_WORK;
            if run_in_place >= IN_PLACE_STRIDE || (is_heavy && !in_round) || committer.needs_pause()
            {
                break;
            }
            self.prefetch_upcoming(committer);
            let rule = match self.states.get_mut(block as usize) {
                _ if block == SLAB => {
                    committer.heap.pop();
                    let rule = machine.load(committer.slab.from(index));
                    committer.slab.remove(index, rule.record_length);
                    Some(rule)
                }
                Some(BlockState::Expanded(expanded)) => {
                    expanded.fetch();
                    committer.heap.pop();
                    let redo = replay(expanded, index, committer, &mut self.rejected)
                        .map(|record| machine.load(record));
                    match redo {
                        Some(_) => self.wasted += 1,
                        None => self.replayed += 1,
                    }
                    replayed_work += expanded.work_each;
                    expanded.live -= 1;
                    self.free_if_used_up(block, &committer.shared.memory);
                    redo
                }
                Some(BlockState::Waiting(waiting)) if !in_round => {
                    committer.heap.pop();
                    let rule = waiting.take(index).map(|record| machine.load(record));
                    invariant!(rule.is_some(), "a queued record was taken before its turn");
                    self.free_if_used_up(block, &committer.shared.memory);
                    rule
                }
                _ => {
                    invariant!(in_round, "the block of a queued record is missing");
                    break;
                }
            };
            committer.committed += 1;
            if let Some(rule) = rule {
                run_in_place += 1;
                machine.run(rule, committer)?;
            } else if replayed_work > ROUND_WORK {
                committer.checkpoint(std::mem::take(&mut replayed_work), 0)?;
            }
        }
        committer.checkpoint(replayed_work, 0).map(|()| Pause::Reschedule)
    }

    /// Asks for the memory of the shapes that are nearly due. A record with several events takes
    /// two loads, its head and then its events, so the head is asked for further ahead.
    #[inline(always)]
    fn prefetch_upcoming(&self, committer: &Committer) {
        let [near, far] = [2, 4].map(|depth| committer.heap.upcoming(depth));
        if far.block == SLAB {
            committer.slab.prefetch(far.index);
        } else if let Some(BlockState::Expanded(expanded)) = self.states.get(far.block as usize) {
            prefetch(&expanded.heads, far.index as usize);
        }
        if let Some(BlockState::Expanded(expanded)) = self.states.get(near.block as usize)
            && let Some(&Event::Several { first, .. }) = expanded.heads.get(near.index as usize)
        {
            prefetch(&expanded.events, first as usize);
        }
    }

    /// Frees a block that has no record left.
    #[inline(always)]
    fn free_if_used_up(&mut self, number: u32, memory: &MemoryCounter) {
        let state = &mut self.states[number as usize];
        match state {
            BlockState::Waiting(block) if block.live == 0 => memory.release(block.charged),
            BlockState::Expanded(expanded) if expanded.live == 0 => {
                memory.release(expanded.memory())
            }
            _ => return,
        }
        *state = BlockState::Absent;
    }

    /// Frees the rejected records, and all that was recorded under them.
    pub fn discard_rejected(&mut self, memory: &MemoryCounter) {
        while let Some(RecordId { block, index }) = self.rejected.pop() {
            match &mut self.states[block as usize] {
                BlockState::Waiting(waiting) => drop(waiting.take(index)),
                BlockState::Expanded(expanded) => {
                    self.rejected.extend(expanded.events(index).iter().filter_map(Event::child));
                    expanded.live -= 1;
                    self.wasted += 1;
                }
                BlockState::Absent => {
                    invariant!(false, "the block of a rejected record is missing")
                }
            }
            self.free_if_used_up(block, memory);
        }
    }
}

/// Does to the committer what a record's rule did. Gives the record instead, if the rule must be
/// run again.
#[inline(always)]
fn replay<'e>(
    expanded: &'e Expanded,
    index: u32,
    committer: &mut Committer,
    rejected: &mut Vec<RecordId>,
) -> Option<&'e [f64]> {
    for event in expanded.events(index) {
        match *event {
            Event::Child { area, block, index } => {
                let child = RecordId { block, index: index.into() };
                if committer.bounds.is_too_small(area) {
                    rejected.push(child)
                } else {
                    committer.heap.push(area, child)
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
