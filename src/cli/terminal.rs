//! Printing.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use cfdg::{Diagnostic, Severity};
use indicatif::HumanCount;

/// Prints a remark on standard output. Nobody listening is no reason to fail.
pub fn say(line: impl Display) {
    let _ = writeln!(io::stdout(), "{line}");
}

/// Prints a line on standard error.
pub fn complain(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Prints a line on standard error, in place of any progress bar or echoed `^C`.
pub fn interject(line: impl Display) {
    if io::stderr().is_terminal() {
        // A console that cannot do this only keeps the old text beside the new.
        let _ = console::Term::stderr().clear_line();
    }
    complain(line);
}

/// Prints what a command was run for, so that losing it is a failure.
pub fn output(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush())
}

/// Prints the warnings, and leaves the notes to `cfdg check`.
pub fn warn(diagnostics: &[Diagnostic]) {
    for warning in diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Warning)
    {
        complain(format_args!("{warning:#}"));
    }
}

/// A count with its noun, as in `1 picture` and `1,200 shapes`.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}
