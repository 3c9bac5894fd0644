//! The project file that a gallery or a suite comes from.

use std::path::{Path, PathBuf};

use crate::base::diagnostic::Diagnostic;

/// What a gallery or a suite needs to know of the project that listed its works.
#[derive(Clone, Debug)]
pub struct Origin {
    /// The project file.
    pub path: PathBuf,
    /// The folder that it names for the gallery or for the goldens.
    pub output: PathBuf,
    /// The flags of the caller's settings, which won over those of the works.
    pub flags: Vec<String>,
    /// About links that the search for its designs did not follow.
    pub warnings: Vec<Diagnostic>,
}

impl Origin {
    /// The folder that the project's paths start from. It is empty for the current one.
    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }
}
