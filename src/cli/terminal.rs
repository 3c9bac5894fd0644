//! Printing.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use cfdg::{Diagnostic, Error, FrontEnd, Severity};
use indicatif::HumanCount;

/// Text without control codes. Names, seeds and definitions may be a stranger's, and must not be
/// able to command the terminal.
pub fn harmless(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

/// An error with its source lines, and with hints that name flags.
pub fn explained(error: &Error) -> String {
    format!("{:#}", error.spelled_for(FrontEnd::Command))
}

/// Prints a remark on standard output. Nobody listening is no reason to fail.
pub fn say(line: impl Display) {
    let _ = writeln!(io::stdout(), "{}", harmless(line));
}

/// Prints a line on standard error.
pub fn complain(line: impl Display) {
    let _ = writeln!(io::stderr(), "{}", harmless(line));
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
        complain(format_args!("{:#}", warning.clone().spelled_for(FrontEnd::Command)));
    }
}

/// A count with its noun, as in `1 picture` and `1,200 shapes`.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}
