//! Noticing that a design, or a file that it imports, was saved.
//!
//! Folders are watched and not files, because many editors save by replacing the file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::exit::Exit;

/// One save is several events. This long without another ends it.
const SETTLE: Duration = Duration::from_millis(12);
/// How long a file may be missing or empty, in the middle of a save, before that counts.
const PATIENCE: Duration = Duration::from_millis(400);

enum Signal {
    Changed(Vec<PathBuf>),
    Stop,
}

/// The files that loading a design read.
pub type ReadFiles = Arc<Mutex<Vec<PathBuf>>>;

pub struct Saves {
    watcher: RecommendedWatcher,
    sender: Sender<Signal>,
    signals: Receiver<Signal>,
    design: PathBuf,
    search_path: Vec<PathBuf>,
    files: BTreeSet<PathBuf>,
}

/// A path as events name it. The file itself may be missing, or a link.
fn in_real_folder(path: &Path) -> Option<PathBuf> {
    Some(Path::new(".").join(path.parent()?).canonicalize().ok()?.join(path.file_name()?))
}

impl Saves {
    pub fn new(design: &Path, search_path: Vec<PathBuf>) -> Result<Self, Exit> {
        let Some(real) = in_real_folder(design) else {
            return Err(Exit::usage(format!("cannot watch `{}`: its folder does not exist", design.display())));
        };
        let (sender, signals) = channel();
        let events = sender.clone();
        let forward = move |event: notify::Result<notify::Event>| {
            // Reading a file is an event too, and loading reads them.
            if let Some(event) = event.ok().filter(|event| !matches!(event.kind, EventKind::Access(_))) {
                let _ = events.send(Signal::Changed(event.paths));
            }
        };
        let cannot = |cause| Exit::failure(format!("cannot watch `{}`: {cause}", design.display()));
        let mut watcher = notify::recommended_watcher(forward).map_err(cannot)?;
        watcher.watch(real.parent().unwrap_or(&real), RecursiveMode::NonRecursive).map_err(cannot)?;
        Ok(Self { watcher, sender, signals, design: design.to_owned(), search_path, files: BTreeSet::new() })
    }

    /// What makes [`Saves::wait`] return false.
    pub fn stopper(&self) -> impl Fn() + Send + use<> {
        let sender = self.sender.clone();
        move || drop(sender.send(Signal::Stop))
    }

    /// Loads the design, and from then on watches the files that this read.
    pub fn following<T>(&mut self, load: impl FnOnce(ReadFiles) -> T) -> T {
        let read = ReadFiles::new(vec![self.design.clone()].into());
        let loaded = load(read.clone());
        let read = read.lock().unwrap_or_else(PoisonError::into_inner);
        self.files = read.iter().flat_map(|path| [in_real_folder(path), path.canonicalize().ok()]).flatten().collect();
        let searched = self.search_path.iter().filter_map(|folder| folder.canonicalize().ok());
        for folder in self
            .files
            .iter()
            .filter_map(|file| Some(file.parent()?.to_owned()))
            .chain(searched)
            .collect::<BTreeSet<_>>()
        {
            // A folder that has just gone holds nothing to watch.
            let _ = self.watcher.watch(&folder, RecursiveMode::NonRecursive);
        }
        loaded
    }

    /// Waits for the next save. A broken design may lack an import, so then any design's save counts.
    pub fn wait(&self, is_broken: bool) -> bool {
        let counts = |path: &PathBuf| {
            self.files.contains(path)
                || (is_broken && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cfdg")))
        };
        let mut last_change = None::<Instant>;
        loop {
            match self.signals.recv_timeout(if last_change.is_some() { SETTLE } else { Duration::MAX }) {
                Ok(Signal::Stop) => return false,
                Ok(Signal::Changed(paths)) if paths.iter().any(counts) => last_change = Some(Instant::now()),
                _ => {}
            }
            let is_whole = || self.files.iter().all(|file| file.metadata().is_ok_and(|file| file.len() > 0));
            if last_change
                .is_some_and(|change| change.elapsed() >= PATIENCE || (change.elapsed() >= SETTLE && is_whole()))
            {
                return true;
            }
        }
    }
}
