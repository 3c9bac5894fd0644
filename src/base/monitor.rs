//! Watching a render from another thread, and stopping it.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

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
    /// Waiting until another run has finished with a gallery's or a suite's folder.
    Waiting,
}

/// The time that each stage has taken, summed over the renders that share a [`Monitor`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timings {
    /// From the parsed design to its program.
    pub compile: Duration,
    /// Running the rules.
    pub expand: Duration,
    /// Painting. A PNG is painted and encoded at once, and the time is split as the threads spent
    /// it.
    pub paint: Duration,
    /// Encoding and writing.
    pub encode: Duration,
}

/// A handle for following and stopping the renders whose [`Options`](crate::Options) hold a clone
/// of it.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Signals>);

/// What the clones of a [`Monitor`] share.
#[derive(Debug, Default)]
struct Signals {
    cancelled: AtomicBool,
    finish_early: AtomicBool,
    progress: Mutex<Progress>,
    timings: Mutex<Timings>,
    listener: Option<Listener>,
}

/// What is called with each report of progress.
type Callback = dyn Fn(&Monitor, Progress) + Send + Sync + RefUnwindSafe + UnwindSafe;

/// A callback that a monitor can hold and show.
struct Listener(Box<Callback>);

impl fmt::Debug for Listener {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Listener")
    }
}

impl Monitor {
    /// A monitor that calls `listener` whenever a render reports its progress, which can be
    /// thousands of times a second, on any of its threads. Where there is no other thread, this is
    /// the way to follow and stop a render.
    pub fn with_listener(
        listener: impl Fn(&Self, Progress) + Send + Sync + RefUnwindSafe + UnwindSafe + 'static,
    ) -> Self {
        Self(Arc::new(Signals {
            listener: Some(Listener(Box::new(listener))),
            ..Signals::default()
        }))
    }

    /// Makes the render end with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) as soon as
    /// it can.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Makes the render stop expanding, and paint the shapes that it has. Its recipe draws that
    /// picture again.
    ///
    /// An animation whose rules run again for each frame is cancelled instead, as its frames would
    /// be cut short at different points.
    pub fn finish_early(&self) {
        self.0.finish_early.store(true, Relaxed);
    }

    /// Takes back [`Monitor::cancel`] and [`Monitor::finish_early`], so that a
    /// [`Drawing`](crate::Drawing) or a [`Reel`](crate::Reel) that follows this monitor works again.
    pub fn reset(&self) {
        self.0.cancelled.store(false, Relaxed);
        self.0.finish_early.store(false, Relaxed);
    }

    /// How long the stages have taken so far.
    pub fn timings(&self) -> Timings {
        *self.0.timings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// What the render last reported.
    pub fn progress(&self) -> Progress {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    pub(crate) fn should_finish_early(&self) -> bool {
        self.0.finish_early.load(Relaxed)
    }

    pub(crate) fn add_time(&self, stage: fn(&mut Timings) -> &mut Duration, time: Duration) {
        *stage(&mut self.0.timings.lock().unwrap_or_else(PoisonError::into_inner)) += time;
    }

    pub(crate) fn report(&self, progress: Progress) {
        *self.0.progress.lock().unwrap_or_else(PoisonError::into_inner) = progress;
        if let Some(Listener(listener)) = &self.0.listener {
            listener(self, progress);
        }
    }
}
