//! The small languages of flag values.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use cfdg::{PrintSize, Variation};

/// A value that is read as Context Free reads it: up to the first character that does not fit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lenient<T> {
    pub value: T,
    /// Says what was left unread, if that could have been meant.
    pub warning: Option<String>,
}

impl<T> Lenient<T> {
    /// `rest` is the end of `text` that was left unread. A fraction of zeros, as scripts print one,
    /// needs no warning.
    fn new(value: T, text: &str, rest: &str) -> Self {
        let is_harmless = rest.trim().is_empty() || rest.trim().trim_end_matches('0') == ".";
        let read = text[..text.len() - rest.len()].trim();
        let warning =
            format!("warning: `{}` is read as `{read}`, as in Context Free", text.escape_debug());
        Self { value, warning: (!is_harmless).then_some(warning) }
    }

    fn map<U>(self, change: impl FnOnce(T) -> U) -> Lenient<U> {
        Lenient { value: change(self.value), warning: self.warning }
    }
}

/// The positive whole number that a text starts with, and the rest.
fn leading_number(text: &str) -> Option<(u32, &str)> {
    let digits = text.trim_start().strip_prefix('+').unwrap_or(text.trim_start());
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    digits[..digits.len() - rest.len()]
        .parse()
        .ok()
        .filter(|&number| number > 0)
        .map(|number| (number, rest))
}

/// `N`, or `NxM`.
fn one_or_two(text: &str) -> Result<Lenient<(u32, Option<u32>)>, String> {
    let read = || {
        let (first, rest) = leading_number(text)?;
        let Some(after) = rest.strip_prefix(['x', 'X', '×']) else {
            return Some(Lenient::new((first, None), text, rest));
        };
        leading_number(after).map(|(second, rest)| Lenient::new((first, Some(second)), text, rest))
    };
    read().ok_or_else(|| "expected a positive whole number, or two joined by `x`".to_owned())
}

/// Two numbers, or one that stands for both.
pub fn pair(text: &str) -> Result<Lenient<(u32, u32)>, String> {
    Ok(one_or_two(text)?.map(|(first, second)| (first, second.unwrap_or(first))))
}

/// The size of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    Pixels(u32, u32),
    Print(PrintSize),
}

/// Pixels, unless there is a letter that only the name of a paper or a unit explains.
pub fn size(text: &str) -> Result<Lenient<Size>, String> {
    let is_of_print = |c: char| c.is_ascii_alphabetic() && !c.eq_ignore_ascii_case(&'x');
    if text.trim_end().trim_end_matches("px").contains(is_of_print) {
        return parsed(text).map(|size| Lenient::new(Size::Print(size), text, ""));
    }
    Ok(pair(text)?.map(|(width, height)| Size::Pixels(width, height)))
}

/// One variation code, or several between commas.
pub fn variations(text: &str) -> Result<Lenient<Vec<Variation>>, String> {
    if !text.contains(',') {
        return Ok(variation(text)?.map(|code| vec![code]));
    }
    let codes = text.split(',').map(|code| parsed(code.trim())).collect::<Result<_, _>>()?;
    Ok(Lenient::new(codes, text, ""))
}

/// How long an animation is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Length {
    pub frames: u32,
    pub fps: Option<u16>,
}

/// Frames, or seconds and frames a second.
pub fn length(text: &str) -> Result<Lenient<Length>, String> {
    Ok(one_or_two(text)?.map(|(first, fps)| Length {
        frames: first.saturating_mul(fps.unwrap_or(1)),
        fps: fps.map(|fps| u16::try_from(fps).unwrap_or(u16::MAX)),
    }))
}

/// A variation code. Any other text was probably meant as a seed.
fn variation(text: &str) -> Result<Lenient<Variation>, String> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let whole = text.parse().map(|code| Lenient::new(code, text, ""));
    let leading = |error: cfdg::Error| {
        text[..text.len() - rest.len()]
            .parse()
            .map(|code| Lenient::new(code, text, rest))
            .or(Err(error))
    };
    whole.or_else(leading).map_err(|error| {
        format!("{}; for any other text, write `--seed {}`", plain(error), text.escape_debug())
    })
}

/// A value that the library parses.
pub fn parsed<T: std::str::FromStr<Err = cfdg::Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(plain)
}

/// An error's message alone, since clap puts `error:` before it.
fn plain(error: cfdg::Error) -> String {
    error.diagnostics().iter().map(|diagnostic| diagnostic.message.as_str()).collect()
}

/// A path that may be empty, which Context Free takes for none.
pub fn any_path() -> impl clap::builder::TypedValueParser<Value = PathBuf> {
    clap::builder::TypedValueParser::map(
        clap::builder::OsStringValueParser::new(),
        |text: OsString| PathBuf::from(text),
    )
}

/// A positive time.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".to_owned())
}

/// Bytes, with an optional unit in powers of 1024.
pub fn bytes(text: &str) -> Result<u64, String> {
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = text[number.len()..].to_ascii_uppercase();
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&prefix| unit.trim_end_matches('B').trim_end_matches('I') == prefix);
    let size = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * (1u64 << (10 * power)) as f64);
    size.filter(|&size| size >= 1.0)
        .map(|size| size as u64)
        .ok_or_else(|| "expected a size such as 500M or 2G".to_owned())
}

/// As [`bytes`], or 0.
pub fn bytes_or_none(text: &str) -> Result<u64, String> {
    if text == "0" { Ok(0) } else { bytes(text) }
}

/// A whole number, which may be written as `2e9`.
pub fn count(text: &str) -> Result<u64, String> {
    let count = text.parse::<f64>().ok().filter(|&count| count >= 1.0 && count.fract() == 0.0);
    count
        .map(|count| count as u64)
        .ok_or_else(|| "expected a whole number of at least 1".to_owned())
}

/// A difference of a channel.
pub fn threshold(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|levels| (0.0..=255.0).contains(levels))
        .ok_or_else(|| "expected a number from 0 to 255".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_far_as_they_go() {
        let read = |text| pair(text).map(|size| (size.value, size.warning.is_some())).ok();
        for quiet in ["100", "100.0", "100.", " +100", "100x100.00"] {
            assert_eq!(read(quiet), Some(((100, 100), false)), "{quiet}");
        }
        for warned in ["100.7", "100px", "100,50", "100.5x50", "100x100x3"] {
            assert_eq!(read(warned), Some(((100, 100), true)), "{warned}");
        }
        assert_eq!(["", "0", "-5", "x5", "100x", "5x0", "99999999999"].map(read), [None; 7]);
    }

    #[test]
    fn sizes_take_units() {
        assert_eq!(
            ["100", "2k", "1.5GB", "3MiB"].map(bytes),
            [100, 2048, 3 << 29, 3 << 20].map(Ok)
        );
        assert!(["", "0", "-1M", "5X"].map(bytes).iter().all(Result::is_err));
    }
}
