//! Working through many designs side by side, within one limit on memory and one on disk.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::api::job::share_of;
use crate::api::options::Options;
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::threads;

/// Works on one item for each thread at once, and gives the results in order.
///
/// `work` gets the options with an equal share of the memory and of the disk. If that is too little,
/// it is called again with all of both once the others are done. `progress` is told how many items are done, and
/// how many there are.
///
/// # Errors
/// Only if the options' monitor is cancelled.
pub fn side_by_side<I: Sync, T: Send>(
    items: &[I],
    options: &Options,
    progress: &(dyn Fn(usize, usize) + Sync),
    work: impl Fn(&I, &Options) -> Result<T, Error> + Sync,
) -> Result<Vec<Result<T, Error>>, Error> {
    let attempt = |item: &I, options: &Options| {
        if options.monitor.is_cancelled() {
            return Err(Failure::cancelled().into());
        }
        let crashed = |_| {
            Err(Error::plain(ErrorKind::Render, "cfdg crashed on this design; please report it"))
        };
        catch_unwind(AssertUnwindSafe(|| work(item, options))).unwrap_or_else(crashed)
    };
    let ways =
        options.threads.map_or_else(threads::count, NonZeroUsize::get).min(items.len()).max(1);
    let share = share_of(options, ways);
    let done = AtomicUsize::new(0);
    progress(0, items.len());
    let mut results = threads::install(options.threads, || {
        threads::side_by_side(items.len(), ways, |index| {
            let result = attempt(&items[index], &share);
            progress(done.fetch_add(1, Relaxed) + 1, items.len());
            result
        })
    });
    for (item, result) in items.iter().zip(&mut results) {
        if ways > 1 && result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Memory) {
            *result = attempt(item, options);
        }
    }
    if options.monitor.is_cancelled() { Err(Failure::cancelled().into()) } else { Ok(results) }
}
