//! From tokens to lines.
//!
//! Every choice here depends only on what the result keeps, so a second run chooses the same.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::tokens::{Gap, Token};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::source::Rewriter;

/// The spaces of one step of indentation.
const STEP: usize = 2;
/// A block of one line is opened up if it would end past this column.
const WIDEST_BLOCK: usize = 120;
/// Comments at the ends of neighbouring lines are aligned, unless the code is wider than this.
const WIDEST_ALIGNED: usize = 60;

/// Whether a comment runs to the end of its line.
pub fn is_line_comment(comment: &str) -> bool {
    !comment.starts_with("/*")
}

/// A token or a comment, and the blanks that go before it.
struct Piece {
    range: Range<usize>,
    /// One for a new line, and two for a blank line before that.
    breaks: usize,
    spaces: usize,
}

/// A comment that ends a line of code.
struct Remark {
    piece: usize,
    line: usize,
    indent: usize,
    /// Where the code before it ends.
    column: usize,
}

/// The pieces that have been placed, and where that has left the line.
#[derive(Default)]
struct Layout<'a> {
    text: &'a str,
    tokens: &'a [Token],
    pieces: Vec<Piece>,
    remarks: Vec<Remark>,
    /// For each token so far, the indentation of its line.
    indents: Vec<usize>,
    line: usize,
    indent: usize,
    column: usize,
    /// The last token of the latest block that stays on one line.
    flat_until: Option<usize>,
}

