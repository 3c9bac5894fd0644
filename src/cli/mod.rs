//! The `cfdg` command. It uses only the library's public API, and it alone prints, takes signals
//! and exits.

mod args;
mod commands;
mod exit;
mod progress;
mod signals;
mod terminal;
mod warnings;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use args::{Cli, Command};
use commands::{batch, check, eval, info, lsp, manual, render, test, watch};
use exit::Exit;

fn main() -> ExitCode {
    let words = args::with_help_for_bare_h(std::env::args_os());
    let outcome = run(&words);
    signals::clean_up();
    let Err(mut exit) = outcome else { return ExitCode::SUCCESS };
    // Whatever went wrong after a mistyped command is only its consequence.
    if let Some(message) = args::mistyped_command(&words) {
        exit.message = message;
    }
    exit.report()
}

fn run(words: &[OsString]) -> Result<(), Exit> {
    let cli = match Cli::try_parse_from(words) {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() && args::mistyped_command(words).is_some() => {
            return Err(Exit::usage(error));
        }
        Err(error) => error.exit(),
    };
    match cli.command {
        None => render::run(&cli.render),
        Some(Command::Batch(args)) => batch::run(args),
        Some(Command::Test(args)) => test::run(args),
        Some(Command::Check(args)) => check::run(&args),
        Some(Command::Watch(args)) => watch::run(args),
        Some(Command::Eval(args)) => eval::run(&args),
        Some(Command::Info(args)) => info::run(&args),
        Some(Command::Lsp(args)) => lsp::run(&args),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::man_page(),
    }
}
