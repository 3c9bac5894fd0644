//! Formatting and upgrading a design's text.

use std::path::{Path, PathBuf};

use cfdg::tidy::{self, DesignFile};
use cfdg::{Error, Loader, Options, Settings};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::run::interruptible;
use crate::settings;

/// The new text, whether codes are kept, the remarks, and the imports that are in version 2.
type Upgraded = (String, bool, Vec<String>, Vec<PathBuf>);

/// What loads the design at a path with the imports, the definitions and the limits of a call.
pub fn loader(settings: &Settings, options: &Options, path: &Path) -> Loader {
    let imports = settings.inputs([path]).imports_of(path);
    let loader = Loader::new().limited_as(options).imports(imports);
    settings.definitions().iter().fold(loader, Loader::define)
}

/// A design's text under the name `path`, or else the file there.
pub fn design_file(loader: &Loader, path: &Path, text: Option<&str>) -> Result<DesignFile, Error> {
    match text {
        Some(text) => DesignFile::read(loader, path, text.as_bytes()),
        None => DesignFile::open(loader, path),
    }
}

/// A design's text in the one style.
#[pyfunction]
pub fn format(py: Python, text: &str) -> PyResult<String> {
    interruptible(py, |_| tidy::format(text))
}

/// A design in version 3, unless it is that already. The file at `path` is read if there is no text.
#[pyfunction]
pub fn upgrade(
    py: Python,
    path: PathBuf,
    text: Option<&str>,
    keywords: &Bound<PyDict>,
) -> PyResult<Option<Upgraded>> {
    let settings = settings::read(keywords)?;
    interruptible(py, |monitor| {
        let options = settings::for_call(settings.options(&settings.overrides()?)?, monitor);
        let file = design_file(&loader(&settings, &options, &path), &path, text)?;
        let upgrade = file.upgraded(&options)?;
        Ok(upgrade.map(|own| (own.rewrite.text(), own.keeps_codes, own.remarks, own.old_imports)))
    })
}
