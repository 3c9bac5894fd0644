//! What a project comes to under a caller's settings: a gallery, a suite, or one work.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::confine::Confinement;
use super::file::{Project, Section};
use crate::api::settings::given::Given;
use crate::api::settings::row::Group;
use crate::api::settings::table::Settings;
use crate::base::diagnostic::{Diagnostic, Problem, display_path};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::threads;
use crate::collection::members::checked_name;
use crate::collection::names::folded;
use crate::collection::origin::Origin;
use crate::collection::series::Series;
use crate::collection::work::Work;
use crate::gallery::Gallery;
use crate::golden::Suite;
use crate::syntax::defined_name;

/// One design of a project, with all the settings that it gets there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subject {
    /// What its files are called.
    pub name: String,
    /// Its path from the current folder.
    pub design: PathBuf,
    /// The caller's over the work's, and those over the defaults.
    pub settings: Settings,
}

/// One design of one of the file's works.
struct Listed<'a> {
    name: String,
    design: PathBuf,
    section: &'a Section,
    /// Whether it was found in a folder or by a pattern.
    is_searched: bool,
    /// Its name among the designs of its work, if that has several.
    among_several: Option<String>,
}

/// The designs of a project in the file's order, and warnings about links that were not followed.
type Listing<'a> = (Vec<Listed<'a>>, Vec<Diagnostic>);

impl Project {
    /// Its gallery. The caller's settings win over those of each work.
    ///
    /// # Errors
    /// [`ErrorKind::Options`], at its line in the file, if a design is missing, a work's settings
    /// do not go together, two works have one name, or a path leads out of the sandbox.
    pub fn gallery(&self, caller: &Settings) -> Result<Gallery, Error> {
        let shared = caller.over(&self.defaults.settings);
        let folder = self.output("gallery", caller)?;
        let mut gallery = Gallery::new(shared.inputs(Vec::<PathBuf>::new()), &folder);
        gallery.options = shared.limits();
        let (works, warnings) =
            self.all_works(caller, |work| gallery.validate_work(work).map(drop))?;
        (gallery.works, gallery.origin) = (works, Some(self.origin(folder, caller, warnings)));
        let folder_name = || {
            let real = std::path::Path::new(".").join(self.folder()).canonicalize().ok()?;
            Some(real.file_name()?.to_string_lossy().into_owned())
        };
        gallery.title = self.top.text("title").or_else(folder_name);
        gallery.description = self.top.text("description");
        gallery.url = self.top.text("url");
        gallery.shows_source = self.top.value("source") != Some(&Given::Switch(false));
        gallery.sheets = self.top.value("sheets") == Some(&Given::Switch(true));
        Ok(gallery)
    }

    /// Its suite of goldens. The caller's settings win over those of each work.
    ///
    /// # Errors
    /// As [`Project::gallery`].
    pub fn suite(&self, caller: &Settings) -> Result<Suite, Error> {
        let shared = caller.over(&self.defaults.settings);
        let folder = self.output("goldens", caller)?;
        let mut suite = Suite::new(shared.inputs(Vec::<PathBuf>::new()), &folder);
        suite.options = shared.limits();
        let (works, warnings) = self.all_works(caller, |_| Ok(()))?;
        (suite.works, suite.origin) = (works, Some(self.origin(folder, caller, warnings)));
        let (tolerance, top) = (&mut suite.tolerance, &self.top);
        tolerance.threshold =
            top.value("threshold").and_then(Given::number).unwrap_or(tolerance.threshold);
        tolerance.pixels =
            top.value("max_pixels").and_then(Given::whole).unwrap_or(tolerance.pixels);
        Ok(suite)
    }

    /// Each of its designs, in the file's order.
    ///
    /// # Errors
    /// As [`Project::gallery`].
    pub fn subjects(&self, caller: &Settings) -> Result<Vec<Subject>, Error> {
        let (listed, _) = self.list(caller, true)?;
        let subject = |listed: Listed| {
            let (_, settings) = self.checked_work(listed.section, caller, |_| Ok(()))?;
            Ok(Subject { name: listed.name, design: listed.design, settings })
        };
        listed.into_iter().map(subject).collect()
    }

