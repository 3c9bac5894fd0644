//! The `cfdg` command. It uses only the library's public API, and it alone prints, takes signals
//! and exits.
//!
//! It is a part of the library only so that the Python package can hold it too, and is no part of
//! the library's API.

// Outside the library, its types cannot be built field by field, and the command does as others
// must.
#![allow(clippy::field_reassign_with_default)]

mod args;
mod commands;
mod exit;
mod progress;
mod project;
mod rewriting;
mod server;
mod signals;
mod terminal;
mod warnings;
mod windows;

use std::ffi::OsString;

use clap::Parser;

use args::{Cli, Command};
use commands::{
    batch, check, eval, find, fmt, info, init, lsp, manual, render, stats, test, upgrade, watch,
};
use exit::Exit;

/// Runs a command line, whose first word is the program's name, and gives the exit code. The
/// process must end then: no file can be written after it.
pub fn run(words: impl Iterator<Item = OsString>) -> u8 {
    let words = args::with_help_for_bare_h(words);
    let outcome = dispatch(&words);
    signals::clean_up();
    let Err(mut exit) = outcome else { return 0 };
    // Whatever went wrong after a mistyped command is only its consequence.
    if let Some(message) = args::mistyped_command(&words) {
        exit.message = message;
    }
    exit.report()
}

fn dispatch(words: &[OsString]) -> Result<(), Exit> {
    let mut cli = match Cli::try_parse_from(words) {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() && args::mistyped_command(words).is_some() => {
            return Err(Exit::usage(error));
        }
        Err(error) => error.exit(),
    };
    windows::expand_inputs(&mut cli)?;
    match cli.command {
        None => project::for_render(&mut cli.render).and_then(|()| render::run(&cli.render)),
        Some(Command::Init(args)) => init::run(&args),
        Some(Command::Batch(args)) => batch::run(args),
        Some(Command::Test(args)) => test::run(args),
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Find(args)) => find::run(&args),
        Some(Command::Stats(args)) => stats::run(args),
        Some(Command::Fmt(args)) => fmt::run(&args),
        Some(Command::Upgrade(args)) => upgrade::run(&args),
        Some(Command::Watch(args)) => watch::run(args),
        Some(Command::Eval(args)) => eval::run(&args),
        Some(Command::Info(args)) => info::run(&args),
        Some(Command::Lsp(args)) => lsp::run(&args),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::man_page(),
    }
}
