//! `cfdg check`: a design's mistakes, without rendering.

use std::collections::HashSet;
use std::path::Path;

use cfdg::{Diagnostic, Severity};

use crate::cli::args::CheckArgs;
use crate::cli::exit::Exit;
use crate::cli::{project, terminal};

/// Reports on each design, and fails if any has an error.
pub fn run(args: CheckArgs) -> Result<(), Exit> {
    let designs = project::designs(&args.inputs, args.project.project.as_deref(), &args.source)?;
    let mut has_errors = false;
    // A mistake in a file that several designs import is reported once.
    let mut reported = HashSet::new();
    for (found, loader) in designs {
        let loaded = if found.path() == Path::new("-") {
            args.source.load(loader, found.path())
        } else {
            found.load(loader)
        };
        let checked = loaded.and_then(|design| design.check());
        for diagnostic in checked.unwrap_or_else(|error| error.diagnostics().to_vec()) {
            let diagnostic = diagnostic.spelled_for(cfdg::FrontEnd::Command);
            has_errors |= diagnostic.severity == Severity::Error;
            if diagnostic.location.is_some() && !reported.insert(diagnostic.to_string()) {
                continue;
            }
            if args.json {
                terminal::output(json_line(&diagnostic, found.path()).as_bytes())?;
            } else {
                terminal::complain(format_args!("{diagnostic:#}"));
            }
        }
    }
    if has_errors { Err(Exit::BAD_DESIGN) } else { Ok(()) }
}

/// A diagnostic as JSON. One that has no place still names the file that was being checked.
fn json_line(diagnostic: &Diagnostic, path: &Path) -> String {
    let mut object = serde_json::json!(diagnostic);
    if diagnostic.location.is_none() {
        object["file"] = path.to_string_lossy().into();
    }
    format!("{object}\n")
}
