//! Sorting for the lists on which little time is spent.
//!
//! The standard sort is compiled anew for each type and order, and each copy adds about 2 KB to the
//! browser's download. These functions share one copy, which sorts indexes.

use std::cmp::Ordering;

/// For each place in the sorted list, the index that comes there.
fn sorted_indexes(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indexes: Vec<usize> = (0..length).collect();
    indexes.sort_by(|&first, &second| compare(first, second));
    indexes
}

/// As [`slice::sort_by`].
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut sources =
        sorted_indexes(items.len(), &|first, second| compare(&items[first], &items[second]));
    // Each cycle of the permutation is followed once, and a place that is done points at itself.
    for start in 0..items.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

/// As [`slice::sort_by_key`].
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |first, second| key(first).cmp(&key(second)));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_short_list_is_sorted_as_the_standard_sort_does_it() {
        for digits in 0..5u32.pow(6) {
            let mut own: Vec<_> =
                (0..digits % 7).map(|at| (digits / 5u32.pow(at) % 5, at)).collect();
            let mut expected = own.clone();
            expected.sort_by_key(|item| item.0);
            sort_by_key(&mut own, |item| item.0);
            assert_eq!(own, expected);
        }
    }
}
