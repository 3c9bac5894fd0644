//! The arguments of `cfdg batch`.

use std::path::PathBuf;

use cfdg::gallery::Shard;
use clap::Args;

use super::flags::{Batches, Flags};
use super::project::ProjectFlag;
use super::values;

#[derive(Debug, Args)]
pub struct BatchArgs {
    /// Designs, and folders to search for them [default: the works of the project]
    #[arg(value_name = "INPUT", requires = "out")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub project: ProjectFlag,
    /// The gallery's folder [default: the project's]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The page's heading [default: the name of the input]
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
    /// Keep the text of the designs off the page
    #[arg(long)]
    pub no_source: bool,
    /// Delete the pictures of earlier runs that this one does not have
    #[arg(long, conflicts_with = "shard")]
    pub prune: bool,
    /// Also write a labelled contact sheet for each design
    #[arg(long)]
    pub sheet: bool,
    /// Draw only the K-th of N shares of the pictures
    #[arg(long, value_parser = values::parsed::<Shard>, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Also replace or prune files that are not as cfdg wrote them
    #[arg(long)]
    pub force: bool,
    /// Print only errors
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub picture: Flags<Batches>,
}
