//! The error for an adjustment in the wrong brackets, as in `CIRCLE (s 1)`.

use nom::Offset;

use super::parser::Parser;
use crate::base::diagnostic::{Problem, Span};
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
    /// keyword for a variable.
    pub fn starts_term_with_value(&self, input: &'a str) -> bool {
        let input = self.symbol("|")(input).map_or(input, |(rest, ())| rest);
        let Ok((rest, _)) = self.term_name(input) else { return false };
        let value = self.skip(rest);
        match value.strip_prefix(['-', '+']) {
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
        let is_at_bracket = next.starts_with('(') || next.starts_with('{') && !self.is_v2();
        let start = match self.text.offset(next) {
            offset if is_at_bracket => offset,
            offset => self.text[..offset].trim_end().strip_suffix('(')?.len(),
        };
        let (before, open) = (self.text[..start].trim_end(), &self.text[start..]);
        let (previous, inside) = (last_word(before), enclosed(open));
        let is_operation = Operation::from_name(previous).is_some() && !self.is_v2();
        let is_brace = open.starts_with('{');
        let takes_no_arguments = matches!(previous, "CIRCLE" | "SQUARE" | "TRIANGLE");
        let is_empty = is_at_bracket && inside.is_some_and(|own| own.trim().is_empty());
        let is_meant = self.starts_term_with_value(&open[1..])
            || !is_brace && (takes_no_arguments || is_empty && !previous.is_empty());
        if !is_meant || is_brace && is_operation {
            return None;
        }
        let span = self.span(open, &open[inside.map_or(1, |inside| inside.len() + 2)..]);
        if is_operation {
            let problem = Problem::error(span, format!("`{previous}` takes numbers, and no terms"));
            return Some(problem.hint("put commas between them, as in `LINETO(1, 2)`"));
        }
        // In version 2 only the value of a term is read as far as the inside of a parenthesis.
        let last_bracket = before.bytes().rev().take(REACH).find(|byte| b"[]{}".contains(byte));
        if !is_at_bracket && (self.is_v2() || last_bracket == Some(b'[')) {
            let problem = Problem::error(span, "a term cannot stand in parentheses");
            return Some(problem.hint(match previous {
                "trans" | "transform" => "it needs brackets too, as in `trans ([r 5])`",
                _ => "write terms side by side in one pair of brackets, as in `[x 1 r 30]`",
            }));
        }
        Some(self.with_right_brackets(span, before, inside))
    }

    /// The error for the adjustment at a span, which has this text before it and inside it.
    fn with_right_brackets(&self, span: Span, before: &str, inside: Option<&str>) -> Problem {
        let written = &self.text[span.range()];
        let message = format!(
            "an adjustment goes in {}, not in {}",
            if self.is_v2() { "curly brackets, `{ }`" } else { "square brackets, `[ ]`" },
            if written.starts_with('{') { "version 2's `{ }`" } else { "parentheses" },
        );
        let problem = Problem::error(span, message);
        let meant = match inside.map_or("s 0.5", str::trim) {
            terms if terms.starts_with(['[', '{']) => terms.to_owned(),
            "" if self.is_v2() => "{ }".to_owned(),
            terms if self.is_v2() => format!("{{ {terms} }}"),
            terms => format!("[{terms}]"),
        };
        let shape = last_word(before);
        let is_start = last_word(before[..before.len() - shape.len()].trim_end()) == "startshape";
        match inside {
            _ if is_start && self.is_v2() => problem.hint(format!(
                "in version 2 a start shape takes none: call it from a rule, as in `{shape} {meant}`"
            )),
            Some(_) => problem.respell(written, &meant),
            None => problem.hint(format!("write it as in `{meant}`")),
        }
    }
}
