//! Ending the process from outside its work: on a signal, or when it is blocked past its time
//! limit.
//!
//! The process then ends at once, without unwinding, so its temporary files are removed here.

use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use cfdg::{Guard, Monitor};

use crate::cli::exit::Exit;
use crate::cli::terminal;

/// The render that the next Ctrl-C only cuts short.
static DRAWS_FIRST: Mutex<Option<Monitor>> = Mutex::new(None);
/// A folder that was made for the output, and is removed if that never comes.
static OUTPUT_FOLDER: OnceLock<PathBuf> = OnceLock::new();

fn first_render() -> MutexGuard<'static, Option<Monitor>> {
    DRAWS_FIRST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes the next Ctrl-C end this monitor's expansion, and not the process. None undoes that.
pub fn draw_first(monitor: Option<Monitor>) {
    *first_render() = monitor;
}

/// Whether the next Ctrl-C draws what there is.
pub fn draws_first() -> bool {
    first_render().is_some()
}

/// Has this folder removed at the end, if it is still empty then.
pub fn remove_if_empty_at_end(folder: PathBuf) {
    let _ = OUTPUT_FOLDER.set(folder);
}

/// Removes what must not outlive the process. No file can be written after it.
pub fn clean_up() {
    Guard::shut_down();
    OUTPUT_FOLDER.get().into_iter().for_each(|folder| drop(std::fs::remove_dir(folder)));
}

fn end_with(exit: &Exit) -> ! {
    clean_up();
    if !exit.message.is_empty() {
        terminal::interject(&exit.message);
    }
    std::process::exit(exit.code.into())
}

fn on_interrupt(exit: &Exit) {
    let monitor = first_render().take();
    match monitor {
        Some(monitor) => {
            monitor.finish_early();
            terminal::interject("Interrupted: drawing what there is. Ctrl-C again quits.");
        }
        None => end_with(exit),
    }
}

/// From now on Ctrl-C ends the process with this exit, and other signals as they would have, but
/// neither leaves a temporary file. If no handler can be set, the signals keep their usual effect.
#[cfg(unix)]
pub fn handle(exit: Exit) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    // A shell ignores Ctrl-C for its background jobs, and `nohup` the hang-up.
    let wanted = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
    let _ = std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            match signal {
                SIGINT => on_interrupt(&exit),
                // The write that passed the limit on a file's size fails, and is reported as any
                // other is.
                SIGXFSZ => {}
                _ => {
                    clean_up();
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            }
        }
    });
}

/// From now on Ctrl-C ends the process with this exit, and leaves no temporary file.
#[cfg(not(unix))]
pub fn handle(exit: Exit) {
    let _ = ctrlc::set_handler(move || on_interrupt(&exit));
}

/// Whether this process was started with a signal ignored. No crate offers a safe way to ask.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only writes the
    // current one into it.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}

/// Ends the process a little after its time limit, unless the returned value has been dropped by
/// then.
///
/// The library notices the limit itself, except while it is blocked on an output that nobody reads.
pub fn end_after(timeout: Duration) -> Sender<()> {
    const GRACE: Duration = Duration::from_secs(1);
    let (running, ended) = channel();
    let _ = std::thread::Builder::new().spawn(move || {
        if ended.recv_timeout(timeout.saturating_add(GRACE)) == Err(RecvTimeoutError::Timeout) {
            end_with(&Exit::failure(format!(
                "the time limit of {} s was reached",
                timeout.as_secs_f64()
            )));
        }
    });
    running
}
