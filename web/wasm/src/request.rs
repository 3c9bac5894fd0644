//! What JavaScript asks for. The library reads the settings by its own table.

use cfdg::{
    Design, Diagnostic, Format, FrameChoice, FrontEnd, Generator, Loader, Options, Overrides,
    Painter, Recipe, Settings, Severity, Topic,
};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::imports::Files;
use crate::progress;
use crate::thrown::{Thrown, require_full, spelled};

/// A list in WebAssembly must stay under 2 GB, and doubles when it grows.
const MOST_MEMORY: u64 = 1 << 30;

/// The options of one call, read and checked.
#[wasm_bindgen]
pub struct Request {
    pub(crate) name: String,
    pub(crate) settings: Settings,
    pub(crate) overrides: Overrides,
    pub(crate) options: Options,
    pub(crate) imports: Files,
}

/// The recipe in the bytes of a picture.
fn recipe_in(picture: &[u8]) -> Result<Recipe, Thrown> {
    require_full!();
    Recipe::from_bytes(picture)?.ok_or_else(|| {
        let cause = "cfdg did not write it, or another program has saved it since";
        Thrown::plain("Io", format!("the picture in `like` has no recipe: {cause}"), None)
    })
}

#[wasm_bindgen]
impl Request {
    /// `settings` is a JSON object, `imports` a JSON list of paths with their texts, and `like` the
    /// bytes of a picture.
    #[wasm_bindgen(constructor)]
    pub fn new(
        name: String,
        settings: &str,
        imports: &str,
        like: Option<Vec<u8>>,
    ) -> Result<Self, Thrown> {
        let settings = Settings::from_json(settings, FrontEnd::JavaScript)?;
        let overrides = settings.overrides_like(like.as_deref().map(recipe_in).transpose()?)?;
        let mut options = settings.options(&overrides)?;
        options.max_memory = options.max_memory.min(MOST_MEMORY);
        options.monitor = progress::monitor();
        let is_of_today = matches!(options.generator, Generator::Standard | Generator::V340);
        if options.painter != Painter::Exact || !options.highlight.is_empty() || !is_of_today {
            require_full!();
            Painter::link_all();
        }
        let imports = Files::new(serde_json::from_str(imports).map_err(Thrown::options)?);
        Ok(Self { name, settings, overrides, options, imports })
    }
}

impl Request {
    /// A loader with its limits, imports and definitions.
    pub fn loader(&self) -> Loader {
        let loader = Loader::new().limited_as(&self.options).imports(self.imports.clone());
        self.overrides.all_definitions().fold(loader, Loader::define)
    }

    /// Reads a design under its name.
    pub fn load(&self, text: &str) -> Result<Design, Thrown> {
        Ok(self.loader().read(&self.name, text.as_bytes())?)
    }

    /// The frame that it asks for, if any, in a call that looks at one picture.
    pub fn one_picture(&self) -> Result<Option<FrameChoice>, Thrown> {
        if self.settings.has("frames") && !self.settings.has("frame") {
            let hint = Some("give `frame` too");
            return Err(Thrown::plain("Options", "this looks at only one of the frames", hint));
        }
        Ok(self.overrides.frame())
    }

    /// What the plain command would warn of: in the design, in the settings, and then in the picture.
    pub fn warnings(
        &self,
        design: &Design,
        format: Option<Format>,
        of_picture: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        let is_bounded = self.options.max_shapes.is_some() || self.options.stop_after.is_some();
        let of_settings = self.overrides.warnings(design, format);
        let mut all = [design.diagnostics(), of_settings, of_picture].concat();
        all.retain(|found| {
            let is_meant = is_bounded && found.topic == Some(Topic::EndlessRecursion);
            found.severity == Severity::Warning && !is_meant
        });
        spelled(all)
    }
}
