//! From text to one tree: the parsers, the following of imports, and the tree as JSON.

pub mod color_numbers;
pub mod json;
pub mod load;
mod parse;
pub mod tree;
pub mod v2_2;

#[cfg(test)]
pub use parse::FLAG_WORDS;
pub use parse::{
    Head, KEYWORDS, Lexeme, LexemeKind, Lookalikes, PARENTHESES, Reading, color_name_hint,
    comments_at, head, is_lookalike, lexemes, parse, plain_spelling, unknown_term,
    v2_adjustment_at, without_invisible,
};

/// The name that a definition such as `size = 3` defines.
pub fn defined_name(definition: &str) -> Option<String> {
    head(definition).and_then(Head::into_name)
}
