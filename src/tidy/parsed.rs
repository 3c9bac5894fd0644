//! One file's text and tree, without its imports.

use std::path::Path;

use crate::base::budget::Budget;
use crate::base::diagnostic::{FileId, Problem};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits;
use crate::source::{Rewriter, Source, Sources, decode};
use crate::syntax::load::rough_tokens;
use crate::syntax::tree::File;
use crate::syntax::{Lookalikes, Reading, is_lookalike, parse, without_invisible};

/// The readings of a text, from the strictest on.
pub const READINGS: [Lookalikes; 3] =
    [Lookalikes::Letters, Lookalikes::Symbols, Lookalikes::SymbolsOrNothing];

/// How many times the memory of its tree a file takes while it is rewritten and compared.
const MEMORY_FACTOR: usize = 4;

/// A file that has no syntax error.
pub struct ParsedFile {
    /// Only this file.
    sources: Sources,
    pub lookalikes: Lookalikes,
    pub tree: File,
}

impl ParsedFile {
    /// Parses a file in one reading.
    pub fn new(
        path: &Path,
        bytes: &[u8],
        lookalikes: Lookalikes,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut text = decode(bytes).text;
        if lookalikes == Lookalikes::SymbolsOrNothing {
            text = without_invisible(&text);
        }
        let trees = rough_tokens(&text).saturating_mul(limits::BYTES_PER_TOKEN * MEMORY_FACTOR);
        let texts = bytes.len().saturating_mul(Rewriter::BYTES_PER_BYTE);
        budget.check_memory(trees.saturating_add(texts))?;
        let mut sources = Sources::default();
        let file = sources.add(Source { path: path.to_owned(), text, imported_at: None });
        let parsed = parse(Reading { text: &sources.get(file).text, file, lookalikes, budget });
        budget.check()?;
        if parsed.is_clean() {
            return Ok(Self { sources, lookalikes, tree: parsed.file });
        }
        let errors = parsed.problems.into_iter().filter(Problem::is_error);
        Err(Error::new(ErrorKind::Design, sources.diagnose_all(errors)))
    }

    /// Parses a file in the strictest reading that finds no error.
    pub fn strictest(path: &Path, bytes: &[u8], budget: &Budget) -> Result<Self, Error> {
        let [letters, symbols, nothing] = READINGS;
        let read = |lookalikes| Self::new(path, bytes, lookalikes, budget);
        match read(letters) {
            // Errors are clearest if a pasted character is what it looks like.
            Err(_) if decode(bytes).text.contains(is_lookalike) => {
                read(symbols).or_else(|error| read(nothing).map_err(|_| error))
            }
            outcome => outcome,
        }
    }

    /// The file's path, as messages name it.
    pub fn path(&self) -> &Path {
        &self.sources.get(FileId(0)).path
    }

    /// The text that the tree's spans count in.
    pub fn text(&self) -> &str {
        &self.sources.get(FileId(0)).text
    }

    /// How the text was read.
    pub fn reading<'a>(&'a self, budget: &'a Budget) -> Reading<'a> {
        Reading { text: self.text(), file: FileId(0), lookalikes: self.lookalikes, budget }
    }

    /// The error for problems in this file.
    pub fn error(&self, problems: impl IntoIterator<Item = Problem>) -> Error {
        Error::new(ErrorKind::Design, self.sources.diagnose_all(problems))
    }
}
