//! The latest reading of the watched design, shared with the live page.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use cfdg::{Design, Folders, Imports, Loader, Monitor, Options, Recipe};

use super::files::ReadFiles;
use crate::args::WatchArgs;

/// The design as one save left it.
pub struct Revision {
    pub number: u64,
    pub design: Result<Design, cfdg::Error>,
    /// Cancelled by the next save.
    pub monitor: Monitor,
}

pub struct Session {
    pub args: WatchArgs,
    options: Options,
    recipe: Option<Recipe>,
    latest: Mutex<Option<Arc<Revision>>>,
    reloaded: Condvar,
}

/// Notes each file that is imported.
struct Noting(Folders, ReadFiles);

impl Imports for Noting {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        self.0.find(name, importer)
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.1.lock().unwrap_or_else(PoisonError::into_inner).push(path.to_owned());
        self.0.read(path)
    }
}

impl Session {
    pub fn new(args: WatchArgs, options: Options, recipe: Option<Recipe>) -> Self {
        Self { args, options, recipe, latest: Mutex::default(), reloaded: Condvar::new() }
    }

    pub fn loader(&self) -> Loader {
        self.args.picture.loader(&self.args.input, self.recipe.as_ref())
    }

    pub fn options(&self, revision: &Revision) -> Options {
        let mut options = self.options.clone();
        options.monitor = revision.monitor.clone();
        options
    }

    pub fn reload(&self, read: ReadFiles) -> Arc<Revision> {
        let design = self
            .loader()
            .imports(Noting(self.args.picture.source.imports(&self.args.input), read))
            .load(&self.args.input);
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let revision = Arc::new(Revision {
            number: latest.as_ref().map_or(1, |last| last.number + 1),
            design,
            monitor: Monitor::default(),
        });
        self.reloaded.notify_all();
        latest.insert(revision).clone()
    }

    /// The latest revision, after waiting a while for one that is not numbered `seen`.
    pub fn revision(&self, seen: u64) -> Option<Arc<Revision>> {
        let is_seen = |latest: &mut Option<Arc<Revision>>| latest.as_ref().is_none_or(|latest| latest.number == seen);
        let latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        self.reloaded
            .wait_timeout_while(latest, Duration::from_secs(20), is_seen)
            .unwrap_or_else(PoisonError::into_inner)
            .0
            .clone()
    }
}
