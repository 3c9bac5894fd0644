//! Sweeps of a variable.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::base::error::{Error, ErrorKind};
use crate::syntax::color_numbers::color_number;

/// The most values of one sweep.
const MOST_VALUES: u32 = 100_000;

/// Values of one global variable. It parses from `NAME=A..B:N`, which is N evenly spaced values
/// with both ends, or from a list such as `ink=#264653,#2a9d8f`.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub(crate) name: String,
    pub(crate) values: Arc<[Swept]>,
    /// As it was written.
    text: String,
}

/// One value of a sweep. It displays as a definition has it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Swept {
    /// A step of a range.
    Step(f64),
    /// A member of a list: a number, a colour or any other expression.
    Listed(String),
}

impl fmt::Display for Swept {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Step(number) => number.fmt(f),
            Self::Listed(text) => f.write_str(text),
        }
    }
}

impl Sweep {
    /// One of its values as people read it. A step has the fewest decimals that place it within half
    /// a hundredth of a step.
    pub(crate) fn label(&self, value: &Swept) -> String {
        let &Swept::Step(value) = value else { return value.to_string() };
        let error = match self.values[..] {
            [Swept::Step(first), Swept::Step(second), ..] => (second - first).abs() / 200.0,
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
            let (name, values) = text.split_once('=')?;
            let values = steps(values).or_else(|| listed(values))?.into();
            Some(Self { name: name.trim().to_owned(), values, text: text.to_owned() })
        };
        parse().ok_or_else(|| {
            let message = "expected NAME=A..B:N, as in angle=0..90:4, or a list of different \
                           values, as in ink=#264653,#2a9d8f";
            Error::plain(ErrorKind::Options, message)
        })
    }
}

/// The values of `A..B:N`.
fn steps(range: &str) -> Option<Vec<Swept>> {
    let (ends, count) = range.rsplit_once(':')?;
    let (from, to) = ends.split_once("..")?;
    let (from, to): (f64, f64) = (from.trim().parse().ok()?, to.trim().parse().ok()?);
    let is_fit = |count: &u32| (1..=MOST_VALUES).contains(count) && (to - from).is_finite();
    let count = count.trim().parse().ok().filter(is_fit)?;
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
    let mut values: Vec<Swept> = (0..count).map(value).map(Swept::Step).collect();
    values.dedup();
    Some(values)
}

/// The values between the commas that no bracket holds, each once. Numbers and colours get their
/// usual spelling, and only they can stand alone.
fn listed(list: &str) -> Option<Vec<Swept>> {
    let mut depth = 0i64;
    let members = Vec::from_iter(list.split(|c| {
        depth += i64::from(matches!(c, '(' | '[')) - i64::from(matches!(c, ')' | ']'));
        c == ',' && depth == 0
    }));
    let (mut values, mut names) = (Vec::new(), HashMap::new());
    for member in members.iter().map(|member| member.trim()) {
        let text = match (color_number(member), member.parse::<f64>()) {
            (Some(color), _) => format!("#{color:06x}"),
            (_, Ok(number)) => number.is_finite().then(|| (number + 0.0).to_string())?,
            // Two dots outside brackets are more likely a range that went wrong.
            _ if member.split(['(', '[']).next()?.contains("..") => return None,
            _ if members.len() == 1 || member.is_empty() || member.starts_with('#') => return None,
            _ if member.contains(char::is_control) => return None,
            _ => member.to_owned(),
        };
        // Two values must not give their pictures one name on any disk.
        match names.insert(text.trim_start_matches('#').to_lowercase(), text.clone()) {
            None => values.push(Swept::Listed(text)),
            Some(earlier) if earlier == text => {}
            Some(_) => return None,
        }
    }
    (depth == 0 && values.len() <= MOST_VALUES as usize).then_some(values)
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
            let found: Vec<String> = sweep.values.iter().map(|value| sweep.label(value)).collect();
            assert_eq!(found.join(" "), labels);
        }
    }

    fn values(text: &str) -> Option<String> {
        let sweep: Sweep = text.parse().ok()?;
        Some(Vec::from_iter(sweep.values.iter().map(Swept::to_string)).join("|"))
    }

    #[test]
    fn sweeps_include_both_ends() {
        assert_eq!(values("k=0..0.4:5").unwrap(), "0|0.1|0.2|0.3|0.4");
        assert_eq!(values("k=0.1..-0.2:4").unwrap(), "0.1|0|-0.1|-0.2");
        assert_eq!(values("lib::k=2..9:1").unwrap(), "2");
        for wrong in ["k", "k=1..2", "k=1..2:0", "k=a..2:3", "k=0..inf:3"] {
            assert_eq!(values(wrong), None, "{wrong}");
        }
    }

    #[test]
    fn a_list_keeps_its_order_and_has_each_value_once() {
        assert_eq!(values("k=#2A9D8F, #f00,#ff0000").unwrap(), "#2a9d8f|#ff0000");
        assert_eq!(values("k=5,-1.50,5.0").unwrap(), "5|-1.5");
        assert_eq!(values("k=(1, 2),CF::Plus,[r 0..9]").unwrap(), "(1, 2)|CF::Plus|[r 0..9]");
        for wrong in
            ["", "x", "1,", "1,nan", "#12345,1", "1..2:3,4", "1,(2", "a,A", "#123456,123456"]
        {
            assert_eq!(values(&format!("k={wrong}")), None, "{wrong}");
        }
    }
}
