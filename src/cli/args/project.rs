//! The flag that names a project file in place of designs.

use std::path::PathBuf;

use clap::Args;

#[derive(Debug, Args)]
pub struct ProjectFlag {
    /// The project file that stands for the designs [default: cfdg.toml, here or above]
    #[arg(long, value_name = "FILE", conflicts_with = "inputs")]
    pub project: Option<PathBuf>,
}
