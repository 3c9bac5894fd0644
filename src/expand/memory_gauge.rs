//! How near an expansion is to its memory limit, and when its shapes must leave memory.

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
    /// Whether expansion should pause, so that shapes can be painted or go to disk.
    pub is_offload_due: bool,
    /// Whether the memory is so full that they must go to disk unless they are painted.
    pub is_spill_due: bool,
}

/// What a shape takes in the store, at least.
const SHAPE_BYTES: usize = 32;

/// About what a worker can take between two looks at the limits.
const UNCHECKED_BYTES: usize = 512 << 10;

impl MemoryGauge {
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
        let gain = (shapes * SHAPE_BYTES).max(stored - self.stored_before);
        self.is_spill_due |= self.can_spill && is_crowded && gain > self.limit / 16;
        self.is_offload_due |=
            self.is_spill_due || self.batch_bytes.is_some_and(|bytes| gain > bytes);
        if self.is_offload_due { (shapes * SHAPE_BYTES).min(self.limit / 4) } else { 0 }
    }

    /// The bytes that workers leave free, so that the committer does not fail for their sake.
    pub fn workers_margin(&self, threads: usize) -> usize {
        self.limit / 8 + threads * UNCHECKED_BYTES
    }

    pub fn has_room_for_workers(&self, threads: usize) -> bool {
        self.held.saturating_add(self.workers_margin(threads)) <= self.limit / 8 * 7
    }

    pub fn note_offload(&mut self, stored: usize) {
        self.stored_before = stored;
        self.is_offload_due = false;
        self.is_spill_due = false;
    }
}
