//! A text cut into words, numbers, symbols and comments, for editors. It never fails.

use std::ops::Range;

use nom::Offset;

use super::parser::{Parser, Reading};
use crate::base::diagnostic::Span;
use crate::syntax::tree::{Operator, Version};

/// What a [`Lexeme`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    Comment,
    /// A word of the language, which includes the names of adjustments and path operations.
    Keyword,
    /// Any other word.
    Name,
    Number,
    /// Quoted text, or the name of an imported file.
    Text,
    Operator,
    /// Any other character, such as a bracket.
    Punctuation,
}

/// The smallest piece of text that has a meaning.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
}

/// All of a text but its blanks. It stops early only if the budget runs out.
pub fn lexemes(reading: Reading, version: Version) -> Vec<Lexeme> {
    let parser = Parser::new(reading, version);
    let mut lexemes = Vec::new();
    let mut input = reading.text;
    let mut is_in_import = false;
    while parser.step(input).is_ok() {
        input = input.trim_start_matches(|c| parser.is_blank(c));
        if input.is_empty() {
            break;
        }
        let (rest, kind) = parser.lexeme(input, is_in_import);
        let text = &input[..input.offset(rest)];
        is_in_import = match kind {
            LexemeKind::Keyword => matches!(text, "import" | "include"),
            LexemeKind::Text => false,
            _ => is_in_import,
        };
        let start = reading.text.offset(input) as u32;
        lexemes.push(Lexeme {
            kind,
            span: Span { file: reading.file, start, end: start + text.len() as u32 },
        });
        input = rest;
    }
    lexemes
}

/// The comments from an offset of a text up to its next other lexeme, each without the blanks at
/// its end, and where that lexeme starts.
pub fn comments_at(reading: Reading, offset: usize) -> (Vec<Range<usize>>, usize) {
    let parser = Parser::new(reading, Version::Three);
    let mut comments = Vec::new();
    let mut input = &reading.text[offset..];
    loop {
        input = input.trim_start_matches(|c| parser.is_blank(c));
        let start = reading.text.offset(input);
        if !matches!(input.as_bytes(), [b'#', ..] | [b'/', b'/' | b'*', ..]) {
            return (comments, start);
        }
        let (rest, _) = parser.lexeme(input, false);
        comments.push(start..start + input[..input.offset(rest)].trim_ascii_end().len());
        input = rest;
    }
}

impl<'a> Parser<'a> {
    /// The first lexeme of a text that starts with no blank.
    fn lexeme(&self, input: &'a str, is_in_import: bool) -> (&'a str, LexemeKind) {
        let line_end = || input.trim_start_matches(|c| c != '\n');
        if input.starts_with('#') || input.starts_with("//") {
            return (line_end(), LexemeKind::Comment);
        }
        if let Some(inside) = input.strip_prefix("/*") {
            let rest = inside.split_once("*/").map_or(&inside[inside.len()..], |(_, rest)| rest);
            return (rest, LexemeKind::Comment);
        }
        if is_in_import && let Ok((rest, _)) = self.file_name(input) {
            return (rest, LexemeKind::Text);
        }
        if input.starts_with('"') {
            return (
                self.quoted(input).map_or_else(|_| line_end(), |(rest, _)| rest),
                LexemeKind::Text,
            );
        }
        if let Some(rest) = input.strip_prefix(['[', ']', '(', ')', '{', '}', ',']) {
            return (rest, LexemeKind::Punctuation);
        }
        let number = Some(input)
            .filter(|input| !input.starts_with(|c: char| c.is_ascii_alphabetic()))
            .and_then(|input| self.hexadecimal(input).or_else(|_| self.number(input)).ok());
        if let Some(rest) = number.map(|(rest, _)| rest).or(input.strip_prefix('∞')) {
            return (rest, LexemeKind::Number);
        }
        match self.word(input) {
            Ok((rest, word)) if self.is_keyword(word) => {
                return match self.v2_name_beyond_keyword(input, rest) {
                    Some(rest) => (rest, LexemeKind::Name),
                    None => (rest, LexemeKind::Keyword),
                };
            }
            Ok((rest, _)) if self.is_v2() => {
                return (
                    self.v2_shape_name(input).map_or(rest, |(rest, _)| rest),
                    LexemeKind::Name,
                );
            }
            Ok((rest, word)) if word != "_" => return (rest, LexemeKind::Name),
            _ => {}
        }
        let mut symbols =
            Operator::SPELLINGS.into_iter().map(|(symbol, _)| symbol).chain(["!", "="]);
        match symbols.find_map(|symbol| self.strip_symbol(input, symbol)) {
            Some(rest) => (rest, LexemeKind::Operator),
            None => (self.after_token(input), LexemeKind::Punctuation),
        }
    }

    /// What follows a version 2 name that only starts with a keyword, such as `a-b`. In
    /// `x-sin(1)` the keyword stands alone.
    fn v2_name_beyond_keyword(&self, input: &'a str, after_keyword: &str) -> Option<&'a str> {
        let goes_on = after_keyword.strip_prefix(['-', '.'])?.starts_with(char::is_alphabetic);
        let (rest, _) = self.v2_shape_name(input).ok()?;
        (self.is_v2() && goes_on && !rest.trim_start().starts_with('(')).then_some(rest)
    }
}