    /// One picture of one work, and how many pictures that work has. The name is the work's, which
    /// gives its first picture, or that of any of its pictures in the gallery, such as `dusk@978`.
    ///
    /// # Errors
    /// As [`Project::gallery`] for that work, or if there is none of that name.
    pub fn work(&self, name: &str, caller: &Settings) -> Result<(Subject, usize), Error> {
        let name = name.replace('\\', "/");
        let (listed, _) = self.list(caller, false)?;
        let suffix_after = |own: &Listed| {
            name.strip_prefix(&own.name).filter(|rest| rest.is_empty() || rest.starts_with('@'))
        };
        let fitting = listed.iter().filter_map(|own| Some((own, suffix_after(own)?)));
        let Some((found, suffix)) = fitting.min_by_key(|(_, suffix)| suffix.len()) else {
            // The work may be one whose designs could not be listed.
            self.list(caller, true)?;
            return Err(self.no_such_work(&name, &listed));
        };
        let (work, mut settings) = self.checked_work(found.section, caller, |_| Ok(()))?;
        let first = work.picture_options(&settings.limits(), &settings.limits()).chance;
        // Any picture that is tried can be named, whether or not it is chosen.
        let is_plain = !work.series.chooses() || !suffix.is_empty() || !caller.chances().is_empty();
        let series = if is_plain { work.series.clone() } else { self.chosen(found, caller)? };
        let count = series.count();
        let variants = || (0..count).map(|index| series.variant(index, &first));
        let mut searched = variants().take(crate::base::limits::GALLERY_PICTURES);
        let variant = searched.find(|own| suffix.is_empty() || own.suffix == suffix);
        let variant = variant.ok_or_else(|| {
            let message = format!("the work `{}` has no such picture", found.name.escape_debug());
            let some: Vec<_> =
                variants().take(3).map(|own| format!("`{}{}`", found.name, own.suffix)).collect();
            let more = if count > some.len() { " and more" } else { "" };
            let all = if count == 0 { "none".to_owned() } else { some.join(", ") };
            Error::plain(ErrorKind::Options, message).hint(format!("it has {all}{more}"))
        })?;
        // What the caller defines wins over a swept value, as it does over any other.
        let swept = Settings { definitions: Some(variant.definitions), ..Settings::default() };
        let defined = Settings { definitions: caller.definitions.clone(), ..Settings::default() };
        settings = defined.over(&swept.over(&settings.only(|group| group != Group::Series)));
        settings.set_chance(&variant.chance);
        let name = format!("{}{}", found.name, variant.suffix);
        Ok((Subject { name, design: found.design.clone(), settings }, count))
    }

    /// The series of one design, narrowed to the pictures that the project's gallery has of it. The
    /// caller's settings for the picture have no say in that.
    fn chosen(&self, listed: &Listed, caller: &Settings) -> Result<Series, Error> {
        let limits = caller.only(|group| matches!(group, Group::Source | Group::Limit));
        let limits = Settings { definitions: None, ..limits };
        let (work, settings) = self.checked_work(listed.section, &limits, |_| Ok(()))?;
        let inputs = settings.inputs(Vec::<PathBuf>::new());
        let mut gallery = Gallery::new(inputs, self.output("gallery", caller)?);
        gallery.options = settings.limits();
        let (design, name) = (listed.design.clone(), Some(listed.name.clone()));
        gallery.works.push(Work { design, name, ..work });
        threads::apart(gallery.options.threads, || gallery.first_series())
    }

    fn origin(&self, output: PathBuf, caller: &Settings, warnings: Vec<Diagnostic>) -> Origin {
        let flags = caller.only(|group| group != Group::Limit).every_flag();
        Origin { path: self.path.clone(), output, flags, warnings }
    }

