//! Galleries and golden suites.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use cfdg::gallery::Gallery;
use cfdg::golden::{Suite, Tolerance};
use cfdg::{Error, Inputs, Monitor, Options, Series};
use pyo3::prelude::*;
use serde::Deserialize;
use serde_json::json;

use crate::request::{Request, from_json};
use crate::run::{diagnostics, interruptible};

/// The arguments of `gallery` and `check_goldens` in `cfdg/_collections.py`, where each is
/// described.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Settings {
    options: Request,
    import_folders: Vec<PathBuf>,
    sandbox: bool,
    codes: Vec<String>,
    variations: u32,
    sweeps: Vec<String>,
    prune: bool,
    force: bool,
    format: String,
    title: Option<String>,
    shows_source: bool,
    sheets: bool,
    update: bool,
    exact: bool,
    strict: bool,
    root: Option<PathBuf>,
    report: Option<PathBuf>,
    junit: Option<PathBuf>,
}

impl Settings {
    fn inputs(&self, paths: Vec<PathBuf>) -> Inputs {
        let mut inputs = Inputs::new(paths);
        inputs.import_folders.clone_from(&self.import_folders);
        inputs.sandbox = self.sandbox;
        inputs
    }

    fn series(&self) -> Result<Series, Error> {
        let mut series = Series::default();
        series.codes = self.codes.iter().map(|code| code.parse()).collect::<Result<_, _>>()?;
        series.variations = self.variations;
        series.sweeps = self.sweeps.iter().map(|sweep| sweep.parse()).collect::<Result<_, _>>()?;
        Ok(series)
    }

    /// The number of threads is always set, which keeps the work off rayon's global pool.
    fn limits(&self, monitor: Monitor) -> Options {
        let mut options = self.options.limits(monitor);
        options.threads = options.threads.or(NonZeroUsize::new(rayon::current_num_threads()));
        options
    }
}

/// Draws a gallery, and gives its summary as JSON.
#[pyfunction]
pub fn gallery(py: Python, inputs: Vec<PathBuf>, out: PathBuf, settings: &str) -> PyResult<String> {
    let settings: Settings = from_json(settings)?;
    let summary = interruptible(py, |monitor| {
        let mut gallery = Gallery::new(settings.inputs(inputs), out);
        gallery.options = settings.limits(monitor);
        gallery.overrides = settings.options.overrides()?;
        gallery.series = settings.series()?;
        gallery.format = settings.format.parse()?;
        gallery.title.clone_from(&settings.title);
        gallery.shows_source = settings.shows_source;
        gallery.sheets = settings.sheets;
        gallery.prune = settings.prune;
        gallery.force = settings.force;
        gallery.render(|_, _| {})
    })?;
    let error = |(title, error): &(String, Error)| {
        json!([title, format!("{:?}", error.kind()), diagnostics(error.diagnostics()).to_string()])
    };
    let answer = json!({
        "drawn": summary.drawn,
        "unchanged": summary.unchanged,
        "skipped": summary.skipped,
        "failed": summary.failed,
        "stale": summary.stale,
        "pruned": summary.pruned,
        "errors": summary.errors.iter().map(error).collect::<Vec<_>>(),
        "warnings": diagnostics(&summary.warnings),
    });
    Ok(answer.to_string())
}

/// Runs a suite, and gives its results as JSON.
#[pyfunction]
pub fn suite(
    py: Python,
    inputs: Vec<PathBuf>,
    goldens: PathBuf,
    settings: &str,
) -> PyResult<String> {
    let settings: Settings = from_json(settings)?;
    let results = interruptible(py, |monitor| {
        let mut suite = Suite::new(settings.inputs(inputs), goldens);
        suite.options = settings.limits(monitor);
        suite.overrides = settings.options.overrides()?;
        suite.series = settings.series()?;
        suite.tolerance = if settings.exact { Tolerance::EXACT } else { Tolerance::default() };
        suite.update = settings.update;
        suite.strict = settings.strict;
        suite.prune = settings.prune;
        suite.force = settings.force;
        suite.root.clone_from(&settings.root);
        suite.report.clone_from(&settings.report);
        suite.junit.clone_from(&settings.junit);
        suite.run(|_, _| {})
    })?;
    let cases =
        results.cases.iter().map(|case| json!([case.name, case.status.to_string(), case.detail]));
    let answer = json!({
        "passed": results.is_success(),
        "summary": results.to_string(),
        "cases": cases.collect::<Vec<_>>(),
        "orphans": results.orphans,
        "pruned": results.pruned,
        "warnings": diagnostics(&results.warnings),
    });
    Ok(answer.to_string())
}
