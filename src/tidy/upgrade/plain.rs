//! Ridding a file of what Context Free refuses in any version: its encoding, and pasted characters.

use crate::base::budget::Budget;
use crate::source::{Rewriter, decode};
use crate::syntax::tree::Version;
use crate::syntax::{LexemeKind, Lookalikes, lexemes, plain_spelling};
use crate::tidy::parsed::ParsedFile;

/// What Context Free would refuse in the way that a file is written.
pub fn oddity(file: &ParsedFile, bytes: &[u8], budget: &Budget) -> Option<&'static str> {
    let has_lookalikes = file.lookalikes != Lookalikes::Letters;
    let legacy = || has_legacy_bytes(file, bytes, budget).then_some("another encoding");
    decode(bytes).oddity.or(has_lookalikes.then_some("pasted spaces and operators")).or_else(legacy)
}

/// Whether a file has bytes that are not UTF-8 outside `/* */`. Context Free takes them only there.
fn has_legacy_bytes(file: &ParsedFile, bytes: &[u8], budget: &Budget) -> bool {
    if str::from_utf8(bytes).is_ok() {
        return false;
    }
    let text = file.text();
    let mut checked = Rewriter::new(bytes, text);
    let all = lexemes(file.reading(budget), Version::Two).into_iter().map(|own| own.span.range());
    for range in all.filter(|range| !text[range.clone()].starts_with("/*")) {
        checked.copy(range);
        checked.write(" ");
    }
    str::from_utf8(&checked.finish()).is_err()
}

/// The same lines in UTF-8, and with the symbols that were meant.
pub fn plain(file: &ParsedFile, bytes: &[u8], budget: &Budget) -> Vec<u8> {
    let has_lookalikes = file.lookalikes != Lookalikes::Letters;
    let old = file.text();
    let mut text = String::new();
    let respell = |code: &str, text: &mut String| {
        for c in code.chars() {
            match plain_spelling(c).filter(|_| has_lookalikes) {
                Some(symbol) => text.push_str(symbol),
                None => text.push(c),
            }
        }
    };
    let mut end = 0;
    for lexeme in lexemes(file.reading(budget), Version::Two) {
        if matches!(lexeme.kind, LexemeKind::Comment | LexemeKind::Text) {
            respell(&old[end..lexeme.span.start as usize], &mut text);
            text += &old[lexeme.span.range()];
            end = lexeme.span.end as usize;
        }
    }
    respell(&old[end..], &mut text);
    let line_end = Some(Rewriter::new(bytes, old).line_end()).filter(|end| end.is_ascii());
    text.replace('\n', line_end.unwrap_or("\n")).into_bytes()
}
