//! Sets of affine maps, known well enough to say how far they take a disc.

use super::interval::Interval;
use crate::model::adjustment::{Adjustable, Adjustment, BasicTerm, matrix_from_points};
use crate::model::geometry::{Affine, point};
use crate::program::{Binary, Unary};

/// The most that a matrix lengthens a direction, which is its larger singular value.
pub fn norm(matrix: &Affine) -> f64 {
    let [a, b, c, d, ..] = matrix.to_array();
    (point(a + d, c - b).length() + point(a - d, b + c).length()) / 2.0
}

/// A length, or infinity for one that is not a number, as zero times infinity is.
fn or_infinite(length: f64) -> f64 {
    if length.is_nan() { f64::INFINITY } else { length }
}

/// All maps that take each disc about the origin into one of radius `offset + gain · radius`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub offset: f64,
    pub gain: f64,
}

impl Spread {
    pub const NONE: Self = Self { offset: 0.0, gain: 1.0 };

    fn new(offset: f64, gain: f64) -> Self {
        Self { offset: or_infinite(offset), gain: or_infinite(gain) }
    }

    /// The radius that holds the image of a disc.
    pub fn of(self, radius: f64) -> f64 {
        or_infinite(self.offset + self.gain * radius)
    }

    /// The result of applying `inner` within this one.
    pub fn then(self, inner: Self) -> Self {
        Self::new(self.of(inner.offset), self.gain * inner.gain)
    }

    /// The least that holds both.
    pub fn join(self, other: Self) -> Self {
        Self { offset: self.offset.max(other.offset), gain: self.gain.max(other.gain) }
    }
}

/// A known map, and perhaps within it one of which only the spread is known. Constant adjustments
/// are so multiplied out exactly, and a loop that turns as it moves does not seem to run away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Map {
    known: Affine,
    unknown: Option<Spread>,
}

impl From<Affine> for Map {
    fn from(known: Affine) -> Self {
        Self { known, unknown: None }
    }
}

impl From<Spread> for Map {
    fn from(spread: Spread) -> Self {
        Self { known: Affine::IDENTITY, unknown: Some(spread) }
    }
}

/// The numbers of these intervals, if each has only one.
pub fn exact_numbers(intervals: &[Interval]) -> Option<Vec<f64>> {
    intervals.iter().map(|interval| interval.exact()).collect()
}

/// The greatest distance from the origin of a point with these coordinates.
pub fn distance(x: Interval, y: Interval) -> f64 {
    or_infinite(point(x.magnitude(), y.magnitude()).length())
}

impl Map {
    pub const IDENTITY: Self = Self { known: Affine::IDENTITY, unknown: None };

    /// A move by a point with these coordinates.
    fn moving(x: Interval, y: Interval) -> Self {
        if let Some((x, y)) = x.exact().zip(y.exact()) {
            return Affine::translate(point(x, y)).into();
        }
        let (low, high) = (point(x.low, y.low), point(x.high, y.high));
        let spread = Spread::new((high - low).length() / 2.0, 1.0);
        Self { known: Affine::translate(low.midpoint(high)), unknown: Some(spread) }
    }

    /// Any map that keeps the origin, and lengthens nothing by more than this.
    fn stretching(gain: f64) -> Self {
        Spread::new(0.0, gain).into()
    }

    /// The maps whose x axis, y axis and origin have these coordinates.
    pub fn from_entries([a, b, c, d, x, y]: [Interval; 6]) -> Self {
        let linear = |[a, b, c, d]: [f64; 4]| Affine::from_array([a, b, c, d, 0.0, 0.0]);
        let axes = match [a, b, c, d].map(Interval::exact) {
            [Some(a), Some(b), Some(c), Some(d)] => linear([a, b, c, d]).into(),
            _ => Self::stretching(norm(&linear([a, b, c, d].map(Interval::magnitude)))),
        };
        Self::moving(x, y).then(axes)
    }

    /// Intervals that hold its entries, as [`Map::from_entries`] takes them.
    pub fn entries(self) -> [Interval; 6] {
        if self.unknown.is_none() {
            return self.known.to_array().map(|entry| Interval::of([entry]));
        }
        let Spread { offset, gain } = self.spread();
        [gain, gain, gain, gain, offset, offset].map(|most| Interval::of([-most, most]))
    }

    /// The maps of `trans` with four or six numbers.
    pub fn from_points(numbers: &[Interval]) -> Self {
        if let Some(numbers) = exact_numbers(numbers) {
            return matrix_from_points(&numbers).into();
        }
        let step = |to: usize| numbers[to].binary(Binary::Subtract, numbers[to - 2]);
        let (x, y) = (numbers[0], numbers[1]);
        match numbers.len() {
            4 => Self::moving(x, y).then(Self::stretching(distance(step(2), step(3)))),
            _ => Self::from_entries([step(2), step(3), step(4), step(5), x, y]),
        }
    }

    /// What one term does to the geometry.
    pub fn from_term(term: BasicTerm, a: Interval, b: Interval) -> Self {
        let exactly = |a: f64, b: f64| {
            let mut adjustment = Adjustment::IDENTITY;
            // Only terms of colour can conflict.
            let _ = adjustment.apply_term(term, a, b);
            Self::from(adjustment.matrix)
        };
        match (term, a.exact(), b.exact()) {
            (BasicTerm::Move, ..) => Self::moving(a, b),
            (BasicTerm::Scale | BasicTerm::Skew, Some(a), Some(b)) => exactly(a, b),
            (BasicTerm::Rotate | BasicTerm::Flip, Some(a), _) => exactly(a, 0.0),
            (BasicTerm::Scale, ..) => Self::stretching(a.magnitude().max(b.magnitude())),
            (BasicTerm::Rotate | BasicTerm::Flip, ..) => Self::stretching(1.0),
            (BasicTerm::Skew, ..) => {
                let [zero, one] = [0.0, 1.0].map(|number| Interval::of([number]));
                let [across, up] = [a, b].map(|angle| angle.unary(Unary::Tan));
                Self::from_entries([one, up, across, one, zero, zero])
            }
            _ => Self::IDENTITY,
        }
    }

    /// The result of applying `inner` within this one.
    pub fn then(self, inner: Self) -> Self {
        match self.unknown {
            None => Self { known: self.known * inner.known, ..inner },
            Some(spread) => Self { unknown: Some(spread.then(inner.spread())), ..self },
        }
    }

    /// How far it takes discs about the origin.
    pub fn spread(self) -> Spread {
        let known = Spread::new(self.known.origin.length(), norm(&self.known));
        self.unknown.map_or(known, |spread| known.then(spread))
    }

    /// A set that holds both.
    pub fn join(self, other: Self) -> Self {
        if self == other {
            self
        } else if self.known == other.known {
            let [own, others] = [self, other].map(|map| map.unknown.unwrap_or(Spread::NONE));
            Self { unknown: Some(own.join(others)), ..self }
        } else {
            self.spread().join(other.spread()).into()
        }
    }
}