impl Layout<'_> {
    /// How many line ends the author put between the last piece and this offset.
    fn breaks_before(&self, offset: usize) -> usize {
        let end = self.pieces.last().map_or(0, |last| last.range.end);
        self.text[end..offset].matches('\n').count()
    }

    /// Adds a piece to this line, or with `breaks` to a new one that has this indentation.
    fn place(&mut self, range: Range<usize>, breaks: usize, indent: usize, has_space: bool) {
        let (breaks, spaces) = match breaks {
            _ if self.pieces.is_empty() => (0, 0),
            0 => (0, usize::from(has_space)),
            _ => {
                (self.line, self.indent, self.column) = (self.line + breaks, indent, 0);
                (breaks, indent)
            }
        };
        let own = &self.text[range.clone()];
        self.line += own.matches('\n').count();
        self.column += spaces + own.width();
        self.pieces.push(Piece { range, breaks, spaces });
    }

    /// Whether the block that this token has just opened was written on one line, and fits there.
    fn stays_flat(&self, open: usize, close: usize) -> bool {
        let mut column = self.column;
        self.tokens[open..=close].windows(2).all(|pair| {
            let (last, token) = (&pair[0], &pair[1]);
            let width = |range: &Range<usize>| self.text[range.clone()].width();
            column += token.comments.iter().map(|comment| 1 + width(comment)).sum::<usize>();
            column += usize::from(!token.gap.is_empty()) + width(&token.range);
            column <= WIDEST_BLOCK && !self.text[last.range.end..token.range.start].contains('\n')
        })
    }

    /// Places the comments before a token, each on the line that it had. Says whether that has
    /// started a new line.
    fn comments(&mut self, index: usize, indent: usize) -> bool {
        let tokens = self.tokens;
        let token = &tokens[index];
        let mut has_new_line = self.pieces.is_empty();
        for (position, comment) in token.comments.iter().enumerate() {
            let is_between_lines = matches!(token.gap, Gap::Line | Gap::Close);
            let may_be_blank = position > 0 || is_between_lines && !self.follows_opening(index);
            let breaks = self.breaks_before(comment.start).min(1 + usize::from(may_be_blank));
            let is_remark = position == 0 && breaks == 0 && !has_new_line;
            if is_remark && is_line_comment(&self.text[comment.clone()]) {
                let Self { line, indent, column, .. } = *self;
                self.remarks.push(Remark { piece: self.pieces.len(), line, indent, column });
            }
            has_new_line |= breaks > 0;
            self.place(comment.clone(), breaks, indent, true);
        }
        has_new_line
    }

    /// The text of the token before this one.
    fn previous(&self, index: usize) -> &str {
        index.checked_sub(1).map_or("", |last| &self.text[self.tokens[last].range.clone()])
    }

    /// Whether a token is the first inside brackets.
    fn follows_opening(&self, index: usize) -> bool {
        matches!(self.previous(index), "{" | "[" | "(")
    }

    /// Places a token with its comments.
    fn token(&mut self, index: usize) {
        let tokens = self.tokens;
        let token = &tokens[index];
        let level = token.parent.and_then(|parent| self.indents.get(parent).copied());
        let inside = level.map_or(0, |level| level + STEP);
        let indent = if token.is_level { level.unwrap_or(0) } else { inside };
        let follows_lone_brace =
            self.previous(index) == "}" && self.pieces.last().is_some_and(|last| last.breaks > 0);
        let closes =
            token.gap == Gap::Close || self.text[token.range.clone()].starts_with(['}', ']', ')']);
        let has_new_line = self.comments(index, if closes { inside } else { indent });
        let has_comments = !token.comments.is_empty();
        let written = self.breaks_before(token.range.start);
        let breaks = match token.gap {
            _ if self.flat_until.is_some_and(|last| index <= last) => 0,
            Gap::Line if has_comments && has_new_line => written.min(2),
            Gap::Line if !has_comments && self.follows_opening(index) => 1,
            Gap::Line => written.clamp(1, 2),
            Gap::Close => 1,
            _ if has_comments => written.min(1),
            Gap::Nothing | Gap::Space => 0,
            Gap::Clause if follows_lone_brace => 0,
            Gap::NothingOrBreak | Gap::SpaceOrBreak | Gap::Clause => written.min(1),
        };
        self.place(token.range.clone(), breaks, indent, !token.gap.is_empty());
        self.indents.push(self.indent);
        if let Some(close) = token.block_end
            && self.flat_until.is_none_or(|last| last < index)
            && self.stays_flat(index, close)
        {
            self.flat_until = Some(close);
        }
    }

    /// Moves the comments at the ends of neighbouring lines into one column.
    fn align(&mut self) {
        self.remarks.retain(|remark| remark.column <= WIDEST_ALIGNED);
        let are_neighbours = |first: &Remark, second: &Remark| {
            first.line + 1 == second.line && first.indent == second.indent
        };
        for run in self.remarks.chunk_by(are_neighbours) {
            let widest = run.iter().map(|remark| remark.column).max().unwrap_or(0);
            run.iter()
                .for_each(|remark| self.pieces[remark.piece].spaces += widest - remark.column);
        }
    }
}

/// The file that has these tokens of the text, laid out.
pub fn write(
    text: &str,
    tokens: &[Token],
    mut rewriter: Rewriter,
    budget: &Budget,
) -> Result<Vec<u8>, Failure> {
    let mut pacer = budget.pacer();
    let mut layout = Layout { text, tokens, ..Layout::default() };
    for index in 0..tokens.len() {
        pacer.step(1)?;
        layout.token(index);
    }
    layout.align();
    if rewriter.has_end_mark() {
        layout.pieces.pop();
    }
    let mut end = 0;
    for Piece { range, breaks, spaces } in layout.pieces {
        pacer.step(1)?;
        budget.check_memory(rewriter.length())?;
        // Each line keeps its own end, in a file that has several kinds.
        let mut own_ends = text[end..range.start].match_indices('\n').map(|(at, _)| end + at);
        for _ in 0..breaks {
            match own_ends.next() {
                Some(at) => rewriter.copy(at..at + 1),
                None => rewriter.write("\n"),
            }
        }
        rewriter.write(&" ".repeat(spaces));
        end = range.end;
        rewriter.copy(range);
    }
    Ok(rewriter.finish())
}
