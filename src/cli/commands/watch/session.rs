//! The latest reading of the watched design, shared with the live page.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use cfdg::{Design, Guard, Loader, Monitor, Options};

use super::files::{NotedFile, WatchedFiles};
use super::jobs::Jobs;
use super::setup::Setup;
use crate::cli::args::WatchArgs;
use crate::cli::terminal;

/// How long a request for the next revision waits, which is less than browsers do.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// The design as one save left it.
pub struct Revision {
    /// Counted from 1.
    pub number: u64,
    pub setup: Arc<Setup>,
    pub design: Result<Design, cfdg::Error>,
    /// What is wrong with the project file, so that the setup is an earlier one.
    pub project_error: Option<String>,
    /// Cancelled by the next save.
    pub monitor: Monitor,
}

impl Revision {
    /// The setup's options, for a render that the next save cancels.
    pub fn options(&self) -> Options {
        let mut options = self.setup.options.clone();
        options.monitor = self.monitor.clone();
        options
    }
}

/// What one `cfdg watch` was asked for, and the design as it stands.
pub struct Session {
    pub args: WatchArgs,
    /// Protects every file that any revision has read.
    pub guard: Guard,
    pub jobs: Jobs,
    latest: Mutex<Option<Arc<Revision>>>,
    reloaded: Condvar,
}

impl Session {
    pub fn new(args: WatchArgs) -> Self {
        let (guard, jobs, latest, reloaded) = Default::default();
        Self { args, guard, jobs, latest, reloaded }
    }

    /// A loader with a setup's definitions and imports, and the limits of these options.
    pub fn loader(&self, setup: &Setup, options: &Options) -> Loader {
        let loader = Loader::new()
            .limited_as(options)
            .guard(self.guard.clone())
            .imports(setup.inputs.imports_of(&setup.design));
        setup.overrides.all_definitions().fold(loader, Loader::define)
    }

    /// Loads the design as the next revision, and gives the files to watch from now on. A work is
    /// read from its project again. While that has a mistake, the last setup stays.
    pub fn reload(&self, mut setup: Arc<Setup>) -> (Arc<Revision>, WatchedFiles) {
        let project = setup.work.as_ref().map(|(project, _)| NotedFile::new(project));
        let mut project_error = None;
        if project.is_some() {
            match Setup::read(&self.args, true) {
                Ok(new) => setup = Arc::new(new),
                Err(exit) => terminal::complain(project_error.insert(exit.message)),
            }
        }
        let files =
            WatchedFiles::new(&setup.design, setup.inputs.imports_of(&setup.design), project);
        let design = self.loader(&setup, &setup.options).imports(files.clone()).load(&setup.design);
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let number = latest.as_ref().map_or(1, |last| last.number + 1);
        let monitor = Monitor::default();
        let revision = Arc::new(Revision { number, setup, design, project_error, monitor });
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
