//! What an [`Analysis`](super::Analysis) answers with.

use std::fmt;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::lines::{Position, Range};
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
    /// The name by which a comment allows a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lint: Option<&'static str>,
    /// Whether it marks something that is never used, which an editor shows faded.
    #[serde(rename = "isUnused", skip_serializing_if = "std::ops::Not::not")]
    pub is_unused: bool,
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
    /// The word with what follows it, for an editor that knows the snippets of the Language Server
    /// Protocol: `${1:name}` is a place to fill in, and the cursor ends at `$0`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snippet: Option<String>,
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

impl Heading {
    /// Whether its name has the letters of a search in their order, in either case.
    pub fn matches(&self, search: &str) -> bool {
        let mut letters = self.name.chars().flat_map(char::to_lowercase);
        let wanted = search.chars().filter(|c| !c.is_whitespace());
        wanted.flat_map(char::to_lowercase).all(|wanted| letters.any(|own| own == wanted))
    }
}

/// A change to the design's own file that mends a problem, or allows it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Fix {
    /// What it does, such as ``Create the shape `Leaf` ``.
    pub title: String,
    /// They do not overlap, and all count in the unchanged text.
    pub edits: Vec<Edit>,
    /// Whether it is plainly the one to take.
    pub is_preferred: bool,
}

/// A name that can be renamed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Renamable {
    /// Where it is, without the namespaces before it.
    pub range: Range,
    /// Its text.
    pub name: String,
    /// What the user should know about renaming it.
    pub warning: String,
}

/// The edits of a rename.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rename {
    /// Each file that changes, once. There are none if the new name is the old one.
    pub files: Vec<FileEdits>,
    /// What the user should know about it.
    pub warning: String,
}

/// The edits of one file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FileEdits {
    /// The path, as in a [`Place`].
    pub file: PathBuf,
    /// In order. They all count in the unchanged text.
    pub edits: Vec<Edit>,
}

/// Why something cannot be renamed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Refusal {
    /// The reason, for the user.
    pub message: String,
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self { message }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}

/// A colour in sRGB. Each part runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Color {
    /// Its red.
    pub red: f64,
    /// Its green.
    pub green: f64,
    /// Its blue.
    pub blue: f64,
    /// Its opacity.
    pub alpha: f64,
}

impl Color {
    /// The colour with these parts.
    pub fn new(red: f64, green: f64, blue: f64, alpha: f64) -> Self {
        Self { red, green, blue, alpha }
    }
}

/// Text that states a colour.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Swatch {
    /// The terms, or the number. Of terms that have others between them, it is the first run.
    pub range: Range,
    /// What the terms make of black, or of white in the background.
    pub color: Color,
    /// The global variable whose value the number is.
    pub variable: Option<String>,
}

/// How likely one rule is.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RuleChance {
    /// The end of the rule's head, before its `{`.
    pub position: Position,
    /// From 0 to 1.
    pub chance: f64,
    /// The same as it is shown, such as `33.3%`.
    pub label: String,
}

/// One place in the design's own file that has the name at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Highlight {
    /// The name.
    pub range: Range,
    /// Whether it is defined there.
    pub is_definition: bool,
}

/// Lines that can be folded away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Fold {
    /// The line that stays in view, counted from 0.
    pub first_line: u32,
    /// The last line that is hidden.
    pub last_line: u32,
    /// What they hold.
    pub kind: FoldKind,
}

/// What a [`Fold`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FoldKind {
    /// What lies between brackets, or a shape's rules.
    Code,
    /// Comments.
    Comment,
}

/// What the call around the cursor takes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Signature {
    /// The ways to write it. There is at least one.
    pub forms: Vec<Form>,
    /// The index of the first that fits the arguments so far, or else of the last.
    pub form: usize,
    /// The index of the parameter of that form at the cursor, unless it has too few.
    pub parameter: Option<usize>,
    /// What a built-in word means, in Markdown.
    pub meaning: Option<String>,
}

/// One way to write a call.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Form {
    /// All of it, in one line of CFDG.
    pub label: String,
    /// The parts of the label that follow its `(`, with `, ` between them.
    pub parameters: Vec<String>,
}
