//! One module for each command.

pub mod batch;
pub mod check;
pub mod eval;
pub mod find;
pub mod fmt;
pub mod info;
pub mod init;
pub mod lsp;
pub mod manual;
pub mod render;
mod review;
pub mod stats;
pub mod test;
pub mod upgrade;
pub mod watch;
