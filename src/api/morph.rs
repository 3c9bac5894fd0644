//! A global variable that changes from frame to frame.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};

/// The first and the last value of a global variable in an animation. It parses from `NAME=A..B`,
/// and displays as that.
#[derive(Clone, Debug, PartialEq)]
pub struct Morph {
    pub(crate) name: String,
    from: f64,
    to: f64,
}

impl Morph {
    /// What it parses from, as that follows "must be".
    pub(crate) const EXPECTED: &str = "a name with its first value and its last, as in turn=10..60";

    /// The definition for the frame that lies at this share of the animation.
    pub(crate) fn definition(&self, share: f64) -> String {
        let Self { name, from, to } = self;
        let exact = from * (1.0 - share) + to * share;
        // Twelve digits of the whole range hide the rounding of the steps, so that a value that
        // should be whole is.
        let near = |rounded: &f64| (rounded - exact).abs() <= 1e-12 * (to - from).abs();
        let rounded = [Some(0.0), format!("{exact:.11e}").parse().ok()].into_iter().flatten();
        let value = match share {
            _ if share <= 0.0 || from == to => *from,
            1.0.. => *to,
            _ => rounded.into_iter().find(near).unwrap_or(exact),
        };
        format!("{name}={value}")
    }
}

impl fmt::Display for Morph {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{}={}..{}", self.name, self.from, self.to))
    }
}

impl FromStr for Morph {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = || {
            let (name, ends) = text.split_once('=')?;
            let (from, to) = ends.split_once("..")?;
            let (from, to): (f64, f64) = (from.trim().parse().ok()?, to.trim().parse().ok()?);
            let name = name.trim().to_owned();
            let is_name =
                !name.is_empty() && !name.contains(|c: char| c.is_whitespace() || c.is_control());
            (is_name && (to - from).is_finite()).then_some(Self { name, from, to })
        };
        parse()
            .ok_or_else(|| Error::plain(ErrorKind::Options, format!("expected {}", Self::EXPECTED)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_values_have_both_ends_and_no_rounding_error() {
        for (text, values) in [
            ("k=0.1..-0.2", "0.1 0 -0.1 -0.2"),
            ("k=1..8", "1 2 3 4 5 6 7 8"),
            ("k=0.12345678901234..1", "0.12345678901234 1"),
        ] {
            let (morph, last) = (text.parse::<Morph>().unwrap(), values.split(' ').count() - 1);
            for (index, value) in values.split(' ').enumerate() {
                assert_eq!(morph.definition(index as f64 / last as f64), format!("k={value}"));
            }
        }
        for wrong in ["k", "k=1", "=1..2", "k=a..2", "k=0..inf", "k=1..2:3", "a b=1..2"] {
            assert!(wrong.parse::<Morph>().is_err(), "{wrong}");
        }
    }
}
