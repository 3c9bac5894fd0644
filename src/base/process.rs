//! Other programs, run under a budget.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, ChildStdin, Command, Stdio};

use super::budget::Budget;
use super::error::Failure;
use super::files::temporary::{self, Leftover, Registration};
use super::threads;

/// A running program that reads its standard input. It is killed when this is dropped.
pub struct Process {
    child: Child,
    input: Option<ChildStdin>,
    /// Its standard error, in a file that has no name.
    log: File,
    /// None once the program has been waited for, after which its number may be another's.
    registration: Option<Registration>,
}

/// How a program ended.
pub struct Ending {
    pub is_success: bool,
    /// Whether it was not there. Some systems tell that only by the exit code.
    pub was_missing: bool,
    /// Its exit code or signal, in words.
    pub status: String,
    /// The start of what it wrote to standard error.
    pub log: String,
}

impl Process {
    /// Starts a program that is found on the `PATH`. No shell sees the arguments.
    pub fn start(program: &str, args: &[OsString]) -> io::Result<Self> {
        let log = tempfile::tempfile()?;
        let mut command = Command::new(program);
        command.args(args).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log.try_clone()?);
        // In a group of its own, the program does not get the terminal's Ctrl-C, and whatever it
        // starts can be killed with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        #[cfg(windows)]
        {
            const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
            std::os::windows::process::CommandExt::creation_flags(
                &mut command,
                CREATE_NEW_PROCESS_GROUP,
            );
        }
        let (mut child, registration) = temporary::register(|| {
            command.spawn().map(|child| (Leftover::ProcessGroup(child.id()), child))
        })?;
        Ok(Self { input: child.stdin.take(), child, log, registration: Some(registration) })
    }

    /// Writes to the program. Gives false if it no longer reads.
    pub fn feed(&mut self, bytes: Vec<u8>, budget: &Budget) -> Result<bool, Failure> {
        let Some(mut input) = self.input.take() else { return Ok(false) };
        self.input =
            threads::run_within(budget, move || input.write_all(&bytes).ok().map(|()| input))?;
        Ok(self.input.is_some())
    }

    /// Closes the program's input, and waits for it to end.
    pub fn finish(&mut self, budget: &Budget) -> Result<Ending, Failure> {
        const LONGEST_LOG: u64 = 4096;
        const NOT_STARTED: i32 = 127;
        self.input = None;
        let status = loop {
            match self.child.try_wait()? {
                Some(status) => break status,
                None => threads::wait_briefly(budget)?,
            }
        };
        if let Some(registration) = self.registration.take() {
            registration.release();
        }
        let mut log = Vec::new();
        self.log.rewind()?;
        (&self.log).take(LONGEST_LOG).read_to_end(&mut log)?;
        Ok(Ending {
            is_success: status.success(),
            was_missing: status.code() == Some(NOT_STARTED) && log.is_empty(),
            status: status.to_string(),
            log: String::from_utf8_lossy(&log).into(),
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.registration = None;
        // Both fail only if it has ended already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
