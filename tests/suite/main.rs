//! The integration tests, in one program so that they are linked once.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod animation;
mod diagnostics;
mod files;
mod generate;
mod goldens;
mod limits;
mod manual;
mod outputs;
mod painting;
mod properties;
mod reference;
mod seeds;
mod support;

#[cfg(feature = "cli")]
mod cli;
