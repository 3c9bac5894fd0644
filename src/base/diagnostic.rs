//! Problems with a design: as the stages raise them, and as people read them.

use std::fmt;
use std::ops::Range;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::advice::{Advice, Speller, by_name};

/// One reading of one source file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(pub u32);

/// A range of bytes in a decoded source file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this one to the end of the other.
    pub fn to(self, other: Self) -> Self {
        Self { end: other.end, ..self }
    }

    /// Whether the other one lies within this one, ends included.
    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    /// Its bytes in the text of its file.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The design is fine here, but Context Free would refuse it.
    Note,
    /// The design renders, though probably not as its author meant.
    Warning,
    /// There is no picture.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// What a [`Diagnostic`] is about, for programs that treat some kinds in their own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topic {
    /// A shape that is called but has no rules. It is an error only if the render comes to it.
    UndefinedShape,
    /// A recursion that draws, and that only a maximum of shapes would end.
    EndlessRecursion,
    /// A recursion that neither draws nor ends. It is an error only if the render comes to it.
    SilentRecursion,
    /// What Context Free takes only with `CF::Impure = 1`.
    Impurity,
    /// A name that is defined twice, which `CF::AllowOverlap = 1` allows.
    Redefinition,
    /// A picture that the maximum of shapes has cut short.
    CutShort,
}

/// A diagnostic whose span has not been looked up in the sources yet.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Problem {
    pub severity: Severity,
    pub span: Option<Span>,
    pub message: String,
    pub hint: Option<String>,
    /// The rest of the hint, which names settings.
    pub advice: Advice,
    pub topic: Option<Topic>,
    /// For a warning about a design's text, the name by which a comment allows it.
    pub lint: Option<&'static str>,
    /// The correction that the hint proposes, if it proposes one.
    pub respelling: Option<Box<Respelling>>,
}

/// A word within a problem's span, and the word that was probably meant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Respelling {
    pub written: String,
    pub meant: String,
}

impl Problem {
    pub fn error(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            span: span.into(),
            message: message.into(),
            hint: None,
            advice: Advice::default(),
            topic: None,
            lint: None,
            respelling: None,
        }
    }

    pub fn warning(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub fn note(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Note, ..Self::error(span, message) }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), respelling: None, ..self }
    }

    /// Adds a clause that names settings to the hint, such as `{timeout} raises the limit`.
    pub fn advise(mut self, clause: &'static str) -> Self {
        self.advice.push(clause);
        self
    }

    pub fn about(self, topic: Topic) -> Self {
        Self { topic: Some(topic), ..self }
    }

    /// Gives a warning the name of its lint, which `lint::LINTS` lists.
    pub fn lint(self, name: &'static str) -> Self {
        Self { lint: Some(name), ..self }
    }

    /// Hints at the candidate that `word` most likely misspells, if there is one.
    pub fn suggest<'a>(self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(word, candidates) {
            Some(meant) => self.respell(word, meant),
            None => self,
        }
    }

    /// Hints that one word should stand in place of another.
    pub fn respell(self, written: &str, meant: &str) -> Self {
        let hint = if meant.eq_ignore_ascii_case(written) {
            format!("letter case matters: write `{meant}`")
        } else {
            format!("did you mean `{meant}`?")
        };
        let respelling = Respelling { written: written.to_owned(), meant: meant.to_owned() };
        Self { respelling: Some(Box::new(respelling)), ..self.hint(hint) }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// The candidate within a few typing slips of `word`.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let lower = word.to_lowercase();
    let slips = (word.trim_start_matches("CF::").chars().count() / 3).min(3);
    let near = |candidate: &&str| {
        *candidate != word && word.len() <= LONGEST && candidate.len().abs_diff(word.len()) <= 3
    };
    let distance =
        |candidate: &'a str| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate);
    candidates
        .into_iter()
        .filter(near)
        .map(distance)
        .min()
        .filter(|&(found, _)| found <= slips)
        .map(|(_, name)| name)
}

/// A place in a source file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file's path, as it was given or found.
    pub file: String,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Part of a source line, and the bytes of it to mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    pub text: String,
    pub marked: Range<usize>,
}

impl Excerpt {
    /// Writes the line after its number, with carets under the marked part. A crate for this took
    /// a twentieth of the WebAssembly's size.
    fn write(&self, line: u32, f: &mut fmt::Formatter) -> fmt::Result {
        // These would reach the terminal as commands, or turn the line round.
        let is_unsafe = |c: char| {
            c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        };
        let shown = |text: &str| text.replace('\t', "    ").replace(is_unsafe, "\u{fffd}");
        let width = |range: Range<usize>| shown(self.text.get(range).unwrap_or_default()).width();
        let margin = " ".repeat(line.to_string().len());
        write!(
            f,
            "\n{margin} |\n{line} | {}\n{margin} | {}{}",
            shown(&self.text).trim_end(),
            " ".repeat(width(0..self.marked.start)),
            "^".repeat(width(self.marked.clone()).max(1))
        )
    }
}

/// An error, warning or note about a design.
///
/// `{}` gives the one line that editors match, `FILE:LINE:COLUMN: error: MESSAGE`. `{:#}` adds the
/// marked source line, the hint and the chain of imports.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How serious it is.
    pub severity: Severity,
    /// Where it is, if it has a place in the source.
    #[serde(flatten)]
    pub location: Option<Location>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The imports that led to its file, innermost first.
    pub imported_from: Vec<Location>,
    /// What it is about, if it is one of the kinds that programs can tell apart.
    #[serde(skip)]
    pub topic: Option<Topic>,
    /// For a warning about a design's text, the name of its [lint](crate::lint).
    #[serde(skip)]
    pub lint: Option<&'static str>,
    #[serde(skip)]
    pub(crate) excerpt: Option<Excerpt>,
    /// The part of the hint that names no setting.
    #[serde(skip)]
    pub(crate) plain_hint: Option<String>,
    #[serde(skip)]
    pub(crate) advice: Advice,
}

impl Diagnostic {
    /// Replaces the part of its hint that names no setting.
    pub(crate) fn set_hint(&mut self, hint: String) {
        self.plain_hint = Some(hint);
        self.spell(&by_name);
    }

    /// As [`Problem::advise`].
    pub(crate) fn advise(&mut self, clause: &'static str) {
        self.advice.push(clause);
        self.spell(&by_name);
    }

    /// Writes its hint again, with the settings in another spelling.
    pub(crate) fn spell(&mut self, speller: Speller) {
        self.hint = self.advice.after(self.plain_hint.as_deref(), speller);
    }
}

impl From<Problem> for Diagnostic {
    fn from(Problem { severity, message, hint, advice, topic, lint, .. }: Problem) -> Self {
        Self {
            severity,
            location: None,
            message,
            hint: advice.after(hint.as_deref(), &by_name),
            imported_from: Vec::new(),
            topic,
            lint: lint.filter(|_| severity == Severity::Warning),
            excerpt: None,
            plain_hint: hint,
            advice,
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        write!(f, "{}: {}", self.severity, self.message)?;
        if !f.alternate() {
            return Ok(());
        }
        if let (Some(location), Some(excerpt)) = (&self.location, &self.excerpt) {
            excerpt.write(location.line, f)?;
        }
        if let Some(hint) = &self.hint {
            write!(f, "\n  = hint: {hint}")?;
        }
        self.imported_from.iter().try_for_each(|import| write!(f, "\n  = imported from {import}"))
    }
}

/// A path as one line of harmless text.
pub fn display_path(path: &std::path::Path) -> String {
    path.to_string_lossy().replace(char::is_control, "\u{fffd}")
}
