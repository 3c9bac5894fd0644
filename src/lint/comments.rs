//! What a design's comments say to the lints: `allow(NAME)`, `allow-file(NAME)`, and start shapes
//! that are commented out.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::base::budget::Budget;
use crate::base::diagnostic::{FileId, Span};
use crate::base::error::Failure;
use crate::syntax::load::Unit;
use crate::syntax::tree::{ItemKind, Name, Statement};
use crate::syntax::{Lexeme, LexemeKind};

/// What gives the lexemes of a file. An editor has them already.
pub type Lexemes<'a> = &'a dyn Fn(FileId) -> Vec<Lexeme>;

/// All that the comments of a design's files say.
#[derive(Default)]
pub struct Comments<'a> {
    /// Each name in an `allow`, where it is written.
    pub names: Vec<(&'a str, Span)>,
    /// For a file and a name, where it is allowed.
    allowed: BTreeMap<(FileId, &'a str), Vec<Range<u32>>>,
    /// The shapes that follow `startshape` in a comment of the main file.
    pub other_starts: Vec<String>,
}

/// One `allow` or `allow-file` in a comment.
struct Directive<'a> {
    is_for_file: bool,
    /// Whether another comment starts before it in the same one, as in code that is commented out.
    is_nested: bool,
    /// Each with its offset in the comment.
    names: Vec<(usize, &'a str)>,
}

/// The directives of one comment.
fn directives(comment: &str) -> Vec<Directive<'_>> {
    let body = comment.len() - comment.trim_start_matches(['/', '#', '*']).len();
    let markers = ["//", "#", "/*"].map(|marker| comment[body..].find(marker));
    let nested = markers.into_iter().flatten().min().map_or(usize::MAX, |at| body + at);
    let directive = |(at, word): (usize, &str)| {
        let rest = &comment[at + word.len()..];
        let (is_for_file, rest) =
            rest.strip_prefix("-file").map_or((false, rest), |own| (true, own));
        let inside = rest.strip_prefix('(')?;
        let is_in_list = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_' | ',' | ' ' | '\t');
        let list = &inside[..inside.find(|c| !is_in_list(c))?];
        if !inside[list.len()..].starts_with(')') || comment[..at].ends_with(char::is_alphanumeric)
        {
            return None;
        }
        let mut offset = comment.len() - inside.len();
        let words = list.split([',', ' ', '\t']).map(|name| {
            offset += name.len() + 1;
            (offset - name.len() - 1, name)
        });
        let names = words.filter(|(_, name)| !name.is_empty()).collect();
        Some(Directive { is_for_file, is_nested: nested < at, names })
    };
    comment.match_indices("allow").filter_map(directive).collect()
}

/// The items and statements of one file, by where they start and by where they end.
#[derive(Default)]
struct Extents {
    by_start: BTreeMap<u32, u32>,
    by_end: BTreeMap<u32, u32>,
}

impl Extents {
    fn of(unit: &Unit, file: FileId) -> Self {
        let mut extents = Self::default();
        let mut heading = None;
        for item in unit.items.iter().filter(|item| item.span.file == file) {
            extents.add(item.span);
            match &item.kind {
                ItemKind::Shape { name, .. } => heading = Some((name.span, item.span.start)),
                ItemKind::Rule { shape, body, .. } => {
                    // `shape NAME` stands for the rules after it too.
                    if let Some((_, start)) = heading.filter(|&(name, _)| name == shape.span) {
                        extents.by_start.insert(start, item.span.end);
                    }
                    extents.add_statements(body);
                }
                ItemKind::Path { body, .. } => extents.add_statements(body),
                _ => {}
            }
        }
        extents
    }

    /// Adds one. Those around it have been added before.
    fn add(&mut self, span: Span) {
        self.by_start.entry(span.start).or_insert(span.end);
        self.by_end.entry(span.end).or_insert(span.start);
    }

    fn add_statements(&mut self, body: &[Statement]) {
        for statement in body {
            statement.any(&mut |inner| {
                self.add(inner.span);
                false
            });
        }
    }

