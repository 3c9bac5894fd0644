//! The queue of shapes. Pictures depend on how it orders equal areas, so every move here is prescribed.

/// Where a queued shape's state, or the result of expanding it, is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ticket {
    pub block: u32,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// The area's bits. An area is not negative, so they order as it does.
    pub key: u64,
    pub ticket: Ticket,
}

/// A binary max-heap. Place 0 is unused, so that the children of `n` are `2n` and `2n + 1`.
#[derive(Debug)]
pub struct Heap(Vec<Entry>);

impl Heap {
    pub fn new() -> Self {
        Self(vec![Entry::default()])
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len() - 1
    }

    pub fn memory(&self) -> usize {
        self.0.capacity() * size_of::<Entry>()
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<Entry> {
        self.0.get(1).copied()
    }

    /// Every entry, for changing tickets. The keys must stay as they are.
    pub fn entries_mut(&mut self) -> &mut [Entry] {
        &mut self.0[1..]
    }

    #[inline(always)]
    pub fn push(&mut self, area: f64, ticket: Ticket) {
        let entry = Entry { key: area.to_bits(), ticket };
        self.0.push(entry);
        self.rise(self.len(), entry);
    }

    #[inline(always)]
    fn rise(&mut self, mut hole: usize, entry: Entry) {
        while hole > 1 && self.0[hole / 2].key < entry.key {
            self.0[hole] = self.0[hole / 2];
            hole /= 2;
        }
        self.0[hole] = entry;
    }

    /// Removes the root: the hole sinks to the bottom, where the last entry goes in and rises.
    #[inline(always)]
    pub fn pop(&mut self) {
        let Some(last) = self.0.pop().filter(|_| self.0.len() > 1) else { return };
        let entries = &mut self.0[..];
        let mut hole = 1;
        while let Some([left, right]) = entries.get(2 * hole..).and_then(|rest| rest.first_chunk()) {
            // Which child is larger is a coin toss, so it must not be a branch.
            let child = 2 * hole + usize::from(right.key >= left.key);
            entries[hole] = entries[child];
            hole = child;
        }
        if 2 * hole < entries.len() {
            entries[hole] = entries[2 * hole];
            hole *= 2;
        }
        self.rise(hole, last);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drain(areas: &[f64]) -> Vec<u32> {
        let mut heap = Heap::new();
        areas.iter().zip(0..).for_each(|(&area, index)| heap.push(area, Ticket { block: 0, index }));
        std::iter::from_fn(|| heap.peek().inspect(|_| heap.pop())).map(|entry| entry.ticket.index).collect()
    }

    #[test]
    fn the_largest_comes_first() {
        assert_eq!(drain(&[0.5, 3.0, 0.0, 2.0, 1e-300, 7.0]), [5, 1, 3, 0, 4, 2]);
    }

    /// Worked by hand: [0 1 2 3 4] becomes [2 1 4 3], then [4 1 3], then [1 3], then [3].
    #[test]
    fn ties_go_to_the_right_child() {
        assert_eq!(drain(&[1.0; 5]), [0, 2, 4, 1, 3]);
    }
}
