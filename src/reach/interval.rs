//! Sets of numbers, and the design's arithmetic on them.
//!
//! Rounding never reverses an order. So where a function only rises or only falls, its rounded
//! values at the two ends hold every rounded value between them.

use std::cmp::{max_by, min_by};

use crate::program::{Binary, Unary};
use crate::random::Distribution;

/// The numbers from `low` to `high`, neither of which is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
    /// Whether NaN is among them too.
    may_be_nan: bool,
    /// For values that stand for shapes, which are whole and are only ever copied and joined: a bit for
    /// the remainder by 64 of each. A choice of two shapes so does not mean all those between them.
    remainders: u64,
}

/// The bit for a whole number's remainder.
fn remainder_bit(number: i64) -> u64 {
    1 << number.rem_euclid(64)
}

/// Which outcomes a condition can have.
#[derive(Clone, Copy, Debug)]
pub struct Outcomes {
    pub may_hold: bool,
    pub may_fail: bool,
}

impl Interval {
    /// Every number, and NaN.
    pub const ANY: Self = Self {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
        may_be_nan: true,
        remainders: u64::MAX,
    };

    /// The least interval that holds these numbers, of which there is at least one.
    pub fn of<const N: usize>(numbers: [f64; N]) -> Self {
        if numbers.iter().any(|number| number.is_nan()) {
            return Self::ANY;
        }
        // Minus zero lies below zero here, since a division can tell them apart.
        let low = numbers.into_iter().fold(f64::INFINITY, |a, b| min_by(a, b, f64::total_cmp));
        let high = numbers.into_iter().fold(f64::NEG_INFINITY, |a, b| max_by(a, b, f64::total_cmp));
        let is_whole = low == high && low == low.trunc();
        let remainders = if is_whole { remainder_bit(low as i64) } else { u64::MAX };
        Self { low, high, may_be_nan: false, remainders }
    }

    /// Its number, if it has only one.
    pub fn exact(self) -> Option<f64> {
        (self.low.to_bits() == self.high.to_bits() && !self.may_be_nan).then_some(self.low)
    }

    /// The values of shapes that it may hold.
    pub fn shape_values(self) -> impl Iterator<Item = i64> {
        let all = self.low as i64..=self.high as i64;
        all.filter(move |&value| self.remainders & remainder_bit(value) != 0)
    }

