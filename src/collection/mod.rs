//! What galleries and golden suites share: finding many designs, naming their files, working
//! through them side by side, and writing pages about them.

pub mod command;
pub mod html;
pub mod inputs;
pub mod names;
pub mod ownership;
pub mod parallel;
pub mod series;
mod shell;
pub mod walk;
