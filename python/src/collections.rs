//! Galleries and golden suites. `cfdg/_collections.py` describes and checks their arguments.

use std::path::PathBuf;

use cfdg::gallery::Gallery;
use cfdg::golden::{Case, Suite, Tolerance};
use cfdg::{Error, Monitor, Options, Project, Work};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::run::{diagnostics, interruptible, parts_of};
use crate::{search, settings, stats};

/// The arguments of `gallery` that are no settings.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct GalleryArguments {
    inputs: Vec<PathBuf>,
    out: Option<PathBuf>,
    project: Option<PathBuf>,
    root: Option<PathBuf>,
    title: Option<String>,
    description: Option<String>,
    url: Option<String>,
    source: bool,
    sheets: bool,
    shard: Option<String>,
    prune: bool,
    force: bool,
}

/// The arguments of `check_goldens` that are no settings.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SuiteArguments {
    inputs: Vec<PathBuf>,
    goldens: Option<PathBuf>,
    project: Option<PathBuf>,
    root: Option<PathBuf>,
    update: bool,
    add_missing: bool,
    only: Vec<String>,
    shard: Option<String>,
    exact: bool,
    threshold: Option<f64>,
    max_pixels: Option<u64>,
    strict: bool,
    prune: bool,
    report: Option<PathBuf>,
    junit: Option<PathBuf>,
    coverage: bool,
    lcov: Option<PathBuf>,
    force: bool,
}

/// Makes the options of a run, and of each of its works, those of one call.
fn adopt(options: &mut Options, works: &mut [Work], monitor: &Monitor) {
    for own in works.iter_mut().filter_map(|work| work.options.as_mut()).chain([options]) {
        *own = settings::for_call(own.clone(), monitor.clone());
    }
}

/// Draws a gallery, and gives the path of its page and its summary as JSON.
#[pyfunction]
pub fn gallery(
    py: Python,
    own: GalleryArguments,
    keywords: &Bound<PyDict>,
) -> PyResult<(PathBuf, String)> {
    let settings = settings::read(keywords)?;
    let summary = interruptible(py, |monitor| {
        let mut gallery = Gallery::new(settings.inputs(own.inputs), "");
        if let Some(project) = own.project {
            gallery = Project::load(project)?.gallery(&settings)?;
        } else {
            gallery.options = settings.limits();
            gallery.overrides = settings.overrides()?;
            gallery.series = settings.series();
            gallery.format = settings.gallery_format(&gallery.overrides);
        }
        adopt(&mut gallery.options, &mut gallery.works, &monitor);
        gallery.folder = own.out.unwrap_or(gallery.folder);
        gallery.root = own.root;
        gallery.title = own.title.or(gallery.title);
        gallery.description = own.description.or(gallery.description);
        gallery.url = own.url.or(gallery.url);
        gallery.shows_source &= own.source;
        gallery.sheets |= own.sheets;
        gallery.shard = own.shard.map(|shard| shard.parse()).transpose()?;
        gallery.prune = own.prune;
        gallery.force = own.force;
        gallery.render(|_, _| {})
    })?;
    let error = |(title, error): &(String, Error)| json!([title, parts_of(error)]);
    let choice = |(name, choice): &(String, _)| json!([name, search::choice(choice)]);
    let answer = json!({
        "drawn": summary.drawn,
        "unchanged": summary.unchanged,
        "skipped": summary.skipped,
        "failed": summary.failed,
        "stale": summary.stale,
        "pruned": summary.pruned,
        "libraries": summary.libraries,
        "choices": summary.choices.iter().map(choice).collect::<Vec<_>>(),
        "errors": summary.errors.iter().map(error).collect::<Vec<_>>(),
        "warnings": diagnostics(summary.warnings),
    });
    Ok((summary.page, answer.to_string()))
}

/// Runs a suite, and gives its results as JSON.
#[pyfunction]
pub fn suite(py: Python, own: SuiteArguments, keywords: &Bound<PyDict>) -> PyResult<String> {
    let settings = settings::read(keywords)?;
    let results = interruptible(py, |monitor| {
        let mut suite = Suite::new(settings.inputs(own.inputs), "");
        if let Some(project) = own.project {
            suite = Project::load(project)?.suite(&settings)?;
        } else {
            suite.options = settings.limits();
            suite.overrides = settings.overrides()?;
            suite.series = settings.series();
        }
        adopt(&mut suite.options, &mut suite.works, &monitor);
        suite.goldens = own.goldens.unwrap_or(suite.goldens);
        suite.root = own.root;
        suite.update = own.update;
        suite.add_missing = own.add_missing;
        suite.only = own.only;
        suite.shard = own.shard.map(|shard| shard.parse()).transpose()?;
        suite.tolerance = if own.exact { Tolerance::EXACT } else { suite.tolerance };
        suite.tolerance.threshold = own.threshold.unwrap_or(suite.tolerance.threshold);
        suite.tolerance.pixels = own.max_pixels.unwrap_or(suite.tolerance.pixels);
        suite.strict = own.strict;
        suite.prune = own.prune;
        suite.report = own.report;
        suite.junit = own.junit;
        suite.coverage = own.coverage;
        suite.lcov = own.lcov;
        suite.force = own.force;
        suite.run(|_, _| {})
    })?;
    let case = |case: &Case| {
        json!({
            "name": case.name,
            "status": case.status.to_string(),
            "detail": case.detail,
            "golden": case.golden,
            "pixels": case.pixels,
            "largest": case.largest,
            "warnings": diagnostics(case.warnings()),
        })
    };
    let answer = json!({
        "passed": results.is_success(),
        "summary": results.to_string(),
        "cases": results.cases.iter().map(case).collect::<Vec<_>>(),
        "coverage": results.coverage.as_ref().map(stats::coverage),
        "orphans": results.orphans,
        "pruned": results.pruned,
        "warnings": diagnostics(results.warnings),
    });
    Ok(answer.to_string())
}
