//! Failures of a command, and their exit codes.

use cfdg::ErrorKind;

use crate::cli::terminal;

/// What to print last, and the code to exit with.
#[derive(Debug)]
pub struct Exit {
    pub code: u8,
    pub message: String,
}

impl Exit {
    /// Nothing went wrong.
    pub const DONE: Self = Self { code: 0, message: String::new() };
    /// Some pictures or tests failed, and each has been reported.
    pub const SOME_FAILED: Self = Self { code: 1, message: String::new() };
    /// The design's mistakes have been reported.
    pub const BAD_DESIGN: Self = Self { code: 3, message: String::new() };
    const INTERRUPTED: u8 = 130;

    /// For a wrong command line.
    pub fn usage(message: impl std::fmt::Display) -> Self {
        Self { code: 2, message: format!("error: {message}") }
    }

    /// For an error while rendering or writing.
    pub fn failure(message: impl std::fmt::Display) -> Self {
        Self { code: 5, message: format!("error: {message}") }
    }

    /// For Ctrl-C. `advice` follows the word, if there is any.
    pub fn interrupted(advice: &str) -> Self {
        Self { code: Self::INTERRUPTED, message: format!("interrupted{advice}") }
    }

    /// For a failure that a flag's value caused.
    pub fn into_usage(self) -> Self {
        Self { code: 2, ..self }
    }

    /// Prints the message, and gives the code.
    pub fn report(self) -> u8 {
        if !self.message.is_empty() {
            terminal::complain(&self.message);
        }
        self.code
    }
}

impl From<cfdg::Error> for Exit {
    fn from(error: cfdg::Error) -> Self {
        let code = match error.kind() {
            ErrorKind::Options => 2,
            ErrorKind::Design => 3,
            ErrorKind::NotTiled => 6,
            ErrorKind::Movie => 8,
            ErrorKind::NoStartShape | ErrorKind::Setting => 9,
            ErrorKind::Cancelled => return Self::interrupted(""),
            _ => 5,
        };
        Self { code, message: terminal::explained(&error) }
    }
}

impl From<std::io::Error> for Exit {
    fn from(cause: std::io::Error) -> Self {
        Self::failure(format!("cannot write the output: {cause}"))
    }
}
