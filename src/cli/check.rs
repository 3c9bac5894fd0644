//! `cfdg check`: a design's mistakes, without rendering.

use std::path::{Path, PathBuf};

use cfdg::Severity;

use crate::args::CheckArgs;
use crate::exit::Exit;
use crate::{inputs, terminal};

pub fn run(args: &CheckArgs) -> Result<(), Exit> {
    let mut paths: Vec<PathBuf> = Vec::new();
    for input in &args.inputs {
        paths.extend(if input.is_dir() { inputs::files_under(input, "cfdg")? } else { vec![input.clone()] });
    }
    let mut has_errors = false;
    for path in &paths {
        let diagnostics = args
            .source
            .load(path, None)
            .map_or_else(|error| error.diagnostics().to_vec(), |design| design.diagnostics());
        for diagnostic in diagnostics {
            has_errors |= diagnostic.severity == Severity::Error;
            if args.json {
                terminal::output(json_line(&diagnostic, path).as_bytes())?;
            } else {
                terminal::complain(format!("{diagnostic:#}"));
            }
        }
    }
    if has_errors { Err(Exit::BAD_DESIGN) } else { Ok(()) }
}

/// One that has no place still names the file that was being checked.
fn json_line(diagnostic: &cfdg::Diagnostic, path: &Path) -> String {
    let mut object = serde_json::json!(diagnostic);
    if diagnostic.location.is_none() {
        object["file"] = path.to_string_lossy().into();
    }
    format!("{object}\n")
}
