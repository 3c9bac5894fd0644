//! File formats.

mod format;
pub mod gif;
pub mod movie;
pub mod png;
pub mod still;
pub mod svg;

pub use format::Format;
