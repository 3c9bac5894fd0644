//! A renderer for CFDG, the design grammar of Context Free Art.

mod adjustment;
mod color;
mod compile;
mod diagnostic;
mod error;
mod expand;
mod flags;
mod geometry;
mod limits;
mod load;
mod math;
mod monitor;
mod operation;
mod primitive;
mod program;
mod random;
mod raster;
mod scene;
mod source;
mod symmetry;
mod syntax;
