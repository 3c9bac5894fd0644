//! What a picture remembers of how it was drawn.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::options::{DEFAULT_QUALITY, Options, Painter};
use super::print::PrintSize;
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::encode::metadata;
use crate::random::{Chance, Generator, Seed};

/// The latest version of the stored form. Every later release must read every earlier version.
///
/// A recipe has version 2 only if it holds something that changes the pixels and that version 1
/// lacks. So an earlier release draws every picture that it can draw right, and refuses the others.
const VERSION: u32 = 2;

/// Which frame of an animation a picture is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrameChoice {
    /// Counted from 1.
    pub number: u32,
    /// Frames in the whole animation.
    pub frames: u32,
    /// Whether the animation zooms.
    pub zoom: bool,
}

/// Everything but the design's text that shapes a picture. Every file but a movie carries one.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("dot.png");
/// use cfdg::{Design, Options, Recipe, Seed};
///
/// let design = Design::parse("shape Dot { CIRCLE [s 1..2 1] }")?;
/// let mut options = Options::default();
/// options.chance = Seed::new("oak").into();
/// design.draw(&options)?.save(&path)?;
///
/// let recipe = Recipe::read(&path)?.expect("every picture has one");
/// let mut again = Options::default();
/// recipe.apply_to(&mut again);
/// assert_eq!(design.recipe(&again), recipe);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recipe {
    /// The definitions that replaced the design's own, for
    /// [`Loader::define`](crate::Loader::define).
    pub definitions: Vec<String>,
    /// A hash of the text of the design and its imports, which tells whether they have changed.
    pub source: String,
    /// Which frame it is, if it is one.
    pub frame: Option<FrameChoice>,
    /// The frames a second, if the file is a whole film. [`Recipe::frame`] is then its first frame.
    pub fps: Option<u16>,
    /// How many times it plays, if it is a GIF; 0 is for ever.
    pub plays: u16,
    chance: Chance,
    generator: Generator,
    painter: Painter,
    shaping: Shaping,
}

/// The options that are stored as they are.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Shaping {
    width: u32,
    height: u32,
    border: f64,
    minimum_size: f64,
    max_shapes: Option<u64>,
    crop: bool,
    tile: Option<(u32, u32)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stop_after: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dpi: Option<f64>,
    /// In millimetres.
    #[serde(skip_serializing_if = "Option::is_none")]
    print_size: Option<(f64, f64)>,
    /// None for the default.
    #[serde(skip_serializing_if = "Option::is_none")]
    quality: Option<u8>,
}

/// A recipe as JSON holds it.
#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    variation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<String>,
    generator: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    painter: Option<String>,
    #[serde(flatten)]
    shaping: Shaping,
    definitions: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    frame: Option<FrameChoice>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fps: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    plays: Option<u16>,
    source: String,
}

impl Recipe {
    pub(crate) fn new(options: &Options, definitions: Vec<String>, source: String) -> Self {
        let Options {
            width,
            height,
            border,
            minimum_size,
            max_shapes,
            crop,
            tile,
            stop_after,
            dpi,
            generator,
            painter,
            ..
        } = *options;
        let quality = Some(options.quality).filter(|&quality| quality != DEFAULT_QUALITY);
        let shaping = Shaping {
            width,
            height,
            border,
            minimum_size,
            max_shapes,
            crop,
            tile,
            stop_after,
            dpi,
            print_size: options.valid_print_size().map(|size| (size.width, size.height)),
            quality,
        };
        Self {
            definitions,
            source,
            frame: None,
            fps: None,
            plays: 0,
            chance: options.chance.clone(),
            generator,
            painter,
            shaping,
        }
    }

    pub(crate) fn chance(&self) -> &Chance {
        &self.chance
    }

    /// For a picture whose expansion was cut short.
    pub(crate) fn stop_after(&mut self, shapes: u64) {
        self.shaping.stop_after = Some(shapes);
    }