    fn no_such_work(&self, name: &str, listed: &[Listed]) -> Error {
        const MOST_NAMED: usize = 10;
        let (file, shown) = (display_path(&self.path), name.escape_debug());
        let problem = Problem::error(None, format!("`{file}` has no work `{shown}`"));
        let names = || listed.iter().map(|own| own.name.as_str());
        let more = if listed.len() > MOST_NAMED { " and more" } else { "" };
        let known = Vec::from_iter(names().take(MOST_NAMED)).join(", ");
        let problem = problem.hint(format!("its works are {known}{more}")).suggest(name, names());
        Failure::new(ErrorKind::Options, problem).into()
    }

    /// What one of the file's works comes to under a caller's settings, once it has passed `check`.
    /// An error points at the last key without which it would not arise, or else at the work.
    fn checked_work(
        &self,
        section: &Section,
        caller: &Settings,
        check: impl Fn(&Work) -> Result<(), Error>,
    ) -> Result<(Work, Settings), Error> {
        let attempt = |own: &Settings, defaults: &Settings| {
            let settings = layered(caller, own, defaults);
            let work = self.work_of(section, &settings)?;
            check(&work).map(|()| (work, settings))
        };
        attempt(&section.settings, &self.defaults.settings).map_err(|error| {
            let is_cause = |layer: &Section, key: &str| {
                let Ok(fewer) = layer.settings_without(key, self.folder()) else { return false };
                let [own, defaults] = [section, &self.defaults]
                    .map(|each| if std::ptr::eq(each, layer) { &fewer } else { &each.settings });
                !attempt(own, defaults).is_err_and(|other| other.to_string() == error.to_string())
            };
            let cause = [section, &self.defaults].into_iter().find_map(|layer| {
                layer.written.iter().rev().find(|(key, ..)| is_cause(layer, key))
            });
            self.text.locate(cause.map_or(&section.place, |(.., place)| place), error.clone())
        })
    }

    /// What the settings of one of the file's works come to, for any of its designs.
    fn work_of(&self, section: &Section, settings: &Settings) -> Result<Work, Error> {
        let overrides = settings.overrides()?;
        let options = settings.limits();
        let work = Work {
            format: settings.gallery_format(&overrides),
            overrides,
            series: settings.series(),
            options: Some(options.clone()),
            imports: Some(settings.inputs(Vec::<PathBuf>::new())),
            title: section.text("title"),
            credit: section.text("credit").or_else(|| self.defaults.text("credit")),
            description: section.text("description"),
            ..Work::new("")
        };
        work.validate(&options).map(|()| work)
    }

    /// A work for each design, each of which has passed `check`.
    fn all_works(
        &self,
        caller: &Settings,
        check: impl Fn(&Work) -> Result<(), Error>,
    ) -> Result<(Vec<Work>, Vec<Diagnostic>), Error> {
        let (listed, warnings) = self.list(caller, true)?;
        let mut works = Vec::with_capacity(listed.len());
        for group in listed.chunk_by(|first, second| std::ptr::eq(first.section, second.section)) {
            let section = group[0].section;
            let (shared, _) = self.checked_work(section, caller, &check)?;
            works.extend(group.iter().map(|own| Work {
                design: own.design.clone(),
                name: Some(own.name.clone()),
                title: match (&shared.title, &own.among_several) {
                    (Some(title), Some(name)) => Some(format!("{title}: {name}")),
                    (title, _) => title.clone(),
                },
                ..shared.clone()
            }));
        }
        Ok((works, warnings))
    }

    /// The folder that it may not leave, if the caller or the defaults ask for the sandbox.
    fn confinement(&self, caller: &Settings) -> Result<Option<Confinement>, Error> {
        let is_confined = caller.sandbox.or(self.defaults.settings.sandbox) == Some(true);
        is_confined.then(|| Confinement::to(self.folder())).transpose()
    }

    /// The folder that a key at the top names, or else the one that has the key's name.
    fn output(&self, key: &str, caller: &Settings) -> Result<PathBuf, Error> {
        let folder = self.resolve(self.top.text(key).as_deref().unwrap_or(key));
        let checked = self.confinement(caller)?.map_or(Ok(()), |own| own.check_tree(&folder));
        checked.map(|()| folder).map_err(|problem| self.text.error(self.top.place_of(key), problem))
    }

