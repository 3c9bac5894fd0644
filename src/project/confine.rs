//! Keeping a stranger's project inside its own folder.

use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;

use crate::base::diagnostic::{Problem, display_path};
use crate::base::error::Error;
use crate::collection::inputs::real_folder;

/// The folder that a project under the sandbox may read and write.
pub struct Confinement {
    /// With its links resolved.
    real: PathBuf,
}

impl Confinement {
    pub fn to(folder: &Path) -> Result<Self, Error> {
        Ok(Self { real: real_folder(folder)? })
    }

    /// Refuses a path that leads out of the folder. It need not exist, and the refusal does not
    /// tell whether it does.
    pub fn check(&self, path: &Path) -> Result<(), Problem> {
        let whole = Path::new(".").join(path);
        let existing = whole.ancestors().find(|above| above.symlink_metadata().is_ok());
        let is_inside = existing.is_some_and(|existing| {
            let rest = whole.strip_prefix(existing).unwrap_or(&whole);
            existing.canonicalize().is_ok_and(|real| real.starts_with(&self.real))
                && rest.components().all(|part| matches!(part, Component::Normal(_)))
        });
        if is_inside {
            return Ok(());
        }
        let message = format!(
            "`{}` leads out of the project's folder, which the sandbox does not allow",
            display_path(path)
        );
        Err(Problem::error(None, message))
    }

    /// As [`Confinement::check`], for a folder that is written to, and for every link under it.
    pub fn check_tree(&self, folder: &Path) -> Result<(), Problem> {
        self.check(folder)?;
        let mut searched = std::collections::HashSet::new();
        let mut waiting: Vec<_> = folder.canonicalize().into_iter().collect();
        while let Some(real) = waiting.pop() {
            if !searched.insert(real.clone()) {
                continue;
            }
            for link in WalkDir::new(real).into_iter().flatten().filter(|own| own.path_is_symlink())
            {
                self.check(link.path())?;
                waiting.extend(link.path().canonicalize().ok().filter(|real| real.is_dir()));
            }
        }
        Ok(())
    }
}
