//! A design's file as it was read.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::rewrite::Rewrite;
use super::upgrade::{Upgrade, Upgrader};
use crate::api::design::Loader;
use crate::api::options::Options;
use crate::base::error::Error;
use crate::base::threads::on_deep_stack;
use crate::collection::inputs::Found;
use crate::source::read_bounded;

/// The bytes of one design, in any of the encodings that files come in.
#[derive(Clone, Debug)]
pub struct DesignFile {
    /// Gives the limits, and the imports for an upgrade's pictures.
    pub(crate) loader: Loader,
    pub(crate) path: PathBuf,
    bytes: Vec<u8>,
    is_on_disk: bool,
}

impl DesignFile {
    /// Reads a file.
    ///
    /// # Errors
    /// [`ErrorKind::Design`](crate::ErrorKind::Design) if it cannot be read.
    pub fn open(loader: &Loader, path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new(loader, path.as_ref().to_owned(), File::open(&path), true)
    }

    /// Reads a file that a search has found, with the imports that its inputs allow.
    ///
    /// # Errors
    /// As [`DesignFile::open`], or if the sandbox refuses it.
    pub fn found(loader: &Loader, found: &Found) -> Result<Self, Error> {
        Self::open(&found.loader(loader.clone())?, found.path())
    }

    /// Reads a design that has no file to be saved in. Messages name `path`, and imports are found
    /// from it.
    ///
    /// # Errors
    /// As [`DesignFile::open`].
    pub fn read(
        loader: &Loader,
        path: impl Into<PathBuf>,
        reader: impl Read,
    ) -> Result<Self, Error> {
        Self::new(loader, path.into(), Ok(reader), false)
    }

    /// Reads to the end, within the limit on memory.
    fn new(
        loader: &Loader,
        path: PathBuf,
        reader: io::Result<impl Read>,
        is_on_disk: bool,
    ) -> Result<Self, Error> {
        let budget = loader.start();
        let bytes = reader.and_then(|reader| read_bounded(reader, budget.free_memory()));
        let input = loader.input(path, bytes)?;
        budget.check_memory(input.bytes.len())?;
        Ok(Self { loader: loader.clone(), path: input.path, bytes: input.bytes, is_on_disk })
    }

    /// The file as it was read.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The change from this file to other bytes.
    pub(crate) fn rewrite(&self, new: Vec<u8>, has_backup: bool) -> Rewrite {
        let (path, old, monitor) =
            (self.path.clone(), self.bytes.clone(), self.loader.monitor.clone());
        Rewrite { path, is_on_disk: self.is_on_disk, old, new, has_backup, monitor }
    }

    /// The design in the one style. Only blanks change, and the new text is checked to give the
    /// same syntax tree, so every picture stays. Imports are not read.
    ///
    /// # Errors
    /// [`ErrorKind::Design`](crate::ErrorKind::Design) for a syntax error, or if a limit of the
    /// loader is reached.
    pub fn formatted(&self) -> Result<Rewrite, Error> {
        let budget = self.loader.start();
        let new = on_deep_stack(|| super::format::format(&self.path, &self.bytes, &budget))?;
        Ok(self.rewrite(new, false))
    }

    /// The design in version 3, or none if nothing in it is of version 2.
    ///
    /// Both are drawn with two seeds, and must give the same pixels. The options give the size and
    /// the limits of those pictures; without a maximum of shapes, it is 200,000.
    ///
    /// # Errors
    /// [`ErrorKind::Design`](crate::ErrorKind::Design), naming each line that cannot be converted,
    /// or the error that keeps the design from being drawn.
    pub fn upgraded(&self, options: &Options) -> Result<Option<Upgrade>, Error> {
        let Self { loader, path, bytes, is_on_disk } = self;
        Upgrader { loader, path, bytes, is_on_disk: *is_on_disk, options }
            .run(|new| self.rewrite(new, true))
    }
}