    /// Sets the options that shape a picture, and the resolution and quality if it states them. It
    /// leaves limits and threads as they are.
    pub fn apply_to(&self, options: &mut Options) {
        let Shaping {
            width,
            height,
            border,
            minimum_size,
            max_shapes,
            crop,
            tile,
            stop_after,
            dpi,
            print_size,
            quality,
        } = self.shaping;
        *options = Options {
            chance: self.chance.clone(),
            generator: self.generator,
            painter: self.painter,
            width,
            height,
            border,
            minimum_size,
            max_shapes,
            crop,
            tile,
            stop_after,
            dpi: dpi.or(options.dpi),
            print_size: print_size.map(|(width, height)| PrintSize { width, height }),
            quality: quality.unwrap_or(options.quality),
            ..options.clone()
        };
    }

    /// The stored form: one line of JSON, with a version number.
    pub fn to_json(&self) -> String {
        let Self { definitions, source, frame, fps, plays, chance, generator, painter, shaping } =
            self.clone();
        let painter = (painter != Painter::Exact).then(|| painter.to_string());
        let (variation, seed) = match chance {
            Chance::Variation(_) => (Some(chance.to_string()), None),
            Chance::Seed(_) => (None, Some(chance.to_string())),
        };
        let stored = Stored {
            version: if painter.is_some() || shaping.stop_after.is_some() { VERSION } else { 1 },
            painter,
            fps,
            plays: Some(plays).filter(|&plays| plays > 0),
            variation,
            seed,
            generator: generator.to_string(),
            shaping,
            definitions,
            frame,
            source,
        };
        serde_json::to_string(&stored).unwrap_or_default()
    }

    /// Reads the stored form.
    ///
    /// # Errors
    /// [`ErrorKind::Io`] if it is damaged, or comes from a later release.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::plain(ErrorKind::Io, format!("the recipe is damaged: {cause}"))
        };
        let value: serde_json::Value =
            serde_json::from_str(json).map_err(|cause| damaged(&cause))?;
        if let Some(version) = value["version"].as_u64().filter(|&version| version > VERSION.into())
        {
            return Err(Error::plain(
                ErrorKind::Io,
                format!("the recipe has version {version}, which needs a later cfdg"),
            ));
        }
        let Stored {
            plays,
            painter,
            fps,
            variation,
            seed,
            generator,
            shaping,
            definitions,
            frame,
            source,
            ..
        } = serde_json::from_value(value).map_err(|cause| damaged(&cause))?;
        let chance = match seed {
            Some(seed) => Seed::new(seed).into(),
            None => Chance::Variation(
                variation
                    .unwrap_or_default()
                    .parse()
                    .map_err(|_| damaged(&"it has no variation code or seed"))?,
            ),
        };
        let generator = generator.parse().map_err(|_| damaged(&"its generator is unknown"))?;
        let painter = painter
            .map_or(Ok(Painter::Exact), |name| name.parse())
            .map_err(|_| damaged(&"its painter is unknown"))?;
        let plays = plays.unwrap_or_default();
        Ok(Self { definitions, source, frame, fps, plays, chance, generator, painter, shaping })
    }

    /// As [`Recipe::read`], for a picture that must have one.
    ///
    /// # Errors
    /// As [`Recipe::read`], or if it has none.
    pub fn read_required(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(&path)?.ok_or_else(|| {
            let message = format!(
                "`{}` has no recipe: cfdg did not write it, or another program has saved it since",
                display_path(path.as_ref())
            );
            Error::plain(ErrorKind::Io, message)
        })
    }

    /// The recipe in a PNG, SVG, JPEG, WebP, TIFF, GIF or PDF file, if it has one.
    ///
    /// # Errors
    /// [`ErrorKind::Io`] if the file cannot be read, or as [`Recipe::from_json`].
    pub fn read(path: impl AsRef<Path>) -> Result<Option<Self>, Error> {
        let path = path.as_ref();
        let unreadable = |cause: &dyn std::fmt::Display| Error::unreadable(path, cause);
        let file = File::open(path).map(BufReader::new).map_err(|cause| unreadable(&cause))?;
        let header = metadata::read(file).map_err(|cause| unreadable(&cause))?;
        let Some(json) = header.recipe else { return Ok(None) };
        let mut recipe = Self::from_json(&json)?;
        // The first release stated these two only in the PNG's own chunks.
        recipe.shaping.dpi =
            recipe.shaping.dpi.or(header.dpi.filter(|dpi| (1.0..=1e6).contains(dpi)));
        recipe.fps = recipe.fps.or(header.fps);
        Ok(Some(recipe))
    }
}
