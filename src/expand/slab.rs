//! The committer's own store of queued shapes.

use crate::base::memory::make_room;
use crate::base::prefetch::prefetch;
use crate::vm::{Call, RecordLayout};

/// Records that come and go in any order. A freed one is reused by the next of its length.
#[derive(Debug, Default)]
pub struct Slab {
    words: Vec<f64>,
    /// For each length, the first free record. Its first word holds the next.
    free: Vec<u64>,
    /// Whether doubling could pass the memory limit.
    is_tight: bool,
}

impl Slab {
    const NONE: u64 = u64::MAX;

    /// Gives where the record starts, unless that no longer fits 32 bits.
    #[inline(always)]
    pub fn insert(&mut self, record_layout: &RecordLayout, call: &Call) -> Option<u32> {
        let length = record_layout.words(call);
        let start = match self.free.get_mut(length) {
            Some(first) if *first != Self::NONE => {
                std::mem::replace(first, self.words[*first as usize].to_bits()) as usize
            }
            _ => {
                if self.words.capacity() - self.words.len() < length {
                    self.grow(length);
                }
                self.words.resize(self.words.len() + length, 0.0);
                self.words.len() - length
            }
        };
        record_layout.write(call, &mut self.words[start..start + length]);
        u32::try_from(start).ok()
    }

    /// The words from a record on.
    #[inline(always)]
    pub fn from(&self, start: u32) -> &[f64] {
        &self.words[start as usize..]
    }

    /// Asks for a record's memory. It is mostly under twelve words, which lie in at most three cache lines.
    #[inline(always)]
    pub fn prefetch(&self, start: u32) {
        [0, 7, 11].into_iter().for_each(|word| prefetch(&self.words, start as usize + word));
    }

    /// Frees a record of so many words.
    #[inline(always)]
    pub fn remove(&mut self, start: u32, length: usize) {
        if self.free.len() <= length {
            self.free.resize(length + 1, Self::NONE);
        }
        self.words[start as usize] =
            f64::from_bits(std::mem::replace(&mut self.free[length], start.into()));
    }

    /// Makes room for one more record. A loop can use up what [`Slab::make_room`] has made before the
    /// next checkpoint.
    #[cold]
    fn grow(&mut self, length: usize) {
        match self.is_tight {
            true => self.words.reserve_exact(length + self.words.len() / 16),
            false => self.words.reserve(length),
        }
    }

    /// As [`make_room`].
    pub fn make_room(&mut self, free: &mut usize) -> bool {
        self.is_tight = self.memory() > *free / 3;
        make_room(&mut self.words, free)
    }

    /// Bytes held.
    pub fn memory(&self) -> usize {
        self.words.capacity() * size_of::<f64>()
    }
}
