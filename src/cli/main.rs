//! The `cfdg` command. It uses only the library's public API, and it alone prints and exits.

mod args;
mod batch;
mod check;
mod eval;
mod exit;
mod flags;
mod html;
mod info;
mod inputs;
mod naming;
mod render;
mod terminal;
mod test;
mod values;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Cli, Command};
use exit::Exit;

fn main() -> ExitCode {
    let cli = Cli::parse_from(args::with_help_for_bare_h(std::env::args_os()));
    let outcome = match cli.command {
        None => render::run(&cli.render),
        Some(Command::Batch(args)) => batch::run(&args),
        Some(Command::Test(args)) => test::run(&args),
        Some(Command::Check(args)) => check::run(&args),
        Some(Command::Watch(args)) => watch::run(args),
        Some(Command::Eval(args)) => eval::run(&args),
        Some(Command::Info(args)) => info::run(&args),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "cfdg", &mut script);
            terminal::output(&script)
        }
        Some(Command::Man) => man_page(),
    };
    outcome.map_or_else(Exit::report, |()| ExitCode::SUCCESS)
}

/// One page, with the options of each subcommand after those of the plain command.
fn man_page() -> Result<(), Exit> {
    let (mut page, mut command) = (Vec::new(), Cli::command());
    command.build();
    clap_mangen::Man::new(command.clone()).render(&mut page)?;
    for subcommand in command.get_subcommands().filter(|subcommand| subcommand.get_name() != "help") {
        let mut options = Vec::new();
        clap_mangen::Man::new(subcommand.clone()).render_options_section(&mut options)?;
        page.extend(format!(".SH \"CFDG {}\"\n", subcommand.get_name().to_uppercase()).bytes());
        page.extend(String::from_utf8_lossy(&options).replace(".SH ", ".SS ").bytes());
    }
    terminal::output(&page)
}
