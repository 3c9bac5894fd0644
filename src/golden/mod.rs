//! Golden-image tests: a design must go on drawing the picture that is stored for it.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let (design, picture) = (folder.path().join("dot.cfdg"), folder.path().join("dot.png"));
//! # std::fs::write(&design, "shape Dot { CIRCLE [] }")?;
//! use cfdg::golden::{Check, Verdict};
//!
//! let mut check = Check::default();
//! check.update = true;
//! assert_eq!(check.run(&design, &picture)?.verdict, Verdict::Missing);
//!
//! let outcome = Check::default().run(&design, &picture)?;
//! assert_eq!(outcome.verdict, Verdict::Same, "{outcome}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod changes;
mod check;
mod command;
mod compare;
mod coverage;
mod film;
mod json;
mod junit;
mod moves;
mod names;
mod orphans;
mod places;
mod plan;
mod record;
mod report;
mod results;
mod review;
mod root;
mod run;
mod selection;
mod setup;
mod stored;
mod suite;

pub use check::{Check, read_picture};
pub use compare::{Outcome, Tolerance, Verdict, compare};
pub use coverage::{Coverage, Gap, Suggestion};
pub use results::{Case, Results, Status};
pub use review::Review;
pub(crate) use root::way_between;
pub use suite::Suite;

pub use crate::collection::shard::Shard;
