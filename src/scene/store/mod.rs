//! Where finished shapes and their figures are kept.
//!
//! Each thread writes chunks of its own, so a shape is written once and never moved. Only its index
//! passes through the ordered commit. Indexes differ from run to run; what they lead to does not.

mod shapes;
mod writer;

pub use shapes::{Extras, NeededChunks, ShapeIndex, Shapes};
pub use writer::{ChunkIds, LocalFigure, Writer};
