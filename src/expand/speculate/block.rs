//! Queued shapes in blocks, which is how they pass between threads, and what expanding a block
//! gives.

use std::ops::Range;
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

    /// Starts a record, and gives its id and the list to which its words must be added.
    #[inline(always)]
    pub fn add(&mut self) -> (RecordId, &mut Vec<f64>) {
        let id = RecordId { block: self.number, index: self.starts.len() as u32 };
        self.starts.push(self.words.len() as u32);
        self.live += 1;
        (id, &mut self.words)
    }

    /// Asks for the memory of a record, if there is one.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        if let Some(&start) = self.starts.get(index) {
            [0, 8].into_iter().for_each(|word| prefetch(&self.words, start as usize + word));
        }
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

    /// Bytes held.
    pub fn memory(&self) -> usize {
        self.words.capacity() * size_of::<f64>() + self.starts.capacity() * size_of::<u32>()
    }

    /// Adds what it has grown by to the memory counter.
    pub fn count_memory(&mut self, counter: &MemoryCounter) {
        let memory = self.memory();
        counter.add(memory - std::mem::replace(&mut self.charged, memory));
    }
}

/// Sorts new records into blocks by their bucket.
#[derive(Debug)]
pub struct BlockBuilder {
    pub blocks: Vec<Block>,
    /// The block that each bucket may be filling, by the bucket's last bits. An entry counts only if
    /// that block is there and has that bucket.
    open: Box<[u32; Self::SLOTS]>,
}

impl Default for BlockBuilder {
    fn default() -> Self {
        Self { blocks: Vec::new(), open: Box::new([0; Self::SLOTS]) }
    }
}

impl BlockBuilder {
    /// Two buckets share a slot only if one's areas are 2^128 times the other's.
    const SLOTS: usize = 1 << 10;

    /// As [`Block::add`]. A block holds at most `block_length` records, and takes its number from
    /// `numbers`.
    #[inline(always)]
    pub fn add(
        &mut self,
        bucket: AreaBucket,
        length: usize,
        block_length: usize,
        numbers: &AtomicU32,
    ) -> (RecordId, &mut Vec<f64>) {
        let slot = bucket.0 as usize % Self::SLOTS;
        let filled =
            self.blocks.get(self.open[slot] as usize).filter(|block| block.bucket == bucket);
        if filled.is_none_or(|block| {
            block.starts.len() >= block_length || block.words.len() >= Block::MAX_WORDS
        }) {
            // A bucket that has filled one block will most likely fill the next.
            let room =
                filled.map_or((4 * length, 4), |block| (block.words.len(), block.starts.len()));
            self.open_block(bucket, room, numbers);
        }
        self.blocks[self.open[slot] as usize].add()
    }

    /// Starts a block for a bucket, with room for so many words and records.
    #[cold]
    fn open_block(
        &mut self,
        bucket: AreaBucket,
        (words, starts): (usize, usize),
        numbers: &AtomicU32,
    ) {
        self.open[bucket.0 as usize % Self::SLOTS] = self.blocks.len() as u32;
        self.blocks.push(Block {
            number: numbers.fetch_add(1, Relaxed),
            bucket,
            words: Vec::with_capacity(words),
            starts: Vec::with_capacity(starts),
            ..Block::default()
        });
    }

    /// Hands over all its blocks.
    pub fn drain(&mut self) -> impl Iterator<Item = Block> {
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
    /// The indexes of all shapes that the events keep. One thread wrote them, so these are few.
    pub shapes: Vec<Range<u32>>,
    /// Records that the committer has neither played back nor turned down.
    pub live: u32,
    /// Instructions that a record took, on average.
    pub work_each: u64,
    pub is_fetched: bool,
}

impl Expanded {
    /// Takes the events of all records, each record's up to its entry in `ends`.
    pub fn set_events(&mut self, events: &[Event], ends: &[u32]) {
        let spans =
            || std::iter::once(&0).chain(ends).zip(ends).map(|(&start, &end)| (start, end - start));
        let several = spans().map(|(_, count)| if count == 1 { 0 } else { count as usize }).sum();
        self.events = Vec::with_capacity(several);
        self.heads = Vec::with_capacity(ends.len());
        for (start, count) in spans() {
            self.heads.push(match &events[start as usize..][..count as usize] {
                &[only] => only,
                own => {
                    let first = self.events.len() as u32;
                    own.iter().for_each(|&event| self.events.push(event));
                    Event::Several { first, count }
                }
            });
        }
    }

    /// The events of one record.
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

    /// Bytes held.
    pub fn memory(&self) -> usize {
        (self.heads.capacity() + self.events.capacity()) * size_of::<Event>()
            + self.boxes.capacity() * size_of::<Rect>()
            + self.records.capacity() * size_of::<f64>()
            + self.shapes.capacity() * size_of::<Range<u32>>()
    }
}

impl Event {
    /// The record that it queues, if it queues one.
    pub fn child(&self) -> Option<RecordId> {
        match *self {
            Self::Child { block, index, .. } => Some(RecordId { block, index: index.into() }),
            _ => None,
        }
    }
}
