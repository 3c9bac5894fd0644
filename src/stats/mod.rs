//! What a design does: counts for each rule, and the shape at a pixel.
//!
//! ```
//! let design = cfdg::Design::parse("shape Row { loop 3 [x 2] Dot [] }\nshape Dot { CIRCLE [] }")?;
//! let options = cfdg::Options::default();
//!
//! let stats = design.stats(&options)?;
//! assert_eq!((stats.rules[1].shape.as_str(), stats.rules[1].runs), ("Dot", 3));
//!
//! let hit = design.shape_at(&options, 250, 250)?.expect("the middle dot");
//! assert_eq!((hit.shape.as_str(), hit.calls[0].location.line), ("CIRCLE", 2));
//! # Ok::<(), cfdg::Error>(())
//! ```
//!
//! The rules run on one thread for this, and no shape is kept.

mod census;
mod counts;
mod finder;
mod hit;
mod json;
mod locations;
pub(crate) mod parts;
mod picture;
mod shortlist;
mod table;

pub use counts::{Bounds, Rule, Stats};
pub use hit::{Call, Hit};
