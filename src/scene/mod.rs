//! Finished shapes, and where they lie in the picture.

mod figure;
mod figure_chunk;
mod finished;
mod framing;
mod repeats;
mod store;
mod stroke;
mod timeline;
mod view;

pub use figure::{Curve, Figure, FigureId, Outline, Pen, Style, Verb};
pub use finished::Scene;
pub use framing::{Bounds, Framing, Region, Viewport};
pub use repeats::Repeats;
pub use store::{ChunkIds, Extras, Finished, Form, LocalFigure, ShapeIndex, Shapes, Writer};
pub use stroke::{Stroker, pen_reach};
pub use timeline::Timeline;
pub use view::View;
