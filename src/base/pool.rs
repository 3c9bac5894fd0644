//! Which threads the parallel parts of a piece of work run on.
//!
//! Work runs on the thread that asks for it, and gets a pool of its own for its parallel parts. That
//! pool starts when it is first needed, and ends with the work. So nothing that is kept holds a
//! thread, a forked process lacks none, and no render waits for another's threads.
//!
//! The exception is a caller that is itself a thread of a rayon pool, and names no number of threads.
//! It has chosen that pool.

use std::cell::{Cell, RefCell};
use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;

use super::memory::{default_limit, return_freed};
use super::tuning::MEMORY_PER_THREAD;

/// WebAssembly has one thread. Work that would get another runs on that, and the build gives it a
/// deep stack.
pub const HAS_THREADS: bool = !cfg!(target_family = "wasm");

thread_local! {
    /// The pool of the work that this thread is doing.
    static CHOSEN: RefCell<Option<Pool>> = const { RefCell::new(None) };
    /// Whether this thread belongs to a [`Pool`], and so only ever does parts of its work.
    static IS_MEMBER: Cell<bool> = const { Cell::new(false) };
}

/// So many threads, which start when they are first needed. Clones share them.
#[derive(Clone)]
pub struct Pool {
    count: usize,
    /// Holds none if the system refused the threads.
    started: Arc<OnceLock<Option<Started>>>,
}

/// The running threads of a pool. The fields drop in this order, which ends them and then waits.
struct Started {
    pool: rayon::ThreadPool,
    _threads: Joined,
}

/// Threads that are waited for when this is dropped.
#[derive(Default)]
struct Joined(Vec<JoinHandle<()>>);

impl Drop for Joined {
    fn drop(&mut self) {
        // Rayon hands a panic to whoever asked for the work, so these threads end without one.
        self.0.drain(..).for_each(|thread| drop(thread.join()));
    }
}

impl Pool {
    /// A pool of so many threads, or of as many as the memory of the process has stacks for.
    fn new(count: usize) -> Self {
        let fitting = usize::try_from(default_limit() / MEMORY_PER_THREAD).unwrap_or(usize::MAX);
        Self { count: count.min(fitting).max(1), started: Arc::default() }
    }

    /// The pool of this thread's work, or else a new one of the same size, for other threads to
    /// [enter](Pool::enter).
    pub fn current() -> Self {
        CHOSEN.with_borrow(Clone::clone).unwrap_or_else(|| Self::new(count()))
    }

    /// Runs work on this thread, with its parallel parts on this pool.
    pub fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        /// Puts the earlier choice back, even after a panic.
        struct Restore(Option<Pool>);
        impl Drop for Restore {
            fn drop(&mut self) {
                CHOSEN.set(self.0.take());
            }
        }
        let _restore = Restore(CHOSEN.replace(Some(self)));
        work()
    }

    /// Its threads, unless the system refuses them.
    fn start(&self) -> Option<&rayon::ThreadPool> {
        let start = || {
            let mut threads = Joined::default();
            let spawn = |member: rayon::ThreadBuilder| {
                let run = || {
                    IS_MEMBER.set(true);
                    member.run();
                };
                std::thread::Builder::new().spawn(run).map(|thread| threads.0.push(thread))
            };
            let builder = rayon::ThreadPoolBuilder::new().num_threads(self.count);
            let pool = builder.spawn_handler(spawn).build().ok()?;
            Some(Started { pool, _threads: threads })
        };
        self.started.get_or_init(start).as_ref().map(|started| &started.pool)
    }
}

/// How many threads this thread's work may use. Outside any work, it is the size of rayon's current
/// pool.
pub fn count() -> usize {
    if !HAS_THREADS {
        return 1;
    }
    CHOSEN
        .with_borrow(|pool| pool.as_ref().map(|pool| pool.count))
        .unwrap_or_else(rayon::current_num_threads)
}

/// This thread's number in the pool of its work, unless it is the thread that asked for that work.
pub fn current_index() -> Option<usize> {
    (HAS_THREADS && CHOSEN.with_borrow(Option::is_none)).then(rayon::current_thread_index)?
}

/// Runs work with so many threads, or by default with [`count`]. Inside other work, it gets no more
/// than that has.
pub fn install<T>(threads: Option<NonZeroUsize>, work: impl FnOnce() -> T) -> T {
    let is_nested = IS_MEMBER.get() || CHOSEN.with_borrow(Option::is_some);
    let new_count = match threads {
        _ if !HAS_THREADS => None,
        Some(threads) => Some(threads.get()).filter(|&threads| !is_nested || threads < count()),
        None => (!is_nested && rayon::current_thread_index().is_none()).then(count),
    };
    match new_count {
        Some(count) => Pool::new(count).enter(work),
        None => work(),
    }
}

/// Runs work with at most so many threads. If those are fewer, it has what the others have freed.
pub fn at_most<T>(threads: usize, work: impl FnOnce() -> T) -> T {
    if threads >= count() {
        return work();
    }
    return_freed();
    Pool::new(threads).enter(work)
}

/// Where parallel parts run.
pub enum Site<'a> {
    /// On this thread, one after another.
    Alone,
    /// On the rayon pool that this thread belongs to.
    Current,
    /// On a pool that this thread is outside of.
    Other(&'a rayon::ThreadPool),
}

/// Tells work where so many parts of it should run.
pub fn with_site<T>(parts: usize, work: impl FnOnce(Site) -> T) -> T {
    if !HAS_THREADS || count() == 1 {
        return work(Site::Alone);
    }
    if CHOSEN.with_borrow(Option::is_none) && rayon::current_thread_index().is_some() {
        return work(Site::Current);
    }
    let pool = Pool::current();
    let is_worthwhile = parts > 1 || pool.started.get().is_some();
    work(is_worthwhile.then(|| pool.start()).flatten().map_or(Site::Alone, Site::Other))
}
