//! The queue of shapes: a binary max-heap. Pictures depend on how it orders equal areas, so the
//! outcome of every push and pop is prescribed.
//!
//! # The model
//!
//! A push appends an entry, which rises while its parent is smaller. A pop takes the root and
//! removes the last entry. The hole sinks to the bottom by way of the larger child, or of the right
//! one in a tie. The last entry goes into it, and rises.
//!
//! Two short cuts give the same heap with fewer moves.
//!
//! - An entry that is larger than all others is *held* outside the tree. If a pop follows, it would
//!   have pushed the last place's ancestors down only for the pop to pull them up again. So nothing
//!   moves, unless a tie would lead the hole astray. Then ids mostly just go round one cycle of
//!   tied places, so the turns are counted and made at once. Rules that pass on to another do this.
//! - The entries that tie with the root, on the way that the hole takes, are the *spine*. A pop
//!   moves each of them up by one and changes no key. So their ids wait in a ring, and only what
//!   lies under the spine moves. Designs without chance have little else but ties.
//!
//! Context Free 2.2 has another order. The tree then stays empty: the first entry is held, and the
//! others wait in a [`LatestFirst`]. So only the ways for a held entry ask which order it is.

use std::hint::select_unpredictable;

use super::latest_first::LatestFirst;
use crate::base::invariant::invariant;
use crate::base::memory::make_room;
use crate::base::prefetch::prefetch;
use crate::base::tuning::LARGE_HEAP;

/// Where a queued shape's state, or the result of expanding it, is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(8))]
pub struct RecordId {
    pub block: u32,
    pub index: u32,
}

/// A queued shape: its area as a key, and where its record is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct HeapEntry {
    /// One more than the area's bits, which order as areas do since those are not negative. So 0 is
    /// below all, and stands for no entry.
    key: u64,
    pub record_id: RecordId,
}

impl HeapEntry {
    #[inline(always)]
    pub fn area(&self) -> f64 {
        f64::from_bits(self.key - 1)
    }
}

/// The ids of the places from the root down to `tip`, whose own entries in the tree are stale.
#[derive(Debug)]
struct Spine {
    /// A ring, which is as long as a tree can be deep.
    ids: [RecordId; 64],
    front: usize,
    length: usize,
    /// 0 while the spine is empty.
    tip: usize,
}

impl Spine {
    #[inline(always)]
    fn at(&self, depth: usize) -> RecordId {
        self.ids[self.front.wrapping_add(depth) % self.ids.len()]
    }

    #[inline(always)]
    fn extend(&mut self, place: usize, id: RecordId) {
        self.ids[self.front.wrapping_add(self.length) % self.ids.len()] = id;
        self.length += 1;
        self.tip = place;
    }

    /// Moves each id up by one, and gives the place that this leaves empty.
    #[inline(always)]
    fn advance(&mut self) -> usize {
        self.front = self.front.wrapping_add(1);
        self.length -= 1;
        let hole = self.tip;
        self.tip /= 2;
        hole
    }

    #[inline(always)]
    fn passes(&self, place: usize) -> bool {
        place <= self.tip && self.tip >> (place.leading_zeros() - self.tip.leading_zeros()) == place
    }
}

/// The heap. The children of place `n` are `2n` and `2n + 1`.
#[derive(Debug)]
pub struct Heap {
    /// Place 0 holds the largest key, where rising stops. Keys are apart from ids, so that the
    /// four grandchildren of a place are one load from memory.
    keys: Vec<u64>,
    ids: Vec<RecordId>,
    held: HeapEntry,
    /// An ancestor of the next free place, above which no tie leads away from that place.
    untied: usize,
    /// Steps that the ids have yet to make round the cycle under `untied`.
    turns: usize,
    /// Room for the ids of that cycle.
    cycle: Vec<RecordId>,
    spine: Spine,
    /// Where the last hole sank to.
    leaf: usize,
    /// What takes the place of the tree, in the order of Context Free 2.2.
    others: Option<Box<LatestFirst<RecordId>>>,
}

