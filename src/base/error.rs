//! Why there is no picture.
//!
//! Inside the library a place is a span. For a caller it is a file, a line and a column.
//!
//! | | With a span | For a caller |
//! | --- | --- | --- |
//! | One error, warning or note | [`Problem`] | [`Diagnostic`], or `ide::Problem` with an editor's range |
//! | What ends a call, with its [`ErrorKind`] | [`Failure`] | [`Error`] |
//!
//! The command turns an [`Error`] into an `Exit`, which holds its exit code.

use std::fmt;
use std::path::Path;

use super::diagnostic::{Diagnostic, Problem, Severity, Span, display_path};

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option is out of range, or options contradict each other.
    Options,
    /// The design cannot be read or compiled.
    Design,
    /// The design has no start shape, as a library has none.
    NoStartShape,
    /// The design's size, tile, time or symmetry is unusable.
    Setting,
    /// Tile repeats were asked of a design that is not tiled.
    NotTiled,
    /// The design failed while it ran.
    Render,
    /// The time limit was reached.
    Timeout,
    /// The memory limit was reached.
    Memory,
    /// [`Monitor::cancel`](crate::Monitor::cancel) was called.
    Cancelled,
    /// A picture cannot be read or written.
    Io,
    /// `ffmpeg` is missing or failed.
    Movie,
}

/// Why a design could not be loaded, rendered or saved.
///
/// It displays as its diagnostics do, one after another; `{:#}` adds source lines and hints.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, diagnostics: Vec<Diagnostic>) -> Self {
        Self { kind, diagnostics }
    }

    /// An error with no place in the source.
    pub(crate) fn plain(kind: ErrorKind, message: impl Into<String>) -> Self {
        Failure::new(kind, Problem::error(None, message)).into()
    }

    /// For a file other than a design.
    pub(crate) fn unreadable(path: &Path, cause: &dyn fmt::Display) -> Self {
        Self::plain(ErrorKind::Io, format!("cannot read `{}`: {cause}", display_path(path)))
    }

    pub(crate) fn unwritable(path: &Path, cause: &dyn fmt::Display) -> Self {
        Self::plain(ErrorKind::Io, format!("cannot write `{}`: {cause}", display_path(path)))
    }

    /// Gives its last diagnostic a hint.
    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.set_hint(hint.into());
        }
        self
    }

    /// As [`Problem::advise`], for its last diagnostic.
    pub(crate) fn advise(mut self, clause: &'static str) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.advise(clause);
        }
        self
    }

    /// Its diagnostics, for a failure that stops nothing else.
    pub(crate) fn into_warnings(self) -> Vec<Diagnostic> {
        let mut diagnostics = self.diagnostics;
        diagnostics.iter_mut().for_each(|found| found.severity = Severity::Warning);
        diagnostics
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// At least one error, and any warnings found on the way.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            if index > 0 {
                f.write_str("\n")?;
            }
            diagnostic.fmt(f)?;
        }
        Ok(())
    }
}

/// An [`Error`] whose span has not been looked up yet. Boxed, so that results on hot paths stay
/// small.
#[derive(Clone, Debug)]
pub(crate) struct Failure(Box<(ErrorKind, Problem)>);

impl Failure {
    #[cold]
    pub fn new(kind: ErrorKind, problem: Problem) -> Self {
        Self(Box::new((kind, problem)))
    }

    /// A fault of the running design. The machine adds the place.
    #[cold]
    pub fn render(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Render, Problem::error(None, message))
    }

    #[cold]
    pub fn io(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Io, Problem::error(None, message))
    }

    #[cold]
    pub fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, Problem::error(None, "the render was cancelled"))
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// Whether the memory, or the disk that extends it, was too little.
    pub fn is_memory(&self) -> bool {
        self.kind() == ErrorKind::Memory
    }

    pub fn problem_mut(&mut self) -> &mut Problem {
        &mut self.0.1
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.problem_mut().hint = Some(hint.into());
        self
    }

    /// As [`Problem::advise`].
    pub fn advise(mut self, clause: &'static str) -> Self {
        self.problem_mut().advice.push(clause);
        self
    }

    /// Gives it a place, unless it has one.
    pub fn at(mut self, span: Span) -> Self {
        self.problem_mut().span.get_or_insert(span);
        self
    }

    pub fn into_parts(self) -> (ErrorKind, Problem) {
        *self.0
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        let (kind, problem) = failure.into_parts();
        Self::new(kind, vec![problem.into()])
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::io(format!("cannot write the picture: {error}"))
    }
}

/// For a failure to write the output.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Failure::from(error).into()
    }
}