    /// Whether all its members are finite.
    pub fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite() && !self.may_be_nan
    }

    /// The greatest size of a member.
    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    /// Words that are equal only for equal intervals.
    pub fn key(self) -> [u64; 4] {
        [self.low.to_bits(), self.high.to_bits(), self.may_be_nan.into(), self.remainders]
    }

    /// The least interval that holds both.
    pub fn join(self, other: Self) -> Self {
        let may_be_nan = self.may_be_nan || other.may_be_nan;
        let remainders = self.remainders | other.remainders;
        Self { may_be_nan, remainders, ..Self::of([self.low, self.high, other.low, other.high]) }
    }

    /// An interval that holds both. An end that must move goes to the next of a few marks, so
    /// widening comes to rest.
    pub fn widen(self, other: Self) -> Self {
        let mark = |end: f64| [-1.0, 0.0, 1.0].into_iter().find(|&mark| mark >= end);
        let mut both = self.join(other);
        if both.low < self.low {
            both.low = -mark(-both.low).unwrap_or(f64::INFINITY);
        }
        if both.high > self.high {
            both.high = mark(both.high).unwrap_or(f64::INFINITY);
        }
        both
    }

    /// Whether it has members other than zero, and whether it has zero.
    pub fn truth(self) -> Outcomes {
        Outcomes {
            may_hold: self.low != 0.0 || self.high != 0.0 || self.may_be_nan,
            may_fail: self.low <= 0.0 && self.high >= 0.0,
        }
    }

    /// The values of a condition, of which it is known whether it always holds or never does.
    fn condition(always: bool, never: bool) -> Self {
        Self::of([f64::from(always), f64::from(!never)])
    }

    /// The results of a function of one number.
    pub fn unary(self, function: Unary) -> Self {
        let at = |a: f64| function.apply(a).unwrap_or(f64::NAN);
        if let Some(a) = self.exact() {
            return Self::of([at(a)]);
        }
        let ends = || Self::of([at(self.low), at(self.high)]);
        let Outcomes { may_hold, may_fail } = self.truth();
        let result = match function {
            Unary::Not => return Self::condition(!may_hold, !may_fail),
            Unary::Sg => return Self::condition(!may_fail, !may_hold),
            Unary::Sin | Unary::Cos => Self::of([-1.0, 1.0]),
            Unary::Abs | Unary::Cosh if may_fail => ends().join(Self::of([at(0.0)])),
            Unary::Tan if self.magnitude() < 89.0 => ends(),
            Unary::Tan | Unary::Cot | Unary::Acot | Unary::Factorial | Unary::BitNot => Self::ANY,
            Unary::Negate
            | Unary::Abs
            | Unary::Asin
            | Unary::Acos
            | Unary::Atan
            | Unary::Sinh
            | Unary::Cosh
            | Unary::Tanh
            | Unary::Asinh
            | Unary::Acosh
            | Unary::Atanh
            | Unary::Log
            | Unary::Log10
            | Unary::Sqrt
            | Unary::Exp
            | Unary::Floor
            | Unary::Ceiling
            | Unary::Truncate => ends(),
            Unary::Infinity => Self::ANY,
        };
        Self { may_be_nan: result.may_be_nan || !self.is_finite(), ..result }
    }

    /// The results of a function of two numbers, of which this is the first.
    pub fn binary(self, function: Binary, b: Self) -> Self {
        let a = self;
        let at = |a: f64, b: f64| function.apply(a, b).unwrap_or(f64::NAN);
        if let Some((a, b)) = a.exact().zip(b.exact()) {
            return Self::of([at(a, b)]);
        }
        let corners = || {
            Self::of([at(a.low, b.low), at(a.low, b.high), at(a.high, b.low), at(a.high, b.high)])
        };
        let are_numbers = !a.may_be_nan && !b.may_be_nan;
        let are_apart = a.high < b.low || b.high < a.low;
        let result = match function {
            Binary::Less => return Self::condition(are_numbers && a.high < b.low, a.low >= b.high),
            Binary::LessOrEqual => {
                return Self::condition(are_numbers && a.high <= b.low, a.low > b.high);
            }
            Binary::Equal => return Self::condition(false, are_apart),
            Binary::NotEqual => return Self::condition(are_apart, false),
            Binary::Xor | Binary::Divides | Binary::IsNatural => {
                return Self::condition(false, false);
            }
            Binary::Add | Binary::Subtract | Binary::Multiply => corners(),
            Binary::ProperSubtract => corners().join(Self::of([0.0])),
            Binary::Min | Binary::Max if are_numbers => corners(),
            Binary::Min | Binary::Max => a.join(b),
            Binary::Divide if !b.truth().may_fail => corners(),
            Binary::Div if a.is_finite() && b.is_finite() && b.low >= 1.0 => corners(),
            Binary::Power if b.exact() == Some(2.0) => {
                let size = a.unary(Unary::Abs);
                size.binary(Binary::Multiply, size)
            }
            Binary::Power if a.low > 0.0 && are_numbers => corners(),
            Binary::Atan2 => Self::of([-180.001, 180.001]),
            Binary::Mod if !b.truth().may_fail => {
                let most = b.magnitude().min(a.magnitude());
                Self::of([if a.low < 0.0 { -most } else { -0.0 }, most])
            }
            Binary::BitAnd if b.is_finite() && b.low >= 0.0 => Self::of([0.0, b.high]),
            _ => Self::ANY,
        };
        Self { may_be_nan: result.may_be_nan || !a.is_finite() || !b.is_finite(), ..result }
    }

    /// The samples between a member of this and one of the other.
    pub fn between(self, other: Self) -> Self {
        let both = self.join(other);
        // The sample is a rounded sum, which may pass the upper end.
        let high = both.high + 4.0 * f64::EPSILON * both.magnitude();
        let samples = Self::of([both.low, high]);
        Self { may_be_nan: !both.is_finite() || !samples.is_finite(), ..samples }
    }

    /// The samples within so much of a member.
    pub fn plus_or_minus(self, spread: Self) -> Self {
        self.binary(Binary::Add, Self::of([-1.0, 1.0]).binary(Binary::Multiply, spread))
    }

    /// The samples of a distribution with these parameters.
    pub fn samples(distribution: Distribution, a: Self, b: Self) -> Self {
        /// The polar method gives at most `√(−2 ln s)`, where `s` is at least 2⁻¹⁰⁶.
        const MOST_DEVIATIONS: f64 = 13.0;
        let normal = || a.plus_or_minus(b.binary(Binary::Multiply, Self::of([MOST_DEVIATIONS])));
        match distribution {
            Distribution::Bernoulli => Self::of([0.0, 1.0]),
            Distribution::Normal => Self { may_be_nan: true, ..normal() },
            _ => Self::ANY,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NUMBERS: [f64; 15] = [
        f64::NEG_INFINITY,
        -200.0,
        -2.5,
        -1.0,
        -0.5,
        -0.0,
        0.0,
        0.3,
        1.0,
        2.0,
        3.0,
        80.0,
        100.0,
        1e300,
        f64::INFINITY,
    ];

    /// Intervals, each with some of its members.
    fn cases() -> Vec<(Interval, Vec<f64>)> {
        let ends = (0..NUMBERS.len()).flat_map(|low| (low..NUMBERS.len()).map(move |up| (low, up)));
        let mut cases: Vec<_> = ends
            .map(|(low, up)| {
                (Interval::of([NUMBERS[low], NUMBERS[up]]), NUMBERS[low..=up].to_vec())
            })
            .collect();
        cases.push((Interval::ANY, vec![f64::NAN, 1.0]));
        cases
            .push((Interval { may_be_nan: true, ..Interval::of([1.0, 2.0]) }, vec![f64::NAN, 2.0]));
        cases
    }

    fn holds(interval: Interval, result: Result<f64, &str>) -> bool {
        match result {
            Ok(number) if number.is_nan() => interval.may_be_nan,
            Ok(number) => (interval.low..=interval.high).contains(&number),
            Err(_) => true,
        }
    }

    #[test]
    fn every_result_of_a_function_lies_in_its_interval() {
        use Binary as B;
        use Unary as U;
        #[rustfmt::skip]
        let unary = [
            U::Negate, U::Not, U::Sin, U::Cos, U::Tan, U::Cot, U::Asin, U::Acos, U::Atan, U::Acot,
            U::Sinh, U::Cosh, U::Tanh, U::Asinh, U::Acosh, U::Atanh, U::Log, U::Log10, U::Sqrt,
            U::Exp, U::Floor, U::Ceiling, U::Truncate, U::Abs, U::Factorial, U::Sg, U::Infinity,
            U::BitNot,
        ];
        #[rustfmt::skip]
        let binary = [
            B::Add, B::Subtract, B::ProperSubtract, B::Multiply, B::Divide, B::Power, B::Less,
            B::LessOrEqual, B::Equal, B::NotEqual, B::Xor, B::Atan2, B::Min, B::Max, B::Mod, B::Div,
            B::Divides, B::IsNatural, B::BitOr, B::BitAnd, B::BitXor, B::BitLeft, B::BitRight,
        ];
        let cases = cases();
        for (a, members) in &cases {
            for (function, &x) in unary.iter().flat_map(|f| members.iter().map(move |x| (*f, x))) {
                assert!(holds(a.unary(function), function.apply(x)), "{function:?} {x} in {a:?}");
            }
            for ((b, others), function) in cases.iter().flat_map(|b| binary.map(|f| (b, f))) {
                let result = a.binary(function, *b);
                for (&x, &y) in members.iter().flat_map(|x| others.iter().map(move |y| (x, y))) {
                    assert!(
                        holds(result, function.apply(x, y)),
                        "{function:?} {x} {y} {a:?} {b:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn widening_holds_both_and_comes_to_rest() {
        let (mut held, mut changes) = (Interval::of([0.5]), 0);
        for step in 1..1000 {
            let next = Interval::of([0.5 - f64::from(step) / 100.0, f64::from(step) / 100.0]);
            let wider = held.widen(next);
            assert_eq!(wider.join(held).join(next), wider);
            changes += usize::from(std::mem::replace(&mut held, wider) != wider);
        }
        assert!(changes <= 6, "{changes}");
    }
}
