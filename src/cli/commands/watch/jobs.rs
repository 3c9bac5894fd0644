//! The pictures that are being drawn for the live page, which it can follow and stop by their
//! names.
//!
//! They share the limits on memory and disk. Each starts with a quarter of them, and one that needs
//! more is drawn again alone, with all.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use cfdg::{Animation, Design, Error, ErrorKind, Monitor, Options, Progress, Reel};

/// The shares that make up the memory limit.
const SHARES: u64 = 4;

/// What a job can be told.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    /// To paint the shapes that it has.
    Stop,
    Cancel,
}

/// How far a job is.
#[derive(Clone, Copy)]
pub enum Advance {
    /// In its one picture.
    Picture(Progress),
    /// The share of a film's frames that is written.
    Film(f64),
    /// The share of some variations that has been compared.
    Comparing(f64),
}

/// The last animation, which gives its other frames without running its rules again.
struct KeptReel {
    /// All that shapes it, as text.
    key: String,
    reel: Reel,
    monitor: Monitor,
    made: Instant,
    shares: u64,
}

/// A job as the list has it.
#[derive(Default)]
struct Entry {
    /// The page's name for it.
    name: String,
    /// The revision with which it ends. A download has none.
    revision: Option<u64>,
    monitor: Monitor,
    /// What it has said of itself, which wins over the monitor.
    advance: Option<Advance>,
    order: Option<Order>,
    /// The number of shapes at which an order has stopped it.
    stopped_after: Option<u64>,
    /// The shares of memory that it holds.
    shares: u64,
    /// Whether it waits for memory.
    is_waiting: bool,
}

impl Entry {
    /// Passes the gravest order so far on to the monitor.
    fn tell(&mut self, order: Option<Order>) {
        self.order = self.order.max(order);
        match self.order {
            Some(Order::Stop) => self.monitor.finish_early(),
            Some(Order::Cancel) => self.monitor.cancel(),
            None => {}
        }
    }

    /// Cancels it, if it is for this revision or an earlier one.
    fn end_with(&mut self, outdated: u64) {
        if self.revision.is_some_and(|own| own <= outdated) {
            self.tell(Some(Order::Cancel));
        }
    }
}

/// What [`Jobs`] guards.
#[derive(Default)]
struct State {
    /// The jobs, by the order in which they came.
    running: BTreeMap<u64, Entry>,
    started: u64,
    /// It is not here while a job uses it.
    kept: Option<KeptReel>,
    /// The last revision that a save has ended.
    outdated: u64,
}

impl State {
    /// The job that was last started under this name.
    fn named(&mut self, name: &str) -> Option<&mut Entry> {
        self.running.values_mut().rfind(|entry| entry.name == name)
    }

    /// The shares that no job holds.
    fn free_shares(&self) -> u64 {
        SHARES.saturating_sub(self.running.values().map(|entry| entry.shares).sum())
    }
}

/// The jobs of one `cfdg watch`.
#[derive(Default)]
pub struct Jobs {
    state: Mutex<State>,
    /// Wakes the jobs that wait for memory.
    changed: Condvar,
}

impl Jobs {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state, and lets the waiting jobs look again.
    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut self.state());
        self.changed.notify_all();
        result
    }

    /// Lists a new job under the page's name for it. The end of its revision cancels it.
    pub fn start(&self, name: &str, revision: Option<u64>) -> Job<'_> {
        self.change(|state| {
            let mut entry = Entry { name: name.to_owned(), revision, ..Entry::default() };
            entry.end_with(state.outdated);
            state.started += 1;
            state.running.insert(state.started, entry);
            Job { jobs: self, number: state.started }
        })
    }

    /// How far the job of this name is, if it runs.
    pub fn progress(&self, name: &str) -> Option<Advance> {
        let mut state = self.state();
        state.named(name).map(|own| own.advance.unwrap_or(Advance::Picture(own.monitor.progress())))
    }

    /// Gives an order to the job of this name, if it runs.
    pub fn order(&self, name: &str, order: Order) {
        self.change(|state| state.named(name).into_iter().for_each(|own| own.tell(Some(order))));
    }

    /// Cancels the jobs of a revision that run, and those that are yet to come.
    pub fn end_revision(&self, revision: u64) {
        self.change(|state| {
            state.outdated = revision;
            state.kept = None;
            state.running.values_mut().for_each(|entry| entry.end_with(revision));
        });
    }
}

/// A job. It is listed until this is dropped.
pub struct Job<'a> {
    jobs: &'a Jobs,
    number: u64,
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        self.jobs.change(|state| state.running.remove(&self.number));
    }
}

