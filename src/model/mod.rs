//! The values that CFDG is about: numbers, geometry, colours, adjustments and symmetries.

pub mod adjustment;
pub mod background;
pub mod color;
pub mod flags;
pub mod geometry;
pub mod math;
pub mod operation;
pub mod primitive;
pub mod symmetry;
