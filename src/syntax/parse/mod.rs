//! The parsers for both versions of CFDG, which give one [`tree`](super::tree).

mod adjustment;
mod expression;
mod hints;
mod parser;
mod token;
mod version2;
mod version3;

pub use hints::{PARENTHESES, unknown_term};
pub use token::{is_lookalike, without_invisible};

use crate::base::diagnostic::{FileId, Problem};
use crate::syntax::tree::{File, Version};
use parser::Parser;

/// How to read characters that only look like spaces and operators, such as `−` and the no-break space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookalikes {
    /// As Context Free does, which lets any non-ASCII character into a name.
    Letters,
    /// As what they look like. One that has no width parts words, as a space does.
    Symbols,
    /// The same, once [`without_invisible`] has taken out those that have no width.
    SymbolsOrNothing,
}

/// A file's tree and the problems in it. The tree is whole only if none of them is an error.
pub struct Parsed {
    pub file: File,
    pub problems: Vec<Problem>,
    /// Bytes in the items that parsed, by which the more plausible of two failed readings is chosen.
    understood: usize,
}

impl Parsed {
    pub fn is_clean(&self) -> bool {
        !self.problems.iter().any(Problem::is_error)
    }
}

/// Parses a file as the version that it states or, failing that, the version that it fits.
pub fn parse(text: &str, file: FileId, lookalikes: Lookalikes) -> Parsed {
    let parser = |version| Parser::new(text, file, version, lookalikes);
    if let Some(version) = parser(Version::Three).stated_version() {
        return parser(version).file();
    }
    let v2 = parser(Version::Two).file();
    if v2.is_clean() {
        return v2;
    }
    let v3 = parser(Version::Three).file();
    // Where neither reading gets further, as in a file whose one rule is broken, the keywords decide.
    let plausibility = |parsed: &Parsed| {
        let first_error = parsed.problems.iter().find(|problem| problem.is_error()).and_then(|problem| problem.span);
        (parsed.understood, first_error.map(|span| span.start))
    };
    if v3.is_clean() || plausibility(&v3) >= plausibility(&v2) { v3 } else { v2 }
}

/// Parses a file as version 3, which is what definitions on the command line are written in.
pub fn parse_definitions(text: &str, file: FileId, lookalikes: Lookalikes) -> Parsed {
    Parser::new(text, file, Version::Three, lookalikes).file()
}

/// Parses text that holds one expression, into a file with one [`Query`](super::tree::ItemKind::Query).
pub fn parse_query(text: &str, file: FileId, lookalikes: Lookalikes) -> Parsed {
    Parser::new(text, file, Version::Three, lookalikes).query()
}
