//! The one place that decides whether a file may be written.

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::atomic::{self, make_folder_for, write_atomically};
use super::design::Replacement;
use super::destination::Destination;
use super::temporary;
use super::windows::{self, patiently};
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::monitor::Monitor;

/// Writes files, but never over a design, a file that a design has read, a project file, a link to
/// any of those, or a read-only file. Clones share what they protect.
///
/// Each [`Design`](crate::Design) has one that knows its imports.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("dot.txt");
/// # std::fs::write(&path, "shape Dot { CIRCLE [] }")?;
/// let design = cfdg::Design::load(&path)?;
/// let drawing = design.draw(&cfdg::Options::default())?;
/// let written = design.guard().write(&path, |writer| drawing.write(cfdg::Format::Svg, writer));
/// assert_eq!(written.unwrap_err().kind(), cfdg::ErrorKind::Options);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Guard(Arc<Mutex<Protected>>);

/// The files that were read.
#[derive(Debug, Default)]
struct Protected {
    /// With their links resolved. A file that an editor has replaced since is still known by this.
    paths: HashSet<PathBuf>,
    /// The same files by their identity, which their hard links share.
    identities: HashMap<Identity, PathBuf>,
}

/// A file's disk, and its number there.
type Identity = (u64, u64);

#[cfg(unix)]
fn identity(path: &Path) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    path.metadata().ok().map(|found| (found.dev(), found.ino()))
}

#[cfg(windows)]
fn identity(path: &Path) -> Option<Identity> {
    let file = path.is_file().then(|| winapi_util::Handle::from_path_any(path))?.ok()?;
    let found = winapi_util::file::information(&file).ok()?;
    Some((found.volume_serial_number(), found.file_index()))
}

#[cfg(not(any(unix, windows)))]
fn identity(_path: &Path) -> Option<Identity> {
    None
}

impl Guard {
    fn protected(&self) -> MutexGuard<'_, Protected> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Refuses from now on to write over this file, under any of its names.
    pub fn protect(&self, path: impl AsRef<Path>) {
        let Some(real) = path.as_ref().canonicalize().ok().filter(|real| real.is_file()) else {
            return;
        };
        let mut protected = self.protected();
        protected.identities.extend(identity(&real).map(|identity| (identity, real.clone())));
        protected.paths.insert(real);
    }

    fn is_protected(&self, path: &Path) -> bool {
        let protected = self.protected();
        // The number of a deleted file is given to a new one, so a match is looked up again.
        let still_names = |own: Identity| {
            protected.identities.get(&own).is_some_and(|known| identity(known) == Some(own))
        };
        path.canonicalize().is_ok_and(|real| protected.paths.contains(&real))
            || identity(path).is_some_and(still_names)
    }

