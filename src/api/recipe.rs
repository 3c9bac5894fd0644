//! What a picture remembers of how it was drawn.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Seek};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::options::Options;
use super::profile::Profile;
use super::settings::given::Given;
use super::settings::row::{RECIPE_VERSION, Stored};
use super::settings::table::{Setting, Settings, TABLE};
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::encode::tags::{Space, Tags};
use crate::encode::{Format, metadata};
use crate::random::{Chance, Generator, Seed};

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
    /// The options that it states.
    stated: Box<Settings>,
}

/// What a recipe's JSON holds beside the settings of the table.
#[derive(Deserialize)]
struct Framework {
    variation: Option<String>,
    seed: Option<String>,
    definitions: Vec<String>,
    frame: Option<FrameChoice>,
    fps: Option<u16>,
    plays: Option<u16>,
    source: String,
}

/// The settings that a recipe can state, in its order.
fn stored_settings() -> impl Iterator<Item = &'static Setting> {
    TABLE.iter().filter(|setting| setting.group.is_stored())
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::plain(ErrorKind::Io, format!("the recipe is damaged: {cause}"))
}

impl Recipe {
    pub(crate) fn new(options: &Options, definitions: Vec<String>, source: String) -> Self {
        let print_size = options.valid_print_size();
        let mut stated = Box::new(Settings { print_size, ..Settings::stated_in(options) });
        stated.icc.iter_mut().for_each(|profile| profile.is_inherited = true);
        let chance = options.chance.clone();
        Self { definitions, source, frame: None, fps: None, plays: 0, chance, stated }
    }

    pub(crate) fn chance(&self) -> &Chance {
        &self.chance
    }

    /// The profile that its picture is converted to, if there is one.
    pub fn profile(&self) -> Option<&Profile> {
        self.stated.icc.as_ref()
    }

    /// The same, with another path for its profile in commands.
    pub(crate) fn with_profile_at(&self, change: impl FnMut(&Path) -> std::path::PathBuf) -> Self {
        let mut changed = self.clone();
        changed.stated.change_paths(change);
        changed
    }

