//! The host's threads: rayon's pool for parallel work, and plain threads for the rest.
//!
//! Work is handed on as a [`Task`]. The generic code of rayon and of the standard library's threads
//! is long, and would otherwise be compiled again for each caller.

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

use super::budget::Budget;
use super::diagnostic::Problem;
use super::error::{ErrorKind, Failure};
pub use super::pool::{HAS_THREADS, at_most, count, current_index, install};
use super::pool::{Pool, Site, with_site};
use super::tuning::{POLL_INTERVAL, STEP_BACK_FACTOR, THREAD_BYTES};

/// A stack that holds the deepest syntax tree allowed.
const STACK: usize = 64 << 20;

/// A piece of work that stores its own result.
type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Gives the result of work, which `run` runs as a task.
fn result_of<T: Send>(
    work: impl FnOnce() -> T + Send,
    run: impl FnOnce(Task) -> Result<(), Failure>,
) -> Result<T, Failure> {
    let mut result = None;
    run(Box::new(|| result = Some(work())))?;
    result.ok_or_else(Failure::cancelled)
}

/// Gives the results of work on each item, in order. `run` runs all the tasks.
fn results_of<I: Send, T: Send>(
    items: impl ExactSizeIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
    run: impl FnOnce(Vec<Task>),
) -> Vec<T> {
    let work = &work;
    let mut results: Vec<Option<T>> = (0..items.len()).map(|_| None).collect();
    let mut tasks: Vec<Task> = Vec::with_capacity(results.len());
    for (item, result) in items.zip(&mut results) {
        tasks.push(Box::new(move || *result = Some(work(item))));
    }
    run(tasks);
    results.into_iter().flatten().collect()
}

/// Runs work as [`install`] does, but never starts rayon's global pool. The command has yet to set
/// that up while it reads a project.
pub fn apart<T>(threads: Option<std::num::NonZeroUsize>, work: impl FnOnce() -> T) -> T {
    let cores = || std::thread::available_parallelism().unwrap_or(std::num::NonZeroUsize::MIN);
    install(Some(threads.unwrap_or_else(cores)), work)
}

fn no_thread(cause: impl std::fmt::Display) -> Failure {
    Failure::new(ErrorKind::Memory, Problem::error(None, format!("cannot start a thread: {cause}")))
}

/// Runs work that can be done again, on fewer threads each time that the memory is too little for
/// it. It fails for memory only if it does so on one thread.
pub fn stepping_back<T>(
    budget: &Budget,
    mut work: impl FnMut(&Budget) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let mut threads = count();
    loop {
        match at_most(threads, || work(&budget.holding((threads - 1) * THREAD_BYTES))) {
            Err(failure) if failure.is_memory() && threads > 1 => {
                // Where other work runs beside this, the other threads are busy already.
                threads = if budget.is_shared() { 1 } else { threads.div_ceil(STEP_BACK_FACTOR) };
            }
            outcome => return outcome,
        }
    }
}

/// Runs two pieces of work at once, or on one thread the first and then the second.
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    with_site(2, |site| match site {
        Site::Alone => (first(), second()),
        Site::Current => rayon::join(first, second),
        Site::Other(pool) => pool.join(first, second),
    })
}

/// Runs `own` on this thread, while other threads call `help` with each helper. Where there are no
/// other threads, `own` gets no help.
pub fn with_help<H: Send, T>(
    helpers: &mut [H],
    help: impl Fn(&mut H) + Sync,
    own: impl FnOnce() -> T,
) -> T {
    with_site(helpers.len() + 1, |site| {
        let help = &help;
        match site {
            Site::Alone => own(),
            Site::Current => rayon::in_place_scope(|scope| {
                helpers.iter_mut().for_each(|helper| scope.spawn(move |_| help(helper)));
                own()
            }),
            Site::Other(pool) => pool.in_place_scope(|scope| {
                helpers.iter_mut().for_each(|helper| scope.spawn(move |_| help(helper)));
                own()
            }),
        }
    })
}

/// Works on each item with the threads of the current pool, and gives the results in order.
pub fn map<I: Send, T: Send>(
    items: impl ExactSizeIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    fn run(tasks: Vec<Task>) {
        let share =
            |tasks: Vec<Task>| tasks.into_par_iter().with_max_len(1).for_each(|task| task());
        with_site(tasks.len(), |site| match site {
            Site::Alone => tasks.into_iter().for_each(|task| task()),
            Site::Current => share(tasks),
            Site::Other(pool) => pool.install(|| share(tasks)),
        });
    }
    results_of(items, work, run)
}

/// As [`map`], for work that can fail. The failure of the earliest item is given, on any number of
/// threads, and no item after a failed one is begun.
pub fn try_map<I: Send, T: Send, E: Send>(
    items: impl ExactSizeIterator<Item = I>,
    work: impl Fn(I) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let first_failed = AtomicUsize::new(usize::MAX);
    let attempt = |(index, item)| {
        let result = (index < first_failed.load(Relaxed)).then(|| work(item))?;
        if result.is_err() {
            first_failed.fetch_min(index, Relaxed);
        }
        Some(result)
    };
    map(items.enumerate(), attempt).into_iter().flatten().collect()
}

