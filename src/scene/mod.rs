//! Finished shapes, and where they lie in the picture.

mod batches;
mod figure;
mod figure_chunk;
mod finished;
mod framing;
mod layout;
mod packed;
mod painting_order;
mod repeats;
mod sheet;
mod spill;
mod store;
mod stroke;
mod timeline;
mod view;

pub use batches::Batches;
pub use figure::{Curve, Figure, FigureId, Outline, Pen, Style, Verb};
pub use finished::{LEAST_SHAPE_BYTES, Scene};
pub use framing::{Bounds, Framing, Region, Viewport};
pub use layout::{Fit, Layout, Marks};
pub use packed::{Finished, Form};
pub use painting_order::PaintingOrder;
pub use repeats::Repeats;
pub use sheet::{Patch, Sheet};
pub use spill::Spill;
pub use store::{ChunkIds, Extras, LocalFigure, NeededChunks, ShapeIndex, Shapes, Writer};
pub use stroke::{Stroker, pen_reach};
pub use timeline::Timeline;
pub use view::{Copies, View};
