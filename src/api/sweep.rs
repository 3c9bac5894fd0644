//! Sweeps of a variable.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::base::error::{Error, ErrorKind};

/// Evenly spaced values of one global variable. It parses from `NAME=A..B:N`, which is N values
/// with both ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub(crate) name: String,
    pub(crate) values: Arc<[f64]>,
    /// As it was written.
    text: String,
}

impl Sweep {
    /// One of its values as people read it, with the fewest decimals that place it within half a
    /// hundredth of a step.
    pub(crate) fn label(&self, value: f64) -> String {
        let error = match self.values[..] {
            [first, second, ..] => (second - first).abs() / 200.0,
            _ => 0.0,
        };
        let rounded = (0..12).filter_map(|decimals| format!("{value:.decimals$}").parse().ok());
        let mut near = rounded.filter(|rounded: &f64| (rounded - value).abs() <= error);
        (near.next().unwrap_or(value) + 0.0).to_string()
    }
}

impl fmt::Display for Sweep {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.text)
    }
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
            Some(Self {
                name: name.trim().to_owned(),
                values: values.into(),
                text: text.to_owned(),
            })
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
    fn labels_are_short_and_stay_apart() {
        for (text, labels) in [
            ("k=10..24:4", "10 14.67 19.33 24"),
            ("k=0..0.375:4", "0 0.125 0.25 0.375"),
            ("k=137.507..137.508:3", "137.507 137.5075 137.508"),
            ("k=1.23456..9:1", "1.23456"),
        ] {
            let sweep: Sweep = text.parse().unwrap();
            let found: Vec<String> = sweep.values.iter().map(|&value| sweep.label(value)).collect();
            assert_eq!(found.join(" "), labels);
        }
    }

    #[test]
    fn sweeps_include_both_ends() {
        let values =
            |text: &str| text.parse::<Sweep>().map(|sweep| sweep.values.to_vec()).map_err(drop);
        assert_eq!(values("k=0..0.4:5"), Ok(vec![0.0, 0.1, 0.2, 0.3, 0.4]));
        assert_eq!(values("k=0.1..-0.2:4"), Ok(vec![0.1, 0.0, -0.1, -0.2]));
        assert_eq!(values("lib::k=2..9:1"), Ok(vec![2.0]));
        for wrong in ["k", "k=1..2", "k=1..2:0", "k=a..2:3", "k=0..inf:3"] {
            assert!(values(wrong).is_err(), "{wrong}");
        }
    }
}
