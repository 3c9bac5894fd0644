//! Temporary files, and the list that lets a process remove them when a signal ends it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

const PREFIX: &str = ".cfdg-";
const RANDOM_LETTERS: usize = 6;
const SUFFIX: &str = ".tmp";

/// Something that must not outlive this process.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Leftover {
    File(PathBuf),
    Folder(PathBuf),
    ProcessGroup(u32),
}

static LEFTOVERS: Mutex<Vec<Leftover>> = Mutex::new(Vec::new());
/// Held for reading by work that must not be cut off halfway.
static UNINTERRUPTED: RwLock<()> = RwLock::new(());

fn leftovers() -> MutexGuard<'static, Vec<Leftover>> {
    LEFTOVERS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Leftover {
    /// One that is gone already, or cannot be removed, is no reason to fail.
    fn remove(&self) {
        match self {
            Self::File(path) => drop(fs::remove_file(path)),
            Self::Folder(path) => drop(fs::remove_dir_all(path)),
            Self::ProcessGroup(id) => kill_group(*id),
        }
    }
}

#[cfg(unix)]
fn kill_group(id: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(group) = i32::try_from(id).ok().and_then(Pid::from_raw) {
        let _ = kill_process_group(group, Signal::KILL);
    }
}

/// Windows has no signal for a group. Its own program ends a process with all that it started.
#[cfg(windows)]
fn kill_group(id: u32) {
    let folder = std::env::var_os("SystemRoot").map_or(r"C:\Windows".into(), PathBuf::from);
    let mut command = std::process::Command::new(folder.join(r"System32\taskkill.exe"));
    let _ = command.args(["/F", "/T", "/PID", &id.to_string()]).output();
}

#[cfg(not(any(unix, windows)))]
fn kill_group(_id: u32) {}

/// A leftover's place on the list. Dropping it removes the leftover.
#[derive(Debug)]
pub struct Registration {
    leftover: Leftover,
    is_released: bool,
}

impl Registration {
    /// Takes the leftover off the list without removing it.
    pub fn release(mut self) {
        self.is_released = true;
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        if !self.is_released {
            self.leftover.remove();
        }
        leftovers().retain(|listed| *listed != self.leftover);
    }
}

/// Makes something and lists it in one step, so that [`shut_down`] cannot come between the two.
pub fn register<T>(
    make: impl FnOnce() -> io::Result<(Leftover, T)>,
) -> io::Result<(T, Registration)> {
    let mut list = leftovers();
    let (leftover, made) = make()?;
    list.push(leftover.clone());
    Ok((made, Registration { leftover, is_released: false }))
}

/// Runs work that [`shut_down`] waits for.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _running = UNINTERRUPTED.read().unwrap_or_else(PoisonError::into_inner);
    work()
}

/// Removes every leftover, newest first. The locks stay taken, so that no thread can make another.
pub fn shut_down() {
    let locks = (UNINTERRUPTED.write(), leftovers());
    locks.1.iter().rev().for_each(Leftover::remove);
    std::mem::forget(locks);
}

/// A hidden file that is removed unless it is renamed. It is locked while it is in use.
pub struct TemporaryFile {
    pub file: File,
    pub path: PathBuf,
    registration: Registration,
}

impl TemporaryFile {
    /// The file gets the permissions that any new file would.
    pub fn new_in(folder: &Path) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(PREFIX).rand_bytes(RANDOM_LETTERS).suffix(SUFFIX);
        let create =
            |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let ((file, path), registration) = register(|| {
            let (file, path) = builder.make_in(folder, create)?.keep()?;
            Ok((Leftover::File(path.clone()), (file, path)))
        })?;
        // A disk that has no locks refuses those of `remove_abandoned` too.
        let _ = file.try_lock();
        Ok(Self { file, path, registration })
    }

    /// Says that the file has been renamed, so that there is nothing to remove.
    pub fn release(self) {
        self.registration.release();
    }
}

/// A private folder in the system's place for temporary files. It is removed when this is dropped.
pub struct TemporaryFolder {
    pub path: PathBuf,
    _registration: Registration,
}

impl TemporaryFolder {
    pub fn new() -> io::Result<Self> {
        Self::new_in(&std::env::temp_dir())
    }

    /// One in another folder than the system's.
    pub fn new_in(folder: &Path) -> io::Result<Self> {
        let (path, _registration) = register(|| {
            let path = tempfile::Builder::new().prefix(PREFIX).tempdir_in(folder)?.keep();
            Ok((Leftover::Folder(path.clone()), path))
        })?;
        Ok(Self { path, _registration })
    }
}

/// Removes the temporary files that killed processes left in a folder. A living process holds a
/// lock on its own.
pub fn remove_abandoned(folder: &Path) {
    let is_temporary = |name: &str| {
        let random = name
            .strip_prefix(PREFIX)
            .and_then(|rest| rest.strip_suffix(SUFFIX))
            .unwrap_or_default();
        random.len() == RANDOM_LETTERS && random.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_temporary)
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && File::options()
                .write(true)
                .open(entry.path())
                .is_ok_and(|file| file.try_lock().is_ok())
        {
            Leftover::File(entry.path()).remove();
        }
    }
}
