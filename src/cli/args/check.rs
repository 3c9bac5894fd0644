//! The arguments of `cfdg check`.

use std::path::PathBuf;

use clap::Args;

use super::flags::{Compiles, Flags};
use super::project::ProjectFlag;

#[derive(Debug, Args)]
pub struct CheckArgs {
    /// Designs, folders to search for them, or - for standard input [default: the works of the
    /// project]
    #[arg(value_name = "FILE")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub project: ProjectFlag,
    /// Look for lints too, such as a shape that is never used, and fail on any warning
    #[arg(long)]
    pub strict: bool,
    /// Look for lints, and apply the fixes that change no picture
    #[arg(long)]
    pub fix: bool,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub source: Flags<Compiles>,
}
