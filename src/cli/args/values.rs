//! The values of flags. A few are read as Context Free reads them: up to the first character that
//! does not fit.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use cfdg::settings::{Given, Setting};
use cfdg::{FrontEnd, Settings, Variation};

/// The shortest side that Context Free takes for `-w` and `-h`.
const SHORTEST_SIDE: u64 = 10;

/// One word of a setting's flag, as it was read.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub value: Given,
    /// Another setting that the word gives, as `-a 4x25` gives the frame rate.
    pub also: Option<(&'static str, Given)>,
    /// Says what was left unread, if that could have been meant.
    pub warning: Option<String>,
}

impl Reading {
    /// `rest` is the end of `text` that was left unread. A fraction of zeros, as scripts print one,
    /// needs no warning.
    fn up_to(text: &str, rest: &str) -> Self {
        let is_harmless = rest.trim().is_empty() || rest.trim().trim_end_matches('0') == ".";
        let read = text[..text.len() - rest.len()].trim();
        let warning =
            format!("warning: `{}` is read as `{read}`, as in Context Free", text.escape_debug());
        Self { warning: (!is_harmless).then_some(warning), ..Given::Text(read.to_owned()).into() }
    }
}

impl From<Given> for Reading {
    fn from(value: Given) -> Self {
        Self { value, also: None, warning: None }
    }
}

/// Reads one word of a setting's flag, or says what was expected.
pub fn read(setting: &Setting, word: &OsStr) -> Result<Reading, String> {
    let Some(text) = word.to_str() else {
        let path = setting.is_path().then(|| Given::Path(word.into()).into());
        return path.ok_or_else(|| "expected Unicode text".to_owned());
    };
    let whole = || Reading::from(Given::Text(text.to_owned()));
    let reading = match setting.name {
        "size" if is_of_print(text) => whole(),
        "size" | "tile" => Reading::up_to(text, one_or_two(text)?.2),
        "frames" => length(text)?,
        "variation" if text.contains(',') => whole(),
        "variation" => variation(text)?,
        "width" | "height" if whole().value.whole().is_some_and(|side| side < SHORTEST_SIDE) => {
            return Err(format!("expected at least {SHORTEST_SIDE}; `-s` takes smaller sizes"));
        }
        _ => whole(),
    };
    let also = reading.also.iter().map(|(name, given)| (*name, given));
    for (name, given) in also.chain([(setting.name, &reading.value)]) {
        if Settings::default().give(name, given, FrontEnd::Command).is_err() {
            let own = Setting::named(name).unwrap_or(setting);
            return Err(format!("the {} must be {}", own.label(), own.expected()));
        }
    }
    Ok(reading)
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

/// `N` or `NxM`, and the rest of the text.
fn one_or_two(text: &str) -> Result<(u32, Option<u32>, &str), String> {
    let read = || {
        let (first, rest) = leading_number(text)?;
        let Some(after) = rest.strip_prefix(['x', 'X', '×']) else {
            return Some((first, None, rest));
        };
        leading_number(after).map(|(second, rest)| (first, Some(second), rest))
    };
    read().ok_or_else(|| "expected a positive whole number, or two joined by `x`".to_owned())
}

/// Whether a size has a letter that only the name of a paper or a unit explains.
fn is_of_print(size: &str) -> bool {
    let is_letter = |c: char| c.is_ascii_alphabetic() && !c.eq_ignore_ascii_case(&'x');
    size.trim_end().trim_end_matches("px").contains(is_letter)
}

/// Frames, or seconds and frames a second.
fn length(text: &str) -> Result<Reading, String> {
    let (first, fps, rest) = one_or_two(text)?;
    let frames = u64::from(first) * u64::from(fps.unwrap_or(1));
    Ok(Reading {
        value: Given::Number(frames.to_string()),
        also: fps.map(|fps| ("fps", Given::Number(fps.to_string()))),
        ..Reading::up_to(text, rest)
    })
}

/// A variation code. Any other text was probably meant as a seed.
fn variation(text: &str) -> Result<Reading, String> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    match (text.parse::<Variation>(), text[..text.len() - rest.len()].parse::<Variation>()) {
        (Ok(code), _) => Ok(Given::Text(code.to_string()).into()),
        (Err(_), Ok(_)) => Ok(Reading::up_to(text, rest)),
        (Err(error), Err(_)) => Err(format!(
            "{}; for any other text, write `--seed {}`",
            plain(error),
            text.escape_debug()
        )),
    }
}

/// A value that the library parses.
pub fn parsed<T: std::str::FromStr<Err = cfdg::Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(plain)
}

/// An error's message alone, since clap puts `error:` before it.
pub fn plain(error: cfdg::Error) -> String {
    error.diagnostics().iter().map(|diagnostic| diagnostic.message.as_str()).collect()
}

/// A path that may be empty, which Context Free takes for none.
pub fn any_path() -> impl clap::builder::TypedValueParser<Value = PathBuf> {
    clap::builder::TypedValueParser::map(
        clap::builder::OsStringValueParser::new(),
        |text: OsString| PathBuf::from(text),
    )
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

    /// A flag's value as its setting then has it, and whether there was a warning.
    fn understood(name: &str, text: &str) -> Option<(String, bool)> {
        let setting = Setting::named(name).unwrap();
        let reading = read(setting, text.as_ref()).ok()?;
        let mut settings = Settings::default();
        settings.give(name, &reading.value, FrontEnd::Command).unwrap();
        Some((setting.words(&settings).unwrap().concat(), reading.warning.is_some()))
    }

    #[test]
    fn numbers_are_read_as_far_as_they_go() {
        for name in ["size", "tile"] {
            for quiet in ["100", "100.0", "100.", " +100", "100x100.00"] {
                assert_eq!(understood(name, quiet), Some(("100".into(), false)), "{quiet}");
            }
            for warned in ["100.7", "100px", "100,50", "100.5x50", "100x100x3"] {
                assert_eq!(understood(name, warned), Some(("100".into(), true)), "{warned}");
            }
            for wrong in ["", "0", "-5", "x5", "100x", "5x0", "99999999999"] {
                assert_eq!(understood(name, wrong), None, "{wrong}");
            }
        }
    }

    #[test]
    fn sizes_take_units() {
        let bytes =
            |text| understood("max_memory", text).map(|read| read.0.parse::<u64>().unwrap());
        assert_eq!(
            ["100", "2k", "1.5GB", "3MiB"].map(bytes),
            [100, 2048, 3 << 29, 3 << 20].map(Some)
        );
        assert_eq!(["", "0", "-1M", "5X"].map(bytes), [None; 4]);
    }
}
