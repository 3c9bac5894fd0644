//! The arguments of `cfdg find`.

use std::path::PathBuf;

use cfdg::Generator;
use cfdg::find::Shard;
use cfdg::settings::{Group, Setting};
use clap::Args;

use super::flags::{Flags, Takes};
use super::values;

/// For `find`, which works out for itself how a picture was drawn.
#[derive(Clone, Debug)]
pub struct Finds;

impl Takes for Finds {
    fn takes(setting: &Setting) -> bool {
        matches!(setting.group, Group::Source | Group::Limit)
    }
}

#[derive(Debug, Args)]
pub struct FindArgs {
    /// The design, or - for standard input
    pub design: PathBuf,
    /// A PNG or JPEG of one of its variations, at any size
    pub picture: PathBuf,
    /// Try every code of up to so many letters
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..=6))]
    pub letters: u8,
    /// Try only this generator [default: each that fits the design]
    #[arg(long = "generator", value_name = "NAME", value_parser = values::parsed::<Generator>)]
    pub only: Option<Generator>,
    /// Try only the K-th of N shares of the codes
    #[arg(long, value_parser = values::parsed::<Shard>, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Print only the command of a match, and errors
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub flags: Flags<Finds>,
}