    /// What a file of this format, drawn with these options, says beside its picture.
    pub(crate) fn tags<'a>(&self, options: &'a Options, format: Format) -> Result<Tags<'a>, Error> {
        let mut own = self.clone();
        own.stated.icc.take_if(|_| !format.uses_profile());
        let space = match options.icc.space_of(format)? {
            Space::Srgb if options.is_untagged => Space::Unstated,
            space => space,
        };
        let Options { title, author, copyright, .. } = options;
        Ok(Tags { recipe: own.to_json(), title, author, copyright, space })
    }

    /// For a picture whose expansion was cut short.
    pub(crate) fn stop_after(&mut self, shapes: u64) {
        self.stated.stop_after = Some(shapes);
    }

    /// Sets the options that shape a picture, and those of its file if it states them. It leaves
    /// limits and threads as they are.
    pub fn apply_to(&self, options: &mut Options) {
        options.reset_pixels();
        options.print_size = None;
        options.chance = self.chance.clone();
        self.stated.copy_to(options);
    }

    /// The settings that draw its picture again.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings {
            definitions: Some(self.definitions.clone()).filter(|all| !all.is_empty()),
            frames: self.frame.map(|frame| frame.frames),
            frame: self.frame.filter(|_| self.fps.is_none()).map(|frame| frame.number),
            zoom: self.frame.map(|frame| frame.zoom).filter(|&zooms| zooms),
            fps: self.fps.filter(|_| self.frame.is_some()),
            plays: Some(self.plays).filter(|&plays| plays > 0),
            ..(*self.stated).clone()
        };
        settings.set_chance(&self.chance);
        settings
    }

    /// The stored form: one line of JSON, with a version number.
    ///
    /// The version is the lowest that has all of its settings. So an earlier release draws every
    /// picture that it can draw right, and refuses the others.
    pub fn to_json(&self) -> String {
        // The releases that wrote versions 1 and 2 know no old generator.
        let mut version = if self.stated.generator.is_some_and(Generator::is_old) { 3 } else { 1 };
        // A recipe holds no path.
        let mut stated = self.stated.clone();
        stated.icc.iter_mut().for_each(|profile| profile.file = None);
        let chance = if matches!(self.chance, Chance::Seed(_)) { "seed" } else { "variation" };
        let mut fields = vec![(chance, json!(self.chance.to_string()).to_string())];
        for setting in stored_settings() {
            let value = match ((setting.json)(&stated), setting.form.stored) {
                (value, Stored::Always) => value.unwrap_or(Value::Null),
                (Some(value), Stored::Since(first)) => {
                    version = version.max(first);
                    value
                }
                (None, Stored::Since(_)) => continue,
            };
            fields.push((setting.name, value.to_string()));
        }
        fields.push(("definitions", json!(self.definitions).to_string()));
        fields.extend(self.frame.map(|FrameChoice { number, frames, zoom }| {
            ("frame", format!(r#"{{"number":{number},"frames":{frames},"zoom":{zoom}}}"#))
        }));
        fields.extend(self.fps.map(|fps| ("fps", fps.to_string())));
        fields.extend((self.plays > 0).then(|| ("plays", self.plays.to_string())));
        fields.push(("source", json!(self.source).to_string()));
        let fields = fields.iter().map(|(name, value)| format!(r#","{name}":{value}"#));
        format!(r#"{{"version":{version}{}}}"#, fields.collect::<String>())
    }

    /// Reads the stored form.
    ///
    /// # Errors
    /// [`ErrorKind::Io`] if it is damaged, or comes from a later release.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        let value: Value = serde_json::from_str(json).map_err(damaged)?;
        let version = value["version"].as_u64().ok_or_else(|| damaged("it has no version"))?;
        if version > RECIPE_VERSION.into() {
            let message = format!("the recipe has version {version}, which needs a later cfdg");
            return Err(Error::plain(ErrorKind::Io, message));
        }
        let Framework { variation, seed, definitions, frame, fps, plays, source } =
            Framework::deserialize(&value).map_err(damaged)?;
        let chance = match (seed, variation.map(|code| code.parse())) {
            (Some(seed), _) => Seed::new(seed).into(),
            (None, Some(Ok(code))) => Chance::Variation(code),
            (None, _) => return Err(damaged("it has no variation code or seed")),
        };
        let mut stated = Box::<Settings>::default();
        for setting in stored_settings() {
            let is_whole = match Given::deserialize(&value[setting.name]).map_err(damaged)? {
                Given::Nothing => {
                    setting.form.stored != Stored::Always || (setting.default)().is_empty()
                }
                given => (setting.restore)(&mut stated, &given),
            };
            if !is_whole {
                let expected = setting.expected();
                return Err(damaged(format_args!("its {} must be {expected}", setting.label())));
            }
        }
        let plays = plays.unwrap_or_default();
        Ok(Self { definitions, source, frame, fps, plays, chance, stated })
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
        Self::in_file(file, Some(path), unreadable)
    }

    /// As [`Recipe::read`], for the bytes of a file.
    ///
    /// # Errors
    /// As [`Recipe::read`].
    pub fn from_bytes(bytes: &[u8]) -> Result<Option<Self>, Error> {
        Self::in_file(Cursor::new(bytes), None, |cause| {
            Error::plain(ErrorKind::Io, format!("cannot read the picture: {cause}"))
        })
    }

    fn in_file(
        mut file: impl BufRead + Seek,
        path: Option<&Path>,
        unreadable: impl Fn(&dyn std::fmt::Display) -> Error,
    ) -> Result<Option<Self>, Error> {
        let header = metadata::read(&mut file).map_err(|cause| unreadable(&cause))?;
        let Some(json) = header.recipe else { return Ok(None) };
        let mut recipe = Self::from_json(&json)?;
        // The first release stated these two only in the PNG's own chunks.
        recipe.stated.dpi =
            recipe.stated.dpi.or(header.dpi.filter(|dpi| (1.0..=1e6).contains(dpi)));
        recipe.fps = recipe.fps.or(header.fps);
        if let Some(profile) = &mut recipe.stated.icc {
            profile.recover(file, path);
        }
        Ok(Some(recipe))
    }
}
