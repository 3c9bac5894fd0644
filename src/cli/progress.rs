//! The progress bar.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use cfdg::{Monitor, Progress};
use indicatif::{HumanCount, ProgressBar, ProgressStyle};

use crate::cli::terminal::counted;

/// Work that is done sooner shows no bar.
const FIRST_WAIT: Duration = Duration::from_millis(400);
const REDRAW_INTERVAL: Duration = Duration::from_millis(80);

/// Counts the frames or pictures of a long job.
#[derive(Debug, Default)]
pub struct Tally {
    done: AtomicU64,
    total: AtomicU64,
}

impl Tally {
    pub fn set(&self, done: usize, total: usize) {
        self.done.store(done as u64, Relaxed);
        self.total.store(total as u64, Relaxed);
    }

    pub fn add_one(&self) {
        self.done.fetch_add(1, Relaxed);
    }
}

/// Runs work with a progress bar, if it takes a while and there is a terminal to show it on.
/// The bar follows the tally once that has started, and the monitor until then.
pub fn with_progress<T>(is_quiet: bool, monitor: &Monitor, work: impl FnOnce(&Tally) -> T) -> T {
    let tally = &Tally::default();
    if is_quiet || !std::io::stderr().is_terminal() {
        return work(tally);
    }
    let (working, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = ProgressBar::no_length();
            let mut wait = FIRST_WAIT;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                show(&bar, monitor.progress(), tally);
                wait = REDRAW_INTERVAL;
            }
            bar.finish_and_clear();
        });
        let _working = working;
        work(tally)
    })
}

fn show(bar: &ProgressBar, progress: Progress, tally: &Tally) {
    let (template, done, total) = match (tally.total.load(Relaxed), progress) {
        (_, Progress::Waiting) => {
            ("{spinner} Waiting for another run to finish with the folder".to_owned(), 0, 1)
        }
        (total @ 1.., _) => {
            ("{wide_bar} {pos}/{len}, {eta} left".to_owned(), tally.done.load(Relaxed), total)
        }
        (_, Progress::Painting { done, total, .. }) => {
            ("Painting {wide_bar} {percent}%".to_owned(), done, total)
        }
        (_, Progress::Expanding { finished, queued, .. }) => {
            let advice = if crate::cli::signals::draws_first() {
                "; Ctrl-C draws what there is"
            } else {
                ""
            };
            (
                format!(
                    "{{spinner}} {} finished, {} queued{advice}",
                    counted(finished, "shape"),
                    HumanCount(queued)
                ),
                0,
                1,
            )
        }
        _ => return,
    };
    if let Ok(style) = ProgressStyle::with_template(&template) {
        bar.set_style(style);
    }
    bar.set_length(total);
    bar.set_position(done);
    bar.tick();
}
