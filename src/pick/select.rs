//! Choosing among signatures. Of two that are equally good, the earlier wins.

use std::borrow::Borrow;
use std::cmp::Reverse;

use super::features::ASPECTS;
use super::signature::{Signature, Weights};

/// The places of the `count` signatures that are most like one, with the nearest first.
pub fn most_like(
    target: &Signature,
    signatures: &[impl Borrow<Signature>],
    count: usize,
) -> Vec<usize> {
    let mut places: Vec<usize> = (0..signatures.len()).collect();
    places.sort_by_cached_key(|&place| target.distance(signatures[place].borrow()));
    places.truncate(count);
    places
}

/// The places of the `count` signatures that differ most, in the order in which they were chosen.
///
/// A typical one comes first. Then comes one of each kind that stands apart from the rest, however
/// rare it is, and then each time the one that is furthest from all so far.
pub fn most_different(signatures: &[impl Borrow<Signature>], count: usize) -> Vec<usize> {
    Spread::new(signatures.iter().map(Borrow::borrow).collect()).take(count).collect()
}

/// Pictures that have a value of one feature which sets them apart from the rest.
struct Kind {
    feature: usize,
    value: u8,
    /// How far that lies from the values of the rest.
    gap: u8,
    /// The gap, against how much the rest differ among themselves.
    strength: u32,
}

impl Kind {
    fn holds(&self, signature: &Signature) -> bool {
        signature.features[self.feature].abs_diff(self.value) <= self.gap / 2
    }
}

/// The kinds at one end of a feature's values, which are sorted from that end.
fn kinds_at_end(feature: usize, value_at: impl Fn(usize) -> u8, count: usize) -> Vec<Kind> {
    /// A kind has at least one picture in this many. Rarer ones are still far from all others.
    const RAREST: usize = 250;
    /// A smaller gap may come from rounding.
    const LEAST_GAP: u8 = 5;
    let ranks = std::iter::successors(Some((count / RAREST).max(1)), |rank| Some(rank * 2));
    let kind = |rank: usize| {
        let (value, rest) = (value_at(rank - 1), value_at(rank * 4));
        let spread = rest.abs_diff(value_at((rank * 24).min(count * 3 / 4)));
        let gap = value.abs_diff(rest);
        // In a tail that merely thins out, the gap is about as large as the spread.
        let strength = u32::from(gap) * 16 / (u32::from(spread) + 2);
        (gap >= LEAST_GAP && strength >= 32).then_some(Kind { feature, value, gap, strength })
    };
    ranks.take_while(|rank| rank * 10 <= count).filter_map(kind).collect()
}

/// The kinds among some pictures, with the clearest last. A feature of one place makes none, since
/// a shape that may lie anywhere is rare in each place.
fn kinds(signatures: &[&Signature]) -> Vec<Kind> {
    let count = signatures.len();
    let mut kinds = Vec::new();
    for feature in ASPECTS.into_iter().filter(|own| !own.is_local).flat_map(|own| own.bytes) {
        let mut values: Vec<u8> = signatures.iter().map(|own| own.features[feature]).collect();
        values.sort_unstable();
        kinds.extend(kinds_at_end(feature, |rank| values[rank], count));
        kinds.extend(kinds_at_end(feature, |rank| values[count - 1 - rank], count));
    }
    kinds.sort_by_key(|kind| kind.strength);
    kinds
}

/// The signature whose features are the medians of all.
fn median(signatures: &[&Signature]) -> Option<Signature> {
    let mut median = (*signatures.first()?).clone();
    for (feature, value) in median.features.iter_mut().enumerate() {
        let mut values: Vec<u8> = signatures.iter().map(|own| own.features[feature]).collect();
        *value = *values.select_nth_unstable(signatures.len() / 2).1;
    }
    Some(median)
}

/// Weights under which an aspect that mostly varies little counts for more, so that the layout
/// cannot drown the colours, nor they the layout.
fn balanced(signatures: &[&Signature], median: &Signature) -> Weights {
    /// Differences below this distance are not enlarged any further.
    const LEAST_SPREAD: u64 = 60;
    let mut sums = [0; ASPECTS.len()];
    for own in signatures {
        sums.iter_mut().zip(own.squares(median)).for_each(|(sum, square)| *sum += square);
    }
    std::array::from_fn(|at| {
        let weight = u64::from(ASPECTS[at].weight);
        let spread = (weight * sums[at] / signatures.len() as u64).isqrt();
        (weight << 16) / spread.max(LEAST_SPREAD)
    })
}

/// Gives the places of all signatures in the order of [`most_different`].
pub(super) struct Spread<'a> {
    signatures: Vec<&'a Signature>,
    weights: Weights,
    /// Those that none of the chosen belongs to.
    kinds: Vec<Kind>,
    /// How far each is from the nearest that is chosen, unless it is chosen itself.
    distances: Vec<Option<u64>>,
    /// The typical one, until it is chosen.
    first: Option<usize>,
}

impl<'a> Spread<'a> {
    pub fn new(signatures: Vec<&'a Signature>) -> Self {
        let median = median(&signatures);
        let weights = median.as_ref().map(|own| balanced(&signatures, own)).unwrap_or_default();
        let first = median.and_then(|median| {
            (0..signatures.len())
                .min_by_key(|&at| signatures[at].squared_distance(&median, &weights))
        });
        let distances = vec![Some(u64::MAX); signatures.len()];
        Self { kinds: kinds(&signatures), signatures, weights, distances, first }
    }

    /// The furthest of the clearest kind that is missing, or else of all.
    fn furthest(&self) -> Option<usize> {
        let kind = self.kinds.last();
        let open = (0..self.signatures.len()).filter(|&place| {
            self.distances[place].is_some()
                && kind.is_none_or(|kind| kind.holds(self.signatures[place]))
        });
        open.min_by_key(|&place| Reverse(self.distances[place]))
    }
}

impl Iterator for Spread<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        let place = self.first.take().or_else(|| self.furthest())?;
        let chosen = self.signatures[place];
        self.distances[place] = None;
        self.kinds.retain(|kind| !kind.holds(chosen));
        for (distance, other) in self.distances.iter_mut().zip(&self.signatures) {
            *distance = distance.map(|own| own.min(chosen.squared_distance(other, &self.weights)));
        }
        Some(place)
    }
}
