//! Buffers that each thread keeps to itself.

use std::sync::Mutex;

use super::threads;

/// One value for each thread of the pool. A thread always gets its own back, so its small buffers
/// never come to share a cache line with another thread's.
pub struct PerThread<T>(Vec<Mutex<Option<Box<T>>>>);

impl<T> Default for PerThread<T> {
    fn default() -> Self {
        Self((0..=threads::count()).map(|_| Mutex::new(None)).collect())
    }
}

impl<T> PerThread<T> {
    /// Runs work with this thread's value. If an outer call on the same thread is using that, as when
    /// rayon runs other work during a wait, the work gets a new value.
    pub fn with<R>(&self, new: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        match self
            .0
            .get(threads::current_index().map_or(0, |index| index + 1))
            .and_then(|slot| slot.try_lock().ok())
        {
            Some(mut slot) => work(slot.get_or_insert_with(|| Box::new(new()))),
            None => work(&mut new()),
        }
    }
}
