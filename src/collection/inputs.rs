//! Finding the designs that a gallery or a suite is made of.

use std::collections::{BTreeSet, HashMap};
use std::path::{Component, Path, PathBuf};

use super::walk::files_under;
use crate::api::design::{Design, Loader};
use crate::base::diagnostic::{Diagnostic, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::source::Folders;

/// Designs, folders to search for them, and where their imports may come from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Inputs {
    /// Files, and folders in which every `.cfdg` file counts. Links are followed, and hidden names
    /// left out.
    pub paths: Vec<PathBuf>,
    /// The folders in which imports are looked for, after the importing file's own.
    pub import_folders: Vec<PathBuf>,
    /// Whether a design may import only from its own folder and the import folders, and a search
    /// may not follow a link out of the searched folder and those.
    pub sandbox: bool,
}

/// A design's file, as [`Inputs::search`] found it.
#[derive(Clone, Debug)]
pub struct Found {
    path: PathBuf,
    /// The input that it was found under, or its own folder if it was named.
    folder: PathBuf,
    imports: Folders,
    /// Why it must not be read.
    refusal: Option<&'static str>,
}

impl Found {
    /// Its path, as the user would type it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether the sandbox or its kind of file keeps it from being read.
    pub(crate) fn is_refused(&self) -> bool {
        self.refusal.is_some()
    }

    /// Loads it, with the imports that its [`Inputs`] allow.
    ///
    /// # Errors
    /// As [`Loader::load`], or if the sandbox refuses it.
    pub fn load(&self, loader: Loader) -> Result<Design, Error> {
        self.loader(loader)?.load(&self.path)
    }

    /// A loader with the imports that its [`Inputs`] allow, unless it must not be read.
    pub(crate) fn loader(&self, loader: Loader) -> Result<Loader, Error> {
        match self.refusal {
            Some(reason) => Err(Error::plain(
                ErrorKind::Design,
                format!("cannot read `{}`: {reason}", display_path(&self.path)),
            )),
            None => Ok(loader.imports(self.imports.clone())),
        }
    }
}

impl Inputs {
    /// These files and folders, with no import folders and no sandbox.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { paths: paths.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// The imports that a design at this path may have.
    pub fn imports_of(&self, design: &Path) -> Folders {
        self.imports_within(design.parent().unwrap_or(design))
    }

    fn imports_within(&self, folder: &Path) -> Folders {
        let folders = self.import_folders.iter().fold(Folders::new(), Folders::search);
        if self.sandbox { folders.sandbox(folder) } else { folders }
    }

    /// The designs in the order of the paths, and a warning for each link that is not followed.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] if a folder cannot be searched.
    pub fn search(&self) -> Result<(Vec<Found>, Vec<Diagnostic>), Error> {
        let mut designs = Vec::new();
        let mut warnings = Vec::new();
        for input in &self.paths {
            let found = |path: PathBuf, folder: &Path, refusal| Found {
                imports: self.imports_of(&path),
                path,
                folder: folder.to_owned(),
                refusal,
            };
            if !input.is_dir() {
                designs.push(found(input.clone(), input.parent().unwrap_or(input), None));
                continue;
            }
            let sandbox = self.imports_within(input);
            let listing = files_under(input, "cfdg", |link| sandbox.permits(link))?;
            warnings.extend(listing.warnings);
            for path in listing.files {
                let refusal = if !sandbox.permits(&path) {
                    Some("it is a link that leads out of the sandbox")
                } else {
                    (path.exists() && !path.is_file()).then_some("it is not a regular file")
                };
                designs.push(found(path, input, refusal));
            }
        }
        Ok((designs, warnings))
    }

    /// As [`Inputs::search`], but every path must exist, and there must be a design.
    pub(crate) fn search_strictly(&self) -> Result<(Vec<Found>, Vec<Diagnostic>), Error> {
        for input in &self.paths {
            input.metadata().map_err(|cause| missing(input, &cause))?;
        }
        let (designs, mut warnings) = self.search()?;
        if designs.is_empty() {
            let error = Error::plain(ErrorKind::Options, "there is no `.cfdg` file in the inputs");
            warnings.extend_from_slice(error.diagnostics());
            return Err(Error::new(ErrorKind::Options, warnings));
        }
        Ok((designs, warnings))
    }

    /// The folder of each path, as it was typed.
    pub(crate) fn folders(&self) -> impl Iterator<Item = &Path> {
        self.paths
            .iter()
            .map(|input| if input.is_dir() { input } else { input.parent().unwrap_or(input) })
    }

    /// The deepest folder that holds all paths, with its links resolved.
    pub(crate) fn common_folder(&self) -> Result<PathBuf, Error> {
        let mut common = None::<PathBuf>;
        for folder in self.folders().collect::<BTreeSet<_>>() {
            let real = real_folder(folder)?;
            let shared = common
                .as_deref()
                .unwrap_or(&real)
                .ancestors()
                .find(|above| real.starts_with(above));
            common = Some(shared.unwrap_or(Path::new("")).to_owned());
        }
        Ok(common.unwrap_or_default())
    }
}

fn missing(path: &Path, cause: &std::io::Error) -> Error {
    Error::plain(ErrorKind::Options, format!("cannot read `{}`: {cause}", display_path(path)))
}

/// A folder's path with its links resolved. The empty path is the current folder.
pub(crate) fn real_folder(folder: &Path) -> Result<PathBuf, Error> {
    Path::new(".").join(folder).canonicalize().map_err(|cause| missing(folder, &cause))
}

/// The way from a real root down to a folder, if there is one. The way as it was typed comes first,
/// so that a linked folder has the place that a search from the root gives it.
pub(crate) fn way_down(root: &Path, folder: &Path) -> Option<PathBuf> {
    let typed = std::path::absolute(Path::new(".").join(folder)).ok()?;
    let is_plain = |way: &&Path| way.components().all(|part| matches!(part, Component::Normal(_)));
    let mut roots =
        typed.ancestors().filter(|above| above.canonicalize().is_ok_and(|real| real == root));
    let as_typed = roots.find_map(|above| typed.strip_prefix(above).ok().filter(is_plain));
    let real = real_folder(folder).ok()?;
    let way = as_typed.or(real.strip_prefix(root).ok())?;
    Some(way.components().filter(|part| matches!(part, Component::Normal(_))).collect())
}

/// The path of each design from a real root, if it lies there.
pub(crate) fn place_under<'a>(
    root: &Path,
    designs: impl Iterator<Item = &'a Found>,
) -> Vec<Option<PathBuf>> {
    let mut ways = HashMap::new();
    let place = |found: &'a Found| {
        let way = ways.entry(&found.folder).or_insert_with(|| way_down(root, &found.folder));
        Some(way.as_ref()?.join(found.path.strip_prefix(&found.folder).unwrap_or(&found.path)))
    };
    designs.map(place).collect()
}
