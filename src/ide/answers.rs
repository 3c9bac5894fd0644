//! What an [`Analysis`](super::Analysis) answers with.

use std::path::PathBuf;

use serde::Serialize;

use super::lines::Range;
use crate::base::diagnostic::Severity;

/// A range in the design's own file, or in one that it imports.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The path as it was given, or as [`Imports::find`](crate::Imports::find) found it.
    pub file: PathBuf,
    /// The text that is meant.
    pub range: Range,
}

/// An error, a warning or a note.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// Where it is. A problem in an imported file is at the `import`.
    pub range: Range,
    /// How serious it is.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The edit that the hint proposes.
    pub fix: Option<Edit>,
    /// Its true place, if that is in an imported file.
    pub origin: Option<Place>,
}

/// New text for a range.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Edit {
    /// What is replaced.
    pub range: Range,
    /// What takes its place.
    pub text: String,
}

/// What a word or another piece of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Class {
    /// A comment.
    Comment,
    /// A word such as `shape` or `loop`.
    Keyword,
    /// The type of a parameter.
    Type,
    /// A number.
    Number,
    /// The name of a file, or other text in quotes.
    Text,
    /// An operator.
    Operator,
    /// A shape, a path or a primitive.
    Shape,
    /// A function or a path operation.
    Function,
    /// A variable, or the index of a loop.
    Variable,
    /// A parameter of a shape or a function.
    Parameter,
    /// A term of an adjustment, such as `rotate`.
    Adjustment,
    /// A setting, such as `CF::Size`.
    Setting,
    /// A flag or a built-in constant, such as `CF::RoundCap`.
    Constant,
}

/// A piece of one line, for colouring.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Token {
    /// Where it is.
    pub range: Range,
    /// What it is.
    pub class: Class,
}

/// A word that fits at the cursor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Completion {
    /// The word.
    pub label: String,
    /// The part of a word that has been typed, which it replaces.
    pub range: Range,
    /// What it is.
    pub class: Class,
    /// How it is written or declared, in one line of CFDG.
    pub detail: String,
    /// What a built-in word means, in Markdown.
    pub meaning: Option<String>,
}

/// What there is to say about a word.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Hover {
    /// The word.
    pub range: Range,
    /// How it is written or declared, in CFDG.
    pub code: String,
    /// What it means, in Markdown. It never holds text from the design.
    pub meaning: String,
}

/// A definition at the top level of the design's own file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Heading {
    /// Its name.
    pub name: String,
    /// What it defines.
    pub class: Class,
    /// Its head, in one line of CFDG.
    pub detail: String,
    /// All of it, with the rules that follow a shape.
    pub range: Range,
    /// Its name within that.
    pub selection: Range,
}
