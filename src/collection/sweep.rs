//! Sweeps of a variable.

use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};

/// Evenly spaced values of one global variable. It parses from `NAME=A..B:N`, which is N values
/// with both ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub(super) name: String,
    pub(super) values: Vec<f64>,
}

impl FromStr for Sweep {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (name, range) = text.split_once('=')?;
            let (ends, count) = range.rsplit_once(':')?;
            let (from, to) = ends.split_once("..")?;
            let (from, to): (f64, f64) = (from.trim().parse().ok()?, to.trim().parse().ok()?);
            let count: u32 = count
                .trim()
                .parse()
                .ok()
                .filter(|count| (1..=100_000).contains(count) && (to - from).is_finite())?;
            let value = |step: u32| {
                let share = f64::from(step) / f64::from((count - 1).max(1));
                // Twelve digits hide the rounding of the steps, so that 0.1 × 3 is called 0.3.
                let exact = from * (1.0 - share) + to * share;
                if exact.abs() < 1e-13 * (to - from).abs() {
                    0.0
                } else {
                    format!("{exact:.11e}").parse().unwrap_or(exact)
                }
            };
            let mut values: Vec<f64> = (0..count).map(value).collect();
            values.dedup();
            Some(Self { name: name.trim().to_owned(), values })
        };
        parse().ok_or_else(|| {
            Error::plain(ErrorKind::Options, "expected NAME=A..B:N, as in angle=0..90:4")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sweeps_include_both_ends() {
        let values = |text: &str| text.parse::<Sweep>().map(|sweep| sweep.values).map_err(drop);
        assert_eq!(values("k=0..0.4:5"), Ok(vec![0.0, 0.1, 0.2, 0.3, 0.4]));
        assert_eq!(values("k=0.1..-0.2:4"), Ok(vec![0.1, 0.0, -0.1, -0.2]));
        assert_eq!(values("lib::k=2..9:1"), Ok(vec![2.0]));
        for wrong in ["k", "k=1..2", "k=1..2:0", "k=a..2:3", "k=0..inf:3"] {
            assert!(values(wrong).is_err(), "{wrong}");
        }
    }
}
