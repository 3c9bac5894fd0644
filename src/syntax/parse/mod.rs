//! The parsers for both versions of CFDG, which give one [`tree`](super::tree).
//!
//! They are nom parsers that work on the text itself, with no separate lexer. A parser that does
//! not fit gives a plain mismatch, and its caller may try another. One that is sure of a mistake
//! fails with a problem, which ends the item; parsing goes on at the next item.

mod adjustment;
mod brackets;
mod expression;
mod file;
mod hex_color;
mod hints;
mod lexemes;
mod parser;
mod recover;
mod stray;
mod token;
mod version2;
mod version3;

#[cfg(test)]
pub use adjustment::FLAG_WORDS;
pub use file::Parsed;
pub use hints::{PARENTHESES, color_name_hint, unknown_term};
pub use lexemes::{Lexeme, LexemeKind, comments_at, lexemes};
pub use parser::{Lookalikes, Reading};
pub use token::{KEYWORDS, is_lookalike, plain_spelling, without_invisible};
pub use version3::Head;

use super::tree::{Adjustment, Version};
use crate::base::budget::Budget;
use crate::base::diagnostic::FileId;
use parser::Parser;

/// Parses a file as the version that it states or, failing that, the version that it fits.
pub fn parse(reading: Reading) -> Parsed {
    let parser = |version| Parser::new(reading, version);
    if let Some(version) = parser(Version::Three).stated_version() {
        return parser(version).file();
    }
    let v2 = parser(Version::Two).file();
    if v2.is_clean() {
        return v2;
    }
    let v3 = parser(Version::Three).file();
    // Where neither reading gets further, as in a file whose one rule is broken, the later mistake
    // decides.
    let plausibility = |parsed: &Parsed| {
        let first_error = parsed
            .problems
            .iter()
            .find(|problem| problem.is_error())
            .and_then(|problem| problem.span);
        (parsed.understood, first_error.map(|span| span.start))
    };
    if v3.is_clean() || plausibility(&v3) >= plausibility(&v2) { v3 } else { v2 }
}

/// Parses a file as Context Free 2.2 does: it skips stray characters, and of several `p` terms keeps
/// the last.
pub fn parse_as_2_2(reading: Reading) -> Parsed {
    let text = &stray::without_stray(reading.text);
    let mut parser = Parser::new(Reading { text, ..reading }, Version::Two);
    parser.keeps_last_flags = true;
    parser.file()
}

/// Parses a file as version 3, which is what definitions on the command line are written in.
pub fn parse_definitions(reading: Reading) -> Parsed {
    Parser::new(reading, Version::Three).file()
}

/// Parses text that holds one expression, into a file with one
/// [`Query`](super::tree::ItemKind::Query).
pub fn parse_query(reading: Reading) -> Parsed {
    Parser::new(reading, Version::Three).query()
}

/// The adjustment of version 2 that starts at this offset of a text, if one does.
pub fn v2_adjustment_at(reading: Reading, offset: usize) -> Option<Adjustment> {
    let outcome = Parser::new(reading, Version::Two).adjustment(reading.text.get(offset..)?);
    outcome.ok().map(|(_, adjustment)| adjustment)
}

/// What a version 3 text starts with, if that is a definition or an import. The rest of it is not
/// read.
pub fn head(text: &str) -> Option<Head> {
    let budget = &Budget::unlimited();
    Parser::new(
        Reading { text, file: FileId(0), lookalikes: Lookalikes::Symbols, budget },
        Version::Three,
    )
    .head()
}
