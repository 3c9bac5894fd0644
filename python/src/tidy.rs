//! Formatting and upgrading a design's text.

use std::path::PathBuf;

use cfdg::Loader;
use cfdg::tidy::{self, DesignFile};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::run::interruptible;
use crate::settings;

/// The new text, whether codes are kept, the remarks, and the imports that are in version 2.
type Upgraded = (String, bool, Vec<String>, Vec<PathBuf>);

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
        let imports = settings.inputs([&path]).imports_of(&path);
        let loader = Loader::new().limited_as(&options).imports(imports);
        let loader = settings.definitions().iter().fold(loader, Loader::define);
        let file = match text {
            Some(text) => DesignFile::read(&loader, &path, text.as_bytes())?,
            None => DesignFile::open(&loader, &path)?,
        };
        let upgrade = file.upgraded(&options)?;
        Ok(upgrade.map(|own| (own.rewrite.text(), own.keeps_codes, own.remarks, own.old_imports)))
    })
}
