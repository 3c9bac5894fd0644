//! Printing, the progress bar, and Ctrl-C.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use cfdg::{Diagnostic, Monitor, Progress, Severity};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::exit::Exit;

/// A remark on standard output. Nobody listening is no reason to fail.
pub fn say(line: impl Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}

pub fn complain(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// What a command was run for, so that losing it is a failure.
pub fn output(bytes: &[u8]) -> Result<(), Exit> {
    let mut stdout = std::io::stdout().lock();
    Ok(stdout.write_all(bytes).and_then(|()| stdout.flush())?)
}

/// Prints the warnings, and leaves the notes to `cfdg check`.
pub fn warn(diagnostics: Vec<Diagnostic>) {
    diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity == Severity::Warning)
        .for_each(|warning| complain(format!("{warning:#}")));
}

/// A count with its noun, as in `1 picture` and `1,200 shapes`.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}

/// Makes Ctrl-C cancel the monitor's renders, so that they clean up after themselves. With `draws_first`,
/// the first one only ends the expansion.
pub fn handle_interrupts(monitor: Monitor, mut draws_first: bool) {
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        if std::mem::take(&mut draws_first) {
            return monitor.finish_early();
        }
        monitor.cancel();
        // A render that is blocked on a pipe will never notice.
        std::thread::sleep(Duration::from_secs(2));
        Exit::interrupted().now();
    });
}

/// Counts the frames or pictures of a long job for the progress bar.
#[derive(Debug, Default)]
pub struct Tally {
    done: AtomicU64,
    total: AtomicU64,
}

impl Tally {
    pub fn start(&self, total: usize) {
        self.total.store(total as u64, Relaxed);
    }

    pub fn add_one(&self) {
        self.done.fetch_add(1, Relaxed);
    }
}

/// Runs work with a progress bar, if it takes a while and there is a terminal to show it on.
/// The bar follows the tally once that has started, and the monitor until then.
pub fn with_progress<T>(is_quiet: bool, monitor: &Monitor, work: impl FnOnce(&Tally) -> T) -> T {
    let tally = Tally::default();
    if is_quiet || !std::io::stderr().is_terminal() {
        return work(&tally);
    }
    let (working, ended) = channel::<()>();
    std::thread::scope(|scope| {
        let tally = &tally;
        scope.spawn(move || {
            let (bar, mut wait) = (ProgressBar::no_length(), Duration::from_millis(400));
            while ended.recv_timeout(std::mem::replace(&mut wait, Duration::from_millis(80)))
                == Err(RecvTimeoutError::Timeout)
            {
                show(&bar, monitor.progress(), tally);
            }
            bar.finish_and_clear();
        });
        let _working = working;
        work(tally)
    })
}

fn show(bar: &ProgressBar, progress: Progress, tally: &Tally) {
    let (template, done, total) = match (tally.total.load(Relaxed), progress) {
        (total @ 1.., _) => ("{wide_bar} {pos}/{len}, {eta} left".to_owned(), tally.done.load(Relaxed), total),
        (_, Progress::Painting { done, total, .. }) => ("Painting {wide_bar} {percent}%".to_owned(), done, total),
        (_, Progress::Expanding { finished, queued, .. }) => (
            format!(
                "{{spinner}} {} finished, {} queued; Ctrl-C draws what there is",
                counted(finished, "shape"),
                HumanCount(queued)
            ),
            0,
            1,
        ),
        _ => return,
    };
    if let Ok(style) = ProgressStyle::with_template(&template) {
        bar.set_style(style);
    }
    bar.set_length(total);
    bar.set_position(done);
    bar.tick();
}
