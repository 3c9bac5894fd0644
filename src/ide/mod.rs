//! What an editor asks about a design: problems, completions, hover text, definitions, an outline
//! and colours.
//!
//! An [`Analysis`] is made from text in memory, in either version of the language, and the text may
//! be half written. Make a new one after each change.
//!
//! ```
//! use cfdg::Loader;
//! use cfdg::ide::{Analysis, Position};
//!
//! let text = "shape Tree { SQUARE [rotat 9] }\nshape Leaf { CIRCLE [";
//! let analysis = Analysis::new(&Loader::new(), "tree.cfdg", text);
//!
//! let [misspelt, unclosed] = analysis.problems() else { panic!() };
//! assert_eq!(misspelt.fix.as_ref().unwrap().text, "rotate");
//! assert_eq!(unclosed.message, "this `[` is never closed");
//!
//! let completions = analysis.completions(Position::new(1, 21));
//! assert!(completions.iter().any(|completion| completion.label == "hue"));
//! ```
//!
//! To let unsaved files count as imports, give the [`Loader`](crate::Loader) your own
//! [`Imports`](crate::Imports).

mod analysis;
mod answers;
mod complete;
mod dictionary;
mod index;
mod lines;
mod navigate;
mod problems;
mod symbols;
mod words;

pub use analysis::Analysis;
pub use answers::{Class, Completion, Edit, Heading, Hover, Place, Problem, Token};
pub use lines::{Position, Range};