    /// A line with all that starts on it, and if `looks_back` with all that ends on it.
    fn around(&self, line: Range<u32>, looks_back: bool) -> Range<u32> {
        let ends = self.by_start.range(line.clone()).map(|(_, &end)| end);
        let starts = self.by_end.range(line.start..=line.end).map(|(_, &start)| start);
        starts.filter(|_| looks_back).fold(line.start, u32::min)..ends.fold(line.end, u32::max)
    }
}

/// The line that an offset lies in, without its end.
pub fn line_at(text: &str, offset: u32) -> Range<u32> {
    let (before, after) = text.split_at(offset as usize);
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    start as u32..offset + after.find('\n').unwrap_or(after.len()) as u32
}

/// The edit that allows a lint at a span: a comment on a new line above it.
pub fn allowance(unit: &Unit, lint: &str, span: Span) -> (Span, String) {
    let text = &unit.sources.get(span.file).text;
    let start = line_at(text, span.start).start;
    let before = &text[start as usize..span.start as usize];
    let indent = &before[..before.len() - before.trim_start_matches([' ', '\t']).len()];
    // The line may start inside a comment.
    let (start, lead) = if before.contains("*/") { (span.start, "\n") } else { (start, "") };
    (Span { start, end: start, ..span }, format!("{lead}{indent}// allow({lint})\n"))
}

impl<'a> Comments<'a> {
    /// Reads the comments of every file that may have something to say.
    pub fn of(
        (unit, main): (&'a Unit, FileId),
        lexemes: Lexemes,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let mut comments = Self::default();
        for (source, file) in unit.sources.iter().zip((0..).map(FileId)) {
            let has_starts = file == main && source.text.matches("startshape").nth(1).is_some();
            if has_starts || source.text.contains("allow(") || source.text.contains("allow-file(") {
                comments.read((unit, file), lexemes(file), has_starts, budget)?;
            }
        }
        Ok(comments)
    }

    fn read(
        &mut self,
        (unit, file): (&'a Unit, FileId),
        lexemes: Vec<Lexeme>,
        has_starts: bool,
        budget: &Budget,
    ) -> Result<(), Failure> {
        let (text, extents) = (&unit.sources.get(file).text, Extents::of(unit, file));
        let (mut next_code, mut pacer) = (text.len() as u32, budget.pacer());
        for Lexeme { kind, span } in lexemes.into_iter().rev() {
            if kind != LexemeKind::Comment {
                next_code = span.start;
                continue;
            }
            let comment = unit.sources.text(span);
            if has_starts {
                self.other_starts.extend(start_shapes(comment, span));
            }
            for Directive { is_for_file, is_nested, names } in directives(comment) {
                let line = line_at(text, span.start);
                pacer.step(line.len())?;
                let is_alone = text[line.start as usize..span.start as usize].trim().is_empty();
                let range = match (is_for_file, is_alone) {
                    (true, _) => 0..u32::MAX,
                    (false, true) if is_nested => continue,
                    (false, true) => extents.around(line_at(text, next_code), false),
                    (false, false) => extents.around(line, true),
                };
                for (offset, name) in names {
                    let start = span.start + offset as u32;
                    self.names.push((name, Span { file, start, end: start + name.len() as u32 }));
                    self.allowed.entry((file, name)).or_default().push(range.clone());
                }
            }
        }
        budget.check()
    }

    /// Whether a comment allows this lint at this place.
    pub fn allow(&self, lint: &'a str, span: Span) -> bool {
        let ranges = self.allowed.get(&(span.file, lint));
        ranges.is_some_and(|all| all.iter().any(|range| range.contains(&span.start)))
    }

    /// Whether a comment allows this lint in the whole of a file.
    pub fn allow_in_file(&self, lint: &'a str, file: FileId) -> bool {
        self.allow(lint, Span { file, start: u32::MAX - 1, end: u32::MAX })
    }
}

/// The names after `startshape` in a comment.
fn start_shapes(comment: &str, span: Span) -> impl Iterator<Item = String> {
    comment.split("startshape").skip(1).filter_map(move |rest| {
        let ends = |c: char| c.is_whitespace() || "([#/*".contains(c);
        let word = rest.trim_start().split(ends).next()?;
        Some(Name { text: word.into(), span }.key().into_owned())
    })
}