impl Job<'_> {
    fn entry<'a>(&self, state: &'a mut State) -> &'a mut Entry {
        state.running.entry(self.number).or_default()
    }

    /// Ends it as soon as can be.
    pub fn cancel(&self) {
        self.jobs.change(|state| self.entry(state).tell(Some(Order::Cancel)));
    }

    /// Says how far it is.
    pub fn report(&self, advance: Advance) {
        self.entry(&mut self.jobs.state()).advance = Some(advance);
    }

    /// Notes that it was stopped at so many shapes. If it needs another try, that draws the same
    /// ones, where the order itself would stop it at its start.
    pub fn note_stop(&self, shapes: u64) {
        let mut state = self.jobs.state();
        let entry = self.entry(&mut state);
        entry.order.take_if(|order| *order == Order::Stop);
        entry.stopped_after = Some(shapes);
    }

    /// Gives up the job's memory, and waits its turn for so many shares, unless it is cancelled.
    /// From then on, its orders go to this monitor.
    fn reserve(&self, shares: u64, monitor: &Monitor) {
        self.jobs.change(|state| {
            let entry = self.entry(state);
            (entry.shares, entry.is_waiting, entry.monitor) = (0, true, monitor.clone());
            entry.tell(None);
        });
        let must_wait = |state: &mut State| {
            let is_behind = state.running.range(..self.number).any(|(_, own)| own.is_waiting);
            (is_behind || state.free_shares() < shares)
                && self.entry(state).order != Some(Order::Cancel)
        };
        let waited = self.jobs.changed.wait_while(self.jobs.state(), must_wait);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner);
        let entry = self.entry(&mut state);
        (entry.shares, entry.is_waiting) = (shares, false);
        let free = state.free_shares();
        state.kept.take_if(|kept| kept.shares > free);
        self.jobs.changed.notify_all();
    }

    /// Does some work with these options, in one share of their memory and disk, or else in all.
    pub fn within_memory<T>(
        &self,
        options: &Options,
        work: impl Fn(&Options) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let attempt = |shares| {
            let mut own = options.clone();
            own.max_memory /= SHARES / shares;
            own.max_disk = own.max_disk.map(|bytes| bytes / (SHARES / shares));
            own.stop_after = self.entry(&mut self.jobs.state()).stopped_after.or(own.stop_after);
            own.monitor = Monitor::default();
            self.reserve(shares, &own.monitor);
            work(&own)
        };
        match attempt(1) {
            Err(error) if error.kind() == ErrorKind::Memory => attempt(SHARES),
            outcome => outcome,
        }
    }

    /// Does some work with the animation of a design. That is then kept for the next job, for half
    /// of its time limit, which covers all its frames.
    pub fn with_reel<T>(
        &self,
        design: &Design,
        options: &Options,
        animation: Animation,
        work: impl Fn(&Reel) -> Result<T, Error>,
    ) -> Result<T, Error> {
        // A recipe does not tell two texts apart that differ only in their empty lines.
        let revision = self.entry(&mut self.jobs.state()).revision;
        let key = format!("{revision:?} {} {animation:?}", design.recipe(options).to_json());
        let is_fresh = |kept: &KeptReel| {
            options.timeout.is_none_or(|timeout| kept.made.elapsed() < timeout / 2)
        };
        let use_and_keep = |kept: KeptReel| {
            let result = work(&kept.reel)?;
            self.jobs.change(|state| {
                // No later order may reach the animation, and none may have.
                let entry = self.entry(state);
                (entry.monitor, entry.shares) = (Monitor::default(), 0);
                state.kept = entry.order.is_none().then_some(kept);
            });
            Ok(result)
        };
        let kept = self.jobs.state().kept.take().filter(|kept| kept.key == key && is_fresh(kept));
        let reused: Option<Result<T, Error>> = kept.map(|kept| {
            self.reserve(kept.shares, &kept.monitor);
            use_and_keep(kept)
        });
        match reused {
            Some(Err(error)) if error.kind() == ErrorKind::Memory => {}
            Some(outcome) => return outcome,
            None => {}
        }
        self.within_memory(options, |own| {
            use_and_keep(KeptReel {
                key: key.clone(),
                made: Instant::now(),
                reel: design.animate(own, animation)?,
                monitor: own.monitor.clone(),
                shares: if own.max_memory == options.max_memory { SHARES } else { 1 },
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use cfdg::Format;

    use super::*;

    #[test]
    fn a_stopped_picture_that_needs_all_the_memory_keeps_its_shapes() {
        let design = Design::parse("shape A { loop 1e15 [r 1] SQUARE [x 9 s 0.1] }").unwrap();
        let mut options = Options::default();
        // A quarter of this holds the first shapes, but not the pixels of a JPEG.
        (options.max_memory, options.max_disk) = (8 << 20, Some(4000));
        (options.width, options.height) = (700, 700);
        let jobs = Jobs::default();
        let job = jobs.start("a", None);
        let tries = RefCell::new(Vec::new());
        jobs.order("a", Order::Stop);
        job.note_stop(20_000);
        let work = |own: &Options| {
            let drawing = design.draw(own)?;
            tries.borrow_mut().push((drawing.shapes(), own.max_disk));
            drawing.write(Format::Jpeg, std::io::sink())
        };
        job.within_memory(&options, work).unwrap();
        assert_eq!(tries.into_inner(), [(20_000, Some(1000)), (20_000, Some(4000))]);
    }
}
