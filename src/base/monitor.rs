//! Watching a render from another thread, and stopping it.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::base::diagnostic::Problem;
use crate::base::error::{ErrorKind, Failure};

/// What a render is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Nothing yet.
    #[default]
    Starting,
    /// Running rules.
    #[non_exhaustive]
    Expanding {
        /// Shapes that are finished.
        finished: u64,
        /// Shapes that wait for their rule to run.
        queued: u64,
    },
    /// Painting and encoding.
    #[non_exhaustive]
    Painting {
        /// Rows of the picture that are done.
        done: u64,
        /// Rows in all.
        total: u64,
    },
}

/// The time that each stage has taken, summed over the renders that share a [`Monitor`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timings {
    /// From the parsed design to its program.
    pub compile: Duration,
    /// Running the rules.
    pub expand: Duration,
    /// Painting. A PNG is painted and encoded at once, and the time is split as the threads spent it.
    pub paint: Duration,
    /// Encoding and writing.
    pub encode: Duration,
}

/// A handle for following and stopping the renders whose [`Options`](crate::Options) hold a clone of it.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Signals>);

#[derive(Debug, Default)]
struct Signals {
    cancelled: AtomicBool,
    finish_early: AtomicBool,
    progress: Mutex<Progress>,
    timings: Mutex<Timings>,
}

impl Monitor {
    /// Makes the render end with [`ErrorKind::Cancelled`] as soon as it can.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Makes the render stop expanding, and paint the shapes that it has.
    pub fn finish_early(&self) {
        self.0.finish_early.store(true, Relaxed);
    }

    /// How long the stages have taken so far.
    pub fn timings(&self) -> Timings {
        *self.0.timings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What the render last reported.
    pub fn progress(&self) -> Progress {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The limits of one render, which every stage consults as it works.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    monitor: Monitor,
    started: Instant,
    timeout: Option<Duration>,
    max_memory: u64,
}

impl Budget {
    pub fn start(monitor: Monitor, timeout: Option<Duration>, max_memory: u64) -> Self {
        Self { monitor, started: Instant::now(), timeout, max_memory }
    }

    pub fn check(&self) -> Result<(), Failure> {
        if self.monitor.0.cancelled.load(Relaxed) {
            return Err(Failure::new(ErrorKind::Cancelled, Problem::error(None, "the render was cancelled")));
        }
        match self.timeout {
            Some(timeout) if self.started.elapsed() >= timeout => {
                let message = format!("the time limit of {} s was reached", timeout.as_secs_f64());
                let hint = "`-m N` stops at N shapes and draws a partial picture; `--timeout` raises the limit";
                Err(Failure::new(ErrorKind::Timeout, Problem::error(None, message).hint(hint)))
            }
            _ => Ok(()),
        }
    }

    pub fn check_memory(&self, bytes: usize) -> Result<(), Failure> {
        if bytes as u64 <= self.max_memory {
            return Ok(());
        }
        let message = format!("the memory limit of {} MB was reached", self.max_memory >> 20);
        let hint = "`-m N` stops at N shapes and draws a partial picture; `--max-memory` raises the limit";
        Err(Failure::new(ErrorKind::Memory, Problem::error(None, message).hint(hint)))
    }

    pub fn max_memory(&self) -> usize {
        usize::try_from(self.max_memory).unwrap_or(usize::MAX)
    }

    pub fn should_finish_early(&self) -> bool {
        self.monitor.0.finish_early.load(Relaxed)
    }

    /// The same limits for one of `ways` renders that run at once.
    pub fn shared(&self, ways: usize) -> Self {
        Self { max_memory: self.max_memory / ways as u64, ..self.clone() }
    }

    pub fn add_time(&self, stage: fn(&mut Timings) -> &mut Duration, time: Duration) {
        *stage(&mut self.monitor.0.timings.lock().unwrap_or_else(PoisonError::into_inner)) += time;
    }

    pub fn timed<T>(&self, stage: fn(&mut Timings) -> &mut Duration, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.add_time(stage, started.elapsed());
        result
    }

    pub fn report(&self, progress: Progress) {
        *self.monitor.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
    }
}
