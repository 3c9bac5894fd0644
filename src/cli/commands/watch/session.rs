//! The latest reading of the watched design, shared with the live page.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use cfdg::{Design, Drawing, Guard, Inputs, Loader, Monitor, Options, Overrides};

use super::files::WatchedFiles;
use super::jobs::Jobs;
use crate::cli::args::WatchArgs;

/// How long a request for the next revision waits, which is less than browsers do.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// The design as one save left it.
pub struct Revision {
    /// Counted from 1.
    pub number: u64,
    pub design: Result<Design, cfdg::Error>,
    /// Cancelled by the next save.
    pub monitor: Monitor,
    pub jobs: Jobs,
}

/// What one `cfdg watch` was asked for, and the design as it stands.
pub struct Session {
    pub args: WatchArgs,
    pub inputs: Inputs,
    /// Protects every file that any revision has read.
    pub guard: Guard,
    options: Options,
    overrides: Overrides,
    latest: Mutex<Option<Arc<Revision>>>,
    reloaded: Condvar,
}

impl Session {
    pub fn new(args: WatchArgs, options: Options, overrides: Overrides) -> Self {
        let inputs = args.picture.inputs(&[]);
        Self {
            args,
            inputs,
            guard: Guard::default(),
            options,
            overrides,
            latest: Mutex::default(),
            reloaded: Condvar::new(),
        }
    }

    /// A loader with the command line's definitions and imports, and the limits of these options.
    pub fn loader(&self, options: &Options) -> Loader {
        let loader = Loader::new()
            .limited_as(options)
            .guard(self.guard.clone())
            .imports(self.inputs.imports_of(&self.args.input));
        self.overrides.all_definitions().fold(loader, Loader::define)
    }

    /// The command line's options, for a render that the next save cancels.
    pub fn options(&self, revision: &Revision) -> Options {
        let mut options = self.options.clone();
        options.monitor = revision.monitor.clone();
        options
    }

    /// The frame that the flags ask for, or that `--like` shows.
    pub fn frame(&self) -> Option<cfdg::FrameChoice> {
        self.overrides.frame()
    }

    pub fn draw(&self, design: &Design, options: &Options) -> Result<Drawing, cfdg::Error> {
        design.draw_frame(options, self.frame())
    }

    /// Loads the design as the next revision, and gives the files to watch from now on.
    pub fn reload(&self) -> (Arc<Revision>, WatchedFiles) {
        let files = WatchedFiles::new(&self.args.input, self.inputs.imports_of(&self.args.input));
        let design = self.loader(&self.options).imports(files.clone()).load(&self.args.input);
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let number = latest.as_ref().map_or(1, |last| last.number + 1);
        let revision = Arc::new(Revision {
            number,
            design,
            monitor: Monitor::default(),
            jobs: Jobs::default(),
        });
        *latest = Some(revision.clone());
        self.reloaded.notify_all();
        (revision, files)
    }

    /// The latest revision, after waiting a while for one that is not numbered `seen`.
    pub fn revision(&self, seen: u64) -> Option<Arc<Revision>> {
        let is_seen = |latest: &mut Option<Arc<Revision>>| {
            latest.as_ref().is_none_or(|latest| latest.number == seen)
        };
        let latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        self.reloaded
            .wait_timeout_while(latest, LONGEST_WAIT, is_seen)
            .unwrap_or_else(PoisonError::into_inner)
            .0
            .clone()
    }
}
