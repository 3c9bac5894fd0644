//! The host's threads: rayon's pool for parallel work, and plain threads for the rest.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};

pub use rayon::{
    current_num_threads as count, current_thread_index as current_index, in_place_scope, join,
    prelude,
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
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) if HAS_THREADS => pool.install(work),
            _ => work(),
        }
    }
}

/// Runs work that recurses over the syntax tree, on a stack that holds the deepest tree allowed
/// whatever stack the caller has.
pub fn on_deep_stack<T: Send, E: From<Failure> + Send>(
    work: impl FnOnce() -> Result<T, E> + Send,
) -> Result<T, E> {
    if !HAS_THREADS {
        return work();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK)
            .spawn_scoped(scope, work)
            .map_err(no_thread)?;
        thread.join().unwrap_or_else(|panic| resume_unwind(panic))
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
    if !HAS_THREADS {
        return Ok(work());
    }
    let (sender, result) = channel();
    let thread =
        std::thread::Builder::new().spawn(move || drop(sender.send(work()))).map_err(no_thread)?;
    loop {
        match result.recv_timeout(POLL_INTERVAL) {
            Ok(value) => return Ok(value),
            Err(RecvTimeoutError::Timeout) => budget.check()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(thread
                    .join()
                    .map_or_else(|panic| resume_unwind(panic), |()| Failure::cancelled()));
            }
        }
    }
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
    let next = AtomicUsize::new(0);
    let take_turns = || -> Vec<(usize, T)> {
        let indexes = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        indexes.take_while(|&index| index < count).map(|index| (index, work(index))).collect()
    };
    let mut results = std::thread::scope(|scope| {
        // If a helper cannot be started, the other threads do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, take_turns).ok();
        let helpers: Vec<_> = (1..ways).filter_map(spawn).collect();
        let mut results = take_turns();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
