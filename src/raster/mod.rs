//! Paints a [`View`] in bands, each on its own, with exact area coverage.
//!
//! Pixels are kept in *strips* of 16 rows, one column after another, so that a vector holds one
//! channel of one column. Coverage then runs from left to right with no work across lanes. Only
//! IEEE-exact operations are used, so every SIMD level gives the same pixels.

// Iterators over arrays of vectors can leave the vectors on the stack, which made blending three
// times slower.
#![allow(clippy::needless_range_loop)]

mod bands;
mod bins;
mod blend;
mod canvas;
mod coverage;
mod extremes;
mod flatten;
mod general;
mod incremental;
mod outline;
mod paint;
mod painter;
mod picture;
mod probe;
mod repeat;
pub mod skia;
mod small;
mod surround;
mod unroll;

pub use bands::Bands;
pub use flatten::Flattener;
pub use incremental::IncrementalPainter;
pub use painter::BandPainter;
pub use picture::{Picture, Pixels};
pub use probe::Probe;
pub use repeat::Repeated;
pub use surround::Surround;
