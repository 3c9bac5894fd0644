//! Telling the files that cfdg wrote from the user's own.
//!
//! Galleries, suites and reports replace or delete a file only if [`owner`] finds that it is
//! cfdg's, or that it holds nobody's work. They differ only in the [`Proof`]s that they have.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::hashes::{hash_of_file, hash_of_pixels};
use super::redraw::{Likeness, Redraw, first_frame};
use crate::api::recipe::Recipe;
use crate::base::diagnostic::{Diagnostic, Problem, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::{FolderLock, Guard};
use crate::encode::png::{self, Layout};

/// Whose work a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// It is not there, is empty or all zeros, or is a mere start of what cfdg wrote.
    Nobody,
    /// It is as cfdg wrote it.
    Cfdg,
    /// Nothing shows it to be one of those.
    User,
}

/// A way to show that a file is as cfdg wrote it.
#[derive(Clone, Copy)]
pub enum Proof<'a> {
    /// The hash of its bytes, as it was recorded.
    Hash(&'a str),
    /// The hash of a PNG's pixels, as it was recorded, and the memory there is to read them in. It
    /// survives a program that only compresses better.
    Pixels(&'a str, u64),
    /// Its length, which is all that the first release recorded. A PNG must also have that
    /// release's layout.
    Length(u64),
    /// It is a PNG with this layout. That serves where no hash was recorded.
    Layout(Layout),
    /// It carries a hash of itself, or is of a kind that only cfdg writes there, which this checks.
    Content(fn(&Path) -> bool),
    /// The recipe that it carries draws the same picture, from the design that this loads.
    Recipe(&'a dyn Fn(&Recipe) -> Result<Redraw, Error>),
    /// It holds the bytes that this gives, or a start of them.
    Bytes(&'a Redraw),
}

/// Decides whose work a file holds. The proofs are tried in order.
///
/// # Errors
/// If drawing it again was cancelled or ran out of memory. Any other failure is just no proof.
pub fn owner(path: &Path, proofs: &[Proof]) -> Result<Owner, Error> {
    let Ok(metadata) = path.metadata() else { return Ok(Owner::Nobody) };
    let Some(length) = metadata.is_file().then(|| length_without_zeros(path)).flatten() else {
        return Ok(Owner::User);
    };
    if length == 0 {
        return Ok(Owner::Nobody);
    }
    let hash = std::cell::LazyCell::new(|| hash_of_file(path));
    let layout = std::cell::LazyCell::new(|| {
        File::open(path)
            .map_or(Layout::Foreign, |file| png::layout(BufReader::new(file.take(length))))
    });
    for proof in proofs {
        let is_same = |holds: bool| Ok(if holds { Likeness::Same } else { Likeness::Other });
        let likeness = match *proof {
            Proof::Hash(recorded) => is_same(hash.as_deref() == Some(recorded)),
            Proof::Length(recorded) => is_same(
                metadata.len() == recorded
                    && (*layout != Layout::Foreign
                        || bytes_at(path, SeekFrom::Start(0), 4) != b"\x89PNG"),
            ),
            Proof::Layout(expected) => is_same(*layout == expected),
            Proof::Content(is_own) => is_same(is_own(path)),
            // The proofs that are left take long.
            _ if *layout == Layout::CutShort => break,
            Proof::Pixels(recorded, max_memory) => {
                first_frame(path, max_memory).and_then(|(picture, frames)| {
                    is_same(frames == 1 && hash_of_pixels(&picture) == recorded)
                })
            }
            Proof::Recipe(load) => match Recipe::read(path) {
                Ok(Some(recipe)) => {
                    load(&recipe).and_then(|redraw| redraw.compare_picture(path, length))
                }
                _ => continue,
            },
            Proof::Bytes(redraw) => redraw.compare_bytes(path, length),
        };
        match likeness {
            Ok(Likeness::Same) => return Ok(Owner::Cfdg),
            Ok(Likeness::Start) => return Ok(Owner::Nobody),
            Err(error) if matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::Memory) => {
                return Err(error);
            }
            Ok(Likeness::Other) | Err(_) => {}
        }
    }
    Ok(if *layout == Layout::CutShort { Owner::Nobody } else { Owner::User })
}

/// The length of a file without the zeros at its end, which a crash leaves in place of bytes that
/// never reached the disk. There is none if it cannot be read.
fn length_without_zeros(path: &Path) -> Option<u64> {
    let mut file = File::open(path).ok()?;
    let mut end = file.seek(SeekFrom::End(0)).ok()?;
    let mut block = [0; 4096];
    while end > 0 {
        let block = &mut block[..end.min(4096) as usize];
        end -= block.len() as u64;
        file.seek(SeekFrom::Start(end)).and_then(|_| file.read_exact(block)).ok()?;
        if let Some(last) = block.iter().rposition(|&byte| byte != 0) {
            return Some(end + last as u64 + 1);
        }
    }
    Some(0)
}

/// Up to so many bytes of a regular file, from this place on. There are none if it cannot be read.
pub fn bytes_at(path: &Path, place: SeekFrom, most: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    if path.is_file()
        && let Ok(mut file) = File::open(path)
    {
        // A file that is shorter than the wanted end is read from its start.
        let _ = file.seek(place);
        let _ = file.take(most).read_to_end(&mut bytes);
    }
    bytes
}

/// The error for a file that became the user's after the plan was checked.
pub fn changed_meanwhile(path: &Path) -> Error {
    let message = format!("`{}` is kept: it was changed during this run", display_path(path));
    Error::plain(ErrorKind::Io, message).advise("move it away, or add {force} to replace it")
}

/// The warning for a file that was to be deleted, and stays for this reason.
pub(crate) fn kept(path: &Path, reason: &str) -> Problem {
    Problem::warning(None, format!("`{}` is kept: {reason}", display_path(path)))
}

/// The warning for a folder that could not be locked, if it could not.
pub fn lock_warning(lock: &FolderLock, folder: &Path) -> Option<Diagnostic> {
    let message = format!("`{}` cannot be locked on this system", display_path(folder));
    (!lock.is_held())
        .then(|| Problem::warning(None, message).hint("start one run at a time").into())
}

/// Looks at every file that a run would write, before it writes any. Threads can share it.
pub struct Survey<'a> {
    guard: &'a Guard,
    /// Whether the user's own files may be replaced too.
    force: bool,
    /// The user's own files.
    foreign: Mutex<BTreeSet<PathBuf>>,
}

impl<'a> Survey<'a> {
    /// A survey of no files yet.
    pub fn new(guard: &'a Guard, force: bool) -> Self {
        Self { guard, force, foreign: Mutex::default() }
    }

    /// Adds a path, and gives its owner.
    ///
    /// # Errors
    /// As [`owner`], or if the guard refuses it, which no force changes.
    pub fn add(&self, path: &Path, proofs: &[Proof]) -> Result<Owner, Error> {
        if path.symlink_metadata().is_err() {
            return Ok(Owner::Nobody);
        }
        self.guard.check(path)?;
        let owner = owner(path, proofs)?;
        if owner == Owner::User {
            self.add_foreign(path);
        }
        Ok(owner)
    }

    /// Adds a file that could not be shown to be cfdg's.
    pub fn add_foreign(&self, path: &Path) {
        self.foreign.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned());
    }

    /// Fails if a file is the user's own, unless it is forced.
    pub fn finish(self) -> Result<(), Error> {
        const MOST_NAMED: usize = 10;
        let foreign = self.foreign.into_inner().unwrap_or_else(PoisonError::into_inner);
        if self.force || foreign.is_empty() {
            return Ok(());
        }
        let name = |path: &PathBuf| format!("`{}`", display_path(path));
        let mut names: Vec<String> = foreign.iter().take(MOST_NAMED).map(name).collect();
        let others = foreign.len() - names.len();
        names.extend((others > 0).then(|| format!("and {others} more")));
        let message = format!(
            "nothing was written, because this would replace what cfdg did not write, or what has \
             been changed since: {}",
            names.join(", ")
        );
        Err(Error::plain(ErrorKind::Options, message)
            .advise("move it away, choose another folder, or add {force} to replace it"))
    }
}
