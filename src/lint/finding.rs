//! What a caller is told: findings, and their fixes as edits of the text.

use std::fmt;

use serde::{Serialize, Serializer};

use super::remark::{Remark, Repair};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::source::Sources;

/// An error, a note, or a warning with the name of its [lint](Diagnostic::lint).
///
/// It displays as its diagnostic does, with that name in brackets after the message. It serialises
/// as its diagnostic does, with `lint` and `fix` if it has them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong, and where.
    pub diagnostic: Diagnostic,
    /// What would mend it, if it is in the design's own file.
    pub fix: Option<Fix>,
}

/// A change to the design's own file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, such as ``Remove the variable `n` ``.
    pub title: String,
    /// Whether every picture stays, so that [`Linter::fix`](super::Linter::fix) applies it.
    #[serde(rename = "safe")]
    pub is_safe: bool,
    /// In the order of the text. They do not overlap, and all count in the unchanged text.
    pub edits: Vec<Edit>,
}

/// New text for a part of the old. Lines count from 1, and so do columns, in characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Edit {
    /// The line on which the part starts.
    pub line: u32,
    /// The column of its first character.
    pub column: u32,
    /// The line on which it ends.
    pub end_line: u32,
    /// The column after its last character.
    pub end_column: u32,
    /// What replaces it, with `\n` at the ends of its lines.
    pub text: String,
}

impl Finding {
    /// Looks up the places of a remark.
    pub(super) fn new(Remark { problem, repair }: Remark, sources: &Sources) -> Self {
        let fix = repair.map(|repair| Fix::new(repair, sources));
        Self { diagnostic: sources.diagnose(problem), fix }
    }
}

impl Fix {
    /// Looks up the places of a repair, in one pass over the text.
    fn new(Repair { title, is_safe, edits }: Repair, sources: &Sources) -> Self {
        let (mut offset, mut line, mut column) = (0, 1, 1);
        let mut go_to = |span: Span, end: u32| {
            for c in sources.text(Span { start: offset, end, ..span }).chars() {
                (line, column) = if c == '\n' { (line + 1, 1) } else { (line, column + 1) };
            }
            offset = end;
            (line, column)
        };
        let edit = |(span, text): (Span, String)| {
            let (line, column) = go_to(span, span.start);
            let (end_line, end_column) = go_to(span, span.end);
            Edit { line, column, end_line, end_column, text }
        };
        Self { title, is_safe, edits: edits.into_iter().map(edit).collect() }
    }
}

impl From<Diagnostic> for Finding {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, fix: None }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut named = self.diagnostic.clone();
        if let Some(lint) = named.lint {
            named.message += &format!(" [{lint}]");
        }
        named.fmt(f)
    }
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Flat<'a> {
            #[serde(flatten)]
            diagnostic: &'a Diagnostic,
            #[serde(skip_serializing_if = "Option::is_none")]
            lint: Option<&'static str>,
            #[serde(skip_serializing_if = "Option::is_none")]
            fix: &'a Option<Fix>,
        }
        let Self { diagnostic, fix } = self;
        Flat { diagnostic, lint: diagnostic.lint, fix }.serialize(serializer)
    }
}