    /// Says beforehand whether [`Guard::write`] would refuse this path.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] for a design or an import, and [`ErrorKind::Io`] for a read-only
    /// file.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let target = match Destination::of(path) {
            Ok(Destination::File(target)) => Some(target),
            _ => None,
        };
        let is_design =
            |path: &Path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("cfdg"));
        let is_project =
            |path: &Path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("toml"));
        let reason = if is_design(path) {
            "that is the name of a design"
        } else if target.as_deref().is_some_and(is_design) {
            "it is a link to a design"
        } else if [Some(path), target.as_deref()].into_iter().flatten().any(is_project) {
            "that is the name of a project file"
        } else if let Some(reason) = windows::refusal(path) {
            let message = format!("cannot write `{}`: {reason}", display_path(path));
            return Err(Error::plain(ErrorKind::Options, message));
        } else if self.is_protected(path) {
            "this run reads it"
        } else {
            let writable = target.as_deref().map(atomic::writable).transpose();
            return writable.map(drop).map_err(|cause| Error::unwritable(path, &cause));
        };
        Err(Error::plain(
            ErrorKind::Options,
            format!("refusing to write over `{}`: {reason}", display_path(path)),
        ))
    }

    /// Checks the path, and then writes it as [`write_atomically`] does.
    ///
    /// # Errors
    /// As [`Guard::check`] and [`write_atomically`].
    pub fn write<E: From<Error>>(
        &self,
        path: impl AsRef<Path>,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), E>,
    ) -> Result<(), E> {
        self.check(&path)?;
        write_atomically(path, write)
    }

    /// Writes these bytes, and makes the file's folder if need be.
    pub(crate) fn save(&self, path: &Path, bytes: &[u8]) -> Result<(), Error> {
        make_folder_for(path)?;
        self.write(path, |writer| {
            writer.write_all(bytes).map_err(|cause| Error::unwritable(path, &cause))
        })
    }

    /// The one way to write over a design: only while it holds the bytes that were read, and never
    /// if it is read-only. Gives the path of any backup.
    pub(crate) fn replace_design(
        replacement: &Replacement,
        monitor: &Monitor,
    ) -> Result<Option<PathBuf>, Error> {
        replacement.make(monitor)
    }

    /// Writes a file that is not there yet. Of two runs at once, only one can.
    pub(crate) fn create(&self, path: &Path, bytes: &[u8]) -> Result<(), Error> {
        let unwritable = |cause| Error::unwritable(path, &cause);
        std::fs::File::create_new(path).map_err(unwritable)?;
        write_atomically(path, |writer| writer.write_all(bytes).map_err(unwritable))
            .inspect_err(|_| drop(std::fs::remove_file(path)))
    }

    /// Removes a file that may be written, and then the folders that this leaves empty under `top`.
    /// A file that a linked folder puts outside `top` is refused.
    pub(crate) fn remove(&self, path: &Path, top: &Path) -> Result<(), Error> {
        self.take_out(path, top, "remove", || std::fs::remove_file(path))
    }

    /// Says beforehand whether [`Guard::rename`] would refuse these paths.
    pub(crate) fn check_rename(&self, old: &Path, new: &Path) -> Result<(), Error> {
        self.check(old).and_then(|()| self.check(new))?;
        // On some disks, a name that differs only in letter case is the same file.
        if new.symlink_metadata().is_ok() && !same_file::is_same_file(old, new).unwrap_or(false) {
            return Err(Error::unwritable(new, &"there is a file of that name"));
        }
        Ok(())
    }

    /// Gives a file a name that is free, and then tidies as [`Guard::remove`] does.
    pub(crate) fn rename(&self, old: &Path, new: &Path, top: &Path) -> Result<(), Error> {
        self.check_rename(old, new)?;
        make_folder_for(new)?;
        self.take_out(old, top, "move", || std::fs::rename(old, new))
    }

    /// Lets `change` take a file out of its folder under `top`, and removes the folders that this
    /// leaves empty. `verb` names the change in an error.
    fn take_out(
        &self,
        path: &Path,
        top: &Path,
        verb: &str,
        change: impl FnMut() -> std::io::Result<()>,
    ) -> Result<(), Error> {
        let refused = |cause: &dyn std::fmt::Display| {
            Error::plain(ErrorKind::Io, format!("cannot {verb} `{}`: {cause}", display_path(path)))
        };
        self.check(path)?;
        let real = |folder: &Path| Path::new(".").join(folder).canonicalize();
        let top = real(top).map_err(|cause| refused(&cause))?;
        let folder = real(path.parent().unwrap_or(path)).map_err(|cause| refused(&cause))?;
        if !folder.starts_with(&top) {
            return Err(refused(&"a link leads there from another folder"));
        }
        patiently(change).map_err(|cause| refused(&cause))?;
        // The first folder that is not empty ends this.
        let mut above = folder.ancestors().take_while(|&above| above != top);
        let _ = above.try_for_each(std::fs::remove_dir);
        Ok(())
    }

    /// Whether a path is a name for standard output, as `/dev/stdout` is.
    pub fn is_standard_output(path: impl AsRef<Path>) -> bool {
        Destination::of(path.as_ref())
            .is_ok_and(|destination| destination == Destination::StandardOutput)
    }

    /// Removes the temporary files of all writes in this process, and ends any `ffmpeg` that it
    /// started.
    ///
    /// Call it just before the process ends on a signal. Every write after it waits for ever.
    pub fn shut_down() {
        temporary::shut_down();
    }
}
