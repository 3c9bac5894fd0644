//! The host's clock.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;
#[cfg(not(target_family = "wasm"))]
use std::time::Instant;

#[cfg(target_family = "wasm")]
use web_time::Instant;

/// Measures the time since it was started.
#[derive(Clone, Copy, Debug)]
pub struct Stopwatch(Instant);

impl Stopwatch {
    /// Starts one now.
    pub fn start() -> Self {
        Self(Instant::now())
    }

    /// The time since then.
    pub fn elapsed(self) -> Duration {
        self.0.elapsed()
    }
}

/// Measures the time during which at least one call is at work.
#[derive(Debug)]
pub struct WorkClock {
    stopwatch: Stopwatch,
    /// The nanoseconds in which no call was at work, up to the start of the latest.
    idle: AtomicU64,
    /// How many calls are at work, and the stopwatch's time when one last ended.
    calls: Mutex<(usize, Duration)>,
}

impl WorkClock {
    /// Starts with one call at work.
    pub fn start() -> Self {
        Self { stopwatch: Stopwatch::start(), idle: 0.into(), calls: (1, Duration::ZERO).into() }
    }

    /// The time at work so far. It is for a call that is at work to ask.
    pub fn elapsed(&self) -> Duration {
        self.stopwatch.elapsed().saturating_sub(Duration::from_nanos(self.idle.load(Relaxed)))
    }

    /// Notes that a call begins its work.
    pub fn begin_call(&self) {
        let (count, ended_at) = &mut *self.calls.lock().unwrap_or_else(PoisonError::into_inner);
        if *count == 0 {
            let idle = self.stopwatch.elapsed().saturating_sub(*ended_at);
            self.idle.fetch_add(idle.as_nanos() as u64, Relaxed);
        }
        *count += 1;
    }

    /// Notes that a call has ended its work.
    pub fn end_call(&self) {
        let mut calls = self.calls.lock().unwrap_or_else(PoisonError::into_inner);
        *calls = (calls.0 - 1, self.stopwatch.elapsed());
    }
}