impl Heap {
    pub fn new() -> Self {
        Self {
            keys: vec![u64::MAX],
            ids: vec![RecordId::default()],
            held: HeapEntry::default(),
            untied: 1,
            turns: 0,
            cycle: Vec::new(),
            spine: Spine { ids: [RecordId::default(); 64], front: 0, length: 0, tip: 0 },
            leaf: 0,
            others: None,
        }
    }

    /// A queue in which the latest of equal areas comes first.
    pub fn latest_first() -> Self {
        Self { others: Some(Box::default()), ..Self::new() }
    }

    /// How many entries it has.
    pub fn len(&self) -> usize {
        self.len_in_tree() + self.others.as_ref().map_or(0, |others| others.len())
    }

    /// How many entries the tree has, with the held one.
    #[inline(always)]
    pub fn len_in_tree(&self) -> usize {
        self.keys.len() - usize::from(self.held.key == 0)
    }

    /// Bytes held.
    pub fn memory(&self) -> usize {
        self.keys.capacity() * size_of::<u64>()
            + self.ids.capacity() * size_of::<RecordId>()
            + self.others.as_ref().map_or(0, |others| others.memory())
    }

    /// As [`make_room`].
    pub fn make_room(&mut self, free: &mut usize) -> bool {
        match &mut self.others {
            Some(others) => others.make_room(free),
            None => make_room(&mut self.keys, free) && make_room(&mut self.ids, free),
        }
    }

    /// Gives back the room of a queue that has mostly drained.
    pub fn trim(&mut self) {
        if self.keys.capacity() / 4 > self.keys.len().max(1 << 12) {
            self.keys.shrink_to(2 * self.keys.len());
            self.ids.shrink_to(2 * self.ids.len());
        }
    }

    #[inline(always)]
    pub fn peek(&mut self) -> Option<HeapEntry> {
        if self.held.key != 0 {
            return Some(self.held);
        }
        self.settle();
        let Some(&key) = self.keys.get(1) else { return self.take_back() };
        let record_id = select_unpredictable(self.spine.length > 0, self.spine.at(0), self.ids[1]);
        Some(HeapEntry { key, record_id })
    }

    /// Holds the first of the entries that were set aside, if there is one, and gives it.
    #[cold]
    fn take_back(&mut self) -> Option<HeapEntry> {
        self.others.as_mut()?.take_back();
        self.hold_next();
        Some(self.held).filter(|held| held.key != 0)
    }

    /// Holds the first of the others, if there is one.
    #[inline(never)]
    fn hold_next(&mut self) {
        if let Some((key, record_id)) = self.others.as_mut().and_then(|others| others.pop()) {
            self.held = HeapEntry { key, record_id };
        }
    }

    /// A guess at the entry that the last pop moved up to this depth, which is at least that many
    /// pops from its turn.
    #[inline(always)]
    pub fn upcoming(&self, depth: u32) -> RecordId {
        let place = self.leaf >> (self.leaf | 1).ilog2().saturating_sub(depth);
        let in_tree = self.ids.get(place).copied().unwrap_or_default();
        let depth = depth as usize;
        select_unpredictable(depth < self.spine.length, self.spine.at(depth), in_tree)
    }

    /// The area and the id of every entry, for changing the ids.
    pub fn entries_mut(&mut self) -> impl Iterator<Item = (f64, &mut RecordId)> {
        self.settle();
        self.write_back_spine();
        let held = (self.held.key != 0).then_some((&self.held.key, &mut self.held.record_id));
        let others = self.others.iter_mut().flat_map(|others| others.entries_mut());
        let entries = self.keys.iter().zip(&mut self.ids).skip(1).chain(held).chain(others);
        entries.map(|(key, id)| (f64::from_bits(key - 1), id))
    }

