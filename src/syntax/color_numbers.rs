//! Colours such as `#2a9d8f` in text that comes from outside a design, where each stands for its
//! number.
//!
//! In CFDG, `#` starts a comment. So a colour is only read where the text makes no sense without it.

use std::borrow::Cow;

use crate::model::color::rgb_to_hsb;

/// The most colours that are read in one text, since it is parsed again for each.
const MOST_COLORS: usize = 256;

/// The number of a colour that is written as `#rrggbb` or `#rgb`.
pub fn color_number(text: &str) -> Option<u32> {
    let digits = text.strip_prefix('#')?.chars().map(|digit| digit.to_digit(16));
    let digits: Vec<u32> = digits.collect::<Option<_>>()?;
    match digits.len() {
        3 => Some(digits.iter().fold(0, |number, digit| number * 256 + digit * 17)),
        6 => Some(digits.iter().fold(0, |number, digit| number * 16 + digit)),
        _ => None,
    }
}

/// The adjustment that turns black into a colour, with the fewest decimals that give it exactly.
pub fn color_adjustment(number: u32) -> String {
    let [_, levels @ ..] = number.to_be_bytes().map(f64::from);
    let exact = rgb_to_hsb(levels.map(|level| level / 255.0));
    // These errors move a channel by less than a third of a level, all three together.
    let errors = [0.02, 0.0004, 0.0004];
    let [hue, saturation, brightness] = [0, 1, 2].map(|at| {
        let rounded = [1.0, 10.0, 100.0, 1e3, 1e4].map(|scale| (exact[at] * scale).round() / scale);
        rounded.into_iter().find(|own| (own - exact[at]).abs() <= errors[at]).unwrap_or(exact[at])
    });
    format!("[hue {hue} sat {saturation} b {brightness}]")
}

/// The text with its first colour replaced by its number, if it has one.
fn with_next_number(text: &str) -> Option<String> {
    let is_of_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.');
    text.match_indices('#').find_map(|(start, _)| {
        let (before, rest) = text.split_at(start);
        let end = rest[1..].find(|c| !is_of_word(c)).map_or(rest.len(), |length| length + 1);
        let number = color_number(&rest[..end]).filter(|_| !before.ends_with(is_of_word))?;
        Some(format!("{before}{number}{}", &rest[end..]))
    })
}

/// The text with as few of its colours replaced by their numbers as it takes to be `is_clean`. If
/// that does not help, it stays as it is.
pub fn with_numbers(text: &str, is_clean: impl Fn(&str) -> bool) -> Cow<'_, str> {
    let Some(first) = with_next_number(text).filter(|_| !is_clean(text)) else {
        return text.into();
    };
    let readings = std::iter::successors(Some(first), |text| with_next_number(text));
    readings.take(MOST_COLORS).find(|reading| is_clean(reading)).map_or(text.into(), Cow::Owned)
}
