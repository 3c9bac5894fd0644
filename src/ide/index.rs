//! All that is kept of a design for an editor's questions.

use std::collections::HashMap;
use std::path::PathBuf;

use super::answers::Place;
use super::lines::{LineIndex, Position, Range};
use super::symbols::Symbols;
use super::words::{self, Word};
use crate::base::budget::Budget;
use crate::base::diagnostic::{FileId, Span};
use crate::base::error::Failure;
use crate::source::library;
use crate::syntax::load::Unit;
use crate::syntax::tree::Version;
use crate::syntax::{Lexeme, LexemeKind, Reading, lexemes};

/// One reading of one file.
pub struct File {
    pub version: Version,
    /// What goes before each of its names, with the `::`.
    pub namespace: String,
    /// How its first line ends in the editor, and so how new lines should.
    pub line_end: &'static str,
    pub words: Vec<Word>,
    pub comments: Vec<Span>,
    lines: LineIndex,
}

/// The tree, the files and the symbols of a design.
pub struct Index {
    pub unit: Unit,
    /// One for each source, in their order.
    pub files: Vec<File>,
    pub symbols: Symbols,
    /// The design's own file.
    pub main: FileId,
}

/// How the first line of a text ends.
fn line_end_of(text: &str) -> &'static str {
    let rest = text.trim_start_matches(|c| c != '\r' && c != '\n');
    ["\r\n", "\r"].into_iter().find(|end| rest.starts_with(end)).unwrap_or("\n")
}

impl Index {
    /// The index of a design, but for its unit, which the caller moves in when it has compiled
    /// that. `originals` has the text of each file as an editor has it, where that is known.
    pub fn without_unit(
        unit: &Unit,
        main: FileId,
        originals: &HashMap<PathBuf, String>,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let each_file = || (0..).map(FileId).zip(unit.sources.iter().zip(unit.origins()));
        let (comments, code): (Vec<Vec<_>>, Vec<Vec<_>>) = each_file()
            .map(|(file, (source, origin))| {
                let reading =
                    Reading { text: &source.text, file, lookalikes: unit.lookalikes, budget };
                lexemes(reading, origin.version)
                    .into_iter()
                    .partition(|lexeme| lexeme.kind == LexemeKind::Comment)
            })
            .unzip();
        budget.check()?;
        let symbols = Symbols::of(unit, &code);
        let mut item_starts = vec![Vec::new(); code.len()];
        for (position, item) in unit.items.iter().enumerate() {
            item_starts[item.span.file.0 as usize].push((item.span.start, position));
        }
        let mut files = Vec::new();
        for (file, (source, origin)) in each_file() {
            budget.check()?;
            let at = file.0 as usize;
            let original = originals.get(&source.path).unwrap_or(&source.text);
            files.push(File {
                namespace: origin.namespace.clone(),
                line_end: line_end_of(original),
                version: origin.version,
                words: words::read(unit, &symbols, file, &code[at], &item_starts[at]),
                comments: comments[at].iter().map(|comment| comment.span).collect(),
                lines: LineIndex::new(&source.text, original),
            });
        }
        Ok(Self { unit: Unit::default(), files, symbols, main })
    }

    /// The id of every file of the design.
    pub fn file_ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    /// The reading of the file with this id.
    pub fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }

    /// All of a file but its blanks.
    pub fn lexemes(&self, file: FileId) -> Vec<Lexeme> {
        let File { words, comments, .. } = self.file(file);
        let comment = |&span| Lexeme { kind: LexemeKind::Comment, span };
        let (mut all, mut comments) = (Vec::new(), comments.iter().map(comment).peekable());
        for &Word { kind, span, .. } in words {
            all.extend(std::iter::from_fn(|| comments.next_if(|own| own.span.start < span.start)));
            all.push(Lexeme { kind, span });
        }
        all.extend(comments);
        all
    }

    /// A span as an editor counts it.
    pub fn range(&self, span: Span) -> Range {
        let position = |offset| {
            self.file(span.file).lines.position(&self.unit.sources.get(span.file).text, offset)
        };
        Range { start: position(span.start), end: position(span.end) }
    }

    /// The place of a span, unless it is in a built-in library, which no editor can open.
    pub fn place(&self, span: Span) -> Option<Place> {
        let path = &self.unit.sources.get(span.file).path;
        (!path.starts_with(library::FOLDER))
            .then(|| Place { file: path.clone(), range: self.range(span) })
    }

    /// The empty span at a position.
    pub fn cursor(&self, file: FileId, position: Position) -> Span {
        let offset = self.file(file).lines.offset(&self.unit.sources.get(file).text, position);
        Span { file, start: offset, end: offset }
    }

    /// The name, keyword or file name that the cursor is in or at the end of.
    pub fn word_at(&self, cursor: Span) -> Option<&Word> {
        let words = &self.file(cursor.file).words;
        let started = words.partition_point(|word| word.span.start <= cursor.start);
        let is_word = |word: &&Word| {
            matches!(word.kind, LexemeKind::Name | LexemeKind::Keyword | LexemeKind::Text)
        };
        words[..started].iter().rev().take_while(|word| word.span.contains(cursor)).find(is_word)
    }
}
