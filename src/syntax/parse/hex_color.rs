//! Colours written as `#264653`, which CFDG reads as the start of a comment.
//!
//! The parser then takes what follows on later lines for the missing value, and fails there. The
//! error is moved back to the colour.

use nom::Offset;

use super::parser::Parser;
use crate::base::diagnostic::Problem;
use crate::model::color::rgb_to_hsb;

/// The hexadecimal digits of the colour that a comment starts with, and the rest of its line.
fn leading_color(comment: &str) -> Option<(&str, &str)> {
    let line = comment.strip_prefix('#')?.lines().next()?;
    let (digits, rest) =
        line.split_at(line.find(|c: char| !c.is_alphanumeric()).unwrap_or(line.len()));
    let is_hexadecimal = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    (is_hexadecimal && matches!(digits.len(), 3 | 4 | 6 | 8)).then_some((digits, rest))
}

/// The terms that turn black into the colour with these digits.
fn terms_for(digits: &str) -> String {
    let width = if digits.len() < 6 { 1 } else { 2 };
    let channel = |index: usize| {
        let value = u8::from_str_radix(digits.get(index * width..(index + 1) * width)?, 16).ok()?;
        Some(f64::from(value) / if width == 1 { 15.0 } else { 255.0 })
    };
    let [hue, saturation, brightness] = rgb_to_hsb([0, 1, 2].map(|at| channel(at).unwrap_or(0.0)));
    let short = |number: f64| (number * 1e3).round() / 1e3;
    let alpha = channel(3).filter(|&alpha| alpha < 1.0);
    let alpha = alpha.map_or(String::new(), |alpha| format!(" a {}", short(alpha - 1.0)));
    format!("hue {} sat {} b {}{alpha}", hue.round(), short(saturation), short(brightness))
}

impl<'a> Parser<'a> {
    /// The error for the first such colour from `from` up to the offset `until` that stands
    /// where a value belongs or hides a closing bracket.
    pub fn hex_color(&self, from: &'a str, until: usize) -> Option<Problem> {
        let color_after = |text: &'a str| {
            let after = self.after_token(text);
            let comment = after.trim_start_matches([' ', '\t']);
            let (digits, rest) = leading_color(comment)?;
            let hides_bracket =
                rest.matches([']', ')', '}']).count() > rest.matches(['[', '(', '{']).count();
            let remark = rest.trim_ascii();
            let stands_alone = remark.is_empty() || remark.starts_with(['/', '#', ',']);
            let lacks_value = text.starts_with('=')
                || digits.len() >= 6
                    && (text.starts_with(['(', ',']) || self.term_name(text).is_ok());
            (hides_bracket && !text.starts_with([']', ')', '}']) || lacks_value && stands_alone)
                .then_some((comment, digits))
        };
        let (comment, digits) = self
            .tokens(from)
            .take_while(|(text, _)| self.text.offset(text) <= until)
            .find_map(|(text, _)| color_after(text))?;
        let mut span = self.span(&comment[1..], &comment[1 + digits.len()..]);
        span.start -= 1;
        let message = format!("`#` starts a comment, so `#{digits}` is not a colour");
        Some(Problem::error(span, message).hint(format!(
            "a colour is given by hue, saturation and brightness: this one is `{}`",
            terms_for(digits)
        )))
    }
}
