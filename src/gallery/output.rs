//! The files of one picture in a gallery's folder: whose they are, and writing and deleting them.

use std::collections::HashMap;
use std::io::{SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::manifest::{self, Facts, MANIFEST};
use super::record::{OWN_FOLDER, Record, VERSION};
use super::settings::Gallery;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::files::{FolderLock, Guard, make_folder_for};
use crate::base::monitor::Monitor;
use crate::collection::hashes::{Hashing, hash_of_bytes, hash_of_file};
use crate::collection::ownership::{
    Owner, Proof, Survey, bytes_at, changed_meanwhile, kept, owner,
};
use crate::collection::series::is_sheet;
use crate::encode::Format;
use crate::encode::png::Layout;
use crate::pick::look::Look;

/// A gallery's folder, as one run sees it.
pub struct Outputs<'a> {
    pub folder: &'a Path,
    pub guard: &'a Guard,
    force: bool,
    monitor: &'a Monitor,
    /// What the last manifest lists. It is read only if a record is lost.
    listed: OnceLock<HashMap<String, Option<String>>>,
    /// Threads queue here, so that only one of them waits for the folder's lock.
    turn: Mutex<()>,
}

impl<'a> Outputs<'a> {
    /// The folder of this gallery.
    pub fn new(gallery: &'a Gallery, guard: &'a Guard) -> Self {
        Self {
            folder: &gallery.folder,
            guard,
            force: gallery.force,
            monitor: &gallery.options.monitor,
            listed: OnceLock::new(),
            turn: Mutex::new(()),
        }
    }

    /// Waits until no other run is checking or changing the folder.
    pub fn lock(&self) -> Result<FolderLock, Error> {
        FolderLock::take(self.folder, self.monitor)
    }

    /// The picture or contact sheet with this path from the folder.
    pub fn at<'b>(&'b self, picture: &'b str) -> Output<'b> {
        Output { all: self, picture }
    }
}

/// What goes with a picture's bytes. A contact sheet has none of it.
#[derive(Default)]
pub struct Made {
    pub facts: Option<Facts>,
    pub look: Option<Look>,
    /// The thumbnail's file.
    pub thumbnail: Option<Vec<u8>>,
    /// The preview's file, if it has one.
    pub preview: Option<Vec<u8>>,
    pub warnings: Vec<Diagnostic>,
}

/// One picture or contact sheet of a gallery, with the files that go with it.
#[derive(Clone, Copy)]
pub struct Output<'a> {
    all: &'a Outputs<'a>,
    /// The picture's path from the gallery's folder.
    picture: &'a str,
}

impl<'a> Output<'a> {
    /// The thumbnail's path from the gallery's folder.
    pub fn thumbnail(self) -> String {
        format!("{OWN_FOLDER}/{}.thumb.webp", self.picture)
    }

    /// The path that its preview has if it has one, from the gallery's folder.
    pub fn preview(self) -> String {
        format!("{OWN_FOLDER}/{}.preview.webp", self.picture)
    }

    fn preview_path(self) -> PathBuf {
        self.all.folder.join(self.preview())
    }

    /// The paths of the picture, its thumbnail and its record.
    pub fn paths(self) -> [PathBuf; 3] {
        [self.picture.to_owned(), self.thumbnail(), format!("{OWN_FOLDER}/{}.json", self.picture)]
            .map(|path| self.all.folder.join(path))
    }

    /// Its record, if it was part of some run.
    pub fn record(self) -> Option<Record> {
        Record::read(&self.paths()[2])
    }

    /// Its record, if the picture was made with this key, and it and its small copies are as they were
    /// written.
    pub fn current_record(self, key: &str) -> Option<Record> {
        let [picture, thumbnail, record] = self.paths();
        let is_intact =
            |path: &Path, hash: &Option<String>| hash.is_some() && hash_of_file(path) == *hash;
        Record::read(&record).filter(|record| {
            record.key == key
                && (record.facts.is_none() || is_intact(&thumbnail, &record.thumbnail_sha256))
                && (record.preview_sha256.is_none()
                    || is_intact(&self.preview_path(), &record.preview_sha256))
                && is_intact(&picture, &record.sha256)
        })
    }

