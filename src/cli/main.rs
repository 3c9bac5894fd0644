//! The `cfdg` program.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(cfdg::cli::run(std::env::args_os()))
}
