//! Noticing that a design, or a file that it imports, was saved.
//!
//! The files are polled. Notices from the system would have to follow replaced folders and links,
//! can be lost, and never come from many network disks. Asking for a few files' times costs
//! microseconds, and cannot go deaf.

use std::collections::HashMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

use cfdg::{Folders, Imports};

/// The time between two looks at the files' lengths and times.
const GLANCE_INTERVAL: Duration = Duration::from_millis(15);
/// Every so many looks, the imports are searched for again and the contents compared. That finds an
/// import that has appeared, and a save that changed neither length nor time.
const GLANCES_PER_INSPECTION: u32 = 20;
/// The contents of a larger file are not compared.
const LARGEST_HASHED: u64 = 4 << 20;
/// Waiting takes at least this many times as long as looking, so that a design of many files keeps
/// no core busy.
const REST_FACTOR: u32 = 20;
/// One save can be several writes. This long without another ends it.
const SETTLE: Duration = Duration::from_millis(10);
/// How long a file may be missing, empty or changing, in the middle of a save, before that counts.
const PATIENCE: Duration = Duration::from_millis(400);

/// A file's length and time of change, or none if it is missing.
type Stamp = Option<(u64, Option<SystemTime>)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|file| (file.len(), file.modified().ok()))
}

fn content_hash(path: &Path) -> Option<u64> {
    let is_small =
        fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() <= LARGEST_HASHED);
    let mut hasher = DefaultHasher::new();
    is_small.then(|| fs::read(path).ok())??.hash(&mut hasher);
    Some(hasher.finish())
}

/// A file as it was just before it was read.
pub struct NotedFile(PathBuf, (Stamp, Option<u64>));

impl NotedFile {
    pub fn new(path: &Path) -> Self {
        Self(path.to_owned(), (stamp(path), content_hash(path)))
    }
}

/// What one loading of a design found on the disk.
#[derive(Default)]
struct Seen {
    /// Each file's stamp and hash, taken before it was read.
    files: HashMap<PathBuf, (Stamp, Option<u64>)>,
    /// For each import's name and importer, the file that was found.
    searches: HashMap<(String, PathBuf), Option<PathBuf>>,
}

/// Imports that note what one loading finds, and can then wait for that to change. Clones share
/// their notes.
#[derive(Clone)]
pub struct WatchedFiles {
    folders: Folders,
    seen: Arc<Mutex<Seen>>,
}

impl Imports for WatchedFiles {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let found = self.folders.find(name, importer);
        self.seen()
            .searches
            .insert((name.to_owned(), importer.to_owned()), found.as_ref().ok().cloned().flatten());
        found
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.note(path);
        self.folders.read(path)
    }
}

impl WatchedFiles {
    /// Must be made before the design is read. It also watches the project file, if there is one.
    pub fn new(design: &Path, folders: Folders, project: Option<NotedFile>) -> Self {
        let watched = Self { folders, seen: Arc::default() };
        watched.seen().files.extend(project.map(|NotedFile(path, state)| (path, state)));
        watched.note(design);
        watched
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note(&self, path: &Path) {
        self.seen().files.entry(path.to_owned()).or_insert_with(|| NotedFile::new(path).1);
    }

    fn has_changed(&self, is_inspection: bool) -> bool {
        let seen = self.seen();
        let is_found_elsewhere =
            |((name, importer), found): (&(String, PathBuf), &Option<PathBuf>)| {
                self.folders.find(name, importer).ok().flatten() != *found
            };
        seen.files.iter().any(|(path, (then, hash))| {
            stamp(path) != *then || (is_inspection && content_hash(path) != *hash)
        }) || (is_inspection && seen.searches.iter().any(is_found_elsewhere))
    }

    /// Waits for the next save to be complete. `here` is the path of the current folder.
    pub fn wait_for_save(&self, here: Option<&Path>) {
        let mut rest = GLANCE_INTERVAL;
        for glance in (0..GLANCES_PER_INSPECTION).rev().cycle() {
            sleep(rest);
            // If the current folder was replaced, relative paths would go on leading into the old
            // one.
            let _ = here.map(std::env::set_current_dir);
            let started = Instant::now();
            if self.has_changed(glance == 0) {
                break;
            }
            rest = GLANCE_INTERVAL.max(started.elapsed() * REST_FACTOR);
        }
        let stamps =
            || -> Vec<Stamp> { self.seen().files.keys().map(|path| stamp(path)).collect() };
        let noticed = Instant::now();
        while noticed.elapsed() < PATIENCE {
            let before = stamps();
            sleep(SETTLE);
            if stamps() == before
                && before.iter().all(|stamp| stamp.is_some_and(|(length, _)| length > 0))
            {
                break;
            }
        }
    }
}
