//! The command line's grammar. The doc comments here are its help text.

mod batch;
mod check;
mod find;
mod flags;
mod project;
mod stats;
mod test;
mod tidy;
mod values;

use std::ffi::OsString;
use std::path::PathBuf;

use cfdg::gallery::Shard;
use cfdg::{Format, Variation};
use clap::{ArgAction, Args, CommandFactory, Parser, Subcommand};

pub use batch::BatchArgs;
pub use check::CheckArgs;
pub use find::FindArgs;
use flags::SourceFlags;
pub use flags::{Flags, Renders, Watches, add_import_path};
pub use project::WorkFlags;
pub use stats::StatsArgs;
pub use test::{TestArgs, Update};
pub use tidy::{FmtArgs, UpgradeArgs};

use super::exit::Exit;

const EXAMPLES: &str = "\
Examples:
  cfdg tree.cfdg tree.png                 Draw a random variation, and print its code
  cfdg -v ABC -s 2000 tree.cfdg tree.png  Draw variation ABC, larger
  cfdg -a 4x25 tree.cfdg tree.gif         Watch it grow for four seconds";

/// Renders CFDG designs, the grammar of Context Free Art
#[derive(Debug, Parser)]
#[command(name = "cfdg", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    args_override_self = true
)]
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
    /// Write a first project file, cfdg.toml, with a work for each design
    Init(InitArgs),
    /// Render many designs, or a project, into a gallery
    Batch(BatchArgs),
    /// Compare designs, or a project, with their golden pictures
    Test(TestArgs),
    /// Report mistakes without rendering
    Check(CheckArgs),
    /// Count what each rule draws, or name the shape at a pixel
    Stats(StatsArgs),
    /// Recover the variation code of a picture
    Find(FindArgs),
    /// Lay designs out in the one style
    Fmt(FmtArgs),
    /// Rewrite designs of version 2 in version 3
    Upgrade(UpgradeArgs),
    /// Draw a design again whenever it is saved
    Watch(WatchArgs),
    /// Print the value of an expression
    Eval(EvalArgs),
    /// Print the recipe that a picture carries
    Info(InfoArgs),
    /// Serve an editor, by the Language Server Protocol
    Lsp(LspArgs),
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
    #[arg(required_unless_present_any = ["cleanup", "work", "project"])]
    pub input: Option<PathBuf>,
    /// The picture, in the format of its extension [default: standard output]
    #[arg(value_parser = values::any_path())]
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
    pub work: WorkFlags,
    #[command(flatten)]
    pub destination: OutputFlags,
    #[command(flatten)]
    pub picture: Flags<Renders>,
}

#[derive(Debug, Args)]
pub struct InitArgs {
    /// Designs, and folders to search for them [default: the project's folder]
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// The file to write, or its folder [default: cfdg.toml]
    #[arg(long, value_name = "FILE")]
    pub project: Option<PathBuf>,
    /// Let the works import from this folder too
    #[arg(short = 'I', value_name = "DIR")]
    pub folders: Vec<PathBuf>,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// The output's name, with %v or %V for the variation code, %f for the frame and %% for %
    #[arg(
        short = 'o',
        long,
        value_name = "TEMPLATE",
        conflicts_with = "output",
        allow_hyphen_values = true
    )]
    pub outputtemplate: Option<String>,
    /// Write SVG
    #[arg(short = 'V', long, conflicts_with_all = ["format", "plays", "quicktime"])]
    pub svg: bool,
    /// Write the parsed design as JSON
    #[arg(short = 'J', long, conflicts_with_all = ["format", "plays", "quicktime"])]
    pub json: bool,
    /// Write the animation as an H.264 movie
    #[arg(short = 'Q', long, conflicts_with_all = ["format", "plays"])]
    pub quicktime: bool,
    /// Write the animation as a ProRes movie
    #[arg(long, conflicts_with_all = ["format", "plays"])]
    pub prores: bool,
    /// Open the result with this program
    #[arg(long, value_name = "PROGRAM", allow_hyphen_values = true)]
    pub display: Option<String>,
    /// Make only the K-th of N shares of the numbered frames
    #[arg(long, value_parser = values::parsed::<Shard>, value_name = "K/N", conflicts_with = "frame")]
    pub shard: Option<Shard>,
}

