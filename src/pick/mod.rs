//! Choosing among many pictures: those that differ most, or those most like one.
//!
//! ```
//! use cfdg::pick::{Signature, most_different, most_like, trial_options};
//!
//! let design = cfdg::Design::parse("shape Dot rule 20 { SQUARE [] } rule { CIRCLE [sat 1 b 1] }")?;
//! let mut options = trial_options(&cfdg::Options::default());
//! let mut signatures = Vec::new();
//! for _ in 0..100 {
//!     signatures.push(Signature::of(design.draw(&options)?.pixels()?));
//!     options.chance = options.chance.offset(1);
//! }
//! let two = most_different(&signatures, 2);
//! assert!(signatures[two[0]].distance(&signatures[two[1]]) > 0);
//! assert_eq!(most_like(&signatures[0], &signatures, 1), [0]);
//! # Ok::<(), cfdg::Error>(())
//! ```
//!
//! These use whole numbers alone, and no file or thread, so they choose the same everywhere.
//! [`Design::pick`](crate::Design::pick), a [gallery](crate::gallery) and a suite do all of it for a
//! [`Series`](crate::Series) that asks to pick.

mod cells;
mod choice;
mod choose;
mod features;
pub(crate) mod look;
pub(crate) mod members;
mod select;
mod signature;
mod small;
pub(crate) mod store;
mod tester;
mod trial;

pub use choice::Choice;
pub use select::{most_different, most_like};
pub use signature::Signature;
pub use small::trial_options;
