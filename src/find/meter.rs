//! Ending a variation that runs away, at the same point on any machine.
//!
//! A limit on shapes is not enough, since rules can pass on to each other for hours and finish few.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::api::options::Options;
use crate::base::monitor::{Monitor, Progress};
use crate::base::tuning::FUEL;

/// The shapes and the instructions at which a drawing at size is stopped, and compared as it is.
const AT_SIZE: (u64, u64) = (12_000_000, 500_000_000);

/// Counts the instructions of an expansion on one thread, which reports after each fill of fuel.
pub struct Meter {
    pub monitor: Monitor,
    work: Arc<AtomicU64>,
}

impl Meter {
    /// Its monitor finishes early after so many instructions, and is cancelled with the outer one.
    pub fn new(outer: &Monitor, most: u64) -> Self {
        let work = Arc::new(AtomicU64::new(0));
        let (outer, counted) = (outer.clone(), work.clone());
        let monitor = Monitor::with_listener(move |own, progress| {
            outer.report(progress);
            if outer.is_cancelled() {
                own.cancel();
            }
            let is_expanding = matches!(progress, Progress::Expanding { .. });
            if is_expanding && counted.fetch_add(FUEL as u64, Relaxed) >= most {
                own.finish_early();
            }
        });
        Self { monitor, work }
    }

    /// About how many instructions have run.
    pub fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }
}

/// The same options for one drawing, which is sure to end. Stopping after a number of shapes also
/// keeps the expansion on one thread.
pub fn bounded(options: Options) -> Options {
    let monitor = Meter::new(&options.monitor, AT_SIZE.1).monitor;
    Options { stop_after: options.stop_after.or(Some(AT_SIZE.0)), monitor, ..options }
}