    #[inline(always)]
    pub fn push(&mut self, area: f64, record_id: RecordId) {
        let entry = HeapEntry { key: area.to_bits() + 1, record_id };
        if self.held.key != 0 {
            return self.push_beside_held(entry);
        }
        self.push_entry(entry);
    }

    /// Adds an entry while none is held.
    #[inline(always)]
    fn push_entry(&mut self, entry: HeapEntry) {
        let top = self.keys.get(1).copied().unwrap_or(0);
        if entry.key > top {
            self.held = entry;
            return;
        }
        let place = self.append(entry);
        // A tie to the right of the spine draws the hole away from it.
        if entry.key == top && place % 2 == 1 && self.spine.passes(place - 1) {
            self.write_back_spine();
        }
    }

    /// Adds an entry while another is held.
    #[inline(never)]
    fn push_beside_held(&mut self, mut entry: HeapEntry) {
        if let Some(others) = &mut self.others {
            if entry.key >= self.held.key {
                std::mem::swap(&mut entry, &mut self.held);
            }
            return others.push(entry.key, entry.record_id);
        }
        self.write_back_spine();
        let held = std::mem::take(&mut self.held);
        self.append(held);
        self.push_entry(entry);
    }

    /// Adds an entry to the tree, and gives the place that it rises to.
    #[inline(always)]
    fn append(&mut self, entry: HeapEntry) -> usize {
        self.settle();
        let place = self.keys.len();
        self.keys.push(entry.key);
        self.ids.push(entry.record_id);
        Tree::new(&mut self.keys, &mut self.ids).rise(place, entry)
    }

    #[inline(always)]
    fn write_back_spine(&mut self) {
        while self.spine.length > 0 {
            self.spine.length -= 1;
            self.ids[self.spine.tip] = self.spine.at(self.spine.length);
            self.spine.tip /= 2;
        }
    }

    /// Removes the largest entry.
    #[inline(always)]
    pub fn pop(&mut self) {
        if self.held.key != 0 {
            self.held.key = 0;
            return self.pop_held();
        }
        self.settle();
        let end = self.keys.len() - 1;
        invariant!(end > 0, "an empty queue is popped");
        if end == 0 {
            return;
        }
        if self.spine.tip == end {
            self.write_back_spine();
        }
        let last = HeapEntry { key: self.keys[end], record_id: self.ids[end] };
        self.keys.truncate(end);
        self.ids.truncate(end);
        let Some(&top) = self.keys.get(1) else { return };
        let mut tree = Tree::new(&mut self.keys, &mut self.ids);
        let spine = &mut self.spine;
        if spine.length == 0 {
            spine.extend(1, tree.ids[1]);
        }
        while let Some(child) = tree.larger_child(spine.tip)
            && tree.keys[child] == top
        {
            spine.extend(child, tree.ids[child]);
        }
        let hole = spine.advance();
        self.leaf = tree.sink(hole);
        tree.rise(self.leaf, last);
    }

    /// Does to the tree what pushing the held entry and then a pop would have done.
    #[inline(always)]
    fn pop_held(&mut self) {
        let end = self.keys.len();
        if end == 1 {
            if self.others.is_some() {
                self.hold_next();
            }
            return;
        }
        if self.turns > 0 {
            self.turns += 1;
            return;
        }
        let mut below = end.ilog2() - self.untied.ilog2();
        let keys = &self.keys[..];
        // The hole goes astray where the way to the end leads left, and the right child ties.
        let strays = |child: usize| child.is_multiple_of(2) & (keys[child | 1] == keys[child / 2]);
        while below > 1 && !strays(end >> (below - 1)) {
            below -= 1;
        }
        self.untied = end >> below;
        if below > 1 || (end % 2 == 1 && keys[end - 1] == keys[end / 2]) {
            self.follow_tie();
        }
    }

