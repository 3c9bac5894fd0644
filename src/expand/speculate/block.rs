//! Queued shapes in blocks, which is how they pass between threads, and what expanding a block
//! gives.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::base::memory::MemoryCounter;
use crate::base::prefetch::prefetch;
use crate::expand::heap::RecordId;
use crate::model::geometry::Rect;
use crate::scene::ShapeIndex;

/// A range of areas: the exponent and the first three bits after the point, so eight to a doubling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AreaBucket(pub u32);

impl AreaBucket {
    #[inline(always)]
    pub fn of(area: f64) -> Self {
        Self((area.to_bits() >> 49) as u32)
    }
}

/// Records that wait to be expanded. A [`RecordId`] holds a record's index among them.
#[derive(Debug, Default)]
pub struct Block {
    pub number: u32,
    pub bucket: AreaBucket,
    pub words: Vec<f64>,
    /// Where each record starts, or [`Block::TAKEN`].
    pub starts: Vec<u32>,
    /// Records not taken.
    pub live: u32,
    /// Bytes that it has added to the memory counter.
    pub charged: usize,
}

impl Block {
    /// For a record that the committer has expanded itself, or has turned down.
    pub const TAKEN: u32 = u32::MAX;
    /// So that an index fits an [`Event`], and a start fits 32 bits.
    pub const MAX_RECORDS: usize = u16::MAX as usize;
    pub const MAX_WORDS: usize = 1 << 22;

    /// Makes room for a record, and gives its id and its words.
    #[inline(always)]
    pub fn add(&mut self, length: usize) -> (RecordId, &mut [f64]) {
        let start = self.words.len();
        self.starts.push(start as u32);
        self.words.resize(start + length, 0.0);
        self.live += 1;
        (
            RecordId { block: self.number, index: self.starts.len() as u32 - 1 },
            &mut self.words[start..],
        )
    }

    /// The words from a record on, unless it was taken before.
    #[inline(always)]
    pub fn take(&mut self, index: u32) -> Option<&[f64]> {
        let start = std::mem::replace(&mut self.starts[index as usize], Self::TAKEN);
        (start != Self::TAKEN).then(|| {
            self.live -= 1;
            &self.words[start as usize..]
        })
    }

    /// Adds what it has grown by to the memory counter.
    pub fn count_memory(&mut self, counter: &MemoryCounter) {
        let memory =
            self.words.capacity() * size_of::<f64>() + self.starts.capacity() * size_of::<u32>();
        counter.add(memory - std::mem::replace(&mut self.charged, memory));
    }
}

/// Buckets are small distinct numbers, and need only spreading over the bits that a hash table
/// looks at.
#[derive(Default)]
pub struct BucketHasher(u64);

impl Hasher for BucketHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    fn write_u32(&mut self, bucket: u32) {
        self.0 = (self.0 ^ u64::from(bucket)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Sorts new records into blocks by their bucket.
#[derive(Debug, Default)]
pub struct BlockBuilder {
    pub blocks: Vec<Block>,
    /// The block that each bucket is filling.
    open: HashMap<AreaBucket, usize, BuildHasherDefault<BucketHasher>>,
}

impl BlockBuilder {
    /// As [`Block::add`]. A block holds at most `block_length` records, and takes its number from
    /// `numbers`.
    #[inline(always)]
    pub fn add(
        &mut self,
        bucket: AreaBucket,
        length: usize,
        block_length: usize,
        numbers: &AtomicU32,
    ) -> (RecordId, &mut [f64]) {
        let place = self.open.entry(bucket).or_insert(usize::MAX);
        let filled = self.blocks.get(*place);
        if filled.is_none_or(|block| {
            block.starts.len() >= block_length || block.words.len() >= Block::MAX_WORDS
        }) {
            // A bucket that has filled one block will most likely fill the next.
            let (words, starts) =
                filled.map_or((4 * length, 4), |block| (block.words.len(), block.starts.len()));
            *place = self.blocks.len();
            self.blocks.push(Block {
                number: numbers.fetch_add(1, Relaxed),
                bucket,
                words: Vec::with_capacity(words),
                starts: Vec::with_capacity(starts),
                ..Block::default()
            });
        }
        self.blocks[*place].add(length)
    }

    pub fn drain(&mut self) -> impl Iterator<Item = Block> {
        self.open.clear();
        self.blocks.drain(..)
    }
}

/// One thing that a rule did, for the committer to do again in its turn.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    Child {
        area: f64,
        block: u32,
        index: u16,
    },
    /// `counted` shapes were finished, and those kept have the indexes from `first` on.
    Shapes {
        first: ShapeIndex,
        kept: u32,
        counted: u32,
    },
    /// An entry of [`Expanded::boxes`].
    Grow(u32),
    /// The rule failed or took too long, so the committer must run it itself, from this word of
    /// [`Expanded::records`].
    Redo(u32),
    /// These entries of [`Expanded::events`].
    Several {
        first: u32,
        count: u32,
    },
}

const _: () = assert!(size_of::<Event>() == 16);

/// What the records of a block expanded to.
#[derive(Debug, Default)]
pub struct Expanded {
    /// For each record, its one event or where its several are.
    pub heads: Vec<Event>,
    pub events: Vec<Event>,
    pub boxes: Vec<Rect>,
    pub records: Vec<f64>,
    /// Records that the committer has neither played back nor turned down.
    pub live: u32,
    /// Instructions that a record took, on average.
    pub work_each: u64,
    pub is_fetched: bool,
}

impl Expanded {
    #[inline(always)]
    pub fn events(&self, index: u32) -> &[Event] {
        match &self.heads[index as usize] {
            &Event::Several { first, count } => &self.events[first as usize..][..count as usize],
            only => std::slice::from_ref(only),
        }
    }

    /// Asks for all of it, once. Another core wrote it, and from there a run of lines comes many
    /// times faster than single ones.
    #[inline(always)]
    pub fn fetch(&mut self) {
        if !std::mem::replace(&mut self.is_fetched, true) {
            for list in [&self.heads, &self.events] {
                (0..list.len()).step_by(4).for_each(|index| prefetch(list, index));
            }
        }
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.heads[..])
            + size_of_val(&self.events[..])
            + size_of_val(&self.boxes[..])
            + size_of_val(&self.records[..])
    }
}

impl Event {
    pub fn child(&self) -> Option<RecordId> {
        match *self {
            Self::Child { block, index, .. } => Some(RecordId { block, index: index.into() }),
            _ => None,
        }
    }
}
