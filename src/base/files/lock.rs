//! Keeping two runs from changing one folder at the same time.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;
use sha2::{Digest, Sha256};

use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::monitor::{Monitor, Progress};
use crate::base::threads::wait_briefly;

/// The sole right, among runs of cfdg, to change a folder. It ends when it is dropped or the
/// process dies, and leaves nothing in the folder.
#[derive(Debug)]
pub struct FolderLock {
    /// None if the system has no locks.
    file: Option<File>,
    /// The folders that were made for it, deepest first. They go again if they stay empty.
    made: Vec<PathBuf>,
}

impl FolderLock {
    /// Makes the folder if need be, and waits until no other run holds it.
    ///
    /// # Errors
    /// If the folder cannot be made, or the monitor is cancelled.
    pub fn take(folder: &Path, monitor: &Monitor) -> Result<Self, Error> {
        let budget = Budget::start(monitor.clone(), None, u64::MAX);
        let path = Path::new(".").join(folder);
        let mut lock = Self { file: None, made: Vec::new() };
        loop {
            let absent = path.ancestors().take_while(|above| above.symlink_metadata().is_err());
            lock.made.extend(absent.map(Path::to_owned));
            fs::create_dir_all(&path).map_err(|cause| Error::unwritable(folder, &cause))?;
            match lock_folder(&path) {
                Err(TryLockError::Error(cause)) if cause.kind() != io::ErrorKind::NotFound => {}
                Err(_) => {
                    budget.report(Progress::Waiting);
                    let waited = wait_briefly(&budget);
                    budget.report(Progress::Starting);
                    waited?;
                    continue;
                }
                Ok(file) => lock.file = Some(file),
            }
            return Ok(lock);
        }
    }

    /// Whether other runs are really kept out.
    pub fn is_held(&self) -> bool {
        self.file.is_some()
    }

    /// Leaves the folder in place even if it is still empty.
    pub fn keep_folder(&mut self) {
        self.made.clear();
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        // The first folder that is not empty ends this.
        let _ = self.made.iter().try_for_each(fs::remove_dir);
        // Closing would not do, since a forked process may hold a copy of the handle.
        let _ = self.file.as_ref().map(File::unlock);
    }
}

/// Locks the folder itself or, where that cannot be done, as on Windows, a file that is named after
/// it among the system's temporary files.
fn lock_folder(folder: &Path) -> Result<File, TryLockError> {
    let itself = || {
        let file = File::open(folder).map_err(TryLockError::Error)?;
        file.try_lock()?;
        // The run that held it may have removed it since it was opened.
        let held = file.try_clone().and_then(Handle::from_file).ok();
        if held == Handle::from_path(folder).ok() {
            Ok(file)
        } else {
            Err(TryLockError::WouldBlock)
        }
    };
    itself().or_else(|refusal| {
        let TryLockError::Error(_) = refusal else { return Err(refusal) };
        let real = folder.canonicalize().map_err(TryLockError::Error)?;
        let name =
            format!(".cfdg-{:.32x}.lock", Sha256::digest(real.as_os_str().as_encoded_bytes()));
        let file = File::options()
            .append(true)
            .read(true)
            .create(true)
            .open(std::env::temp_dir().join(name));
        // Without a folder for temporary files there is no lock, and waiting would not bring one.
        let file = file.map_err(|cause| TryLockError::Error(io::Error::other(cause)))?;
        file.try_lock().map(|()| file)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::ErrorKind;

    #[test]
    fn a_second_lock_waits_and_an_unused_folder_goes_again() {
        let top = tempfile::tempdir().unwrap();
        let folder = top.path().join("new/deep");
        let cancelled = Monitor::default();
        cancelled.cancel();
        let first = FolderLock::take(&folder, &cancelled).unwrap();
        assert!(first.is_held() && folder.is_dir());
        assert_eq!(FolderLock::take(&folder, &cancelled).unwrap_err().kind(), ErrorKind::Cancelled);
        let patient = Monitor::default();
        std::thread::scope(|scope| {
            scope.spawn(|| FolderLock::take(&folder, &patient).unwrap_err());
            while patient.progress() != Progress::Waiting {
                std::thread::yield_now();
            }
            patient.cancel();
        });
        drop(first);
        assert!(!top.path().join("new").exists());
        FolderLock::take(&folder, &cancelled).unwrap().keep_folder();
        assert!(folder.is_dir());
    }
}
