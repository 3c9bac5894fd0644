//! A file as a row of tokens, each with its comments and with what belongs in the gap before it.

use std::ops::Range;

use crate::base::diagnostic::Span;
use crate::syntax::tree::Version;
use crate::syntax::{Reading, comments_at};

/// What belongs before a token. A comment can force a line break into any gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gap {
    Nothing,
    Space,
    /// A line break if the author made one, and otherwise nothing.
    NothingOrBreak,
    /// A line break if the author made one, and otherwise a space.
    SpaceOrBreak,
    /// Before `else` or `finally`. As `SpaceOrBreak`, but it joins a `}` that has a line of its own.
    Clause,
    /// Before an item or a statement: a line break, or a space in a block of one line.
    Line,
    /// The same before a closing bracket, where no blank line is kept.
    Close,
}

impl Gap {
    /// A space or nothing.
    pub fn space_if(has_space: bool) -> Self {
        if has_space { Self::Space } else { Self::Nothing }
    }

    /// Whether it is empty where it has no line break.
    pub fn is_empty(self) -> bool {
        matches!(self, Self::Nothing | Self::NothingOrBreak)
    }
}

/// A word, number, symbol or quoted text. The last token of a file is empty.
#[derive(Debug)]
pub struct Token {
    pub range: Range<usize>,
    /// Those between the token before and this one, without blanks at their ends.
    pub comments: Vec<Range<usize>>,
    pub gap: Gap,
    /// The token that starts the statement or the brackets that this one is in. A line that this
    /// one starts is indented from that one's line.
    pub parent: Option<usize>,
    /// Whether that line is as deep as the parent's, and not one step deeper.
    pub is_level: bool,
    /// For the `{` of a block, the index of its `}`.
    pub block_end: Option<usize>,
}

/// Cuts a text into tokens. Its caller follows the tree, and so knows what comes next.
pub struct Scanner<'a> {
    pub reading: Reading<'a>,
    pub version: Version,
    pub tokens: Vec<Token>,
    /// The parent of the coming tokens.
    pub parent: Option<usize>,
    /// Where the last token ends.
    end: usize,
    /// The comments after that, and where the next token starts.
    comments: Vec<Range<usize>>,
    start: usize,
}

impl<'a> Scanner<'a> {
    /// A scanner at the start of the text.
    pub fn new(reading: Reading<'a>, version: Version) -> Self {
        let (comments, start) = comments_at(reading, 0);
        Self { reading, version, tokens: Vec::new(), parent: None, end: 0, comments, start }
    }

    /// The text from the next token on.
    pub fn rest(&self) -> &'a str {
        &self.reading.text[self.start..]
    }

    /// The blanks and comments before the next token.
    pub fn blanks(&self) -> &'a str {
        &self.reading.text[self.end..self.start]
    }

    /// Whether a comment comes before the next token.
    pub fn has_comments(&self) -> bool {
        !self.comments.is_empty()
    }

    /// Where the next token starts.
    pub fn position(&self) -> usize {
        self.start
    }

    /// Whether the next token starts before this offset.
    pub fn is_before(&self, offset: u32) -> bool {
        self.start < offset as usize
    }

    /// Takes so many bytes as a token, and gives its index.
    pub fn take(&mut self, length: usize, gap: Gap) -> usize {
        let range = self.start..self.start + self.rest().floor_char_boundary(length);
        let (comments, start) = comments_at(self.reading, range.end);
        (self.end, self.start) = (range.end, start);
        let comments = std::mem::replace(&mut self.comments, comments);
        let (parent, is_level) = (self.parent, matches!(gap, Gap::Clause | Gap::Close));
        self.tokens.push(Token { range, comments, gap, parent, is_level, block_end: None });
        self.tokens.len() - 1
    }

    /// Takes the text up to the end of a span as one token.
    pub fn through(&mut self, span: Span, gap: Gap) {
        self.take((span.end as usize).saturating_sub(self.start), gap);
    }

    /// Takes one character.
    pub fn symbol(&mut self, gap: Gap) -> usize {
        self.take(self.rest().chars().next().map_or(0, char::len_utf8), gap)
    }

    /// Takes one character that is not indented if it starts a line, as a closing bracket is not.
    pub fn level_symbol(&mut self, gap: Gap) -> usize {
        let index = self.symbol(gap);
        self.tokens[index].is_level = true;
        index
    }

    /// Takes a word of the language.
    pub fn keyword(&mut self, gap: Gap) {
        self.take(self.rest().bytes().take_while(u8::is_ascii_alphanumeric).count(), gap);
    }

    /// Takes a statement or an item, whose first token is the parent of its others.
    pub fn construct(&mut self, inner: impl FnOnce(&mut Self)) {
        let first = self.tokens.len();
        let outer = self.parent.replace(first);
        inner(self);
        self.parent = outer;
        if let Some(token) = self.tokens.get_mut(first) {
            token.parent = outer;
        }
    }

    /// Takes a pair of brackets, and lets `inner` take what is between them, starting with the gap
    /// that it is given. The closing one has a line of its own if the opening one ends its line.
    pub fn brackets(&mut self, gap: Gap, is_padded: bool, inner: impl FnOnce(&mut Self, Gap)) {
        let open = self.symbol(gap);
        let outer = self.parent.replace(open);
        let (has_break, has_comments) = (self.blanks().contains('\n'), self.has_comments());
        inner(self, if is_padded { Gap::SpaceOrBreak } else { Gap::NothingOrBreak });
        let is_broken = has_break && (has_comments || self.tokens.len() > open + 1);
        self.level_symbol(if is_broken { Gap::Close } else { Gap::space_if(is_padded) });
        self.parent = outer;
    }
}
