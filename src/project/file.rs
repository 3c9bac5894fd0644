//! Finding and reading a project file.

use std::collections::HashMap;
use std::fs::File;
use std::path::{Component, Path, PathBuf};

use toml::de::{DeTable, DeValue};

use super::definitions;
use super::keys::{self, DEFAULTS, Holds, Key, TOP, VERSION, WORK};
use super::leniency::mended;
use super::text::{Pair, Place, Text, given, pairs};
use crate::api::settings::front_end::FrontEnd;
use crate::api::settings::given::Given;
use crate::api::settings::table::{Setting, Settings};
use crate::base::diagnostic::{Diagnostic, Problem, closest, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::PROJECT_FILE;
use crate::base::limits;
use crate::base::threads::on_deep_stack;
use crate::source::{decode, read_bounded};

/// A project file that has been read: works with their settings, for a gallery and for a suite.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("cfdg.toml");
/// # std::fs::write(folder.path().join("dot.cfdg"), "shape Dot { CIRCLE [s 1..2 1] }")?;
/// std::fs::write(&path, "[[work]]\ndesign = 'dot.cfdg'\nseed = [1, 2]\nsize = 100")?;
///
/// let project = cfdg::Project::load(&path)?;
/// let gallery = project.gallery(&cfdg::Settings::default())?;
/// assert_eq!(gallery.render(|_, _| {})?.drawn, 2);
/// assert!(folder.path().join("gallery/dot@2.png").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Project {
    pub(super) path: PathBuf,
    pub(super) text: Text,
    /// The keys at the top of the file.
    pub(super) top: Section,
    pub(super) defaults: Section,
    pub(super) works: Vec<Section>,
}

/// What one table of the file says.
#[derive(Clone, Debug, Default)]
pub struct Section {
    /// Where it starts.
    pub place: Place,
    /// The values of the keys that are not settings, each of the type that its key holds.
    values: HashMap<&'static str, (Given, Place)>,
    /// With paths that start from the current folder.
    pub settings: Settings,
    /// The name, the value and the place of each of its settings, in the file's order.
    pub written: Vec<(&'static str, Given, Place)>,
    /// Each path that its settings name, and where.
    pub paths: Vec<(PathBuf, Place)>,
}

impl Section {
    /// The value of a key that is no setting.
    pub fn value(&self, key: &str) -> Option<&Given> {
        self.values.get(key).map(|(value, _)| value)
    }

    /// The text of a key that is no setting.
    pub fn text(&self, key: &str) -> Option<String> {
        self.value(key)?.text().map(str::to_owned)
    }

    /// Its settings as they would be without one key. `folder` is the project's.
    pub fn settings_without(&self, key: &str, folder: &Path) -> Result<Settings, Error> {
        let mut settings = Settings::default();
        for (name, value, _) in self.written.iter().filter(|own| own.0 != key) {
            settings.give(name, value, FrontEnd::Rust)?;
        }
        settings.change_paths(|path| resolve(folder, path));
        Ok(settings)
    }

    /// Where a key's value is, or else where the table starts.
    pub fn place_of(&self, key: &str) -> &Place {
        self.values.get(key).map_or(&self.place, |(_, place)| place)
    }
}

impl Project {
    /// The project file in this folder or in the nearest one above it, by its way from there.
    pub fn find(folder: impl AsRef<Path>) -> Option<PathBuf> {
        let real = Path::new(".").join(&folder).canonicalize().ok()?;
        let steps = real.ancestors().position(|above| above.join(PROJECT_FILE).is_file())?;
        let way_up = std::iter::repeat_n(Component::ParentDir, steps);
        Some(joined(folder.as_ref(), &way_up.collect::<PathBuf>().join(PROJECT_FILE)))
    }

    /// Reads a project file, or the `cfdg.toml` of a folder.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] if it cannot be read, with each wrong key and value.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = Self::file_at(path.as_ref());
        let bytes = File::open(&path).and_then(|file| read_bounded(file, usize::MAX));
        let bytes = bytes.map_err(|cause| {
            let message = format!("cannot read `{}`: {cause}", display_path(&path));
            Error::plain(ErrorKind::Options, message)
        })?;
        let text = Text::new(&path, mended(&decode(&bytes).text, keys::is_path));
        let table = DeTable::parse(&text.content).map_err(|cause| text.syntax_error(&cause))?;
        let folder = path.parent().unwrap_or(&path);
        let mut reader = Reader { text: &text, folder, errors: Vec::new() };
        let (top, defaults, works) =
            on_deep_stack(|| Ok::<_, Error>(reader.file(table.get_ref())))?;
        if !reader.errors.is_empty() {
            return Err(Error::new(ErrorKind::Options, reader.errors));
        }
        drop(table);
        Ok(Self { path, text, top, defaults, works })
    }