    /// The rest of [`Heap::pop_held`], under the place at which a tie leads the hole away. The key
    /// of that place stays, and so does all above it.
    #[inline(never)]
    fn follow_tie(&mut self) {
        self.write_back_spine();
        let mut tree = Tree::new(&mut self.keys, &mut self.ids);
        let mut place = tree.keys.len() / 2;
        if tree.keys[place] == tree.keys[self.untied] {
            self.turns = 1;
            return;
        }
        let last = HeapEntry { key: tree.keys[place], record_id: tree.ids[place] };
        while place > self.untied {
            tree.copy(place / 2, place);
            place /= 2;
        }
        let leaf = tree.sink(place);
        tree.rise(leaf, last);
    }

    /// Readies the tree for anything but the pop of a held entry.
    #[inline(always)]
    fn settle(&mut self) {
        if self.turns > 0 {
            self.make_turns();
        }
        self.untied = 1;
    }

    /// Moves the ids round their cycle: down from `untied` towards the next free place, across to
    /// the last tie on the way that the hole takes, and up that way again.
    #[inline(never)]
    fn make_turns(&mut self) {
        let tree = Tree::new(&mut self.keys, &mut self.ids);
        let key = tree.keys[self.untied];
        let mut tip = self.untied;
        while let Some(child) = tree.larger_child(tip).filter(|&child| tree.keys[child] == key) {
            tip = child;
        }
        let bottom = tree.keys.len() / 2;
        let down = (bottom.ilog2() - self.untied.ilog2()) as usize;
        let length = down + 1 + (tip.ilog2() - self.untied.ilog2()) as usize;
        let place =
            |at: usize| if at <= down { bottom >> (down - at) } else { tip >> (at - down - 1) };
        self.cycle.clear();
        self.cycle.extend((0..length).map(|at| tree.ids[place(at)]));
        let mut to = std::mem::take(&mut self.turns) % length;
        for &id in &self.cycle {
            tree.ids[place(to)] = id;
            to = if to + 1 == length { 0 } else { to + 1 };
        }
    }
}

/// The heap's two lists, known to be of one length.
struct Tree<'a> {
    keys: &'a mut [u64],
    ids: &'a mut [RecordId],
}

impl<'a> Tree<'a> {
    #[inline(always)]
    fn new(keys: &'a mut [u64], ids: &'a mut [RecordId]) -> Self {
        Self { ids: &mut ids[..keys.len()], keys }
    }

    #[inline(always)]
    fn copy(&mut self, from: usize, to: usize) {
        self.keys[to] = self.keys[from];
        self.ids[to] = self.ids[from];
    }

    #[inline(always)]
    fn larger_child(&self, place: usize) -> Option<usize> {
        let left = *self.keys.get(2 * place)?;
        let right = self.keys.get(2 * place + 1).copied().unwrap_or(0);
        Some(2 * place + usize::from(right >= left))
    }

    /// Moves a hole to the bottom, and gives its place there. It goes two levels at a time, so that
    /// the second need not wait for the first.
    #[inline(always)]
    fn sink(&mut self, mut hole: usize) -> usize {
        let is_large = self.keys.len() > LARGE_HEAP;
        while let Some(&[a, b, c, d]) = self.keys.as_chunks().0.get(hole) {
            // The next step's loads are among these, which a large heap has to wait for.
            if is_large && 16 * hole < self.keys.len() {
                for descendant in [16 * hole, 16 * hole + 8, 16 * hole + 15] {
                    prefetch(self.keys, descendant);
                    prefetch(self.ids, descendant);
                }
            }
            let is_right = self.keys[2 * hole + 1] >= self.keys[2 * hole];
            let child = 2 * hole + usize::from(is_right);
            let turn = select_unpredictable(is_right, 2 + usize::from(d >= c), usize::from(b >= a));
            let grandchild = 4 * hole + turn;
            self.copy(child, hole);
            self.copy(grandchild, child);
            hole = grandchild;
        }
        while let Some(child) = self.larger_child(hole) {
            self.copy(child, hole);
            hole = child;
        }
        hole
    }

