//! The pictures that are being drawn for the live page, which it can follow and stop by their
//! names.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use cfdg::{Animation, Design, Error, Monitor, Options, Reel};

/// The last animation, which gives its other frames without running its rules again.
struct KeptReel {
    /// All that shapes it, as text.
    key: String,
    reel: Arc<Reel>,
    monitor: Monitor,
    made: Instant,
}

/// What [`Jobs`] guards.
#[derive(Default)]
struct State {
    /// Each job's number, the page's name for it, and its monitor.
    running: Vec<(u64, String, Monitor)>,
    started: u64,
    kept: Option<KeptReel>,
    /// Whether the design has been saved again, which cancels all jobs.
    is_over: bool,
}

/// The jobs of one revision of the design.
#[derive(Default)]
pub struct Jobs(Mutex<State>);

/// A job. It is listed until this is dropped.
pub struct Job<'a> {
    jobs: &'a Jobs,
    number: u64,
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        self.jobs.state().running.retain(|&(number, ..)| number != self.number);
    }
}

impl Jobs {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn start(&self, name: &str, monitor: &Monitor) -> Job<'_> {
        let mut state = self.state();
        if state.is_over {
            monitor.cancel();
        }
        state.started += 1;
        let number = state.started;
        state.running.push((number, name.to_owned(), monitor.clone()));
        Job { jobs: self, number }
    }

    /// The monitor of the job that was last started under this name. If the caller is going to stop
    /// it, a kept animation that shares it is dropped.
    pub fn monitor(&self, name: &str, is_to_stop: bool) -> Option<Monitor> {
        let mut state = self.state();
        let (.., monitor) = state.running.iter().rfind(|(_, own, _)| own == name)?.clone();
        state.kept.take_if(|_| is_to_stop);
        Some(monitor)
    }

    pub fn cancel_all(&self) {
        let mut state = self.state();
        state.is_over = true;
        state.kept = None;
        state.running.iter().for_each(|(.., monitor)| monitor.cancel());
    }

    /// The animation of a design with these options, and the monitor of its frames. It is kept for
    /// half of its time limit, which covers all its frames.
    pub fn reel(
        &self,
        design: &Design,
        options: &Options,
        animation: Animation,
    ) -> Result<(Arc<Reel>, Monitor), Error> {
        let key = format!("{} {animation:?}", design.recipe(options).to_json());
        let is_fresh = |kept: &KeptReel| {
            options.timeout.is_none_or(|timeout| kept.made.elapsed() < timeout / 2)
        };
        let kept = self.state().kept.take().filter(|kept| kept.key == key && is_fresh(kept));
        let kept = match kept {
            Some(kept) => kept,
            None => {
                let made = Instant::now();
                KeptReel {
                    key,
                    made,
                    reel: Arc::new(design.animate(options, animation)?),
                    monitor: options.monitor.clone(),
                }
            }
        };
        let found = (kept.reel.clone(), kept.monitor.clone());
        self.state().kept = Some(kept);
        Ok(found)
    }

    /// Drops the kept animation, after a failure that it may share in.
    pub fn forget_reel(&self) {
        self.state().kept = None;
    }
}
