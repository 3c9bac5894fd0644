//! The project file, `cfdg.toml`: a list of works, each with its own settings, for a gallery and
//! for a suite of goldens.

mod confine;
mod definitions;
mod designs;
mod file;
mod init;
mod keys;
mod leniency;
mod run;
mod text;

pub use file::Project;
pub use run::Subject;
