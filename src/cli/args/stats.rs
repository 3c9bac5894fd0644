//! The arguments of `cfdg stats`.

use std::path::PathBuf;

use cfdg::settings::{Group, Setting};
use clap::Args;

use super::flags::{Flags, Takes};
use super::project::WorkFlags;

/// For `stats`, which looks at one picture and writes no file.
#[derive(Clone, Debug)]
pub struct Counts;

impl Takes for Counts {
    const IS_RANDOM: bool = false;

    fn takes(setting: &Setting) -> bool {
        let is_of_file = setting.group == Group::File && setting.name != "dpi";
        !(is_of_file
            || setting.group == Group::Series
            || matches!(setting.name, "format" | "plays"))
    }
}

/// Reads `X,Y`.
fn pixel(text: &str) -> Result<(u32, u32), String> {
    let whole = |number: &str| number.trim().parse::<u32>().ok();
    let pixel = text.split_once(',').and_then(|(x, y)| whole(x).zip(whole(y)));
    pixel
        .ok_or_else(|| "a pixel is two whole numbers from 0,0 at the top left, as in 120,45".into())
}

#[derive(Debug, Args)]
pub struct StatsArgs {
    /// The design, or - for standard input
    #[arg(required_unless_present = "work", conflicts_with = "work", value_name = "DESIGN")]
    pub input: Option<PathBuf>,
    /// Name the top shape at this pixel and the calls that made it, in place of the table
    #[arg(long, value_name = "X,Y", value_parser = pixel, allow_hyphen_values = true)]
    pub at: Option<(u32, u32)>,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Print no warnings and no progress
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub work: WorkFlags,
    #[command(flatten)]
    pub picture: Flags<Counts>,
}
