//! What `fmt`, `upgrade` and `check --fix` share: going through designs, each once, past those that fail.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Once;

use cfdg::tidy::DesignFile;
use cfdg::{Found, Inputs, Loader};

use super::exit::Exit;
use super::signals;
use super::terminal::{self, counted};

/// A path with its links resolved, as far as it can be.
pub fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Reads each design and hands it to `work`, with its path unless it is standard input. `imports`
/// are those of standard input. Failures are printed as they come and named again at the end,
/// and the gravest gives the exit code.
pub fn for_each(
    designs: Vec<(Found, Loader)>,
    imports: &Inputs,
    mut work: impl FnMut(DesignFile, Option<&Path>) -> Result<(), Exit>,
) -> Result<(), Exit> {
    if designs.is_empty() {
        return Err(Exit::usage("there is no `.cfdg` file in the inputs"));
    }
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| signals::handle(Exit::interrupted("")));
    let mut seen = HashSet::new();
    let (mut code, mut count, mut failed) = (0, 0, Vec::new());
    for (found, loader) in designs {
        let path = Some(found.path()).filter(|path| *path != Path::new("-"));
        let file = match path {
            _ if seen.contains(&path.map(real)) => continue,
            Some(_) => DesignFile::found(&loader, &found),
            None => {
                let loader = loader.imports(imports.imports_of(found.path()));
                DesignFile::read(&loader, "<stdin>", std::io::stdin())
            }
        };
        // A file that the sandbox refuses under one name may be allowed under another.
        seen.extend(file.is_ok().then(|| path.map(real)));
        if let Err(exit) = file.map_err(Exit::from).and_then(|file| work(file, path)) {
            if exit.code != Exit::SOME_FAILED.code {
                failed.push(found.path().display().to_string());
            }
            code = code.max(exit.report());
        }
        count += 1;
    }
    if count > 1 && !failed.is_empty() {
        let (all, names) = (counted(count, "design"), failed.join(", "));
        terminal::complain(format_args!("{} of {all} failed: {names}", failed.len()));
    }
    if code == 0 { Ok(()) } else { Err(Exit { code, ..Exit::DONE }) }
}

/// Prints what has become of a design: on standard error if the design itself is printed.
pub fn tell(path: Option<&Path>, line: impl std::fmt::Display) {
    if path.is_some() { terminal::say(line) } else { terminal::complain(line) }
}
