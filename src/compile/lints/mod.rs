//! Warnings about designs that compile, but probably not to what their authors meant.
//!
//! A warning on a design that is fine is a fault, so each of them errs toward silence.

mod call_graph;
mod color;
mod endless;
mod portability;
mod unused;

pub use call_graph::CallGraph;
pub use color::ColorUse;
