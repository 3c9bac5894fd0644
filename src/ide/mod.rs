//! What an editor asks about a design: problems and their fixes, completions, hover text,
//! definitions, an outline, renames and colours.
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
mod chances;
mod colors;
mod complete;
mod dictionary;
mod fixes;
mod folds;
mod index;
mod lines;
mod missing_shape;
mod navigate;
mod problems;
mod recorded;
mod rename;
mod signature;
mod snippets;
mod swatches;
mod symbols;
mod walk;
mod words;

pub use analysis::Analysis;
pub use answers::{
    Class, Color, Completion, Edit, FileEdits, Fix, Fold, FoldKind, Form, Heading, Highlight,
    Hover, Place, Problem, Refusal, Renamable, Rename, RuleChance, Signature, Swatch, Token,
};
pub use lines::{Position, Range};
pub use recorded::text_of;
