//! Warnings about designs that compile, but probably not to what their authors meant.

pub mod endless;