    /// Finds the designs of every work. Unless `is_strict`, a work whose designs are missing is
    /// left out.
    fn list(&self, caller: &Settings, is_strict: bool) -> Result<Listing<'_>, Error> {
        let confinement = self.confinement(caller)?;
        let sections = || self.works.iter().chain([&self.defaults]);
        for (path, place) in sections().flat_map(|section| &section.paths) {
            let checked = confinement.as_ref().map_or(Ok(()), |own| own.check(path));
            checked.map_err(|problem| self.text.error(place, problem))?;
        }
        let (mut listed, mut warnings) = (Vec::new(), Vec::new());
        // With no works, the defaults are those of every design in the folder.
        for section in sections().take(self.works.len().max(1)) {
            let at = |key, error| self.text.locate(section.place_of(key), error);
            let written = section.text("design").unwrap_or_default();
            let designs = match self.designs(&written, confinement.as_ref()) {
                Err(_) if !is_strict => continue,
                found => found.map_err(|error| at("design", error))?,
            };
            let given = section.text("name").as_deref().map(checked_name).transpose();
            let given = given.map_err(|error| at("name", error))?;
            let (is_searched, has_several) = (designs.is_searched, designs.list.len() > 1);
            warnings.extend(designs.warnings);
            listed.extend(designs.list.into_iter().map(|(design, own)| Listed {
                among_several: has_several.then(|| own.clone()),
                name: match &given {
                    Some(folder) if is_searched => format!("{folder}/{own}"),
                    given => given.clone().unwrap_or(own),
                },
                design,
                section,
                is_searched,
            }));
        }
        // A design that has a work of its own is left out of a folder that would give it that name.
        let key = |own: &Listed| (own.name.clone(), own.design.clone());
        let own_works: HashSet<_> = listed.iter().filter(|own| !own.is_searched).map(key).collect();
        listed.retain(|own| !own.is_searched || !own_works.contains(&key(own)));
        self.check_names(&listed).map(|()| (listed, warnings))
    }

    /// Refuses two works whose files would be the same on some disk.
    fn check_names(&self, listed: &[Listed]) -> Result<(), Error> {
        let mut owners = HashMap::new();
        for own in listed {
            if let Some(other) = owners.insert(folded(&own.name), own) {
                let message = format!(
                    "`{}` is already the name of `{}`, from line {}",
                    own.name.escape_debug(),
                    display_path(&other.design),
                    self.text.line(&other.section.place)
                );
                let problem =
                    Problem::error(None, message).hint("give this work a `name` of its own");
                let key = if own.section.value("name").is_some() { "name" } else { "design" };
                return Err(self.text.error(own.section.place_of(key), problem));
            }
        }
        Ok(())
    }
}

/// The settings of a work: the caller's over its own, and those over the defaults. What the defaults
/// say of films is meant only for the works that are films.
fn layered(caller: &Settings, own: &Settings, defaults: &Settings) -> Settings {
    let defaults = &inherited(own, defaults);
    let merged = caller.over(&own.over(defaults));
    let speaks_of_films = defaults.fps.or(defaults.plays).is_some() || defaults.zoom.is_some();
    if speaks_of_films && merged.overrides().is_ok_and(|asked| asked.animation.is_none()) {
        let of_stills = Settings { fps: None, zoom: None, plays: None, ..defaults.clone() };
        return caller.over(&own.over(&of_stills));
    }
    merged
}

/// The defaults without what a work rules out: a sweep of a variable that it defines, and any choice
/// if it asks for one variation.
fn inherited(own: &Settings, defaults: &Settings) -> Settings {
    let mut left = defaults.clone();
    let defined: Vec<_> = own.definitions().iter().filter_map(|own| defined_name(own)).collect();
    left.sweep.iter_mut().for_each(|all| all.retain(|sweep| !defined.contains(&sweep.name)));
    if own.variations == Some(1) {
        (left.pick, left.near, left.with, left.without) = Default::default();
    }
    left
}
