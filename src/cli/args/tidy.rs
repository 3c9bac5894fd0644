//! The arguments of the commands that rewrite designs.

use std::path::PathBuf;

use cfdg::settings::{Group, Setting};
use clap::Args;

use super::flags::{Flags, SourceFlags, Takes};

#[derive(Debug, Args)]
pub struct FmtArgs {
    /// Designs, folders to search for them, or - from standard input to standard output [default:
    /// the designs of the project]
    #[arg(value_name = "FILE")]
    pub inputs: Vec<PathBuf>,
    /// The project file that stands for the designs [default: cfdg.toml, here or above]
    #[arg(long, value_name = "FILE", conflicts_with = "inputs")]
    pub project: Option<PathBuf>,
    /// Write nothing, show the differences, and exit with 1 if there are any
    #[arg(long)]
    pub check: bool,
    /// Print only errors
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub source: SourceFlags,
}

/// For `upgrade`, which draws pictures only to compare them.
#[derive(Clone, Debug)]
pub struct Upgrades;

impl Takes for Upgrades {
    fn takes(setting: &Setting) -> bool {
        matches!(setting.group, Group::Source | Group::Limit)
            || matches!(setting.name, "size" | "max_shapes")
    }
}

#[derive(Debug, Args)]
pub struct UpgradeArgs {
    /// Designs, folders to search for them, or - from standard input to standard output
    #[arg(value_name = "FILE", required = true)]
    pub inputs: Vec<PathBuf>,
    /// Print only warnings and errors
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub picture: Flags<Upgrades>,
}
