//! Designs, and what is made of them.

use std::path::PathBuf;

use cfdg::{Error, Guard, Loader, Monitor, Options, Overrides, Settings};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use serde_json::json;

use crate::drawing::{Drawing, Reel};
use crate::imports::{Recorder, Snapshot};
use crate::run::{diagnostics, exception, interruptible, wrong_option};
use crate::settings;
use crate::warnings::Context;

/// A design with its imports, as they were when it was loaded.
#[pyclass(frozen)]
pub struct Design {
    design: cfdg::Design,
    /// As messages name it.
    path: PathBuf,
    /// Those that it was loaded with.
    definitions: Vec<String>,
    imports: Snapshot,
}

/// All that makes a design again, in values that can be pickled: its path, its text, its
/// definitions, each import's name, importer and path, and each imported file.
type Parts<'py> = (
    PathBuf,
    String,
    Vec<String>,
    Vec<(String, PathBuf, PathBuf)>,
    Vec<(PathBuf, Bound<'py, PyBytes>)>,
);

impl Design {
    /// The design with the definitions of one call, which win over its own, and that call's options.
    fn prepare(
        &self,
        (settings, overrides): (Settings, Overrides),
        monitor: Monitor,
    ) -> Result<(Context, Options), Error> {
        let options = settings::for_call(settings.options(&overrides)?, monitor);
        let is_as_loaded = overrides.all_definitions().next().is_none()
            || overrides.all_definitions().eq(&self.definitions);
        let design = if is_as_loaded {
            self.design.clone()
        } else {
            let of_recipe = overrides.like.iter().flat_map(|like| &like.definitions);
            let all = of_recipe.chain(&self.definitions).chain(&overrides.definitions);
            let loader = all.fold(Loader::new().limited_as(&options), Loader::define);
            let loader = loader.imports(self.imports.clone()).guard(self.design.guard().clone());
            loader.read(&self.path, self.design.text().as_bytes())?
        };
        Ok((Context::new(design, overrides, &options, settings.format()), options))
    }
}

/// The settings of a call, and what they ask of its picture.
fn asked(keywords: &Bound<PyDict>, like: Option<&str>) -> PyResult<(Settings, Overrides)> {
    let settings = settings::read(keywords)?;
    let overrides = settings::overrides(&settings, like);
    Ok((settings, overrides.map_err(|error| exception(keywords.py(), &error))?))
}

#[pymethods]
impl Design {
    /// Reads the file at `path`, unless there is a text. `like` is the JSON of a recipe.
    #[new]
    fn new(
        py: Python,
        path: PathBuf,
        text: Option<&str>,
        keywords: &Bound<PyDict>,
        like: Option<&str>,
    ) -> PyResult<Self> {
        let (settings, overrides) = asked(keywords, like)?;
        let definitions: Vec<_> = overrides.all_definitions().cloned().collect();
        let recorder = Recorder::new(settings.inputs([&path]).imports_of(&path));
        let design = interruptible(py, |monitor| {
            let loader = Loader::new().limited_as(&settings::for_call(settings.limits(), monitor));
            let loader = definitions.iter().fold(loader.imports(recorder.clone()), Loader::define);
            text.map_or_else(|| loader.load(&path), |text| loader.read(&path, text.as_bytes()))
        })?;
        let imports = recorder.snapshot().clone();
        Ok(Self { design, path, definitions, imports })
    }

    /// What [`Design::restore`] takes.
    fn parts<'py>(&self, py: Python<'py>) -> Parts<'py> {
        let Snapshot { paths, files } = self.imports.clone();
        (
            self.path.clone(),
            self.design.text().to_owned(),
            self.definitions.clone(),
            paths.into_iter().map(|((name, importer), path)| (name, importer, path)).collect(),
            files.into_iter().map(|(path, bytes)| (path, PyBytes::new(py, &bytes))).collect(),
        )
    }

    /// Makes a design again, and reads no file. `home` is the folder that its paths start from.
    #[staticmethod]
    fn restore(
        py: Python,
        parts: Parts,
        home: PathBuf,
        keywords: &Bound<PyDict>,
    ) -> PyResult<Self> {
        let settings = settings::read(keywords)?;
        let (path, text, definitions, paths, files) = parts;
        let imports = Snapshot {
            paths: paths.into_iter().map(|(name, by, path)| ((name, by), path)).collect(),
            files: files.into_iter().map(|(path, bytes)| (path, bytes.as_bytes().into())).collect(),
        };
        let design = interruptible(py, |monitor| {
            let guard = Guard::default();
            imports.files.keys().chain([&path]).for_each(|own| guard.protect(home.join(own)));
            let loader = Loader::new().limited_as(&settings::for_call(settings.limits(), monitor));
            let loader = loader.imports(imports.clone()).guard(guard);
            definitions.iter().fold(loader, Loader::define).read(&path, text.as_bytes())
        })?;
        Ok(Self { design, path, definitions, imports })
    }

    /// The decoded text of its main file.
    fn text(&self) -> &str {
        self.design.text()
    }

    /// Its variables and diagnostics, as JSON.
    fn facts(&self) -> String {
        let variable = |cfdg::Variable { name, value, range, .. }| json!({ "name": name, "value": value, "range": range });
        let variables: Vec<_> = self.design.variables().into_iter().map(variable).collect();
        json!({ "variables": variables, "diagnostics": diagnostics(self.design.diagnostics()) })
            .to_string()
    }

    /// Draws the still picture, or one frame.
    fn draw(&self, py: Python, keywords: &Bound<PyDict>, like: Option<&str>) -> PyResult<Drawing> {
        let (settings, overrides) = asked(keywords, like)?;
        if settings.has("frames") && !settings.has("frame") {
            let hint = "give `frame=` too, or call `animate` for all of them";
            return Err(wrong_option(py, "a drawing is only one of the frames", hint));
        }
        let frame = overrides.frame();
        interruptible(py, |monitor| {
            let (context, options) = self.prepare((settings, overrides), monitor)?;
            Ok(Drawing::new(context.design.draw_frame(&options, frame)?, context))
        })
    }

    /// Prepares an animation.
    fn animate(&self, py: Python, keywords: &Bound<PyDict>, like: Option<&str>) -> PyResult<Reel> {
        let (settings, overrides) = asked(keywords, like)?;
        let Some(film) = overrides.film() else {
            let hint = "give `frames=`, or `like=` with a film";
            return Err(wrong_option(py, "an animation needs a number of frames", hint));
        };
        interruptible(py, |monitor| {
            let (context, options) = self.prepare((settings, overrides), monitor)?;
            Ok(Reel::new(context.design.animate(&options, film)?, film.length(&options), context))
        })
    }
}
