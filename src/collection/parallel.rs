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

/// As [`side_by_side`], for work that is mostly brief and may load a design. Several items share one
/// turn and one deep stack. Those that run out of memory or crash there are tried again one by one.
///
/// # Errors
/// Only if the options' monitor is cancelled.
pub fn in_batches<I: Sync, T: Send>(
    items: &[I],
    options: &Options,
    work: impl Fn(&I, &Options) -> Result<T, Error> + Sync,
) -> Result<Vec<Result<T, Error>>, Error> {
    /// A short list is not batched, so that its items still spread over the threads.
    const LEAST_BATCHES: usize = 64;
    let size = items.len() / LEAST_BATCHES;
    if size < 2 {
        return side_by_side(items, options, &|_, _| {}, work);
    }
    let batches: Vec<&[I]> = items.chunks(size).collect();
    let work_through = |batch: &&[I], share: &Options| {
        let uncancelled = batch.iter().take_while(|_| !share.monitor.is_cancelled());
        Ok(threads::sharing_deep_stack(|| {
            uncancelled.map(|item| work(item, share)).collect::<Vec<_>>()
        })?)
    };
    let mut results = Vec::with_capacity(items.len());
    for (batch, done) in
        batches.iter().zip(side_by_side(&batches, options, &|_, _| {}, work_through)?)
    {
        let mut done = done.into_iter().flatten();
        for item in *batch {
            match done
                .next()
                .filter(|own| !own.as_ref().is_err_and(|error| error.kind() == ErrorKind::Memory))
            {
                Some(result) => results.push(result),
                None => results.extend(side_by_side(
                    std::slice::from_ref(item),
                    options,
                    &|_, _| {},
                    &work,
                )?),
            }
        }
    }
    Ok(results)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_keep_their_order_and_give_a_greedy_item_all_memory() {
        let options =
            Options { threads: NonZeroUsize::new(3), max_memory: 3 << 20, ..Options::default() };
        let work = |&number: &u64, share: &Options| match number {
            7 => Err(Error::plain(ErrorKind::Design, "wrong")),
            _ if number % 50 == 0 && share.max_memory < 3 << 20 => {
                Err(Error::plain(ErrorKind::Memory, "full"))
            }
            _ => threads::on_deep_stack(|| Ok(number)),
        };
        let numbers: Vec<u64> = (0..300).collect();
        let results: Vec<_> =
            in_batches(&numbers, &options, work).unwrap().into_iter().map(Result::ok).collect();
        assert!(
            results
                .into_iter()
                .eq(numbers.into_iter().map(|number| Some(number).filter(|&own| own != 7)))
        );
    }
}
