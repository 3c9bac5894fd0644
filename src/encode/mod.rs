//! File formats: from pixels or shapes to bytes.

mod format;
pub mod gif;
pub mod icc;
pub mod jpeg;
pub mod metadata;
pub mod movie;
pub mod pdf;
pub mod png;
pub mod still;
pub mod svg;
pub mod tags;
mod text;
pub mod tiff;
pub mod vector;

pub use format::{Codec, Format};
