//! Warnings about designs that compile, but probably not to what their authors meant.
//!
//! A warning on a design that is fine is a fault, so each of them errs toward silence.

mod call_graph;
mod color;
pub mod endless;
pub mod notes;
pub mod unused;

pub use call_graph::CallGraph;
pub use color::ColorUse;
