//! The one way in which a design is written: in place of the very bytes that were read.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::atomic::{Draft, take_over_attributes, writable};
use super::destination::Destination;
use super::lock::FolderLock;
use super::temporary::{self, TemporaryFile};
use crate::base::error::Error;
use crate::base::monitor::Monitor;

/// How many backups one design can have.
const MOST_BACKUPS: usize = 1000;

/// A change of a design's file.
pub struct Replacement<'a> {
    pub path: &'a Path,
    /// What was read from it.
    pub old: &'a [u8],
    pub new: &'a [u8],
    /// Whether the old bytes are kept in a file beside it.
    pub has_backup: bool,
}

impl Replacement<'_> {
    /// Makes the change, and gives the path of any backup.
    pub(super) fn make(&self, monitor: &Monitor) -> Result<Option<PathBuf>, Error> {
        let unwritable = |cause: io::Error| Error::unwritable(self.path, &cause);
        let Destination::File(target) = Destination::of(self.path).map_err(unwritable)? else {
            return Err(Error::unwritable(self.path, &"it is not a regular file"));
        };
        self.check(&target).map_err(unwritable)?;
        let _lock = FolderLock::take(target.parent().unwrap_or(&target), monitor)?;
        self.replace(&target).map_err(unwritable)
    }

    /// The file's metadata, if it may be written and is still as it was read.
    fn check(&self, target: &Path) -> io::Result<Metadata> {
        match writable(target)? {
            Some(found) if holds(target, &found, self.old) => Ok(found),
            _ => Err(io::Error::other("it has changed since it was read")),
        }
    }

    /// Writes the backup and then the file. Each is on the disk before the next step is taken.
    fn replace(&self, target: &Path) -> io::Result<Option<PathBuf>> {
        let mut draft = Draft::new(target)?;
        fill(draft.file(), &self.check(target)?, self.new)?;
        let backup = self.has_backup.then(|| self.back_up(&self.check(target)?)).transpose()?;
        // Renaming would part the file from its other names.
        if has_hard_links(target, &self.check(target)?) {
            draft.commit_in_place(target)?;
        } else {
            draft.commit(target)?;
        }
        Ok(backup)
    }

    /// Keeps the old bytes under the first free name of `NAME.bak`, `NAME.2.bak` and so on. A
    /// backup that holds them already, as after an interruption, serves again.
    fn back_up(&self, original: &Metadata) -> io::Result<PathBuf> {
        let no_backup =
            |cause: io::Error| io::Error::other(format!("no backup can be made: {}", cause.kind()));
        let folder = Path::new(".").join(self.path.parent().unwrap_or(Path::new("")));
        let mut draft = TemporaryFile::new_in(&folder).map_err(no_backup)?;
        fill(&mut draft.file, original, self.old).map_err(no_backup)?;
        for number in 1..=MOST_BACKUPS {
            let mut name = self.path.as_os_str().to_owned();
            name.push(if number == 1 { ".bak".to_owned() } else { format!(".{number}.bak") });
            let backup = PathBuf::from(name);
            if let Ok(found) = backup.symlink_metadata() {
                let is_apart = found.is_file() && !has_hard_links(&backup, &found);
                if is_apart && holds(&backup, &found, self.old) {
                    return Ok(backup);
                }
                continue;
            }
            // A link never replaces a file. Some disks have none, and there the file is filled.
            let create = |_| {
                temporary::uninterrupted(|| {
                    fill(&mut File::create_new(&backup)?, original, self.old)
                        .inspect_err(|_| drop(fs::remove_file(&backup)))
                })
            };
            match fs::hard_link(&draft.path, &backup).or_else(create) {
                Ok(()) => return Ok(backup),
                Err(cause) if cause.kind() == io::ErrorKind::AlreadyExists => {}
                Err(cause) => return Err(no_backup(cause)),
            }
        }
        Err(io::Error::other(format!("it has {MOST_BACKUPS} backups already")))
    }
}

/// Whether a file holds just these bytes.
fn holds(path: &Path, found: &Metadata, bytes: &[u8]) -> bool {
    found.len() == bytes.len() as u64 && fs::read(path).is_ok_and(|own| own == bytes)
}

/// Makes a new file as private as the original, and then puts these bytes on the disk.
fn fill(file: &mut File, original: &Metadata, bytes: &[u8]) -> io::Result<()> {
    take_over_attributes(file, original);
    file.write_all(bytes)?;
    file.sync_all().or_else(|cause| match cause.kind() {
        io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput => Ok(()),
        _ => Err(cause),
    })
}

/// Whether a file has several names.
#[cfg(unix)]
fn has_hard_links(_path: &Path, found: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(found) > 1
}

#[cfg(windows)]
fn has_hard_links(path: &Path, _found: &Metadata) -> bool {
    let found = File::open(path).and_then(|file| winapi_util::file::information(&file));
    found.is_ok_and(|found| found.number_of_links() > 1)
}

#[cfg(not(any(unix, windows)))]
fn has_hard_links(_path: &Path, _found: &Metadata) -> bool {
    false
}
