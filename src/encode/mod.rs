//! File formats: from pixels or shapes to bytes.

mod format;
pub mod gif;
pub mod movie;
pub mod png;
pub mod still;
pub mod svg;
pub mod tiff;

pub use format::Format;
