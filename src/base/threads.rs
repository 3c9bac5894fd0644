//! The host's threads: rayon's pool for parallel work, and plain threads for the rest.
//!
//! Work is handed on as a [`Task`]. The generic code of rayon and of the standard library's threads
//! is long, and would otherwise be compiled again for each caller.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;
pub use rayon::{
    current_num_threads as count, current_thread_index as current_index, in_place_scope, join,
};

use super::budget::Budget;
use super::diagnostic::Problem;
use super::error::{ErrorKind, Failure};
use super::tuning::POLL_INTERVAL;

/// WebAssembly has one thread. Work that would get another runs on that, and the build gives it a
/// deep stack.
pub const HAS_THREADS: bool = !cfg!(target_family = "wasm");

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

fn no_thread(cause: impl std::fmt::Display) -> Failure {
    Failure::new(ErrorKind::Memory, Problem::error(None, format!("cannot start a thread: {cause}")))
}

/// The threads of one render: a pool of its own, or else the current one.
pub struct Pool(Option<rayon::ThreadPool>);

impl Pool {
    pub fn new(threads: Option<NonZeroUsize>) -> Result<Self, Failure> {
        if !HAS_THREADS {
            return Ok(Self(None));
        }
        let build = |threads: NonZeroUsize| {
            rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build()
        };
        threads.map(build).transpose().map(Self).map_err(no_thread)
    }

    /// Runs work so that its parallel parts use these threads.
    pub fn install<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Failure> + Send,
    ) -> Result<T, Failure> {
        result_of(work, |task| {
            self.run(task);
            Ok(())
        })?
    }

    fn run(&self, task: Task) {
        match &self.0 {
            Some(pool) if HAS_THREADS => pool.install(task),
            _ => task(),
        }
    }
}

/// Works on each item with the threads of the current pool, and gives the results in order.
pub fn map<I: Send, T: Send>(
    items: impl ExactSizeIterator<Item = I>,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    fn run(tasks: Vec<Task>) {
        tasks.into_par_iter().with_max_len(1).for_each(|task| task());
    }
    results_of(items, work, run)
}

/// As [`map`], for work that can fail. The failure of the earliest item is given, on any number of
/// threads, and no item after a failed one is begun.
pub fn try_map<I: Send, T: Send>(
    items: impl ExactSizeIterator<Item = I>,
    work: impl Fn(I) -> Result<T, Failure> + Sync,
) -> Result<Vec<T>, Failure> {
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
    if HAS_THREADS { result_of(work, run)? } else { work() }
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
/// item's time would count against the first one's limit.
pub fn side_by_side<T: Send>(
    count: usize,
    ways: usize,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    fn run(tasks: Vec<Task>, ways: usize) {
        let waiting = Mutex::new(tasks.into_iter());
        let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).next();
        let take_turns = || std::iter::from_fn(next).for_each(|task| task());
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
    use super::*;

    #[test]
    fn results_keep_their_order_and_the_earliest_failure_is_given() {
        for threads in [1, 2, 5] {
            let pool = Pool::new(NonZeroUsize::new(threads)).unwrap();
            let squares_below = |limit: u32| {
                let square = |number: u32| match number < limit {
                    true => Ok(number * number),
                    false => Err(no_thread(number)),
                };
                pool.install(|| try_map(0..200, square)).map_err(|failure| failure.into_parts().1)
            };
            let expected: Vec<u32> = (0..200).map(|number| number * number).collect();
            assert_eq!(squares_below(200).unwrap(), expected);
            assert_eq!(squares_below(90).unwrap_err().message, "cannot start a thread: 90");
            assert_eq!(side_by_side(200, threads, |index| (index * index) as u32), expected);
        }
    }
}
