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
//! These use whole numbers alone, and no file or thread, so they choose the same everywhere. A
//! [gallery](crate::gallery) does all of it for a [`Series`](crate::Series) that asks to pick.

mod cells;
mod features;
mod select;
mod signature;
mod small;

pub use select::{most_different, most_like};
pub use signature::Signature;
pub use small::trial_options;
