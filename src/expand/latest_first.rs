//! The order of Context Free 2.2's queue: the largest area first, and of equal ones the latest.

use std::cmp::Reverse;
use std::collections::VecDeque;

use crate::base::memory::make_room;

/// A queue that grows past this sets its smallest two thirds aside, until the rest has run out.
const MOST_AT_HAND: usize = 500_000;

/// What waits, with its area as a key and the number of its arrival.
#[derive(Clone, Copy, Debug)]
struct Waiting<T> {
    rank: (u64, u64),
    value: T,
}

/// A max-heap in which no two entries tie.
#[derive(Debug, Default)]
pub struct LatestFirst<T> {
    /// The children of place `n` are `2n + 1` and `2n + 2`.
    heap: Vec<Waiting<T>>,
    /// The lots that were set aside, oldest first. Each is sorted, and so is a heap.
    aside: VecDeque<Vec<Waiting<T>>>,
    /// How many entries those hold.
    aside_length: usize,
    arrivals: u64,
}

impl<T: Copy> LatestFirst<T> {
    /// How many entries it has, with those that are set aside.
    pub fn len(&self) -> usize {
        self.heap.len() + self.aside_length
    }

    /// Bytes held.
    pub fn memory(&self) -> usize {
        (self.heap.capacity() + self.aside_length) * size_of::<Waiting<T>>()
    }

    /// As [`make_room`].
    pub fn make_room(&mut self, free: &mut usize) -> bool {
        make_room(&mut self.heap, free)
    }

    /// The key and the value of every entry, for changing the values.
    pub fn entries_mut(&mut self) -> impl Iterator<Item = (&u64, &mut T)> {
        let all = self.heap.iter_mut().chain(self.aside.iter_mut().flatten());
        all.map(|Waiting { rank: (key, _), value }| (&*key, value))
    }

    /// Adds an entry, which goes before all others of its key.
    pub fn push(&mut self, key: u64, value: T) {
        self.arrivals += 1;
        self.heap.push(Waiting { rank: (key, self.arrivals), value });
        let mut place = self.heap.len() - 1;
        while place > 0 && self.heap[(place - 1) / 2].rank < self.heap[place].rank {
            self.heap.swap(place, (place - 1) / 2);
            place = (place - 1) / 2;
        }
    }

    /// Removes the first of the entries that are not set aside.
    pub fn pop(&mut self) -> Option<(u64, T)> {
        if self.heap.len() >= MOST_AT_HAND {
            self.set_aside();
        }
        let first = (!self.heap.is_empty()).then(|| self.heap.swap_remove(0))?;
        let rank = |heap: &[Waiting<T>], place: usize| heap.get(place).map(|entry| entry.rank);
        let mut place = 0;
        loop {
            let left = 2 * place + 1;
            let child = left + usize::from(rank(&self.heap, left + 1) > rank(&self.heap, left));
            if rank(&self.heap, child) <= rank(&self.heap, place) {
                return Some((first.rank.0, first.value));
            }
            self.heap.swap(place, child);
            place = child;
        }
    }

    /// Sets the last two thirds aside.
    #[cold]
    fn set_aside(&mut self) {
        self.heap.sort_unstable_by_key(|entry| Reverse(entry.rank));
        let lot = self.heap.split_off(self.heap.len() / 3);
        self.aside_length += lot.len();
        self.aside.push_back(lot);
    }

    /// Takes the oldest lot back, if no other entry is left.
    pub fn take_back(&mut self) {
        if self.heap.is_empty()
            && let Some(lot) = self.aside.pop_front()
        {
            self.aside_length -= lot.len();
            self.heap = lot;
        }
    }
}
