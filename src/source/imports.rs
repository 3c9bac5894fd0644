//! Finding the files that a design imports.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use crate::base::diagnostic::display_path;
use crate::base::limits;

/// Where imported files come from. [`Folders`] is the usual source.
///
/// The built-in libraries serve any name of theirs that this does not find.
pub trait Imports: Send + Sync {
    /// The path of the file that `name` means when `importer` imports it, if there is one.
    ///
    /// # Errors
    /// If the name is ambiguous or forbidden. The message is shown to the user.
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>>;

    /// The bytes of a file that [`Imports::find`] found.
    ///
    /// # Errors
    /// If the file cannot be read.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;
}

/// Imports from the file system: beside the importing file first, then in each added folder.
///
/// A name may use backslashes, and may differ in letter case from the one file that fits it.
#[derive(Clone, Debug, Default)]
pub struct Folders {
    search: Vec<PathBuf>,
    sandbox: Option<PathBuf>,
}

impl Folders {
    /// Searches only beside the importing file.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder to search, after those added before.
    #[must_use]
    pub fn search(mut self, folder: impl Into<PathBuf>) -> Self {
        self.search.push(folder.into());
        self
    }

    /// Refuses any file that, with links resolved, lies neither under `root` nor under a searched
    /// folder.
    #[must_use]
    pub fn sandbox(mut self, root: impl Into<PathBuf>) -> Self {
        self.sandbox = Some(root.into());
        self
    }

    /// Whether the sandbox, if there is one, lets this file be read.
    pub(crate) fn permits(&self, path: &Path) -> bool {
        let Some(root) = &self.sandbox else { return true };
        let Ok(real) = path.canonicalize() else { return false };
        self.search
            .iter()
            .chain([root])
            .filter_map(|folder| here(folder).canonicalize().ok())
            .any(|folder| real.starts_with(folder))
    }

    /// The error for a file outside the folders that may be read.
    fn refusal() -> io::Error {
        io::Error::new(
            io::ErrorKind::PermissionDenied,
            "the sandbox allows only files under the design's folder and the folders for imports",
        )
    }

    /// Follows `name` from `folder`, ignoring letter case wherever the exact name is missing.
    fn find_loosely(&self, folder: &Path, name: &Path) -> io::Result<Option<PathBuf>> {
        let mut path = folder.to_path_buf();
        for part in name.components() {
            let exact = path.join(part);
            if exact.exists() || !matches!(part, Component::Normal(_)) {
                path = exact;
                continue;
            }
            let (true, Ok(entries)) = (self.permits(here(&path)), here(&path).read_dir()) else {
                return Ok(None);
            };
            let wanted = part.as_os_str().to_string_lossy().to_lowercase();
            let mut fits: Vec<_> = entries.flatten().map(|entry| entry.file_name()).collect();
            fits.retain(|entry| entry.to_string_lossy().to_lowercase() == wanted);
            fits.sort();
            match fits.as_slice() {
                [] => return Ok(None),
                [only] => path.push(only),
                [first, second, ..] => {
                    let [first, second] = [first, second].map(|fit| display_path(fit.as_ref()));
                    return Err(io::Error::other(format!(
                        "both `{first}` and `{second}` fit; write the name exactly"
                    )));
                }
            }
        }
        Ok(path.is_file().then_some(path))
    }
}

/// The empty path means the current folder, but the system does not take it.
fn here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

impl Imports for Folders {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let folders =
            || importer.parent().into_iter().chain(self.search.iter().map(PathBuf::as_path));
        let slashed = PathBuf::from(name.replace('\\', "/"));
        let mut found = folders().map(|folder| folder.join(name)).find(|path| path.is_file());
        for folder in folders() {
            if found.is_none() {
                found = self.find_loosely(folder, &slashed)?;
            }
        }
        // A name that points outward is refused whether or not its file exists, so that a
        // stranger's design cannot probe for files.
        let outward = slashed
            .components()
            .any(|part| !matches!(part, Component::Normal(_) | Component::CurDir));
        match found {
            Some(path) if !self.permits(&path) => Err(Self::refusal()),
            None if outward && self.sandbox.is_some() => Err(Self::refusal()),
            found => Ok(found),
        }
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        read_bounded(File::open(path)?, usize::MAX)
    }
}

/// Reads to the end, or fails past the limit on source size. It stops just past `room` bytes, which
/// the check of the memory limit then refuses.
pub fn read_bounded(reader: impl Read, room: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limits::SOURCE_BYTES.min(room) as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limits::SOURCE_BYTES {
        return Err(io::Error::other(format!(
            "it is larger than the limit of {} MB",
            limits::SOURCE_BYTES >> 20
        )));
    }
    Ok(bytes)
}
