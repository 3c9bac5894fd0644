//! Writing a file so that it is either whole or as it was.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::destination::Destination;
use super::temporary::{self, TemporaryFile};
use super::windows::patiently;
use crate::base::error::Error;

const BUFFER_BYTES: usize = 1 << 16;

/// Lets `write` fill a temporary file beside `path`, which then takes that name.
///
/// Links are followed, even to a file that is not there yet, and an existing file keeps its
/// permissions. A read-only file is refused. An empty file, and one in a read-only folder, is
/// filled in place once its content is whole. A device or pipe is written directly, and
/// `/dev/stdout` is standard output.
///
/// The temporary file's name starts with `.cfdg-`; one is left behind only if the process is
/// killed. [`Guard::write`](crate::Guard::write) does the same, and also spares designs.
///
/// # Errors
/// That of `write`, or [`ErrorKind::Io`](crate::ErrorKind::Io). Either way a file that was at
/// `path` is still whole.
pub fn write_atomically<E: From<Error>>(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), E>,
) -> Result<(), E> {
    let path = path.as_ref();
    let unwritable = |cause: io::Error| E::from(Error::unwritable(path, &cause));
    let fill = |sink: &mut (dyn Write + Send)| {
        let mut writer = BufWriter::with_capacity(BUFFER_BYTES, sink);
        write(&mut writer)?;
        writer.flush().map_err(unwritable)
    };
    match Destination::of(path).map_err(unwritable)? {
        Destination::StandardOutput => fill(&mut io::stdout()),
        Destination::Stream(stream) => {
            fill(&mut File::options().append(true).open(stream).map_err(unwritable)?)
        }
        Destination::File(target) => {
            let mut draft = Draft::new(&target).map_err(unwritable)?;
            fill(draft.file())?;
            draft.commit(&target).map_err(unwritable)
        }
    }
}

/// Makes the folder that a file is to be written in, and those above it.
pub fn make_folder_for(path: &Path) -> Result<(), Error> {
    let folder = path.parent().unwrap_or(Path::new(""));
    fs::create_dir_all(folder).map_err(|cause| Error::unwritable(folder, &cause))
}

/// The metadata of the file at this path, if there is one. Fails if it may not be written.
pub(super) fn writable(target: &Path) -> io::Result<Option<Metadata>> {
    let Ok(existing) = fs::metadata(target) else { return Ok(None) };
    // The superuser can open any file, so the permission bits are asked as well.
    if existing.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    patiently(|| File::options().write(true).open(target)).map(|_| Some(existing))
}

/// A file's new content, while it is not whole yet.
pub(super) enum Draft {
    /// In the target's folder, to be renamed.
    Beside(TemporaryFile),
    /// In a file with no name, to be copied into the target.
    Elsewhere(File),
}

impl Draft {
    pub fn new(target: &Path) -> io::Result<Self> {
        let exists = writable(target)?.is_some();
        match TemporaryFile::new_in(target.parent().unwrap_or(target)) {
            Ok(temporary) => Ok(Self::Beside(temporary)),
            Err(_) if exists => tempfile::tempfile().map(Self::Elsewhere),
            // The cause names the temporary file, which means nothing to the user.
            Err(cause) => Err(cause.kind().into()),
        }
    }

    pub fn file(&mut self) -> &mut File {
        match self {
            Self::Beside(temporary) => &mut temporary.file,
            Self::Elsewhere(file) => file,
        }
    }

    /// Copies the content into the target, which stays the same file.
    pub fn commit_in_place(mut self, target: &Path) -> io::Result<()> {
        copy_in_place(self.file(), target)
    }

    pub fn commit(self, target: &Path) -> io::Result<()> {
        let existing = writable(target)?;
        let temporary = match self {
            Self::Beside(temporary) => temporary,
            Self::Elsewhere(file) => return copy_in_place(&file, target),
        };
        if let Some(existing) = &existing {
            // Scripts pass the name of an empty file, and read it through a handle that they hold.
            if existing.len() == 0 {
                return copy_in_place(&temporary.file, target);
            }
            take_over_attributes(&temporary.file, existing);
        }
        match patiently(|| fs::rename(&temporary.path, target)) {
            Ok(()) => temporary.release(),
            // A file that is mounted on its own, or is another user's in a shared folder, cannot be
            // replaced.
            Err(_) => copy_in_place(&temporary.file, target)?,
        }
        Ok(())
    }
}

/// Gives a file the owner and the permissions of the one that it replaces, as far as the disk and
/// the user's rights allow.
pub(super) fn take_over_attributes(file: &File, existing: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(file, Some(existing.uid()), Some(existing.gid()));
    }
    let _ = file.set_permissions(existing.permissions());
}

/// Makes the target hold the content of `source`, and stay the same file.
///
/// The part past the target's old end is written first. That is where a full disk shows, and
/// cutting it off again leaves the old content whole.
fn copy_in_place(mut source: &File, target: &Path) -> io::Result<()> {
    temporary::uninterrupted(|| {
        let mut file = &File::options().write(true).create(true).truncate(false).open(target)?;
        let old_length = file.metadata()?.len();
        let new_length = source.metadata()?.len();
        let mut copy = |start: u64, end: u64| {
            source.seek(SeekFrom::Start(start))?;
            file.seek(SeekFrom::Start(start))?;
            io::copy(&mut source.take(end.saturating_sub(start)), &mut file)
        };
        let copied = copy(old_length, new_length).and_then(|_| copy(0, old_length));
        file.set_len(if copied.is_ok() { new_length } else { old_length })?;
        copied.map(drop)
    })
}
