//! Changes to a text that lose none of its comments.

use std::ops::Range;

use crate::base::diagnostic::Span;
use crate::source::Rewriter;
use crate::tidy::format::layout::is_line_comment;
use crate::tidy::format::tokens::Token;

/// A part of what is put in.
#[derive(Clone)]
pub enum Part {
    New(String),
    /// The tokens of a span of the old text, without its comments.
    Old(Span),
}

impl<T: Into<String>> From<T> for Part {
    fn from(text: T) -> Self {
        Self::New(text.into())
    }
}

/// Changes that do not overlap. They mind no blanks, since the result is formatted.
pub struct Edits<'a> {
    text: &'a str,
    tokens: &'a [Token],
    changes: Vec<(Range<usize>, Vec<Part>)>,
}

impl<'a> Edits<'a> {
    /// No changes yet to a text with these tokens.
    pub fn new(text: &'a str, tokens: &'a [Token]) -> Self {
        Self { text, tokens, changes: Vec::new() }
    }

    /// The tokens that start within a range.
    fn within(&self, range: Range<usize>) -> &'a [Token] {
        let index = |at| self.tokens.partition_point(|token| token.range.start < at);
        &self.tokens[index(range.start)..index(range.end)]
    }

    /// The first token from an offset on.
    pub fn token_from(&self, offset: u32) -> Range<usize> {
        let end = self.text.len();
        self.within(offset as usize..end).first().map_or(end..end, |token| token.range.clone())
    }

    /// The last token before an offset.
    pub fn token_before(&self, offset: u32) -> Range<usize> {
        self.within(0..offset as usize).last().map_or(0..0, |token| token.range.clone())
    }

    /// Puts parts in place of a range. Its comments come before them.
    pub fn replace(
        &mut self,
        range: Range<usize>,
        parts: impl IntoIterator<Item = impl Into<Part>>,
    ) {
        self.changes.push((range, parts.into_iter().map(Into::into).collect()));
    }

    /// Puts parts in at an offset.
    pub fn insert(&mut self, offset: u32, parts: impl IntoIterator<Item = impl Into<Part>>) {
        self.replace(offset as usize..offset as usize, parts);
    }

    /// Takes a range out, but for its comments.
    pub fn remove(&mut self, range: Range<usize>) {
        self.replace(range, [" "]);
    }

    /// Writes the comments inside a range.
    fn write_comments(&self, range: Range<usize>, rewriter: &mut Rewriter) {
        for comment in self.within(range).iter().skip(1).flat_map(|token| &token.comments) {
            rewriter.copy(comment.clone());
            rewriter.write(if is_line_comment(&self.text[comment.clone()]) { "\n" } else { " " });
        }
    }

    /// Writes the tokens of a span, apart where they were apart.
    fn write_tokens(&self, span: Span, rewriter: &mut Rewriter) {
        let mut end = span.start as usize;
        for Token { range, .. } in self.within(span.range()) {
            rewriter.write(if end < range.start { " " } else { "" });
            rewriter.copy(range.clone());
            end = range.end;
        }
    }

    /// The changed file.
    pub fn apply(mut self, mut rewriter: Rewriter) -> Vec<u8> {
        self.changes.sort_by_key(|(range, _)| (range.start, range.end));
        let mut end = 0;
        for (range, parts) in &self.changes {
            rewriter.copy(end..range.start.max(end));
            self.write_comments(range.clone(), &mut rewriter);
            for part in parts {
                match part {
                    Part::New(text) => rewriter.write(text),
                    Part::Old(span) => self.write_tokens(*span, &mut rewriter),
                }
            }
            end = end.max(range.end);
        }
        rewriter.copy(end..self.text.len());
        rewriter.finish()
    }
}
