//! From text to one tree: the parsers, the following of imports, and the tree as JSON.

pub mod json;
pub mod load;
mod parse;
pub mod tree;

pub use parse::{Head, Lookalikes, PARENTHESES, color_name_hint, head, is_lookalike, unknown_term};
