//! The library for Python. Settings cross as plain values and results as JSON, and the `cfdg`
//! package gives them their types and their documentation.

mod collections;
mod design;
mod drawing;
mod imports;
mod lint;
mod run;
mod search;
mod settings;
mod stats;
mod tidy;
mod warnings;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `cfdg` command, and gives its exit code.
#[pyfunction]
fn command(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| cfdg::cli::run(words.into_iter()))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<design::Design>()?;
    module.add_class::<drawing::Drawing>()?;
    module.add_class::<drawing::Reel>()?;
    module.add_function(wrap_pyfunction!(settings::read_recipe, module)?)?;
    module.add_function(wrap_pyfunction!(collections::gallery, module)?)?;
    module.add_function(wrap_pyfunction!(collections::suite, module)?)?;
    module.add_function(wrap_pyfunction!(lint::lint, module)?)?;
    module.add_function(wrap_pyfunction!(lint::fix, module)?)?;
    module.add_function(wrap_pyfunction!(tidy::format, module)?)?;
    module.add_function(wrap_pyfunction!(tidy::upgrade, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