/// Runs work that recurses over the syntax tree, on a stack that holds the deepest tree allowed
/// whatever stack the caller has.
pub fn on_deep_stack<T: Send, E: From<Failure> + Send>(
    work: impl FnOnce() -> Result<T, E> + Send,
) -> Result<T, E> {
    fn run(task: Task) -> Result<(), Failure> {
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(STACK);
            let thread = builder.spawn_scoped(scope, task).map_err(no_thread)?;
            thread.join().map_err(|panic| resume_unwind(panic))
        })
    }
    if !HAS_THREADS {
        return work();
    }
    // The stack is taken for the time being, so that work inside this work gets one of its own.
    if HAS_FREE_DEEP_STACK.replace(false) {
        let result = work();
        HAS_FREE_DEEP_STACK.set(true);
        return result;
    }
    result_of(work, run)?
}

thread_local! {
    /// Whether this thread has a deep stack that [`on_deep_stack`] may use.
    static HAS_FREE_DEEP_STACK: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Runs work whose calls of [`on_deep_stack`] all share one thread. Starting a thread takes longer
/// than compiling a small design.
pub fn sharing_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
    let pool = Pool::current();
    on_deep_stack(|| {
        HAS_FREE_DEEP_STACK.set(true);
        Ok(pool.enter(work))
    })
}

/// Runs `own` on this thread and meanwhile `other` on a deep stack, or after it if there is no
/// other thread to be had.
pub fn beside<A, B: Send>(own: impl FnOnce() -> A, other: impl Fn() -> B + Sync) -> (A, B) {
    if !HAS_THREADS {
        return (own(), other());
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, &other);
        let first = own();
        let join = |thread: std::thread::ScopedJoinHandle<B>| {
            thread.join().unwrap_or_else(|panic| resume_unwind(panic))
        };
        (first, thread.map_or_else(|_| other(), join))
    })
}

/// Runs work that cannot look at the limits itself, such as a read that blocks. If the budget runs
/// out first, the work is left to end on its own thread, and its result is dropped.
pub fn run_within<T: Send + 'static>(
    budget: &Budget,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Failure> {
    fn run(budget: &Budget, task: Task<'static>) -> Result<(), Failure> {
        // Nothing is sent. The channel closes when the task ends, in whatever way.
        let (sender, receiver) = channel::<()>();
        let run_task = move || {
            let _open = sender;
            task();
        };
        let thread = std::thread::Builder::new().spawn(run_task).map_err(no_thread)?;
        while receiver.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            budget.check()?;
        }
        thread.join().map_err(|panic| resume_unwind(panic))
    }
    if !HAS_THREADS {
        return Ok(work());
    }
    let result = Arc::new(Mutex::new(None));
    let shared = Arc::clone(&result);
    let task = move || {
        let value = work();
        *shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(value);
    };
    run(budget, Box::new(task))?;
    result.lock().unwrap_or_else(PoisonError::into_inner).take().ok_or_else(Failure::cancelled)
}

/// Waits a little for something outside this process, unless the budget has run out.
pub fn wait_briefly(budget: &Budget) -> Result<(), Failure> {
    budget.check().map(|()| std::thread::sleep(POLL_INTERVAL))
}

/// Calls `work` with each index below `count`, on `ways` threads, and gives the results in order.
///
/// The threads are plain ones. One of a pool would take up another item while it waits, and that
/// item's time would count against the first one's limit. They share one pool for their parallel
/// parts.
pub fn side_by_side<T: Send>(
    count: usize,
    ways: usize,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    fn run(tasks: Vec<Task>, ways: usize) {
        let waiting = Mutex::new(tasks.into_iter());
        let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
        let pool = Pool::current();
        let take_turns = || pool.clone().enter(|| std::iter::from_fn(next).for_each(|task| task()));
        std::thread::scope(|scope| {
            // If a helper cannot be started, the other threads do its share.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, take_turns).ok();
            let helpers: Vec<_> = (1..ways).filter_map(spawn).collect();
            take_turns();
            for helper in helpers {
                helper.join().unwrap_or_else(|panic| resume_unwind(panic));
            }
        });
    }
    results_of(0..count, work, |tasks| run(tasks, ways))
}

#[cfg(test)]
mod tests {
    use std::num::NonZeroUsize;

    use super::*;

    #[test]
    fn results_keep_their_order_and_the_earliest_failure_is_given() {
        for threads in [1, 2, 5] {
            let squares_below = |limit: u32| {
                let square = |number: u32| match number < limit {
                    true => Ok(number * number),
                    false => Err(no_thread(number)),
                };
                install(NonZeroUsize::new(threads), || try_map(0..200, square))
                    .map_err(|failure| failure.into_parts().1)
            };
            let expected: Vec<u32> = (0..200).map(|number| number * number).collect();
            assert_eq!(squares_below(200).unwrap(), expected);
            assert_eq!(squares_below(90).unwrap_err().message, "cannot start a thread: 90");
            assert_eq!(side_by_side(200, threads, |index| (index * index) as u32), expected);
        }
    }

    #[test]
    fn work_that_lacks_memory_steps_back_to_one_thread() {
        let counts_until = |enough: usize| {
            let mut counts = Vec::new();
            let work = |_: &Budget| {
                counts.push(count());
                if count() <= enough { Ok(()) } else { Err(no_thread("no memory")) }
            };
            let outcome =
                install(NonZeroUsize::new(20), || stepping_back(&Budget::unlimited(), work));
            (outcome.is_ok(), counts)
        };
        assert_eq!(counts_until(20), (true, vec![20]));
        assert_eq!(counts_until(4), (true, vec![20, 5, 2]));
        assert_eq!(counts_until(0), (false, vec![20, 5, 2, 1]));
    }
}
