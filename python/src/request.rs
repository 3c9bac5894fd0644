//! The options that Python passes, and the library's that they come to.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use cfdg::{Animation, Chance, Error, Monitor, Options, Overrides, Recipe, Seed, Variation};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;

/// Reads JSON that the package has made from a caller's values.
pub fn from_json<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_json::from_str(json).map_err(|cause| {
        let place = format!(" at line {} column {}", cause.line(), cause.column());
        PyValueError::new_err(format!(
            "wrong options: {}",
            cause.to_string().trim_end_matches(&place)
        ))
    })
}

/// The options of `cfdg/_options.py`, where each is described.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Request {
    definitions: Vec<String>,
    like: Option<String>,
    variation: Option<String>,
    seed: Option<String>,
    generator: Option<String>,
    size: Option<(u32, u32)>,
    print_size: Option<String>,
    border: Option<f64>,
    minimum_size: Option<f32>,
    max_shapes: Option<u64>,
    crop: Option<bool>,
    tile: Option<(u32, u32)>,
    dpi: Option<f64>,
    quality: Option<u8>,
    threads: Option<NonZeroUsize>,
    timeout: Option<f64>,
    max_memory: Option<u64>,
    max_disk: Option<u64>,
    temp_dir: Option<PathBuf>,
    max_work: Option<u64>,
    frames: Option<u32>,
    fps: Option<u16>,
    zoom: bool,
    plays: u16,
}

fn parsed<T: FromStr<Err = Error>>(text: &Option<String>) -> Result<Option<T>, Error> {
    text.as_deref().map(str::parse).transpose()
}

impl Request {
    pub fn overrides(&self) -> Result<Overrides, Error> {
        let code = parsed::<Variation>(&self.variation)?.map(Chance::from);
        let mut overrides = Overrides::default();
        overrides.like = self.like.as_deref().map(Recipe::read_required).transpose()?;
        overrides.definitions.clone_from(&self.definitions);
        overrides.chance = code.or(self.seed.as_deref().map(|seed| Seed::new(seed).into()));
        overrides.generator = parsed(&self.generator)?;
        (overrides.width, overrides.height) = self.size.unzip();
        overrides.print_size = parsed(&self.print_size)?;
        overrides.border = self.border;
        overrides.minimum_size = self.minimum_size.map(f64::from);
        overrides.max_shapes = self.max_shapes;
        overrides.crop = self.crop;
        overrides.tile = self.tile;
        overrides.dpi = self.dpi;
        overrides.quality = self.quality;
        overrides.animation = self.frames.map(|frames| {
            let mut animation = Animation::new(frames);
            animation.fps = self.fps.unwrap_or(animation.fps);
            animation.zoom = self.zoom;
            animation.plays = self.plays;
            animation
        });
        Ok(overrides)
    }

    /// The default options, with the request's limits.
    pub fn limits(&self, monitor: Monitor) -> Options {
        let mut options = Options::default();
        options.threads = self.threads;
        options.timeout =
            self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options.max_memory = self.max_memory.unwrap_or(options.max_memory);
        options.max_disk = self.max_disk;
        options.temp_dir.clone_from(&self.temp_dir);
        options.max_work = self.max_work.unwrap_or(options.max_work);
        options.monitor = monitor;
        options
    }
}