#[derive(Debug, Args)]
pub struct WatchArgs {
    /// The design
    #[arg(required_unless_present = "work")]
    pub input: Option<PathBuf>,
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
    pub work: WorkFlags,
    #[command(flatten)]
    pub picture: Flags<Watches>,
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
    #[arg(short, long, value_name = "CODE", value_parser = values::parsed::<Variation>)]
    pub variation: Option<Variation>,
    #[command(flatten)]
    pub source: Flags<flags::Compiles>,
}

#[derive(Debug, Args)]
pub struct InfoArgs {
    /// A picture that cfdg wrote, in any format but a movie's
    pub picture: PathBuf,
    /// Print the recipe as it is stored
    #[arg(long)]
    pub json: bool,
}

#[derive(Debug, Args)]
pub struct LspArgs {
    /// Talk on standard input and output, as it always does; some editors pass this
    #[arg(long)]
    pub stdio: bool,
    #[command(flatten)]
    pub source: SourceFlags,
}

/// The format of `--format`, with which `-G` must agree, or else the GIF that `-G` asks for.
pub fn named_format<C>(flags: &Flags<C>) -> Result<Option<Format>, Exit> {
    let format = flags.settings.format().filter(|_| flags.is_typed("format"));
    match (format, flags.is_typed("plays")) {
        (_, false) => Ok(format),
        (None | Some(Format::Gif), true) => Ok(Some(Format::Gif)),
        _ => Err(Exit::usage("`-G` writes a GIF, so `--format` cannot name another format")),
    }
}

/// `-h` is the height, as in Context Free, so it asks for help only where no number follows it.
pub fn with_help_for_bare_h(args: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut args: Vec<OsString> = args.collect();
    let is_number = |arg: &OsString| {
        arg.to_string_lossy()
            .trim_start_matches(['-', '+'])
            .starts_with(|c: char| c.is_ascii_digit())
    };
    for at in 1..args.iter().position(|arg| arg == "--").unwrap_or(args.len()) {
        let is_a_value = ["-o", "--outputtemplate", "--seed", "--display", "--work"]
            .iter()
            .any(|flag| args[at - 1] == *flag);
        if args[at] == "-h" && !is_a_value && !args.get(at + 1).is_some_and(is_number) {
            args[at] = "--help".into();
        }
    }
    args
}

/// The message for a project file that stands where a command takes designs.
fn misplaced_project(args: &[OsString]) -> Option<String> {
    let (command, file) = (args.get(1)?.to_str()?, args.get(2)?.to_str()?);
    let is_file = file.ends_with(".toml") && std::path::Path::new(file).is_file();
    (is_file && ["batch", "test", "check"].contains(&command)).then(|| {
        format!("error: `{file}` is no design\n  = hint: `--project` names a project file")
    })
}

/// The message for a first word that is no file and looks like a command, or for a project file
/// after a command.
pub fn mistyped_command(args: &[OsString]) -> Option<String> {
    if let Some(message) = misplaced_project(args) {
        return Some(message);
    }
    let word = args.get(1)?.to_str().filter(|word| word.chars().all(char::is_alphabetic))?;
    let cli = Cli::command();
    let names = || cli.get_subcommands().map(clap::Command::get_name).chain(["help"]);
    if names().any(|name| name == word) || std::path::Path::new(word).is_file() {
        return None;
    }
    let lower = word.to_lowercase();
    let (slips, nearest) = names().map(|name| (strsim::osa_distance(&lower, name), name)).min()?;
    let hint = match lower.as_str() {
        "render" | "draw" | "run" => {
            "drawing needs no command: write `cfdg DESIGN PICTURE`".to_owned()
        }
        "format" | "tidy" => "did you mean `cfdg fmt`?".to_owned(),
        "new" => "did you mean `cfdg init`?".to_owned(),
        "gallery" => "did you mean `cfdg batch`?".to_owned(),
        "serve" => "did you mean `cfdg watch --serve`?".to_owned(),
        "version" => "did you mean `cfdg --version`?".to_owned(),
        _ if slips <= (nearest.len() / 2).min(2).min(word.len().div_ceil(4)) => {
            format!("did you mean `cfdg {nearest}`?")
        }
        _ => return None,
    };
    Some(format!("error: `{word}` is neither a command nor a design\n  = hint: {hint}"))
}