    /// The path itself, or the project file in it if it is a folder.
    pub(super) fn file_at(path: &Path) -> PathBuf {
        if path.is_dir() { joined(path, PROJECT_FILE.as_ref()) } else { path.to_owned() }
    }

    /// The path that it was read from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The JSON Schema of project files.
    pub fn schema() -> String {
        keys::schema()
    }

    /// The folder that its paths start from. It is empty for the current one.
    pub(super) fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    /// A path as the file has it, as a path from the current folder.
    pub(super) fn resolve(&self, written: &str) -> PathBuf {
        resolve(self.folder(), written.as_ref())
    }
}

/// Two paths joined, without any `.` unless nothing else is left.
fn joined(folder: &Path, rest: &Path) -> PathBuf {
    let whole = folder.join(rest);
    let path: PathBuf = whole.components().filter(|part| *part != Component::CurDir).collect();
    if path.as_os_str().is_empty() { ".".into() } else { path }
}

/// A path from a project's folder, which may have backslashes on any system.
fn resolve(folder: &Path, written: &Path) -> PathBuf {
    joined(folder, written.to_string_lossy().replace('\\', "/").as_ref())
}

/// Reads the tables of a file, and gathers their mistakes.
struct Reader<'a> {
    text: &'a Text,
    folder: &'a Path,
    errors: Vec<Diagnostic>,
}

impl Reader<'_> {
    fn report(&mut self, place: &Place, error: Error) {
        if self.errors.len() < limits::DIAGNOSTICS {
            self.errors.extend_from_slice(self.text.locate(place, error).diagnostics());
        }
    }

    fn complain(&mut self, place: &Place, problem: Problem) {
        self.report(place, Error::new(ErrorKind::Options, vec![problem.into()]));
    }

    /// The keys at the top, the defaults and the works.
    fn file(&mut self, table: &DeTable) -> (Section, Section, Vec<Section>) {
        let (mut top, mut defaults, mut works) = Default::default();
        let all = pairs(table);
        // A later version may have any keys, so nothing else is said of it.
        let version = all.iter().find(|pair| pair.key == "version");
        if let Some((pair, number)) = version.and_then(|own| Some((own, given(own.value).whole()?)))
            && number != VERSION
        {
            let reason = if number > VERSION { "needs a later cfdg" } else { "does not exist" };
            let message = format!("the project file has version {number}, which {reason}");
            self.complain(&pair.place, Problem::error(None, message));
            return (top, defaults, works);
        }
        for pair in &all {
            match (pair.key, pair.value) {
                ("defaults", DeValue::Table(table)) => {
                    defaults = self.section(table, &pair.key_place, DEFAULTS);
                }
                ("work", DeValue::Table(table)) => works = vec![self.work(table, &pair.key_place)],
                ("work", DeValue::Array(list)) => {
                    for member in list.iter() {
                        match member.get_ref() {
                            DeValue::Table(table) => works.push(self.work(table, &member.span())),
                            other => self.refuse("work", Holds::Works, other, &member.span()),
                        }
                    }
                }
                _ => self.pair(&mut top, pair, TOP),
            }
        }
        (top, defaults, works)
    }

    fn work(&mut self, table: &DeTable, place: &Place) -> Section {
        let known = self.errors.len();
        let work = self.section(table, place, WORK);
        // After another mistake, the design's key may only be misspelt.
        if work.value("design").is_none() && self.errors.len() == known {
            let problem = Problem::error(None, "this work names no design");
            self.complain(place, problem.hint("add a line such as `design = \"oak.cfdg\"`"));
        }
        work
    }

    fn section(&mut self, table: &DeTable, place: &Place, keys: &'static [Key]) -> Section {
        let mut section = Section { place: place.clone(), ..Section::default() };
        pairs(table).iter().for_each(|pair| self.pair(&mut section, pair, keys));
        section.settings.change_paths(|path| resolve(self.folder, path));
        section
    }

    /// Reads one key of a table that has these keys and, unless it is the top, the settings.
    fn pair(&mut self, section: &mut Section, pair: &Pair, keys: &'static [Key]) {
        let value = given(pair.value);
        let setting = Setting::named(pair.key).filter(|own| FrontEnd::Rust.takes(own));
        let is_home = |path: &str| path.split(['/', '\\']).next() == Some("~");
        if value.members().iter().filter_map(Given::text).any(is_home) && keys::is_path(pair.key) {
            let problem = Problem::error(None, "`~` stands for your home folder only in a shell");
            self.complain(&pair.place, problem.hint("write the path out, or start from this file"));
        } else if let Some(&(key, holds, _)) = keys.iter().find(|own| own.0 == pair.key) {
            if fits(holds, &value) {
                // A work's title is a setting too.
                if setting.is_some()
                    && keys != TOP
                    && let Err(error) = section.settings.give(key, &value, FrontEnd::Rust)
                {
                    self.report(&pair.place, error);
                }
                section.values.insert(key, (value, pair.place.clone()));
            } else {
                self.refuse(key, holds, pair.value, &pair.place);
            }
        } else if let Some(setting) = setting.filter(|_| keys != TOP) {
            if let Err(error) = section.settings.give(pair.key, &value, FrontEnd::Rust) {
                return self.report(&pair.place, error);
            } else if setting.name == "definitions" {
                self.definitions(section.settings.definitions(), pair);
            } else if setting.is_path() {
                let paths = value.members().iter().filter_map(Given::text);
                let placed = |path: &str| (resolve(self.folder, path.as_ref()), pair.place.clone());
                section.paths.extend(paths.map(placed));
            }
            section.written.push((setting.name, value, pair.place.clone()));
        } else {
            self.complain(&pair.key_place, unknown_key(pair.key, keys));
        }
    }

    /// Reports each of the definitions of a key that no design could take.
    fn definitions(&mut self, all: &[String], pair: &Pair) {
        let places: Vec<_> = match pair.value {
            DeValue::Table(table) => pairs(table).into_iter().map(|own| own.place).collect(),
            DeValue::Array(list) => list.iter().map(|own| own.span()).collect(),
            _ => Vec::new(),
        };
        for (index, definition) in all.iter().enumerate() {
            if let Err(error) = definitions::check(definition) {
                self.report(places.get(index).unwrap_or(&pair.place), error);
            }
        }
    }

    fn refuse(&mut self, key: &str, holds: Holds, value: &DeValue, place: &Place) {
        let message = format!("`{key}` must be {}, not {}", holds.expected(), given(value));
        self.complain(place, Problem::error(None, message));
    }
}

