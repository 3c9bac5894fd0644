//! Drawings and reels. Each call has the whole time limit, and can be interrupted without spoiling
//! the next. `cfdg/_kept.py` lets only one thread at a time make such a call.

use std::path::{Path, PathBuf};

use cfdg::{Error, Format};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use serde_json::{Value, json};

use crate::run::interruptible;
use crate::stats::{self, Counts};
use crate::warnings::Context;

/// Bytes for Python, or its `MemoryError`.
fn to_python<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |copy| {
        copy.copy_from_slice(bytes);
        Ok(())
    })
}

/// The format that a call names, or else the settings, or else the extension of a file's name.
fn format_of(name: Option<&str>, context: &Context, file: &Path) -> Result<Format, Error> {
    let named = name.map(str::parse).transpose()?.or(context.format);
    named.map_or_else(|| Format::from_path(file), Ok)
}

/// Adds a warning if a file's extension is that of another format.
fn check_name(mut warnings: Value, path: &Path, format: Format) -> Value {
    // An APNG is a PNG too.
    let extension = |own| if own == Format::Apng { Format::Png } else { own }.extension();
    let named = path.extension().and(Format::from_path(path).ok());
    if let (Some(named), Some(all)) =
        (named.filter(|&named| extension(named) != extension(format)), warnings.as_array_mut())
    {
        let message = format!("the file is named as {named}, but `format=` makes it {format}");
        let text = format!("warning: {message}");
        all.push(json!({ "severity": "warning", "message": message, "text": text }));
    }
    warnings
}

/// The finished shapes of a picture.
#[pyclass]
pub struct Drawing {
    drawing: cfdg::Drawing,
    context: Context,
}

impl Drawing {
    /// A drawing, with what it was asked to be.
    pub fn new(drawing: cfdg::Drawing, context: Context) -> Self {
        Self { drawing, context }
    }

    fn run<T: Send>(
        &mut self,
        py: Python,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        interruptible(py, |monitor| {
            self.drawing.restart(monitor);
            work(self)
        })
    }

    fn warnings(&self, format: Option<Format>) -> Value {
        self.context.warnings(format, self.drawing.diagnostics())
    }
}

#[pymethods]
impl Drawing {
    /// Its size, shapes, recipe and warnings, as JSON.
    fn facts(&self, py: Python) -> String {
        let facts = json!({
            "size": self.drawing.size(),
            "shapes": self.drawing.shapes(),
            "recipe": self.drawing.recipe().to_json(),
            "warnings": py.detach(|| self.warnings(None)),
        });
        facts.to_string()
    }

    /// Writes its file, and gives the warnings as JSON.
    fn save(&mut self, py: Python, path: PathBuf, format: Option<&str>) -> PyResult<String> {
        self.run(py, |own @ Self { drawing, context }| {
            let guard = context.design.guard();
            guard.check(&path)?;
            let format = format_of(format, context, &path)?;
            guard.write(&path, |writer| drawing.write(format, writer))?;
            Ok(check_name(own.warnings(Some(format)), &path, format).to_string())
        })
    }

    /// The bytes of its file, and the warnings as JSON.
    fn encode<'py>(
        &mut self,
        py: Python<'py>,
        format: Option<&str>,
    ) -> PyResult<(Bound<'py, PyBytes>, String)> {
        let (bytes, warnings) = self.run(py, |own| {
            let format = format_of(format, &own.context, "picture.png".as_ref())?;
            Ok((own.drawing.to_bytes(format)?, own.warnings(Some(format))))
        })?;
        Ok((to_python(py, &bytes)?, warnings.to_string()))
    }

    /// Counts what each rule does in it.
    fn stats(&mut self, py: Python) -> PyResult<Counts> {
        self.run(py, |own| Ok(stats::counts(&own.drawing.stats()?)))
    }

    /// The top shape at a pixel.
    fn shape_at(&mut self, py: Python, x: u32, y: u32) -> PyResult<Option<(String, String)>> {
        self.run(py, |own| Ok(own.drawing.shape_at(x, y)?.as_ref().map(stats::hit)))
    }

    /// Four bytes for each pixel.
    fn rgba<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        to_python(py, &self.run(py, |own| Ok(own.drawing.pixels()?.to_rgba8()))?)
    }
}

/// An animation that gives any of its frames.
#[pyclass]
pub struct Reel {
    reel: cfdg::Reel,
    frames: u32,
    context: Context,
}

impl Reel {
    /// A reel of so many frames, with what it was asked to be.
    pub fn new(reel: cfdg::Reel, frames: u32, context: Context) -> Self {
        Self { reel, frames, context }
    }

    fn run<T: Send>(
        &mut self,
        py: Python,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        interruptible(py, |monitor| {
            self.reel.restart(monitor);
            work(self)
        })
    }

    fn warnings(&self, format: Option<Format>) -> Value {
        self.context.warnings(format, self.reel.diagnostics())
    }
}

#[pymethods]
impl Reel {
    /// Its number of frames and its warnings, as JSON.
    fn facts(&self) -> String {
        json!({ "frames": self.frames, "warnings": self.warnings(None) }).to_string()
    }

    /// One frame, counted from 1.
    fn frame(&mut self, py: Python, number: u32) -> PyResult<Drawing> {
        self.run(py, |own| {
            // The format of the settings is that of the whole film.
            let mut context = own.context.clone();
            context.format = context.format.filter(|format| !format.is_film());
            Ok(Drawing::new(own.reel.frame(number)?, context))
        })
    }

    /// Writes its film, and gives the warnings as JSON.
    fn save(&mut self, py: Python, path: PathBuf, format: Option<&str>) -> PyResult<String> {
        self.run(py, |own @ Self { reel, context, .. }| {
            let guard = context.design.guard();
            guard.check(&path)?;
            let format = format_of(format, context, &path)?;
            guard.write(&path, |writer| reel.write(format, writer, |_| {}))?;
            Ok(check_name(own.warnings(Some(format)), &path, format).to_string())
        })
    }

    /// The bytes of its film, and the warnings as JSON.
    fn encode<'py>(
        &mut self,
        py: Python<'py>,
        format: Option<&str>,
    ) -> PyResult<(Bound<'py, PyBytes>, String)> {
        let (bytes, warnings) = self.run(py, |own| {
            let format = format_of(format, &own.context, "film.gif".as_ref())?;
            Ok((own.reel.to_bytes(format)?, own.warnings(Some(format))))
        })?;
        Ok((to_python(py, &bytes)?, warnings.to_string()))
    }
}
