//! The small languages of flag values.

use std::str::FromStr;
use std::time::Duration;

/// `N`, or `NxM`.
pub fn pair(text: &str) -> Result<(u32, u32), String> {
    let (first, second) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    let number = |text: &str| text.parse().ok().filter(|&number| number > 0);
    number(first).zip(number(second)).ok_or_else(|| "expected a positive whole number, or two joined by `x`".to_owned())
}

/// How long an animation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Length {
    pub frames: u32,
    pub fps: Option<u16>,
}

pub fn length(text: &str) -> Result<Length, String> {
    let (first, fps) = pair(text)?;
    if text.parse::<u32>().is_ok() {
        return Ok(Length { frames: first, fps: None });
    }
    Ok(Length { frames: first.saturating_mul(fps), fps: Some(u16::try_from(fps).unwrap_or(u16::MAX)) })
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or_else(|| "expected a positive number of seconds".to_owned())
}

/// Bytes, with an optional unit in powers of 1024.
pub fn bytes(text: &str) -> Result<u64, String> {
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = text[number.len()..].to_ascii_uppercase();
    let power =
        ["", "K", "M", "G", "T"].iter().position(|&prefix| unit.trim_end_matches('B').trim_end_matches('I') == prefix);
    let size =
        number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * (1u64 << (10 * power)) as f64);
    size.filter(|&size| size >= 1.0)
        .map(|size| size as u64)
        .ok_or_else(|| "expected a size such as 500M or 2G".to_owned())
}

/// A whole number, which may be written as `2e9`.
pub fn count(text: &str) -> Result<u64, String> {
    let count = text.parse::<f64>().ok().filter(|&count| count >= 1.0 && count.fract() == 0.0);
    count.map(|count| count as u64).ok_or_else(|| "expected a whole number of at least 1".to_owned())
}

pub fn threshold(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|levels| (0.0..=255.0).contains(levels))
        .ok_or_else(|| "expected a number from 0 to 255".to_owned())
}

/// One of several shares of a list, dealt out in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Whether the item at this place, counted from 0, is in the share. With no shard, all are.
    pub fn holds(shard: Option<Self>, place: usize) -> bool {
        shard.is_none_or(|Self { number, count }| place % count == number - 1)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let shard = text
            .split_once('/')
            .and_then(|(number, count)| Some(Self { number: number.parse().ok()?, count: count.parse().ok()? }));
        shard.filter(|shard| (1..=shard.count).contains(&shard.number)).ok_or("expected K/N, with K from 1 to N")
    }
}

/// Evenly spaced values of one variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub name: String,
    pub values: Vec<f64>,
}

impl FromStr for Sweep {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (name, range) = text.split_once('=')?;
            let (ends, count) = range.rsplit_once(':')?;
            let (from, to) = ends.split_once("..")?;
            let (from, to): (f64, f64) = (from.trim().parse().ok()?, to.trim().parse().ok()?);
            let count: u32 =
                count.trim().parse().ok().filter(|count| (1..=100_000).contains(count) && (to - from).is_finite())?;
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
        parse().ok_or("expected NAME=A..B:N, as in angle=0..90:4")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sweeps_include_both_ends() {
        let values = |text: &str| text.parse::<Sweep>().map(|sweep| sweep.values);
        assert_eq!(values("k=0..0.4:5"), Ok(vec![0.0, 0.1, 0.2, 0.3, 0.4]));
        assert_eq!(values("k=0.1..-0.2:4"), Ok(vec![0.1, 0.0, -0.1, -0.2]));
        assert_eq!(values("lib::k=2..9:1"), Ok(vec![2.0]));
        for wrong in ["k", "k=1..2", "k=1..2:0", "k=a..2:3", "k=0..inf:3"] {
            assert!(values(wrong).is_err(), "{wrong}");
        }
    }

    #[test]
    fn sizes_take_units() {
        assert_eq!(["100", "2k", "1.5GB", "3MiB"].map(bytes), [100, 2048, 3 << 29, 3 << 20].map(Ok));
        assert!(["", "0", "-1M", "5X"].map(bytes).iter().all(Result::is_err));
    }
}