/// Whether a value is of the type that a key holds.
fn fits(holds: Holds, value: &Given) -> bool {
    match holds {
        Holds::Text => value.text().is_some(),
        Holds::Path => value.text().is_some_and(|text| !text.is_empty()),
        Holds::Switch => matches!(value, Given::Switch(_)),
        Holds::Count => value.whole().is_some(),
        Holds::Levels => value.number().is_some_and(|levels| (0.0..=255.0).contains(&levels)),
        Holds::Defaults | Holds::Works => false,
    }
}

/// The problem of a key that a table with these keys does not have, with where it belongs or else
/// the nearest right key.
fn unknown_key(key: &str, keys: &'static [Key]) -> Problem {
    let has = |keys: &[Key]| keys.iter().any(|own| own.0 == key);
    let is_setting = keys::settings().any(|setting| setting.name == key);
    let misplaced = |place: &str| {
        Problem::error(None, format!("`{key}` does not belong here"))
            .hint(format!("put it {place}"))
    };
    if is_setting || has(DEFAULTS) {
        return misplaced("under `[defaults]`, or under a `[[work]]`");
    } else if has(WORK) {
        let top = if has(TOP) { ", or at the top of the file" } else { "" };
        return misplaced(&format!("under a `[[work]]`{top}"));
    } else if has(TOP) {
        return misplaced("at the top of the file, before any line in brackets");
    }
    let problem = Problem::error(None, format!("there is no key `{}`", key.escape_debug()));
    let own = || keys.iter().map(|own| own.0);
    let setting = Settings::nearest_key(key, FrontEnd::Rust);
    let near = closest(key, own().chain(setting.as_deref())).or(setting.as_deref());
    match near {
        Some(meant) => problem.respell(key, meant),
        None if keys == TOP => {
            problem.hint(format!("the keys are {}", Vec::from_iter(own()).join(", ")))
        }
        None => {
            let all: Vec<_> = own().chain(keys::settings().map(|setting| setting.name)).collect();
            problem.hint(format!("the keys are {}", all.join(", ")))
        }
    }
}
