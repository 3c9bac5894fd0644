//! The error for an adjustment in the wrong brackets, as in `CIRCLE (s 1)`.

use nom::Offset;

use super::parser::Parser;
use crate::base::diagnostic::Problem;
use crate::model::primitive::Primitive;
use crate::syntax::tree::Operation;

/// The closing bracket is looked for within so many bytes.
const REACH: usize = 200;

/// The word that a text ends with, which may be empty.
pub fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..]
}

/// What stands between the bracket that a text starts with and the one that closes it, on one line.
fn enclosed(text: &str) -> Option<&str> {
    let line = text[..text.floor_char_boundary(REACH)].split('\n').next()?;
    let mut depth = 0;
    let end = line.bytes().position(|byte| {
        depth += i32::from(b"([{".contains(&byte)) - i32::from(b")]}".contains(&byte));
        depth == 0
    });
    line.get(1..end?)
}

impl<'a> Parser<'a> {
    /// Whether a text starts with a term and its value. `x - 1` and `x-1` are more likely sums with a
    /// keyword for a variable, unless they follow a word that takes no arguments.
    pub fn starts_term_with_value(&self, input: &'a str, previous: &str) -> bool {
        let Ok((rest, _)) = self.term_name(input) else { return false };
        let value = self.skip(rest);
        let takes_no_arguments = Primitive::NAMED.iter().any(|&(_, name)| name == previous);
        match value.strip_prefix(['-', '+']) {
            _ if takes_no_arguments => true,
            Some(number) => value.len() < rest.len() && !number.starts_with(char::is_whitespace),
            None => {
                value.starts_with(|c: char| c.is_ascii_digit() || c == '(')
                    || value.starts_with('.') && !value.starts_with("..")
                    || self.name(value).is_ok()
            }
        }
    }

    /// The error for terms in brackets that this version does not have for them. A mismatch comes
    /// at the bracket, or just inside one that was taken to hold arguments.
    pub fn wrong_brackets(&self, next: &'a str) -> Option<Problem> {
        let before = self.text[..self.text.offset(next)].trim_end();
        let is_at_bracket = next.starts_with('(') || next.starts_with('{') && !self.is_v2();
        let start =
            if is_at_bracket { self.text.offset(next) } else { before.strip_suffix('(')?.len() };
        let (before, open) = (self.text[..start].trim_end(), &self.text[start..]);
        let previous = last_word(before);
        let is_operation = Operation::from_name(previous).is_some() && !self.is_v2();
        let is_brace = open.starts_with('{');
        if !self.starts_term_with_value(&open[1..], previous) || is_brace && is_operation {
            return None;
        }
        let inside = enclosed(open);
        let written = &open[..inside.map_or(1, |inside| inside.len() + 2)];
        let span = self.span(open, &open[written.len()..]);
        if is_operation {
            let problem = Problem::error(span, format!("`{previous}` takes numbers, and no terms"));
            return Some(problem.hint("put commas between them, as in `LINETO(1, 2)`"));
        }
        let [left, right] = if self.is_v2() { ["{ ", " }"] } else { ["[", "]"] };
        let message = format!(
            "an adjustment goes in {}, not in {}",
            if self.is_v2() { "curly brackets, `{ }`" } else { "square brackets, `[ ]`" },
            if is_brace { "version 2's `{ }`" } else { "parentheses" },
        );
        let problem = Problem::error(span, message);
        let meant = format!("{left}{}{right}", inside.map_or("s 0.5", str::trim));
        let follows_start =
            last_word(before[..before.len() - previous.len()].trim_end()) == "startshape";
        Some(match inside {
            _ if follows_start && self.is_v2() => problem.hint(format!(
                "in version 2 a start shape takes none: call it from a rule, as in `{previous} {meant}`"
            )),
            Some(_) => problem.respell(written, &meant),
            None => problem.hint(format!("write it as in `{meant}`")),
        })
    }
}
