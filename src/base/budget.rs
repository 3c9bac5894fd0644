//! The limits on time and memory that every stage looks at as it works.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use super::clock::{Stopwatch, WorkClock};
use super::diagnostic::Problem;
use super::error::{ErrorKind, Failure};
use super::monitor::{Monitor, Progress, Timings};
use super::tuning::ITEMS_PER_CHECK;

/// The time and memory that one piece of work may use, and the monitor that can stop it.
#[derive(Clone, Debug)]
pub struct Budget {
    monitor: Monitor,
    clock: Arc<WorkClock>,
    /// Time that earlier stages took, and that counts against the same limit.
    spent: Duration,
    timeout: Option<Duration>,
    max_memory: u64,
    /// Bytes that earlier stages still hold.
    held: u64,
    /// How many pieces of work share the memory that is not held.
    shares: u64,
}

impl Budget {
    /// Starts the clock.
    pub fn start(monitor: Monitor, timeout: Option<Duration>, max_memory: u64) -> Self {
        Self {
            monitor,
            clock: Arc::new(WorkClock::start()),
            spent: Duration::ZERO,
            timeout,
            max_memory,
            held: 0,
            shares: 1,
        }
    }

    /// No limit at all, for small work of a known size.
    pub fn unlimited() -> Self {
        Self::start(Monitor::default(), None, u64::MAX)
    }

    /// Starts the clock again, under another monitor.
    pub fn restart(&mut self, monitor: Monitor) {
        *self =
            Self { monitor, clock: Arc::new(WorkClock::start()), spent: Duration::ZERO, ..*self };
    }

    /// Stops the clock, once after each start. From then on it runs only [during calls](Self::call).
    pub fn pause(&self) {
        self.clock.end_call();
    }

    /// Runs one call of the API, whose time counts even if the clock is paused.
    pub fn call<T>(&self, work: impl FnOnce() -> T) -> T {
        self.clock.begin_call();
        let result = work();
        self.clock.end_call();
        result
    }

    /// The same limits, of which this much time is gone already.
    pub fn after(self, spent: Duration) -> Self {
        Self { spent, ..self }
    }

    /// The same limits, with these bytes of this share set aside.
    pub fn holding(&self, bytes: usize) -> Self {
        let held = self.held.saturating_add((bytes as u64).saturating_mul(self.shares));
        Self { held, ..self.clone() }
    }

    /// The same limits, with these bytes of this share no longer set aside.
    pub fn releasing(&self, bytes: usize) -> Self {
        let held = self.held.saturating_sub((bytes as u64).saturating_mul(self.shares));
        Self { held, ..self.clone() }
    }

    /// Whether other work runs beside this, within the same limit on memory.
    pub fn is_shared(&self) -> bool {
        self.shares > 1
    }

    /// The whole limit on memory, with what is held and the shares of other work.
    pub fn max_memory(&self) -> usize {
        usize::try_from(self.max_memory).unwrap_or(usize::MAX)
    }

    /// The same limits for one of `ways` pieces of work that run at once.
    pub fn shared(&self, ways: usize) -> Self {
        Self { shares: self.shares.saturating_mul(ways.max(1) as u64), ..self.clone() }
    }

    /// The time that the clock has run.
    pub fn elapsed(&self) -> Duration {
        self.clock.elapsed()
    }

    /// Fails if the work was cancelled or its time is up.
    pub fn check(&self) -> Result<(), Failure> {
        if self.monitor.is_cancelled() {
            return Err(Failure::cancelled());
        }
        match self.timeout {
            Some(timeout) if self.spent + self.elapsed() >= timeout => {
                let message = format!("the time limit of {} s was reached", timeout.as_secs_f64());
                let problem = Problem::error(None, message).advise("{timeout} raises the limit");
                Err(Failure::new(ErrorKind::Timeout, problem))
            }
            _ => Ok(()),
        }
    }

    /// For a loop whose passes are too quick for each to look at the clock.
    pub fn pacer(&self) -> Pacer<'_> {
        Pacer { budget: self, unchecked: 0 }
    }

    /// Fails if this many bytes would pass the limit.
    pub fn check_memory(&self, bytes: usize) -> Result<(), Failure> {
        if bytes <= self.free_memory() { Ok(()) } else { Err(self.out_of_memory()) }
    }

    /// The failure of work that needs more memory than it may take, or than the system gives.
    #[cold]
    pub fn out_of_memory(&self) -> Failure {
        let message = format!("the memory limit of {} MB was reached", self.max_memory >> 20);
        let problem = Problem::error(None, message).advise("{max_memory} raises the limit");
        Failure::new(ErrorKind::Memory, problem)
    }

    /// The bytes that this work may take.
    pub fn free_memory(&self) -> usize {
        usize::try_from(self.max_memory.saturating_sub(self.held) / self.shares)
            .unwrap_or(usize::MAX)
    }

    /// Whether the user has asked for the shapes so far.
    pub fn should_finish_early(&self) -> bool {
        self.monitor.should_finish_early()
    }

    /// Adds to the time of the stage that `stage` picks.
    pub fn add_time(&self, stage: fn(&mut Timings) -> &mut Duration, time: Duration) {
        self.monitor.add_time(stage, time);
    }

    /// Runs work, and adds its time to a stage.
    pub fn timed<T>(
        &self,
        stage: fn(&mut Timings) -> &mut Duration,
        work: impl FnOnce() -> T,
    ) -> T {
        let stopwatch = Stopwatch::start();
        let result = work();
        self.add_time(stage, stopwatch.elapsed());
        result
    }

    /// Tells the monitor how far the work is.
    pub fn report(&self, progress: Progress) {
        self.monitor.report(progress);
    }

    /// Runs an encoder that knows nothing of limits, and stops it by failing one of its writes.
    pub fn limit_writes<W: Write>(
        &self,
        writer: W,
        encode: impl FnOnce(LimitedWriter<'_, W>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        encode(LimitedWriter { pacer: self.pacer(), writer })
            .or_else(|failure| self.check().and(Err(failure)))
    }
}

/// Looks at a budget once enough small steps have added up.
pub struct Pacer<'a> {
    budget: &'a Budget,
    /// Steps since the last look.
    unchecked: usize,
}

impl Pacer<'_> {
    /// Counts so many steps, such as points or shapes.
    #[inline]
    pub fn step(&mut self, steps: usize) -> Result<(), Failure> {
        self.unchecked += steps;
        if self.unchecked < ITEMS_PER_CHECK {
            return Ok(());
        }
        self.unchecked = 0;
        self.budget.check()
    }
}

/// A writer that fails once its budget is spent.
pub struct LimitedWriter<'a, W> {
    pacer: Pacer<'a>,
    writer: W,
}

impl<W: Write> Write for LimitedWriter<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pacer.step(bytes.len()).map_err(|_| io::Error::from(io::ErrorKind::TimedOut))?;
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
