//! The ICC profile that a picture is converted to.

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use sha2::{Digest, Sha256};

use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::encode::tags::Space;
use crate::encode::{Format, icc, metadata};

/// An ICC profile of a press's CMYK or of an RGB, for [`Options::icc`](crate::Options::icc). The
/// default is none, which leaves a picture in sRGB.
///
/// Clones share it, and profiles are equal if their bytes are.
#[derive(Clone, Default)]
pub struct Profile {
    /// The file that holds it, which may be a picture.
    pub(crate) file: Option<PathBuf>,
    /// There is none until the file is read.
    pub(crate) identity: Option<Identity>,
    /// There is none if only a recipe tells of it.
    content: Option<Arc<icc::Profile>>,
    /// Whether it came with a recipe, and was not asked for outright.
    pub(crate) is_inherited: bool,
}

/// What a recipe holds of a profile.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Identity {
    pub name: String,
    pub sha256: String,
}

impl Profile {
    /// Reads a profile's file, or takes the profile from a picture that cfdg has converted.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] if it cannot be read, or is no profile of CMYK or RGB.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let content = read(path).and_then(icc::Profile::parse).map_err(|cause| {
            let message = format!("cannot use `{}` as a profile: {cause}", display_path(path));
            Error::plain(ErrorKind::Options, message)
                .advise("{icc} takes the `.icc` or `.icm` file of a press, or of an RGB")
        })?;
        Ok(Self { file: Some(path.to_owned()), ..Self::of(content) })
    }

    fn of(content: icc::Profile) -> Self {
        let sha256 = format!("{:x}", Sha256::digest(&content.bytes));
        let identity = Some(Identity { name: content.name.clone(), sha256 });
        Self { identity, content: Some(Arc::new(content)), ..Self::default() }
    }

    /// The one in a file that is still to be read.
    pub(crate) fn at(file: PathBuf) -> Self {
        Self { file: Some(file), ..Self::default() }
    }

    /// The one that a recipe tells of.
    pub(crate) fn known_as(identity: Identity) -> Self {
        Self { identity: Some(identity), is_inherited: true, ..Self::default() }
    }

    /// What it calls itself.
    pub fn name(&self) -> Option<&str> {
        self.identity.as_ref().map(|identity| identity.name.as_str())
    }

    /// The file that was named for it. One that came with a recipe has none.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|_| !self.is_inherited)
    }

    /// Whether it stands for no profile.
    pub(crate) fn is_none(&self) -> bool {
        self.file.is_none() && self.identity.is_none()
    }

    /// The same, with its file read.
    pub(crate) fn loaded(self) -> Result<Self, Error> {
        match &self.file {
            Some(file) if self.identity.is_none() && icc::CAN_CONVERT => Self::load(file),
            _ => Ok(self),
        }
    }

    /// Takes its content from the picture whose recipe tells of it, if that still holds it.
    pub(crate) fn recover(&mut self, picture: impl BufRead + Seek, path: Option<&Path>) {
        if !icc::CAN_CONVERT {
            return;
        }
        let bytes = metadata::profile(picture).ok().flatten();
        let found = bytes.and_then(|bytes| icc::Profile::parse(bytes).ok()).map(Self::of);
        if let Some(found) = found.filter(|found| found == self) {
            (self.content, self.file) = (found.content, path.map(Path::to_owned));
        }
    }

    /// Says beforehand whether a file of this format can be written with it. A profile that came
    /// with a recipe is left out of a format that cannot hold it.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] if the format holds no profile, or if only a recipe tells of this one.
    pub fn check(&self, format: Format) -> Result<(), Error> {
        self.space_of(format).map(drop)
    }

    /// The colour space of a file of this format.
    pub(crate) fn space_of(&self, format: Format) -> Result<Space<'_>, Error> {
        let wrong = |message: String| Error::plain(ErrorKind::Options, message);
        match &self.content {
            _ if self.is_none() || self.is_inherited && !format.uses_profile() => Ok(Space::Srgb),
            _ if !format.uses_profile() => {
                Err(wrong(format!("{format} files are always sRGB, and take no profile"))
                    .hint("write a TIFF, a JPEG or a PDF")
                    .advise("or give {icc=none}"))
            }
            Some(content) => Ok(Space::Profile(content)),
            None => {
                let name = self.name().unwrap_or_default().escape_debug();
                Err(wrong(format!("the recipe needs the profile \"{name}\", which is not at hand"))
                    .advise("name its file with {icc}, or give {icc=none} for sRGB"))
            }
        }
    }
}

/// The bytes of a profile's file, or those of the profile in a converted picture.
fn read(path: &Path) -> Result<Vec<u8>, String> {
    // Opening a pipe could wait for ever.
    if !path.metadata().map_err(|cause| cause.to_string())?.is_file() {
        return Err("it is not a file".to_owned());
    }
    let read = || {
        let mut file = BufReader::new(File::open(path)?);
        let is_profile = icc::stated_length(file.fill_buf()?).is_some();
        let mut bytes = Vec::new();
        if is_profile {
            file.take(icc::LONGEST as u64).read_to_end(&mut bytes)?;
        } else if is_converted(&mut file) {
            bytes = metadata::profile(file)?.unwrap_or_default();
        }
        Ok(bytes)
    };
    read().map_err(|cause: std::io::Error| cause.to_string())
}

/// Whether a file is a picture whose recipe names a profile.
fn is_converted(file: impl BufRead + Seek) -> bool {
    let recipe = metadata::read(file).ok().and_then(|header| header.recipe);
    recipe
        .and_then(|json| serde_json::from_str::<serde_json::Value>(&json).ok())
        .is_some_and(|recipe| recipe["icc"].is_object())
}

impl PartialEq for Profile {
    fn eq(&self, other: &Self) -> bool {
        match (&self.identity, &other.identity) {
            (Some(own), Some(other)) => own.sha256 == other.sha256,
            (None, None) => self.file == other.file,
            _ => false,
        }
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Profile").field("file", &self.file).field("name", &self.name()).finish()
    }
}
