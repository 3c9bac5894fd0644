//! The file that takes shapes past the memory limit. It has no name, so the system removes it
//! however the process ends, and it can replace nothing.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::base::diagnostic::{Problem, display_path};
use crate::base::error::{ErrorKind, Failure};
use crate::base::limits::default_disk;

/// WebAssembly has no files.
pub const HAS_DISK: bool = !cfg!(target_family = "wasm");

/// Where shapes may go, and how many.
#[derive(Clone, Debug)]
pub struct DiskLimits {
    /// By default, a folder for temporary files that is not held in memory.
    pub folder: Option<PathBuf>,
    /// By default a few times `max_memory`, and at most half of what is free.
    pub max_disk: Option<u64>,
    pub max_memory: u64,
}

impl DiskLimits {
    /// The limit on disk for each of `ways` renders that run at once, and share these limits.
    pub fn share(&self, ways: usize) -> u64 {
        let whole = self.max_disk.unwrap_or_else(|| {
            let free = self.folders().iter().find_map(|folder| free_space(folder));
            default_disk(self.max_memory).min(free.map_or(u64::MAX, |free| free / 2))
        });
        whole / ways.max(1) as u64
    }

    /// The folders to try, best first.
    fn folders(&self) -> Vec<PathBuf> {
        self.folder.clone().map_or_else(default_folders, |folder| vec![folder])
    }

    /// The failure of a render that has filled its memory, and cannot go on on disk.
    fn failure(&self, reason: &str, advice: &'static str) -> Failure {
        let message =
            format!("the memory limit of {} MB was reached, and {reason}", self.max_memory >> 20);
        let problem = Problem::error(None, message).advise("{max_memory} raises the limit");
        Failure::new(ErrorKind::Memory, problem.advise(advice))
    }

    fn unwritable(&self, folder: &Path, cause: &dyn std::fmt::Display) -> Failure {
        let reason = format!("shapes cannot be moved to `{}`: {cause}", display_path(folder));
        self.failure(&reason, "{temp_dir} chooses another folder")
    }
}

/// A file that any thread can add to and read.
#[derive(Debug)]
pub struct SpillFile {
    file: File,
    folder: PathBuf,
    limits: DiskLimits,
    length: AtomicU64,
    /// The bytes of the disk that stay free, whoever else writes to it.
    reserve: u64,
}

impl SpillFile {
    /// Opens an empty one in the first folder that takes it.
    pub fn new(limits: &DiskLimits) -> Result<Self, Failure> {
        let mut failure = None;
        for folder in limits.folders() {
            match tempfile::tempfile_in(&folder) {
                Ok(file) => {
                    let reserve =
                        free_space(&folder).filter(|_| limits.max_disk.is_none()).unwrap_or(0) / 2;
                    return Ok(Self {
                        file,
                        folder,
                        limits: limits.clone(),
                        length: 0.into(),
                        reserve,
                    });
                }
                Err(cause) => failure = failure.or(Some(limits.unwritable(&folder, &cause.kind()))),
            }
        }
        let reason = "the folders for temporary files are held in memory too";
        Err(failure
            .unwrap_or_else(|| limits.failure(reason, "{temp_dir} chooses a folder on a disk")))
    }

    /// Adds bytes at the end, and gives where they start.
    pub fn append(&self, bytes: &[u8]) -> Result<u64, Failure> {
        let count = bytes.len() as u64;
        let start = self.length.fetch_add(count, Relaxed);
        let limits = &self.limits;
        let most = limits.max_disk.unwrap_or(default_disk(limits.max_memory));
        if start + count > most {
            let reason = format!("so was the disk limit of {} MB", most >> 20);
            return Err(limits.failure(&reason, "{max_disk} raises that for the disk"));
        }
        if self.reserve > 0
            && free_space(&self.folder).is_some_and(|free| free < self.reserve + count)
        {
            let reason =
                format!("half of the free space in `{}` is used", display_path(&self.folder));
            return Err(limits.failure(&reason, "{max_disk} allows more of the disk"));
        }
        // The system would end the process for a write past this, and not just refuse it.
        if start + count > longest_file() {
            return Err(limits.unwritable(&self.folder, &io::ErrorKind::FileTooLarge));
        }
        write_at(&self.file, bytes, start)
            .map_err(|cause| limits.unwritable(&self.folder, &cause))?;
        Ok(start)
    }

    /// Fills `bytes` from this place on.
    pub fn read(&self, offset: u64, bytes: &mut [u8]) -> Result<(), Failure> {
        read_at(&self.file, bytes, offset).map_err(|cause| {
            Failure::io(format!(
                "cannot read shapes back from `{}`: {cause}",
                display_path(&self.folder)
            ))
        })
    }
}

/// The system's folders for temporary files, best first, without those that are held in memory.
fn default_folders() -> Vec<PathBuf> {
    let mut folders = vec![std::env::temp_dir()];
    folders.extend(cfg!(unix).then(|| "/var/tmp".into()));
    folders.retain(|folder| !is_in_memory(folder));
    folders
}

#[cfg(target_os = "linux")]
fn is_in_memory(folder: &Path) -> bool {
    const TMPFS: u32 = 0x0102_1994;
    const RAMFS: u32 = 0x8584_58f6;
    rustix::fs::statfs(folder).is_ok_and(|system| matches!(system.f_type as u32, TMPFS | RAMFS))
}

/// Elsewhere the folder for temporary files is on a disk, unless its user has seen to it.
#[cfg(not(target_os = "linux"))]
fn is_in_memory(_folder: &Path) -> bool {
    false
}

#[cfg(not(target_family = "wasm"))]
fn free_space(folder: &Path) -> Option<u64> {
    fs4::available_space(folder).ok()
}

#[cfg(target_family = "wasm")]
fn free_space(_folder: &Path) -> Option<u64> {
    None
}

/// The limit that this process has on the size of its files.
#[cfg(unix)]
fn longest_file() -> u64 {
    rustix::process::getrlimit(rustix::process::Resource::Fsize).current.unwrap_or(u64::MAX)
}

#[cfg(not(unix))]
fn longest_file() -> u64 {
    u64::MAX
}

#[cfg(unix)]
fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(unix)]
fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, bytes, offset)
}

/// Runs work at a place of a file, while no other thread moves from there.
#[cfg(not(unix))]
fn at(mut file: &File, offset: u64, work: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    static TURN: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = TURN.lock();
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    work(file)
}

#[cfg(not(unix))]
fn write_at(file: &File, bytes: &[u8], offset: u64) -> io::Result<()> {
    at(file, offset, |mut file| io::Write::write_all(&mut file, bytes))
}

#[cfg(not(unix))]
fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    at(file, offset, |mut file| io::Read::read_exact(&mut file, bytes))
}
