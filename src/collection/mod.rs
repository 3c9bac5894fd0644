//! What galleries and golden suites share: finding many designs, naming their files, working
//! through them side by side, and writing pages about them.

pub mod command;
pub mod hashes;
pub mod html;
pub mod inputs;
pub mod loading;
pub mod members;
pub mod names;
pub mod origin;
pub mod ownership;
pub mod parallel;
pub mod redraw;
pub mod series;
pub mod shard;
mod shell;
pub mod toml;
pub mod walk;
pub mod warnings;
pub mod work;
