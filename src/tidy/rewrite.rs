//! A file's new content, which has been checked but not written.

use std::fs::{self, Metadata};
use std::path::PathBuf;

use super::difference;
use crate::base::diagnostic::display_path;
use crate::base::error::Error;
use crate::base::files::{Guard, Replacement};
use crate::base::monitor::Monitor;
use crate::source::decode;

/// What a design's file would become. Nothing is written until it is [saved](Rewrite::save).
#[derive(Clone, Debug)]
pub struct Rewrite {
    pub(super) path: PathBuf,
    /// Whether the old bytes were read from that path.
    pub(super) is_on_disk: bool,
    pub(super) old: Vec<u8>,
    pub(super) new: Vec<u8>,
    /// Whether saving keeps the old file.
    pub(super) has_backup: bool,
    pub(super) monitor: Monitor,
}

impl Rewrite {
    /// Whether it differs from what was read.
    pub fn is_changed(&self) -> bool {
        self.old != self.new
    }

    /// The new file.
    pub fn bytes(&self) -> &[u8] {
        &self.new
    }

    /// The new text, decoded, with `\n` at the ends of its lines.
    pub fn text(&self) -> String {
        decode(&self.new).text
    }

    /// The changed lines, as `diff -u` shows them.
    pub fn difference(&self) -> String {
        difference::unified(&display_path(&self.path), &decode(&self.old).text, &self.text())
    }

    /// Replaces the design, which keeps its permissions and its links. An unchanged one is not
    /// touched. An upgrade first keeps the old file under a free name, such as `tree.cfdg.bak`, and
    /// gives that.
    ///
    /// # Errors
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) if the file is read-only, has changed since it was
    /// read, or was not [opened](super::DesignFile::open) at all. It is then as it was.
    pub fn save(&self) -> Result<Option<PathBuf>, Error> {
        let Self { path, old, new, has_backup, .. } = self;
        if !self.is_changed() {
            return Ok(None);
        }
        if !self.is_on_disk {
            return Err(Error::unwritable(path, &"the design was not read from there"));
        }
        let replacement = Replacement { path, old, new, has_backup: *has_backup };
        match Guard::replace_design(&replacement, &self.monitor) {
            Err(_) if !has_backup && self.is_in_place() => Ok(None),
            outcome => outcome,
        }
    }

    /// Whether the file has the new bytes already, as when another run has made the same change.
    fn is_in_place(&self) -> bool {
        let has_length = |found: Metadata| found.is_file() && found.len() == self.new.len() as u64;
        self.path.metadata().is_ok_and(has_length)
            && fs::read(&self.path).is_ok_and(|bytes| bytes == self.new)
    }
}
