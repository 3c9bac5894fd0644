//! One walk over a design's tree, which gathers what the lints need.
//!
//! The compiler skips definitions that others replace, and folds away what a lint must see. So the
//! walk looks names up for itself. Where a name could mean two things, it counts as a use of both.

mod facts;
mod numbers;
mod traits;
mod walk;

pub use facts::{Call, Callee, Kind, Survey, Symbol};
pub use numbers::{Bounds, literal};
pub use traits::{Change, Traits, last_change};
pub use walk::survey;
