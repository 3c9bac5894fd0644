//! Source files: decoding them, finding imports, and turning spans into lines and columns.

mod decode;
mod imports;
pub mod library;
mod rewrite;

use std::cmp::Reverse;
use std::collections::HashSet;
use std::path::PathBuf;
use std::slice::SliceIndex;

pub use decode::{decode, to_windows_1252};
pub use imports::{Folders, Imports, read_bounded};
pub use rewrite::Rewriter;

use crate::base::diagnostic::{Diagnostic, Excerpt, FileId, Location, Problem, Span, display_path};
use crate::base::error::{Error, Failure};
use crate::base::invariant::invariant;
use crate::base::limits;
use crate::base::sorting;

/// One decoded file. Its lines end in `\n` alone.
#[derive(Clone, Debug)]
pub struct Source {
    pub path: PathBuf,
    pub text: String,
    /// The `import` that brought it in.
    pub imported_at: Option<Span>,
}

/// Every file of a design. A file that is imported twice is here twice.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    /// Adds a file, and gives its id.
    pub fn add(&mut self, source: Source) -> FileId {
        self.0.push(source);
        FileId(self.0.len() as u32 - 1)
    }

    /// The file with this id.
    pub fn get(&self, file: FileId) -> &Source {
        &self.0[file.0 as usize]
    }

    /// Every file, in the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.0.iter()
    }

    /// The text of a span.
    pub fn text(&self, span: Span) -> &str {
        self.slice(span.file, span.range())
    }

    /// A part of a file's text. Every span lies within its file, between characters.
    fn slice(&self, file: FileId, range: impl SliceIndex<str, Output = str>) -> &str {
        let part = self.get(file).text.get(range);
        invariant!(part.is_some(), "a span lies outside its file, or inside a character");
        part.unwrap_or_default()
    }

    /// The first character that passes a test which no ASCII one does.
    pub fn find(&self, test: impl Fn(char) -> bool) -> Option<Span> {
        self.0.iter().zip(0..).filter(|(source, _)| !source.text.is_ascii()).find_map(
            |(source, file)| {
                let (start, found) = source.text.char_indices().find(|&(_, c)| test(c))?;
                Some(Span {
                    file: FileId(file),
                    start: start as u32,
                    end: (start + found.len_utf8()) as u32,
                })
            },
        )
    }

    /// What follows a span on its last line, as far as a comment there could matter.
    pub fn rest_of_line(&self, span: Span) -> &str {
        let rest = self.slice(span.file, span.end as usize..);
        rest[..rest.floor_char_boundary(200)].split('\n').next().unwrap_or_default()
    }

    /// The text before the span on its first line, and the rest of that line.
    fn line_around(&self, span: Span) -> (&str, &str) {
        let before = self.slice(span.file, ..span.start as usize);
        let after = self.slice(span.file, span.start as usize..);
        (
            before.rsplit('\n').next().unwrap_or_default(),
            after.split('\n').next().unwrap_or_default(),
        )
    }

    /// The file, line and column at which a span starts.
    pub fn locate(&self, span: Span) -> Location {
        let source = self.get(span.file);
        let earlier_lines =
            source.text.bytes().take(span.start as usize).filter(|&byte| byte == b'\n').count();
        let column = self.line_around(span).0.chars().count();
        Location {
            file: display_path(&source.path),
            line: earlier_lines as u32 + 1,
            column: column as u32 + 1,
        }
    }

    /// The line of a span, cut down if it is long: generated designs can be one line of megabytes.
    fn excerpt(&self, span: Span) -> Excerpt {
        const CONTEXT: usize = 100;
        let (before, after) = self.line_around(span);
        let before = &before[before.char_indices().nth_back(CONTEXT).map_or(0, |(at, _)| at)..];
        let after = &after[..after.char_indices().nth(CONTEXT).map_or(after.len(), |(at, _)| at)];
        let marked = after.floor_char_boundary(span.end.saturating_sub(span.start) as usize);
        Excerpt { text: format!("{before}{after}"), marked: before.len()..before.len() + marked }
    }

    /// Looks up a problem's place, its source line and the imports that led to it.
    pub fn diagnose(&self, problem: Problem) -> Diagnostic {
        let Some(span) = problem.span else { return problem.into() };
        let imports = std::iter::successors(self.get(span.file).imported_at, |at| {
            self.get(at.file).imported_at
        });
        Diagnostic {
            location: Some(self.locate(span)),
            excerpt: Some(self.excerpt(span)),
            imported_from: imports.map(|at| self.locate(at)).collect(),
            ..problem.into()
        }
    }

    /// The diagnostics for a whole design.
    pub fn diagnose_all(&self, problems: impl IntoIterator<Item = Problem>) -> Vec<Diagnostic> {
        self.select(problems).into_iter().map(|problem| self.diagnose(problem)).collect()
    }

    /// The problems that are shown: each once, even where a file is imported twice, and no more
    /// than the limit. The most serious are kept, in their order.
    pub fn select(&self, problems: impl IntoIterator<Item = Problem>) -> Vec<Problem> {
        let mut seen = HashSet::new();
        let place = |span: Span| (&self.get(span.file).path, span.start);
        let mut kept: Vec<(usize, Problem)> = problems
            .into_iter()
            .filter(|problem| seen.insert((problem.span.map(place), problem.message.clone())))
            .enumerate()
            .collect();
        sorting::sort_by_key(&mut kept, |(_, problem)| Reverse(problem.severity));
        kept.truncate(limits::DIAGNOSTICS);
        sorting::sort_by_key(&mut kept, |&(order, _)| order);
        kept.into_iter().map(|(_, problem)| problem).collect()
    }

    /// Turns a failure into the error that a caller gets.
    pub fn explain(&self, failure: Failure) -> Error {
        let (kind, problem) = failure.into_parts();
        Error::new(kind, vec![self.diagnose(problem)])
    }
}
