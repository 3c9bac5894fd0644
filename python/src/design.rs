//! Designs, and what is made of them.

use std::path::PathBuf;

use cfdg::pick::trial_options;
use cfdg::{Error, Format, FrameChoice, Guard, Loader, Monitor, Options, Overrides, Settings};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use serde_json::json;

use crate::drawing::{Drawing, Reel};
use crate::imports::{Recorder, Snapshot};
use crate::run::{diagnostics, exception, finishing_early, interruptible, wrong_option};
use crate::search::{self, FindArguments};
use crate::settings;
use crate::stats::{self, Counts};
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
    /// The design with the definitions of one call, which win over its own.
    fn defined(&self, overrides: &Overrides, options: &Options) -> Result<cfdg::Design, Error> {
        let is_as_loaded = overrides.all_definitions().next().is_none()
            || overrides.all_definitions().eq(&self.definitions);
        if is_as_loaded {
            return Ok(self.design.clone());
        }
        let of_recipe = overrides.like.iter().flat_map(|like| &like.definitions);
        let all = of_recipe.chain(&self.definitions).chain(&overrides.definitions);
        let loader = all.fold(Loader::new().limited_as(options), Loader::define);
        let loader = loader.imports(self.imports.clone()).guard(self.design.guard().clone());
        loader.read(&self.path, self.design.text().as_bytes())
    }

    /// What one call asks of a picture or a film, and that call's options.
    fn prepare(
        &self,
        (settings, overrides): (Settings, Overrides),
        monitor: Monitor,
    ) -> Result<(Context, Options), Error> {
        let options = settings::for_call(settings.options(&overrides)?, monitor);
        let design = self.defined(&overrides, &options)?;
        Ok((Context::new(design, overrides, &options, settings.format()), options))
    }

    /// Runs work on the still picture or the one frame that a call asks for.
    fn one_picture<T: Send>(
        &self,
        keywords: &Bound<PyDict>,
        like: Option<&str>,
        work: impl FnOnce(Context, &Options, Option<FrameChoice>) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let (settings, overrides) = asked_of_picture(keywords, like)?;
        let frame = overrides.frame();
        interruptible(keywords.py(), |monitor| {
            let (context, options) = self.prepare((settings, overrides), monitor)?;
            work(context, &options, frame)
        })
    }
}

/// The settings of a call, and what they ask of its picture.
fn asked(keywords: &Bound<PyDict>, like: Option<&str>) -> PyResult<(Settings, Overrides)> {
    let settings = settings::read(keywords)?;
    let overrides = settings::overrides(&settings, like);
    Ok((settings, overrides.map_err(|error| exception(keywords.py(), &error))?))
}

/// The options of a call's first picture, even if it asks for several.
fn options_of(settings: &Settings, overrides: &Overrides, monitor: Monitor) -> Options {
    let mut options = settings::for_call(settings.limits(), monitor);
    overrides.apply_to(&mut options);
    options
}

/// As [`asked`], for a still picture or one frame.
fn asked_of_picture(
    keywords: &Bound<PyDict>,
    like: Option<&str>,
) -> PyResult<(Settings, Overrides)> {
    let (settings, overrides) = asked(keywords, like)?;
    if settings.has("frames") && !settings.has("frame") {
        let hint = "give `frame=` too, or call `animate` for all of them";
        return Err(wrong_option(keywords.py(), "a drawing is only one of the frames", hint));
    }
    Ok((settings, overrides))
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
            let loader = Loader::new().limited_as(&options_of(&settings, &overrides, monitor));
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
        generator: Option<&str>,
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
            let mut options = settings::for_call(settings.limits(), monitor);
            // It may be a design that only an old generator reads.
            options.generator = generator.map_or(Ok(options.generator), str::parse)?;
            let loader = Loader::new().limited_as(&options);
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
        let variable = |own: cfdg::Variable| {
            json!([own.name, own.value, own.range, own.is_derived, own.is_color])
        };
        let variables: Vec<_> = self.design.variables().into_iter().map(variable).collect();
        json!({ "variables": variables, "diagnostics": diagnostics(self.design.diagnostics()) })
            .to_string()
    }

    /// Draws the still picture, or one frame.
    fn draw(&self, keywords: &Bound<PyDict>, like: Option<&str>) -> PyResult<Drawing> {
        self.one_picture(keywords, like, |context, options, frame| {
            Ok(Drawing::new(context.design.draw_frame(options, frame)?, context))
        })
    }

    /// Counts what each rule does in that picture.
    fn stats(&self, keywords: &Bound<PyDict>, like: Option<&str>) -> PyResult<Counts> {
        self.one_picture(keywords, like, |Context { design, .. }, options, frame| {
            Ok(stats::counts(&match frame {
                Some(_) => design.draw_frame(options, frame)?.stats()?,
                None => design.stats(options)?,
            }))
        })
    }

    /// The top shape at one of its pixels.
    fn shape_at(
        &self,
        x: u32,
        y: u32,
        keywords: &Bound<PyDict>,
        like: Option<&str>,
    ) -> PyResult<Option<(String, String)>> {
        self.one_picture(keywords, like, |Context { design, .. }, options, frame| {
            let hit = match frame {
                Some(_) => design.draw_frame(options, frame)?.shape_at(x, y)?,
                None => design.shape_at(options, x, y)?,
            };
            Ok(hit.as_ref().map(stats::hit))
        })
    }

    /// A small copy of that picture, as a PNG.
    fn thumbnail(&self, keywords: &Bound<PyDict>, like: Option<&str>) -> PyResult<Vec<u8>> {
        self.one_picture(keywords, like, |Context { design, .. }, options, frame| {
            design.draw_frame(&trial_options(options), frame)?.to_bytes(Format::Png)
        })
    }

    /// Chooses among its variations, and gives the choice as JSON.
    fn pick(&self, py: Python, keywords: &Bound<PyDict>, like: Option<&str>) -> PyResult<String> {
        let (settings, overrides) = asked_of_picture(keywords, like)?;
        interruptible(py, |monitor| {
            let options = options_of(&settings, &overrides, monitor);
            let design = self.defined(&overrides, &options)?;
            let choice = design.pick(&options, &settings.series(), overrides.frame(), |_, _| {})?;
            Ok(search::choice(&choice).to_string())
        })
    }

    /// Searches for the code of a picture. It gives the outcome as JSON, and whether Ctrl-C has
    /// ended the search.
    fn find(&self, own: FindArguments, keywords: &Bound<PyDict>) -> PyResult<(String, bool)> {
        let (settings, overrides) = asked(keywords, None)?;
        finishing_early(keywords.py(), |monitor| {
            let options = settings::for_call(settings.limits(), monitor);
            Ok(own.search(&self.defined(&overrides, &options)?, options)?.to_string())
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
