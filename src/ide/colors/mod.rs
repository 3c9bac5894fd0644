//! The colours that a design states, taken from its tree: terms such as `hue 30 sat 1 b 1`, and
//! numbers for `rgb`.

mod numbers;
mod terms;

pub use numbers::{ColorNumber, Flows};
pub use terms::{ColorTerms, terms_in};