    /// Puts an entry into a hole and lets it rise. Gives the place at which it stops.
    #[inline(always)]
    fn rise(&mut self, mut hole: usize, entry: HeapEntry) -> usize {
        while self.keys[hole / 2] < entry.key {
            self.copy(hole / 2, hole);
            hole /= 2;
        }
        self.keys[hole] = entry.key;
        self.ids[hole] = entry.record_id;
        hole
    }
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

    /// With few areas there are long spines. Taking turns to push and pop at the top holds entries.
    #[test]
    fn the_short_cuts_change_no_move() {
        let mut chance = crate::random::Place(1);
        for (areas, rises) in [(1, 0), (2, 0), (5, 0), (1000, 0), (1, 30), (3, 60), (1000, 90)] {
            let mut heap = Heap::new();
            let mut plain: Vec<(f64, u32)> = Vec::new();
            let mut has_popped = false;
            for index in 0..100_000 {
                chance = chance.branch(1);
                let [share, rise, area] = [0, 20, 40].map(|bits| (chance.0 >> bits) % 1_000_000);
                let is_rise = has_popped && rise % 100 < rises;
                let is_due = rises > 0 && plain.first().is_some_and(|top| top.0 > 5000.0);
                // It swells and empties in turn.
                let swells = share % 100 < if index % 4000 < 1900 { 70 } else { 30 };
                has_popped = !(plain.is_empty() || is_rise || swells && (!is_due || rise % 7 == 0));
                if has_popped {
                    assert_eq!(heap.peek().unwrap().record_id.index, plain_pop(&mut plain));
                    heap.pop();
                } else {
                    let area = if is_rise { 6000 } else { area % areas } as f64;
                    heap.push(area, RecordId { block: 0, index });
                    plain.push((area, index));
                    let last = plain.len() - 1;
                    plain_rise(&mut plain, last);
                }
                assert_eq!(heap.len(), plain.len());
            }
        }
    }

    #[test]
    fn in_the_other_order_the_latest_of_equal_areas_comes_first() {
        let (mut heap, mut plain) = (Heap::latest_first(), Vec::new());
        let mut chance = crate::random::Place(1);
        for index in 0..5000 {
            chance = chance.branch(1);
            if chance.0 % 100 < if index % 500 < 250 { 70 } else { 25 } {
                heap.push(((chance.0 >> 20) % 5) as f64, RecordId { block: 0, index });
                plain.push(((chance.0 >> 20) % 5, index));
                plain.sort_unstable();
            } else {
                let first = heap.peek().inspect(|_| heap.pop()).map(|entry| entry.record_id.index);
                assert_eq!(first, plain.pop().map(|(_, index)| index));
            }
            assert_eq!((heap.len(), heap.entries_mut().count()), (plain.len(), plain.len()));
        }
    }

    #[test]
    fn in_the_other_order_a_long_queue_sets_two_thirds_aside() {
        let mut heap = Heap::latest_first();
        let next = |heap: &mut Heap| heap.peek().inspect(|_| heap.pop()).map(|entry| entry.area());
        (1..=510_001).rev().for_each(|area| heap.push(area.into(), RecordId::default()));
        next(&mut heap);
        heap.push(0.5, RecordId::default());
        assert_eq!(heap.len(), 510_001);
        let areas: Vec<f64> = std::iter::from_fn(|| next(&mut heap)).take(170_002).collect();
        assert_eq!(areas[169_999..], [340_001.0, 0.5, 340_000.0]);
    }

    /// Worked by hand: [0 1 2 3 4] becomes [2 1 4 3], then [4 1 3], then [1 3], then [3].
    #[test]
    fn ties_go_to_the_right_child() {
        assert_eq!(drain(&[1.0; 5]), [0, 2, 4, 1, 3]);
    }
}
