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
use file::Items;
use parser::Parser;

/// Parses a file as the version that it states or, failing that, the version that it fits.
pub fn parse(reading: Reading) -> Parsed {
    let parser = |version| Parser::new(reading, version);
    if let Some(version) = parser(Version::Three).stated_version() {
        return parser(version).file();
    }
    let [mut v2, mut v3] = [Version::Two, Version::Three].map(|own| Items::new(parser(own)));
    if v2.is_clean() {
        return v2.finish();
    }
    if v3.is_clean() {
        return v3.finish();
    }
    // Going on after mistakes is slow, so the reading that is behind stops once it cannot catch up.
    let (ahead, mut behind) = if v2.understood() > v3.understood() { (v2, v3) } else { (v3, v2) };
    let ahead = ahead.finish();
    if !behind.understands(ahead.understood) {
        return ahead;
    }
    let behind = behind.finish();
    if plausibility(&ahead) > plausibility(&behind) { ahead } else { behind }
}

/// What decides between two readings with errors. Where neither gets further, as in a file whose one
/// rule is broken, it is the later mistake, and then the later version.
fn plausibility(parsed: &Parsed) -> (usize, Option<u32>, bool) {
    let first_error = parsed.problems.iter().find(|problem| problem.is_error());
    let start = first_error.and_then(|problem| problem.span).map(|span| span.start);
    (parsed.understood, start, parsed.file.version == Version::Three)
}

/// Parses a file as Context Free 2.2 does: it skips stray characters, and of several `p` terms keeps
/// the last.
pub fn parse_as_2_2(reading: Reading) -> Parsed {
    let text = &stray::without_stray(reading.text);
    let mut parser = Parser::new(Reading { text, ..reading }, Version::Two);
    parser.is_2_2 = true;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stopping_a_reading_early_never_changes_the_choice() {
        const PIECES: [&str; 10] = [
            "startshape A\n",
            "rule A { SQUARE { x 1 } 3 * { r 9 } A { s 0.5 } }\n",
            "rule A { SQUARE [ x 1 ] }\n",
            "rule A { SQUARE { x } }\n",
            "shape A { loop 3 [r 9] A [s 0.5] }\n",
            "shape B { CIRCLE [\n",
            "rule { CIRCLE [] }\n",
            "path P { LINETO\n",
            "// A comment, which neither reading counts.\n",
            "n = 3\n",
        ];
        let budget = &Budget::unlimited();
        for number in 0..1000 {
            let text = [1, 10, 100].map(|place| PIECES[number / place % 10]).concat();
            let reading =
                Reading { text: &text, file: FileId(0), lookalikes: Lookalikes::Letters, budget };
            let [v2, v3] =
                [Version::Two, Version::Three].map(|own| Parser::new(reading, own).file());
            let is_v2 = v2.is_clean() || !v3.is_clean() && plausibility(&v2) > plausibility(&v3);
            let shown = |own: Parsed| format!("{:?} {:?}", own.file, own.problems);
            assert_eq!(shown(parse(reading)), shown(if is_v2 { v2 } else { v3 }), "{text}");
        }
    }
}
