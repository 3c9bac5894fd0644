//! From Python's keywords to the library's settings.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use cfdg::settings::{Given, TABLE};
use cfdg::{Chance, Error, FrontEnd, Monitor, Options, Overrides, Recipe, Settings};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString};
use serde_json::{Value, json};

use crate::run::{exception, interruptible, wrong_type};

/// Reads the keywords that `cfdg/_options.py` has made plain.
pub fn read(keywords: &Bound<PyDict>) -> PyResult<Settings> {
    let py = keywords.py();
    let mut settings = Settings::default();
    for (key, value) in keywords {
        let (key, given) = (key.extract::<String>()?, given(&value));
        // Text may spell a value of any type, as the word after a flag does.
        let is_text = matches!(given, Given::Text(_));
        let setting = TABLE.iter().find(|setting| FrontEnd::Python.key(setting.name) == key);
        let misfit = setting.filter(|setting| !fits(&setting.schema(), &given));
        let outcome = settings.give(&key, &given, FrontEnd::Python);
        match misfit {
            Some(setting) if !is_text || outcome.is_err() => {
                return Err(wrong_type(py, &key, &setting.expected(), &value));
            }
            _ => outcome.map_err(|error| exception(py, &error))?,
        }
    }
    Ok(settings)
}

/// A plain value, which is nested only a few lists deep. Any other is nothing.
fn given(value: &Bound<PyAny>) -> Given {
    let members = |list: &Bound<PyList>| list.iter().map(|member| given(&member)).collect();
    if let Ok(switch) = value.cast::<PyBool>() {
        Given::Switch(switch.is_true())
    } else if value.is_instance_of::<PyInt>() || value.is_instance_of::<PyFloat>() {
        value.repr().map_or(Given::Nothing, |text| Given::Number(text.to_string()))
    } else if value.is_instance_of::<PyString>() {
        // A file's name need not be Unicode.
        let text = value.extract().map(Given::Text);
        text.or_else(|_| value.extract().map(Given::Path)).unwrap_or(Given::Nothing)
    } else if let Ok(list) = value.cast::<PyList>() {
        Given::List(members(list))
    } else if let Ok(table) = value.cast::<PyDict>() {
        let entry = |(key, value): (Bound<PyAny>, Bound<PyAny>)| {
            key.extract().map_or((String::new(), Given::Nothing), |key| (key, given(&value)))
        };
        Given::Table(table.iter().map(entry).collect())
    } else {
        Given::Nothing
    }
}

/// Whether a value has one of the types that a JSON Schema names, whatever its range.
fn fits(schema: &Value, given: &Given) -> bool {
    if let Some(choices) = schema["anyOf"].as_array() {
        return choices.iter().any(|choice| fits(choice, given));
    }
    let types = schema["type"].as_array().map_or(std::slice::from_ref(&schema["type"]), |all| all);
    let has = |name: &str| types.iter().any(|own| own == name);
    match given {
        Given::Nothing => false,
        Given::Switch(_) => has("boolean"),
        Given::Number(_) => has("number") || has("integer"),
        Given::Text(_) | Given::Path(_) => has("string") || schema["enum"].is_array(),
        Given::List(all) => has("array") && all.iter().all(|own| fits(&schema["items"], own)),
        Given::Table(all) => {
            has("object") && all.iter().all(|own| fits(&schema["additionalProperties"], &own.1))
        }
    }
}

/// The recipe in a picture, as JSON. A drawing keeps that, since the file may change.
#[pyfunction]
pub fn read_recipe(py: Python, path: PathBuf) -> PyResult<String> {
    interruptible(py, |_| Ok(Recipe::read_required(path)?.to_json()))
}

/// What settings ask of each picture, with the JSON of a recipe for `like`.
pub fn overrides(settings: &Settings, like: Option<&str>) -> Result<Overrides, Error> {
    settings.overrides_like(like.map(Recipe::from_json).transpose()?)
}

/// A code or a seed as the keyword that gives it.
pub fn chance_json(chance: &Chance) -> Value {
    let keyword = if matches!(chance, Chance::Seed(_)) { "seed" } else { "variation" };
    json!({ keyword: chance.to_string() })
}

/// Options for one call. They always name a number of threads, so that rayon's global pool is never
/// started, and no thread outlives the call.
pub fn for_call(mut options: Options, monitor: Monitor) -> Options {
    let asked = || std::env::var("RAYON_NUM_THREADS").ok()?.parse().ok();
    let usual = || asked().or(std::thread::available_parallelism().ok());
    options.threads = options.threads.or_else(usual).or(Some(NonZeroUsize::MIN));
    options.monitor = monitor;
    options.front_end = FrontEnd::Python;
    options
}
