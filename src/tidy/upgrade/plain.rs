//! Ridding a file of what Context Free refuses in any version: its encoding, and pasted characters.

use crate::base::budget::Budget;
use crate::source::{Rewriter, decode};
use crate::syntax::tree::Version;
use crate::syntax::{LexemeKind, Lookalikes, lexemes, plain_spelling};
use crate::tidy::parsed::ParsedFile;

/// The same lines in UTF-8 and with the symbols that were meant, if the file needs that.
pub fn plain(file: &ParsedFile, bytes: &[u8], budget: &Budget) -> Option<Vec<u8>> {
    let has_lookalikes = file.lookalikes != Lookalikes::Letters;
    if !has_lookalikes && decode(bytes).oddity.is_none() {
        return None;
    }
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
    Some(text.replace('\n', line_end.unwrap_or("\n")).into_bytes())
}
