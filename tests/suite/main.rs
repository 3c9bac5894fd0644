//! The integration tests, in one program so that they are linked once.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod animation;
mod builtins;
mod close_ups;
mod diagnostics;
mod files;
mod find;
mod generate;
mod generated;
mod goldens;
mod hints;
mod hosts;
mod ide;
mod layout;
mod limits;
mod lints;
mod manual;
mod many_shapes;
mod morphs;
mod old_codes;
mod options;
mod outputs;
mod painting;
mod pick;
mod properties;
mod reference;
mod samples;
mod seeds;
mod settings;
mod sheet;
mod skia;
mod stats;
mod support;
mod symmetry;
mod table;
mod tidy;
mod upgrade;
mod vectors;

#[cfg(feature = "cli")]
mod cli;
