//! From text to one tree: the parsers, the following of imports, and the tree as JSON.

pub mod json;
pub mod load;
mod parse;
pub mod tree;

pub use parse::{Lookalikes, PARENTHESES, is_lookalike, unknown_term};
