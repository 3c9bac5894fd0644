//! The small ways in which the versions of Context Free differ in compiling the same text.
//!
//! The compiler asks a [`Dialect`] at each such point, and never asks which generator it is for.

mod hooks;
mod v2_2;
mod v3_0;

pub use hooks::{Dialect, Folding, Owner, Today};
pub use v2_2::V22;
pub use v3_0::{V308, V309};
