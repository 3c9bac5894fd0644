//! The queue of shapes. Pictures depend on how it orders equal areas, so every move here is
//! prescribed.

/// Where a queued shape's state, or the result of expanding it, is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RecordId {
    pub block: u32,
    pub index: u32,
}

/// A queued shape: its area as a key, and where its record is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HeapEntry {
    key: u64,
    pub record_id: RecordId,
}

/// A binary max-heap. The children of place `n` are `2n` and `2n + 1`.
#[derive(Debug)]
pub struct Heap {
    /// Place 0 holds the largest key, where rising stops. The last place holds the smallest, so
    /// that every entry has a sibling.
    entries: Vec<HeapEntry>,
    /// For each place, 1 if its right child is at least as large as its left. A pop finds its way
    /// down by these alone, so it need not wait for one level's entries before it asks for the
    /// next.
    turns: Vec<u8>,
}

/// One more than the area's bits, which order as areas do since those are not negative. So 0 is
/// below all.
#[inline(always)]
fn key(area: f64) -> u64 {
    area.to_bits() + 1
}

impl HeapEntry {
    pub fn area(&self) -> f64 {
        f64::from_bits(self.key - 1)
    }
}

impl Heap {
    pub fn new() -> Self {
        Self {
            entries: vec![
                HeapEntry { key: u64::MAX, record_id: RecordId::default() },
                HeapEntry::default(),
            ],
            turns: vec![0; 2],
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.entries.len() - 2
    }

    pub fn memory(&self) -> usize {
        self.entries.capacity() * size_of::<HeapEntry>() + self.turns.capacity()
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<HeapEntry> {
        (self.len() > 0).then(|| self.entries[1])
    }

    /// The entries that the next pop will move up to two and to four levels below the root. Each is
    /// at least that many pops from its turn.
    #[inline(always)]
    pub fn upcoming(&self) -> Option<[RecordId; 2]> {
        let entries = self.entries.first_chunk::<65>()?;
        let turns = self.turns.first_chunk::<32>()?;
        let down = |place: usize| 2 * place + usize::from(turns[place] & 1);
        let near = down(down(down(1)));
        Some([entries[near].record_id, entries[down(down(near))].record_id])
    }

    /// Every entry, for changing record ids.
    pub fn entries_mut(&mut self) -> &mut [HeapEntry] {
        let count = self.len();
        &mut self.entries[1..=count]
    }

    #[inline(always)]
    pub fn push(&mut self, area: f64, record_id: RecordId) {
        self.entries.push(HeapEntry::default());
        let place = self.len();
        if self.turns.len() <= place / 2 {
            self.turns.resize(place, 0);
        }
        rise(&mut self.entries, &mut self.turns, place, HeapEntry { key: key(area), record_id });
    }

    /// Removes the root: the hole sinks to the bottom, where the last entry goes in and rises.
    #[inline(always)]
    pub fn pop(&mut self) {
        let end = self.len();
        self.entries.truncate(end.max(1) + 1);
        let entries = &mut self.entries[..];
        let turns = &mut self.turns[..];
        let last = std::mem::take(&mut entries[end.max(1)]);
        if end <= 1 {
            return;
        }
        turns[end / 2] = 0;
        let mut hole = 1;
        while 2 * hole < end {
            let child = 2 * hole + usize::from(turns[hole]);
            put(entries, turns, hole, entries[child]);
            hole = child;
        }
        rise(entries, turns, hole, last);
    }
}

/// Puts an entry in a place, and works out its parent's turn again, without a branch.
#[inline(always)]
fn put(entries: &mut [HeapEntry], turns: &mut [u8], place: usize, entry: HeapEntry) {
    let sibling = entries[place ^ 1].key;
    let is_right = place & 1;
    entries[place] = entry;
    turns[place / 2] = u8::from((entry.key + is_right as u64 > sibling) == (is_right == 1));
}

#[inline(always)]
fn rise(entries: &mut [HeapEntry], turns: &mut [u8], mut hole: usize, entry: HeapEntry) {
    while entries[hole / 2].key < entry.key {
        put(entries, turns, hole, entries[hole / 2]);
        hole /= 2;
    }
    put(entries, turns, hole, entry);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drain(areas: &[f64]) -> Vec<u32> {
        let mut heap = Heap::new();
        areas
            .iter()
            .zip(0..)
            .for_each(|(&area, index)| heap.push(area, RecordId { block: 0, index }));
        std::iter::from_fn(|| heap.peek().inspect(|_| heap.pop()))
            .map(|entry| entry.record_id.index)
            .collect()
    }

    #[test]
    fn the_largest_comes_first() {
        assert_eq!(drain(&[0.5, 3.0, 0.0, 2.0, 1e-300, 7.0]), [5, 1, 3, 0, 4, 2]);
    }

    /// The prescribed moves, with nothing cached.
    fn plain_pop(heap: &mut Vec<(f64, u32)>) -> u32 {
        let top = heap.swap_remove(0).1;
        let mut hole = 0;
        while 2 * hole + 1 < heap.len() {
            let child = 2 * hole
                + 1
                + usize::from(
                    heap.get(2 * hole + 2).is_some_and(|right| right.0 >= heap[2 * hole + 1].0),
                );
            heap.swap(hole, child);
            hole = child;
        }
        plain_rise(heap, hole);
        top
    }

    fn plain_rise(heap: &mut [(f64, u32)], mut hole: usize) {
        while hole > 0 && heap[(hole - 1) / 2].0 < heap[hole].0 {
            heap.swap(hole, (hole - 1) / 2);
            hole = (hole - 1) / 2;
        }
    }

    #[test]
    fn cached_turns_change_no_move() {
        let mut heap = Heap::new();
        let mut plain = Vec::new();
        let mut chance = crate::random::Place(1);
        for index in 0..200_000 {
            chance = chance.branch(1);
            // It swells and empties in turn, with many ties.
            if plain.is_empty() || chance.0 % 100 < if index % 2000 < 900 { 70 } else { 30 } {
                let area = f64::from((chance.0 >> 32) as u32 % 5);
                heap.push(area, RecordId { block: 0, index });
                plain.push((area, index));
                let last = plain.len() - 1;
                plain_rise(&mut plain, last);
            } else {
                assert_eq!(heap.peek().unwrap().record_id.index, plain_pop(&mut plain));
                heap.pop();
            }
        }
    }

    /// Worked by hand: [0 1 2 3 4] becomes [2 1 4 3], then [4 1 3], then [1 3], then [3].
    #[test]
    fn ties_go_to_the_right_child() {
        assert_eq!(drain(&[1.0; 5]), [0, 2, 4, 1, 3]);
    }
}
