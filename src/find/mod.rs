//! Recovers the variation code of a picture.
//!
//! ```
//! use cfdg::find::{Search, Sought};
//! use cfdg::{Design, Format, Options, Variation};
//!
//! let design = Design::parse("shape Dots { loop 30 [] CIRCLE [x 0..20 y 0..20 s 1..3] }")?;
//! let mut options = Options::default();
//! options.chance = "K".parse::<Variation>()?.into();
//! let mut png = Vec::new();
//! design.draw(&options)?.write(Format::Png, &mut png)?;
//!
//! let search = Search::default();
//! let sought = Sought::from_bytes("dots.png", &png, &search.options)?;
//! let outcome = search.run(&design, &sought, |_done, _total| {})?;
//! assert_eq!(outcome.found.map(|found| found.chance), Some(options.chance));
//! # Ok::<(), cfdg::Error>(())
//! ```
//!
//! # The stages
//!
//! Shapes are expanded largest first, and their random numbers do not depend on the picture's size.
//! So the first few thousand shapes of a variation are a *sketch* of its picture.
//!
//! | Stage | Takes | Compares |
//! | --- | --- | --- |
//! | `sieve` | Every code, and then ever fewer with ever more shapes | Small grids, laid over the ink |
//! | `finals`, in previews | A few codes of each block | The detail, once the two are aligned |
//! | `finals`, at size | The best of all | The same, and the best against its rivals |
//!
//! `calibration` finds how many shapes the first sketches of a design need.

mod alignment;
mod bitmap;
mod calibration;
mod finals;
mod grid;
mod meter;
mod names;
mod outcome;
mod plane;
mod randomness;
mod search;
mod sieve;
mod signature;
mod sketch;
mod sought;
mod stated;
mod target;
mod tiling;
mod verdict;

pub use outcome::{Candidate, Clue, Outcome};
pub use search::Search;
pub use sought::Sought;

pub use crate::collection::shard::Shard;
