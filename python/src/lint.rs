//! Lints and their fixes.

use std::path::PathBuf;

use cfdg::ErrorKind;
use cfdg::lint::{Finding, Linter};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::{Value, json};

use crate::run::{diagnostics, interruptible};
use crate::settings;
use crate::tidy::{design_file, loader};

/// A finding as JSON: its diagnostic, with its lint, its fix and its whole text.
fn finding(mut finding: Finding) -> Value {
    let mut object = diagnostics([finding.diagnostic.clone()])[0].take();
    finding.diagnostic = finding.diagnostic.spelled_for(cfdg::FrontEnd::Python);
    object["text"] = format!("{finding:#}").into();
    object["lint"] = finding.diagnostic.lint.into();
    object["fix"] = json!(finding.fix);
    object
}

/// What a strict check finds, with the design's mistakes, as JSON. The file at `path` is read if
/// there is no text.
#[pyfunction]
pub fn lint(
    py: Python,
    path: PathBuf,
    text: Option<&str>,
    keywords: &Bound<PyDict>,
) -> PyResult<String> {
    let settings = settings::read(keywords)?;
    interruptible(py, |monitor| {
        let loader = loader(&settings, &settings::for_call(settings.limits(), monitor), &path);
        let design = loader.read(&path, design_file(&loader, &path, text)?.bytes());
        let findings = match design.and_then(|design| Linter::new().check(&design)) {
            Err(error) if error.kind() == ErrorKind::Design => {
                error.diagnostics().iter().cloned().map(Finding::from).collect()
            }
            outcome => outcome?,
        };
        Ok(Value::from_iter(findings.into_iter().map(finding)).to_string())
    })
}

/// The text with every safe fix applied, the titles of those, and the changed lines.
#[pyfunction]
pub fn fix(
    py: Python,
    path: PathBuf,
    text: Option<&str>,
    should_write: bool,
    keywords: &Bound<PyDict>,
) -> PyResult<(String, Vec<String>, String)> {
    let settings = settings::read(keywords)?;
    interruptible(py, |monitor| {
        let loader = loader(&settings, &settings::for_call(settings.limits(), monitor), &path);
        let fixed = Linter::new().fix(&design_file(&loader, &path, text)?)?;
        if should_write {
            fixed.rewrite.save()?;
        }
        // A text keeps its line ends, as it does when it is formatted.
        let new = match text {
            Some(_) => String::from_utf8_lossy(fixed.rewrite.bytes()).into_owned(),
            None => fixed.rewrite.text(),
        };
        Ok((new, fixed.titles, fixed.rewrite.difference()))
    })
}
