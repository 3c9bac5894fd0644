//! The command line's grammar. The doc comments here are its help text.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgAction, Args, Parser, Subcommand};

use crate::flags::{PictureFlags, SourceFlags};
use crate::values::{self, Length, Shard, Sweep};

const EXAMPLES: &str = "\
Examples:
  cfdg tree.cfdg tree.png                 Draw a random variation, and print its code
  cfdg -v ABC -s 2000 tree.cfdg tree.png  Draw variation ABC, larger
  cfdg -a 4x25 tree.cfdg tree.gif         Watch it grow for four seconds";

/// Renders CFDG designs, the grammar of Context Free Art
#[derive(Debug, Parser)]
#[command(name = "cfdg", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, args_override_self = true)]
#[command(disable_help_flag = true, disable_version_flag = true, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub render: RenderArgs,
    /// Print help
    #[arg(short = '?', long, action = ArgAction::Help, global = true, help_heading = "Options")]
    help: Option<bool>,
    /// Print the version
    #[arg(long, action = ArgAction::Version, help_heading = "Options")]
    version: Option<bool>,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Render many designs into a gallery
    Batch(BatchArgs),
    /// Compare designs with their golden pictures
    Test(TestArgs),
    /// Report mistakes without rendering
    Check(CheckArgs),
    /// Draw a design again whenever it is saved
    Watch(WatchArgs),
    /// Print the value of an expression
    Eval(EvalArgs),
    /// Print the recipe that a picture carries
    Info(InfoArgs),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Debug, Args)]
pub struct RenderArgs {
    /// The design, or - for standard input
    #[arg(required_unless_present = "cleanup")]
    pub input: Option<PathBuf>,
    /// The picture, in the format of its extension [default: standard output]
    pub output: Option<PathBuf>,
    /// Print only errors
    #[arg(short, long)]
    pub quiet: bool,
    /// Check the design, and draw nothing
    #[arg(short = 'C', long)]
    pub check: bool,
    /// Print how long each stage took
    #[arg(short, long)]
    pub time: bool,
    /// Accepted for Context Free's sake, and ignored
    #[arg(short = 'P', long)]
    paramdebug: bool,
    /// Accepted for Context Free's sake, and ignored
    #[arg(short = 'd', long)]
    cleanup: bool,
    #[command(flatten)]
    pub destination: OutputFlags,
    #[command(flatten)]
    pub animation: AnimationFlags,
    #[command(flatten)]
    pub picture: PictureFlags,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// The output's name, with %v or %V for the variation code, %f for the frame and %% for %
    #[arg(short = 'o', long, value_name = "TEMPLATE", conflicts_with = "output")]
    pub outputtemplate: Option<String>,
    /// png, svg, jpg, webp, tiff, gif, apng, mp4, mov, prores or webm, whatever the extension
    #[arg(long, group = "kind")]
    pub format: Option<cfdg::Format>,
    /// Write SVG
    #[arg(short = 'V', long, group = "kind")]
    pub svg: bool,
    /// Write the parsed design as JSON
    #[arg(short = 'J', long, group = "kind", conflicts_with = "animate")]
    pub json: bool,
    /// Write the animation as an H.264 movie
    #[arg(short = 'Q', long, group = "kind", requires = "animate")]
    pub quicktime: bool,
    /// Write the animation as a ProRes movie
    #[arg(long, requires = "animate", conflicts_with_all = ["format", "svg", "json"])]
    pub prores: bool,
    /// Open the result with this program
    #[arg(long, value_name = "PROGRAM")]
    pub display: Option<String>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Animation")]
pub struct AnimationFlags {
    /// Make FRAMES frames at 15 a second, or SECONDSxFPS
    #[arg(short, long, value_name = "FRAMES", value_parser = values::length)]
    pub animate: Option<Length>,
    /// Make only this frame, counted from 1
    #[arg(short, long, requires = "animate", value_parser = clap::value_parser!(u32).range(1..))]
    pub frame: Option<u32>,
    /// Follow the growth with the framing
    #[arg(short, long, requires = "animate")]
    pub zoom: bool,
    /// Make only the K-th of N shares of the numbered frames
    #[arg(long, value_name = "K/N", requires = "animate", conflicts_with = "frame")]
    pub shard: Option<Shard>,
}

#[derive(Debug, Args)]
pub struct BatchArgs {
    /// Designs, and folders to search for them
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The gallery's folder
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Pictures of each design, counting up from -v [default: A] or --seed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    pub variations: u32,
    /// Try N evenly spaced values of a global variable; repeat it for a grid
    #[arg(long, value_name = "NAME=A..B:N")]
    pub sweep: Vec<Sweep>,
    /// Also write a labelled contact sheet for each design
    #[arg(long)]
    pub sheet: bool,
    /// Draw only the K-th of N shares of the pictures
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// png, svg, jpg, webp, tiff or gif
    #[arg(long, default_value = "png")]
    pub format: cfdg::Format,
    /// Print only errors
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub picture: PictureFlags,
}

#[derive(Debug, Args)]
pub struct TestArgs {
    /// Designs, and folders to search for them
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The folder of golden pictures
    #[arg(long, value_name = "DIR")]
    pub goldens: PathBuf,
    /// Write the goldens that are changed or missing; picture flags then replace a golden's own
    #[arg(long)]
    pub update: bool,
    /// Write a page there that shows each difference
    #[arg(long, value_name = "DIR")]
    pub report: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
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
    pub picture: PictureFlags,
}

#[derive(Debug, Args)]
pub struct CheckArgs {
    /// Designs, folders to search for them, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub inputs: Vec<PathBuf>,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub source: SourceFlags,
}

#[derive(Debug, Args)]
pub struct WatchArgs {
    /// The design
    pub input: PathBuf,
    /// The picture [default: the design's name with .png; none with --serve]
    pub output: Option<PathBuf>,
    /// Also show the picture on a live page, on this computer only
    #[arg(long)]
    pub serve: bool,
    /// The page's port; 0 takes any free one [default: 2334, or any if that is taken]
    #[arg(long, requires = "serve")]
    pub port: Option<u16>,
    /// Print only errors
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub picture: PictureFlags,
}

#[derive(Debug, Args)]
pub struct EvalArgs {
    /// The expression [default: each line of standard input, where definitions are kept]
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    pub expression: Option<String>,
    /// See the variables and functions of this design
    #[arg(long = "in", value_name = "DESIGN")]
    pub design: Option<PathBuf>,
    /// The variation code for random functions [default: random]
    #[arg(short, long, value_name = "CODE")]
    pub variation: Option<cfdg::Variation>,
    #[command(flatten)]
    pub source: SourceFlags,
}

#[derive(Debug, Args)]
pub struct InfoArgs {
    /// A PNG or SVG file that cfdg wrote
    pub picture: PathBuf,
    /// Print the recipe as it is stored
    #[arg(long)]
    pub json: bool,
}

/// `-h` is the height, as in Context Free, so it asks for help only where no number follows it.
pub fn with_help_for_bare_h(args: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut args: Vec<OsString> = args.collect();
    let is_number =
        |arg: &OsString| arg.to_string_lossy().trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    for at in 1..args.iter().position(|arg| arg == "--").unwrap_or(args.len()) {
        if args[at] == "-h" && !args.get(at + 1).is_some_and(is_number) {
            args[at] = "--help".into();
        }
    }
    args
}
