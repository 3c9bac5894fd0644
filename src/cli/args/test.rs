//! The arguments of `cfdg test`.

use std::path::PathBuf;

use cfdg::gallery::Shard;
use clap::Args;

use super::flags::{Flags, Tests};
use super::project::ProjectFlag;
use super::values;

#[derive(Debug, Args)]
pub struct TestArgs {
    /// Designs, and folders to search for them [default: the works of the project]
    #[arg(value_name = "INPUT", requires = "goldens")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub project: ProjectFlag,
    /// The folder of golden pictures [default: the project's]
    #[arg(long, value_name = "DIR")]
    pub goldens: Option<PathBuf>,
    /// The folder of designs that the goldens mirror [default: the one recorded with the goldens]
    #[arg(long, value_name = "DIR")]
    pub root: Option<PathBuf>,
    /// Write the goldens that are changed or missing, and move those of moved designs; picture flags
    /// then replace a golden's own. `--update=missing` only adds
    #[arg(long, value_name = "WHICH", num_args = 0..=1, require_equals = true, default_missing_value = "all")]
    pub update: Option<Update>,
    /// Check or update only this golden, design or folder, or those that fit a pattern such as
    /// 'trees/*'; it can be repeated
    #[arg(long, value_name = "GOLDEN", allow_hyphen_values = true)]
    pub only: Vec<String>,
    /// Take only the K-th of N shares of the goldens and of the orphans
    #[arg(long, value_parser = values::parsed::<Shard>, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Fail if a golden under the given folders has no design any more
    #[arg(long)]
    pub strict: bool,
    /// Delete the goldens under the given folders that have no design any more
    #[arg(long, conflicts_with = "only")]
    pub prune: bool,
    /// Write a page there that shows each difference
    #[arg(long, value_name = "DIR")]
    pub report: Option<PathBuf>,
    /// Serve that page on this computer, with Accept and Skip for each change
    #[arg(long, conflicts_with = "update")]
    pub review: bool,
    /// The review's port; 0 takes any free one [default: 2335, or any if that is taken]
    #[arg(long, requires = "review")]
    pub port: Option<u16>,
    /// Also replace or prune files that are not as cfdg wrote them
    #[arg(long)]
    pub force: bool,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// List the rules and branches that no golden runs, with a code or a seed that would
    #[arg(long)]
    pub coverage: bool,
    /// Also write that coverage in the format of lcov
    #[arg(long, value_name = "FILE")]
    pub lcov: Option<PathBuf>,
    /// Print the results as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Allow no difference at all
    #[arg(long, conflicts_with_all = ["threshold", "max_pixels"])]
    pub exact: bool,
    /// A pixel differs if a channel is off by more than this many 255ths [default: 4]
    #[arg(long, value_name = "LEVELS", value_parser = values::threshold)]
    pub threshold: Option<f64>,
    /// How many pixels may differ [default: 0]
    #[arg(long, value_name = "N")]
    pub max_pixels: Option<u64>,
    /// Print only failures
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub picture: Flags<Tests>,
}

/// Which goldens `test` writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Update {
    All,
    Missing,
}
