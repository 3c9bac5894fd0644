//! Finished shapes on disk, for a picture that has more of them than fit in memory.
//!
//! # The model
//!
//! Shapes are written once, while the framing is still unknown. A *run* is a stretch of the
//! finishing order. It is sorted by size and by height in the world, and cut into *pages*, whose
//! boxes stay in memory. So a band of the picture reads only the few pages of each run that reach
//! into it. Each shape carries its place in the run, by which the order is restored.

mod page;
mod runs;
mod sorting;

pub use page::{FIGURE_COPIES, PageReader, Record};
pub use runs::{Page, Rank, Spill, sort_key};
