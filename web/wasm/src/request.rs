//! The options that JavaScript passes, and the library's options and loader that they come to.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use cfdg::paths::tidy;
use cfdg::{Animation, Design, Imports, Loader, Options, Seed, Variation};
use serde::Deserialize;

use crate::failure::Failure;
use crate::progress;

/// A list in WebAssembly must stay under 2 GB, and doubles when it grows.
const MOST_MEMORY: u64 = 1 << 30;

/// The options of the npm package, where each is described.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Request {
    name: Option<String>,
    definitions: Vec<String>,
    imports: BTreeMap<String, String>,
    variation: Option<String>,
    seed: Option<String>,
    generator: Option<String>,
    size: Option<(u32, u32)>,
    border: Option<f64>,
    minimum_size: Option<f64>,
    max_shapes: Option<u64>,
    crop: bool,
    tile: Option<(u32, u32)>,
    dpi: Option<f64>,
    timeout: Option<f64>,
    max_memory: Option<u64>,
    max_work: Option<u64>,
    frames: Option<u32>,
    zoom: bool,
    pub frame: Option<u32>,
}

impl Request {
    pub fn parse(json: &str) -> Result<Self, Failure> {
        serde_json::from_str(json).map_err(|cause| {
            let text = cause.to_string();
            let place = format!(" at line {} column {}", cause.line(), cause.column());
            Failure::options(format!("wrong options: {}", text.trim_end_matches(&place)))
        })
    }

    pub fn options(&self) -> Result<Options, Failure> {
        let mut options = Options::default();
        match (&self.variation, &self.seed) {
            (Some(_), Some(_)) => {
                return Err(Failure::options("give a variation or a seed, not both"));
            }
            (Some(code), None) => options.chance = code.parse::<Variation>()?.into(),
            (None, Some(seed)) => options.chance = Seed::new(seed.as_str()).into(),
            (None, None) => {}
        }
        if let Some(generator) = &self.generator {
            options.generator = generator.parse()?;
        }
        (options.width, options.height) = self.size.unwrap_or((options.width, options.height));
        options.border = self.border.unwrap_or(options.border);
        options.minimum_size = self.minimum_size.unwrap_or(options.minimum_size);
        options.max_shapes = self.max_shapes;
        options.crop = self.crop;
        options.tile = self.tile;
        options.dpi = self.dpi;
        let timeout = self.timeout.map(Duration::try_from_secs_f64).transpose();
        options.timeout = timeout
            .map_err(|_| Failure::options("the timeout must be a number of seconds, from 0 up"))?;
        options.max_memory = self.max_memory.unwrap_or(options.max_memory).min(MOST_MEMORY);
        options.max_work = self.max_work.unwrap_or(options.max_work);
        options.monitor = progress::monitor();
        options.validate()?;
        Ok(options)
    }

    pub fn animation(&self) -> Option<Animation> {
        let mut animation = Animation::new(self.frames?);
        animation.zoom = self.zoom;
        Some(animation)
    }

    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or("design.cfdg")
    }

    pub fn loader(&self, options: &Options) -> Loader {
        let files = self.imports.iter().map(|(name, text)| (tidy(name.as_ref()), text.clone()));
        let loader = Loader::new().limited_as(options).imports(Files(files.collect()));
        self.definitions.iter().fold(loader, Loader::define)
    }

    pub fn load(&self, text: &str, options: &Options) -> Result<Design, Failure> {
        Ok(self.loader(options).read(self.name(), text.as_bytes())?)
    }
}

/// Imports from a map of paths to texts: beside the importer first, and then from the top.
struct Files(BTreeMap<PathBuf, String>);

impl Imports for Files {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let name = name.replace('\\', "/");
        let candidates = [tidy(&importer.with_file_name(&name)), tidy(name.as_ref())];
        Ok(candidates.into_iter().find(|path| self.0.contains_key(path)))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0
            .get(path)
            .map(|text| text.clone().into_bytes())
            .ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}