    /// What shows, without drawing, that the picture is cfdg's: its record, or else the manifest.
    fn proofs_of_picture<'b>(self, record: Option<&'b Record>) -> Vec<Proof<'b>>
    where
        'a: 'b,
    {
        if let Some(record) = record {
            return record.proofs_of_picture();
        }
        let listed =
            self.all.listed.get_or_init(|| manifest::listed(&self.all.folder.join(MANIFEST)));
        match listed.get(self.picture) {
            Some(Some(hash)) => vec![Proof::Hash(hash)],
            Some(None) => vec![Proof::Layout(Layout::Own), Proof::Layout(Layout::Unmarked)],
            None if is_sheet(self.picture) => {
                vec![Proof::Layout(Layout::Own)]
            }
            None => Vec::new(),
        }
    }

    /// Adds its files to a survey. `further` proofs are tried for the picture if the recorded ones
    /// fail. Gives the hash of the picture that is there, if that may be replaced.
    pub fn survey(
        self,
        survey: &Survey,
        record: Option<&Record>,
        further: &[Proof],
    ) -> Result<Option<String>, Error> {
        let [picture, thumbnail, record_path] = self.paths();
        survey.add(&thumbnail, &proofs_of_copy(record.and_then(Record::proofs_of_thumbnail)))?;
        survey.add(&self.preview_path(), &proofs_of_copy(record.map(Record::proofs_of_preview)))?;
        survey.add(
            &record_path,
            &[Proof::Content(|path| !path.is_symlink() || Record::read(path).is_some())],
        )?;
        if picture.symlink_metadata().is_err() {
            return Ok(None);
        }
        let hash = hash_of_file(&picture);
        let owner = survey.add(&picture, &[&self.proofs_of_picture(record), further].concat())?;
        Ok(hash.filter(|_| owner != Owner::User))
    }

    /// Writes the picture with its thumbnail and its record, and gives that. `surveyed` is what
    /// [`Output::survey`] gave.
    ///
    /// The picture is drawn while other runs go on. Only putting it in place is done under the lock.
    pub fn write(
        self,
        key: String,
        surveyed: Option<&str>,
        write: impl FnOnce(&mut (dyn Write + Send)) -> Result<Made, Error>,
    ) -> Result<Record, Error> {
        let [picture_path, thumbnail_path, record_path] = self.paths();
        let guard = self.all.guard;
        let unwritable = |cause: std::io::Error| Error::unwritable(&picture_path, &cause);
        let mut record = Record {
            version: VERSION,
            key,
            bytes: 0,
            sha256: None,
            thumbnail_sha256: None,
            preview_sha256: None,
            replaced: Vec::new(),
            facts: None,
            look: None,
            warnings: Vec::new(),
        };
        // The guard renames the picture after the closure ends, so the locks must outlive that.
        let mut locks = None;
        make_folder_for(&picture_path)?;
        guard.write(&picture_path, |writer| {
            let mut hashed = Hashing::new(writer);
            let Made { facts, look, thumbnail, preview, warnings } = write(&mut hashed)?;
            hashed.flush().map_err(unwritable)?;
            (record.bytes, record.sha256) = (hashed.bytes, Some(hashed.hash()));
            record.thumbnail_sha256 = thumbnail.as_deref().map(hash_of_bytes);
            record.preview_sha256 = preview.as_deref().map(hash_of_bytes);
            (record.facts, record.look) = (facts, look);
            record.warnings = warnings.iter().map(Into::into).collect();

            let turn = self.all.turn.lock().unwrap_or_else(PoisonError::into_inner);
            locks = Some((self.all.lock()?, turn));
            record.replaced = self.replaceable(surveyed)?;
            // The record goes first, so that no file is ever there that it does not vouch for.
            let json = serde_json::to_vec(&record).map_err(|cause| unwritable(cause.into()))?;
            guard.save(&record_path, &json)?;
            let preview_path = self.preview_path();
            match preview {
                Some(bytes) => guard.save(&preview_path, &bytes)?,
                None if hash_of_file(&preview_path)
                    .is_some_and(|old| record.replaced.contains(&old)) =>
                {
                    guard.remove(&preview_path, self.all.folder)?
                }
                None => {}
            }
            thumbnail.map_or(Ok(()), |bytes| guard.save(&thumbnail_path, &bytes))
        })?;
        Ok(record)
    }

    /// The owners of the picture, the thumbnail and the preview, by what is recorded now.
    fn owners(self, surveyed: Option<&str>) -> Result<[(PathBuf, Owner); 3], Error> {
        let [picture, thumbnail, _] = self.paths();
        let record = self.record();
        let mut proofs = Vec::from_iter(surveyed.map(Proof::Hash));
        if picture.exists() {
            proofs.extend(self.proofs_of_picture(record.as_ref()));
        }
        let record = record.as_ref();
        let with_owner =
            |path: PathBuf, proofs: &[Proof]| owner(&path, proofs).map(|own| (path, own));
        Ok([
            with_owner(picture, &proofs)?,
            with_owner(thumbnail, &proofs_of_copy(record.and_then(Record::proofs_of_thumbnail)))?,
            with_owner(
                self.preview_path(),
                &proofs_of_copy(record.map(Record::proofs_of_preview)),
            )?,
        ])
    }

    /// The hashes of the files that are about to be replaced, but for the user's own.
    ///
    /// # Errors
    /// If one has become the user's since the survey, and is not forced.
    fn replaceable(self, surveyed: Option<&str>) -> Result<Vec<String>, Error> {
        let mut hashes = Vec::new();
        for (path, owner) in self.owners(surveyed)? {
            match owner {
                Owner::User if self.all.force => {}
                Owner::User => return Err(changed_meanwhile(&path)),
                Owner::Cfdg | Owner::Nobody => hashes.extend(hash_of_file(&path)),
            }
        }
        Ok(hashes)
    }

    /// Deletes its files, unless one is the user's and is not forced.
    ///
    /// # Errors
    /// The warnings that say why it is kept.
    pub fn remove(self) -> Result<(), Vec<Diagnostic>> {
        let owners = self.owners(None).map_err(Error::into_warnings)?;
        if let Some((path, _)) =
            owners.iter().find(|(_, owner)| *owner == Owner::User && !self.all.force)
        {
            let warning = kept(path, "it has changed since cfdg wrote it");
            return Err(vec![warning.advise("{force} deletes it all the same").into()]);
        }
        // The record goes last, since it vouches for the others.
        let mut present = [self.preview_path()]
            .into_iter()
            .chain(self.paths())
            .filter(|path| path.symlink_metadata().is_ok());
        present
            .try_for_each(|path| self.all.guard.remove(&path, self.all.folder))
            .map_err(Error::into_warnings)
    }
}

/// What shows that a thumbnail or a preview is cfdg's. Where nothing is recorded, its place in the
/// gallery's own folder does, and so it does for a file there that is no whole picture.
fn proofs_of_copy(recorded: Option<Vec<Proof<'_>>>) -> Vec<Proof<'_>> {
    let is_damaged = |path: &Path| {
        let head = bytes_at(path, SeekFrom::Start(0), 16);
        let stated =
            head.get(4..).and_then(<[u8]>::first_chunk).map_or(0, |word| u32::from_le_bytes(*word));
        let is_cut_short = || path.metadata().is_ok_and(|file| file.len() < u64::from(stated) + 8);
        !path.is_symlink()
            && Format::from_magic(&head)
                .is_none_or(|format| format == Format::WebP && is_cut_short())
    };
    match recorded {
        Some(recorded) => [recorded, vec![Proof::Content(is_damaged)]].concat(),
        None => vec![Proof::Content(|path| !path.is_symlink())],
    }
}
