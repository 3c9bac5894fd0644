//! Designs, their drawings and their animations.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use cfdg::{
    Animation, Error, Format, Guard, Inputs, Loader, Monitor, Options, Overrides, Severity,
};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use serde_json::json;

use crate::request::{Request, from_json};
use crate::run::{diagnostics, interruptible};

/// A design's text, or its file as it was when it was loaded.
#[pyclass(frozen)]
pub struct Design {
    design: cfdg::Design,
    path: PathBuf,
    inputs: Inputs,
}

/// The format that is named, or else that of a path's extension.
fn format_of(name: Option<&str>, path: &Path) -> Result<Format, Error> {
    name.map_or_else(|| Format::from_path(path), str::parse)
}

impl Design {
    /// The design with a request's definitions, and that request's options.
    fn prepare(
        &self,
        request: &Request,
        monitor: Monitor,
    ) -> Result<(cfdg::Design, Options, Overrides), Error> {
        let overrides = request.overrides()?;
        let mut options = request.limits(monitor);
        overrides.apply_to(&mut options);
        if overrides.all_definitions().next().is_none() {
            return Ok((self.design.clone(), options, overrides));
        }
        let loader = Loader::new().limited_as(&options).imports(self.inputs.imports_of(&self.path));
        let loader = overrides.all_definitions().fold(loader, Loader::define);
        Ok((loader.read(&self.path, self.design.text().as_bytes())?, options, overrides))
    }
}

#[pymethods]
impl Design {
    /// Reads the file at `path`, unless there is a text.
    #[new]
    fn new(
        py: Python,
        path: PathBuf,
        text: Option<&str>,
        import_folders: Vec<PathBuf>,
        sandbox: bool,
        request: &str,
    ) -> PyResult<Self> {
        let request: Request = from_json(request)?;
        let mut inputs = Inputs::default();
        inputs.import_folders = import_folders;
        inputs.sandbox = sandbox;
        let design = interruptible(py, |monitor| {
            let loader = Loader::new().limited_as(&request.limits(monitor));
            let loader = loader.imports(inputs.imports_of(&path));
            let loader = request.overrides()?.all_definitions().fold(loader, Loader::define);
            text.map_or_else(|| loader.load(&path), |text| loader.read(&path, text.as_bytes()))
        })?;
        Ok(Self { design, path, inputs })
    }

    /// Its variables and diagnostics, as JSON.
    fn facts(&self) -> String {
        let variable = |cfdg::Variable { name, value, range, .. }| json!({ "name": name, "value": value, "range": range });
        let variables: Vec<_> = self.design.variables().into_iter().map(variable).collect();
        json!({ "variables": variables, "diagnostics": diagnostics(&self.design.diagnostics()) })
            .to_string()
    }

    fn draw(&self, py: Python, request: &str) -> PyResult<Drawing> {
        let request: Request = from_json(request)?;
        interruptible(py, |monitor| {
            let (design, options, overrides) = self.prepare(&request, monitor)?;
            let drawing =
                design.draw_frame(&options, overrides.like.and_then(|like| like.frame))?;
            Ok(Drawing { drawing: drawing.into(), design })
        })
    }

    fn animate(&self, py: Python, request: &str) -> PyResult<Reel> {
        let request: Request = from_json(request)?;
        interruptible(py, |monitor| {
            let (design, options, overrides) = self.prepare(&request, monitor)?;
            let reel =
                design.animate(&options, overrides.animation.unwrap_or(Animation::new(0)))?;
            Ok(Reel { reel: reel.into(), design })
        })
    }
}

/// Writes a file through a guard, or else gives its bytes.
fn output(
    guard: &Guard,
    path: Option<PathBuf>,
    format: Option<&str>,
    write: impl FnOnce(Format, &mut (dyn std::io::Write + Send)) -> Result<(), Error>,
) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    match path {
        Some(path) => guard.write(&path, |writer| write(format_of(format, &path)?, writer))?,
        None => write(format_of(format, Path::new(""))?, &mut bytes)?,
    }
    Ok(bytes)
}

#[pyclass(frozen)]
pub struct Drawing {
    drawing: Mutex<cfdg::Drawing>,
    design: cfdg::Design,
}

impl Drawing {
    /// Each call has the whole time limit, and can be interrupted without spoiling the next.
    fn run<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&cfdg::Drawing) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        exclusively(py, &self.drawing, |drawing, monitor| {
            drawing.restart(monitor);
            work(drawing)
        })
    }
}

/// As [`interruptible`], with a value that no other thread uses meanwhile. The lock is taken
/// outside the pool, whose threads take up other work while they wait.
fn exclusively<V: Send, T: Send>(
    py: Python,
    value: &Mutex<V>,
    work: impl FnOnce(&mut V, Monitor) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let mut value = value.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner);
    let value = &mut *value;
    interruptible(py, |monitor| work(value, monitor))
}

#[pymethods]
impl Drawing {
    /// Its size, shapes and recipe, as JSON.
    fn facts(&self, py: Python) -> String {
        let drawing = self.drawing.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner);
        let mut warnings = [self.design.diagnostics(), drawing.diagnostics()].concat();
        warnings.retain(|found| found.severity == Severity::Warning);
        let facts = json!({
            "size": drawing.size(),
            "shapes": drawing.shapes(),
            "recipe": drawing.recipe().to_json(),
            "warnings": diagnostics(&warnings),
        });
        facts.to_string()
    }

    fn write(&self, py: Python, path: Option<PathBuf>, format: Option<&str>) -> PyResult<Vec<u8>> {
        let guard = self.design.guard();
        self.run(py, |drawing| {
            output(guard, path, format, |format, writer| drawing.write(format, writer))
        })
    }

    fn rgba(&self, py: Python) -> PyResult<Vec<u8>> {
        self.run(py, |drawing| Ok(drawing.pixels()?.to_rgba8()))
    }
}

#[pyclass(frozen)]
pub struct Reel {
    reel: Mutex<cfdg::Reel>,
    design: cfdg::Design,
}

#[pymethods]
impl Reel {
    fn frame(&self, py: Python, number: u32) -> PyResult<Drawing> {
        exclusively(py, &self.reel, |reel, monitor| {
            reel.restart(monitor);
            Ok(Drawing { drawing: reel.frame(number)?.into(), design: self.design.clone() })
        })
    }

    fn write(&self, py: Python, path: Option<PathBuf>, format: Option<&str>) -> PyResult<Vec<u8>> {
        exclusively(py, &self.reel, |reel, monitor| {
            reel.restart(monitor);
            output(self.design.guard(), path, format, |format, writer| {
                reel.write(format, writer, |_| {})
            })
        })
    }
}
