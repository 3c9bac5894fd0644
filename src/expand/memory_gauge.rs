//! How near an expansion is to its memory limit, and when its shapes must leave memory.

use crate::base::tuning::{MOST_ALLOWANCE_PER_THREAD, THREAD_BYTES};
use crate::scene::LEAST_SHAPE_BYTES;

/// What the limit leaves for the shapes, the queue and the work ahead.
///
/// Past half of the limit, the committed shapes go to disk. The other half is for lists that double,
/// for gaps between what is freed, and for painting. Past three quarters, no thread works ahead.
#[derive(Debug)]
pub struct MemoryGauge {
    limit: usize,
    /// What painting will take for each shape, beside the shape itself.
    painting_bytes: usize,
    pub can_spill: bool,
    /// So many bytes of shapes are handed over at a time, if they are painted as they come.
    pub batch_bytes: Option<usize>,
    /// The bytes that had ever been stored when shapes were last handed over.
    stored_before: usize,
    held: usize,
    /// The bytes that were held when freed memory last went back, and those past which it next does.
    trimmed_at: usize,
    next_mark: usize,
    /// Whether expansion should pause, so that shapes can be painted or go to disk.
    pub is_offload_due: bool,
    /// Whether the memory is so full that they must go to disk unless they are painted.
    pub is_spill_due: bool,
}

impl MemoryGauge {
    /// For a limit of so many bytes.
    pub fn new(limit: usize, has_z: bool, can_spill: bool) -> Self {
        // A shape is listed in a band or two, and z needs a sort.
        let painting_bytes = if has_z { 40 } else { 8 };
        Self {
            limit,
            painting_bytes,
            can_spill,
            batch_bytes: None,
            stored_before: 0,
            held: 0,
            trimmed_at: 0,
            next_mark: limit / 8,
            is_offload_due: false,
            is_spill_due: false,
        }
    }

    /// Takes in the bytes that are held, the bytes that were ever stored, and the committed shapes in
    /// memory. Gives how many bytes need not count, since they are about to leave.
    pub fn update(&mut self, held: usize, stored: usize, shapes: usize) -> usize {
        self.held = held;
        let is_crowded = held.saturating_add(shapes * self.painting_bytes) > self.limit / 2;
        // Where the queue fills the memory, moving a few shapes again and again would gain nothing.
        let gain = (shapes * LEAST_SHAPE_BYTES).max(stored - self.stored_before);
        self.is_spill_due |= self.can_spill && is_crowded && gain > self.limit / 16;
        self.is_offload_due |=
            self.is_spill_due || self.batch_bytes.is_some_and(|bytes| gain > bytes);
        if self.is_offload_due { (shapes * LEAST_SHAPE_BYTES).min(self.limit / 4) } else { 0 }
    }

    /// Whether freed memory should go back to the system: when clearly more is held than ever before,
    /// and near the limit after any clear change. Below that, the next shapes soon fill the gaps.
    pub fn take_trim_due(&mut self) -> bool {
        let step = self.limit / 64;
        let is_near = self.held > self.limit / 8 * 5;
        let is_due =
            self.held > self.next_mark || (is_near && self.held.abs_diff(self.trimmed_at) > step);
        if is_due {
            self.trimmed_at = self.held;
            self.next_mark = self.next_mark.max(self.held.saturating_add(self.limit / 8));
        }
        is_due
    }

    /// How many of these threads the limit is large enough for.
    pub fn threads_that_fit(&self, threads: usize) -> usize {
        threads.min((self.limit / 4 / THREAD_BYTES).max(2))
    }

    /// The bytes that must stay free while so many threads work ahead.
    pub fn workers_margin(&self, threads: usize) -> usize {
        self.limit / 8 + threads * THREAD_BYTES
    }

    /// The bytes that so many threads may take in one round, once `extra` more are held. It is 0 if
    /// too little is left for a round.
    pub fn allowance(&self, threads: usize, extra: usize) -> usize {
        let taken = self.held.saturating_add(extra + threads * THREAD_BYTES);
        let free = (self.limit / 4 * 3).saturating_sub(taken);
        let most = (self.limit / 8).min(threads.saturating_mul(MOST_ALLOWANCE_PER_THREAD));
        if free < most / 4 { 0 } else { free.min(most) }
    }

    /// Notes that shapes were handed over, when so many bytes had ever been stored.
    pub fn note_offload(&mut self, stored: usize) {
        self.stored_before = stored;
        self.is_offload_due = false;
        self.is_spill_due = false;
    }
}
