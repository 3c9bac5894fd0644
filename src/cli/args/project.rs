//! The flags that name a project file, or one of its works, in place of designs.

use std::path::PathBuf;

use clap::Args;

#[derive(Debug, Args)]
pub struct ProjectFlag {
    /// The project file that stands for the designs [default: cfdg.toml, here or above]
    #[arg(long, value_name = "FILE", conflicts_with = "inputs")]
    pub project: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct WorkFlags {
    /// Take the design and its settings from this work of the project; name only the picture then
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub work: Option<String>,
    /// The project file [default: cfdg.toml, here or above]
    #[arg(long, value_name = "FILE", requires = "work")]
    pub project: Option<PathBuf>,
}
