//! `cfdg fmt`: designs in the one style.

use crate::cli::args::FmtArgs;
use crate::cli::exit::Exit;
use crate::cli::terminal::{self, counted};
use crate::cli::{project, rewriting};

/// Formats each design, or with `--check` shows what that would change.
pub fn run(args: &FmtArgs) -> Result<(), Exit> {
    let designs = project::designs(&args.inputs, args.project.as_deref(), &args.source)?;
    let mut untidy = 0;
    let outcome = rewriting::for_each(designs, &args.source.inputs(&[]), |file, path| {
        let rewrite = file.formatted()?;
        match path {
            _ if args.check && rewrite.is_changed() => {
                untidy += 1;
                if !args.quiet {
                    terminal::say(rewrite.difference().trim_end_matches('\n'));
                }
                return Err(Exit::SOME_FAILED);
            }
            None if !args.check => terminal::output(rewrite.bytes())?,
            Some(path) if rewrite.is_changed() => {
                rewrite.save()?;
                if !args.quiet {
                    terminal::say(format_args!("Formatted {}", path.display()));
                }
            }
            _ => {}
        }
        Ok(())
    });
    if untidy > 0 && !args.quiet {
        terminal::complain(format_args!("`cfdg fmt` would change {}", counted(untidy, "design")));
    }
    outcome
}
