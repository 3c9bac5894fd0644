//! Goldens whose design is gone.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};
use std::io::SeekFrom;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use super::changes::MOST_BYTES;
use super::moves::keeps_most_lines;
use super::places::Places;
use super::plan::Task;
use super::record::RECORD;
use super::report;
use super::results::Results;
use super::root::fits;
use super::stored::{Notes, owner_of_golden};
use super::suite::Suite;
use crate::api::design::Loader;
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::base::diagnostic::{Diagnostic, Problem, display_path};
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::collection::inputs::{Found, Inputs, way_down};
use crate::collection::loading::Loaded;
use crate::collection::members::OUT_OF_REACH;
use crate::collection::names::{folded, is_same_file};
use crate::collection::ownership::{Owner, bytes_at, kept};
use crate::collection::parallel::in_batches;

/// The stems of the goldens that have no design, anywhere in the suite.
pub fn strays<'a>(suite: &Suite, places: &'a Places) -> Vec<&'a String> {
    let members: HashSet<String> =
        places.members.list.iter().map(|member| places.base(member)).collect();
    let has_design = places.design_test();
    let is_stray = |stem: &&String| {
        if members.contains(&places.split(stem).0) {
            return false;
        }
        // Only a run that knows the works can tell whether a work is gone.
        let is_of_work = || Notes::read(&places.path(stem)).label.work;
        let is_gone = match (suite.works.is_empty(), suite.inputs.paths.is_empty()) {
            (true, _) => !has_design(stem) && !is_of_work(),
            (false, true) => true,
            (false, false) => !has_design(stem) || is_of_work(),
        };
        is_gone && !is_anothers(suite, places, stem)
    };
    places.files.iter().filter(is_stray).collect()
}

/// Whether a picture belongs to another suite, to a gallery or to the report.
fn is_anothers(suite: &Suite, places: &Places, stem: &str) -> bool {
    let is_nested = |folder: &Path| {
        let marks = [RECORD, "_gallery"].map(|mark| places.folder.join(folder).join(mark));
        !folder.as_os_str().is_empty() && marks.iter().any(|mark| mark.exists())
    };
    Path::new(stem).ancestors().skip(1).any(is_nested)
        || places.folder.join(format!("_gallery/{stem}.png.json")).exists()
        || suite.report.as_ref().is_some_and(|folder| report::holds(folder, &places.path(stem)))
}

/// The stems of the orphans in the run's part of the suite, and in its shard: the `strays` that
/// follow no design, and the goldens that a listed work no longer asks for.
pub fn find<'a>(
    suite: &Suite,
    places: &'a Places,
    strays: &[&'a String],
    tasks: &[Task],
) -> Vec<&'a String> {
    // Those beside a design that was named alone are worth a remark, but are no part of the run.
    let is_binding = suite.strict || suite.prune;
    if is_binding && !suite.only.is_empty() {
        return Vec::new();
    }
    let folders: Vec<&Path> = if is_binding {
        suite.inputs.paths.iter().filter(|path| path.is_dir()).map(AsRef::as_ref).collect()
    } else {
        suite.inputs.folders().collect()
    };
    let mut parts: Vec<PathBuf> =
        folders.iter().filter_map(|folder| way_down(&places.root, folder)).collect();
    // The works are always the whole suite.
    parts.extend((!suite.works.is_empty()).then(PathBuf::new));
    let in_use = tasks.iter().flat_map(|task| task.moved_from.iter().chain([&task.stem]));
    let mut wanted = HashMap::<String, Vec<&String>>::new();
    in_use.for_each(|stem| wanted.entry(folded(stem)).or_default().push(stem));
    // A disk may list a name in another spelling than it was written in.
    let is_wanted = |stem: &String| {
        let mut alike = wanted.get(&folded(stem)).into_iter().flatten();
        alike.any(|&own| own == stem || is_same_file(&places.path(own), &places.path(stem)))
    };
    let listed = places.members.list.iter().filter(|member| member.is_listed);
    let listed: HashSet<String> = listed.map(|member| places.base(member)).collect();
    let strays: HashSet<&String> = strays.iter().copied().collect();
    let is_orphan = |stem: &&String| {
        (strays.contains(stem) || listed.contains(&places.split(stem).0))
            && !is_wanted(stem)
            && parts.iter().any(|part| Path::new(stem).starts_with(part))
            && suite.shard.unwrap_or_default().holds(&folded(stem))
    };
    places.files.iter().filter(is_orphan).collect()
}

/// The designs that still exist.
#[derive(Default)]
struct Living {
    /// Those that load by the hash of their text, each with its path and whether it has a golden.
    /// Of several with one text, one without a golden is given.
    by_source: HashMap<String, (PathBuf, bool)>,
    /// Those that have no golden and do not load, so that no golden could follow them.
    broken: Vec<Broken>,
}

/// A design that does not load.
struct Broken {
    path: PathBuf,
    /// The start of its text.
    text: String,
}

impl Living {
    /// Adds a design under the path that messages give it, with the hash of its text if it loads.
    fn add(&mut self, found: &Found, path: &Path, source: Option<&String>, has_golden: bool) {
        match source {
            Some(source) if !has_golden || !self.by_source.contains_key(source) => {
                self.by_source.insert(source.clone(), (path.to_owned(), has_golden));
            }
            None if !has_golden && !found.is_refused() => {
                let start = bytes_at(found.path(), SeekFrom::Start(0), MOST_BYTES as u64);
                let text = String::from_utf8_lossy(&start).into_owned();
                self.broken.push(Broken { path: path.to_owned(), text });
            }
            _ => {}
        }
    }

    /// A design that does not load, and that the golden with this base and kept text may be of.
    /// Without a kept text, that is any.
    fn broken_design_of(&self, base: &str, kept: Option<&str>) -> Option<&Path> {
        let fits = |design: &&Broken| {
            design.path.file_stem() == Path::new(base).file_name()
                || kept.is_none_or(|kept| keeps_most_lines(&design.text, kept))
        };
        self.broken.iter().find(fits).map(|design| &*design.path)
    }
}

/// The members and, since a run on the inputs may see only a part of the suite, all other designs
/// under the root.
fn living(suite: &Suite, places: &Places, loaded: &[Result<Loaded, Error>]) -> Living {
    let mut living = Living::default();
    for (member, loaded) in places.members.list.iter().zip(loaded) {
        let source = loaded.as_ref().ok().map(|own| &own.source);
        living.add(&member.found, member.found.path(), source, places.has_golden(member));
    }
    let everything = Inputs { paths: vec![places.root.clone()], ..suite.inputs.clone() };
    let found = (!suite.inputs.paths.is_empty()).then(|| everything.search().ok()).flatten();
    let members: HashSet<&PathBuf> =
        places.members.list.iter().map(|member| &member.relative).collect();
    let place =
        |found: &Found| found.path().strip_prefix(&places.root).unwrap_or(found.path()).to_owned();
    let mut others = found.map_or(Vec::new(), |(designs, _)| designs);
    others.retain(|found| !members.contains(&place(found)));
    let hash = |found: &Found, share: &Options| {
        Ok(found.load(Loader::new().limited_as(share))?.recipe(share).source)
    };
    // Only a cancelled run gets none, and that deletes nothing.
    let hashes = in_batches(&others, &suite.options, hash).unwrap_or_default();
    for (found, hash) in others.iter().zip(hashes) {
        let path = place(found);
        living.add(found, &path, hash.as_ref().ok(), places.is_stem_of_golden(&path));
    }
    living
}

/// Decides which orphans may be deleted.
struct Pruner<'a> {
    suite: &'a Suite,
    places: &'a Places,
    living: &'a dyn Deref<Target = Living>,
    /// Whether some golden fits a design under the root.
    is_root_borne_out: bool,
    has_design: &'a dyn Fn(&String) -> bool,
    /// The bases of the members' goldens.
    members: HashSet<String>,
}

impl Pruner<'_> {
    /// Why an orphan is not deleted, if it is not.
    fn reason_to_keep(&self, stem: &String) -> Result<Option<Problem>, Error> {
        let Self { suite, places, .. } = self;
        let path = places.path(stem);
        let keep = |reason: &str| Ok(Some(kept(&path, reason)));
        if places.members.is_out_of_reach(&places.root, stem) {
            return keep(OUT_OF_REACH);
        }
        let Some(recipe) = Recipe::read(&path).ok().flatten() else {
            return keep("it has no recipe, so cfdg may not have written it");
        };
        let (notes, base) = (Notes::read(&path), places.split(stem).0);
        let is_unwanted = notes.label.work || self.members.contains(&base);
        let fits_higher_root = || places.root.ancestors().skip(1).any(|above| fits(above, &base));
        if !is_unwanted
            && !places.has_recorded_root()
            && (!self.is_root_borne_out || fits_higher_root())
        {
            let warning =
                kept(&path, "the goldens seem to mirror another folder of designs than this run's");
            return Ok(Some(
                warning.advise("name the right one with {root}; {update} then records it"),
            ));
        }
        if suite.force {
            return Ok(None);
        }
        let is_stray = !self.members.contains(&base);
        let twin = self.living.by_source.get(&recipe.source).filter(|_| is_stray);
        let broken =
            self.living.broken_design_of(&base, notes.text.as_deref()).filter(|_| is_stray);
        let reason = match twin {
            _ if owner_of_golden(&path, suite.options.max_memory, &[])? == Owner::User => {
                "it has changed since cfdg wrote it".to_owned()
            }
            _ if notes.text.is_none()
                && (matches!(twin, Some((_, true))) || places.is_among_designs(stem)) =>
            {
                "it may be a picture that was drawn for its own sake, and no golden".to_owned()
            }
            Some((design, false)) => {
                format!("its design seems to have moved to `{}`", display_path(design))
            }
            _ if !is_unwanted && (self.has_design)(stem) => {
                "its design is there, though no work lists it".to_owned()
            }
            _ => match broken.map(display_path) {
                Some(design) => {
                    format!("its design may have moved to `{design}`, which has an error")
                }
                None => return Ok(None),
            },
        };
        Ok(Some(kept(&path, &reason).advise("{force} deletes it all the same")))
    }
}

/// Deletes the orphans that are surely cfdg's goldens of designs that are gone, and gives warnings
/// about the others. `loaded` lies beside the members.
pub fn prune(
    suite: &Suite,
    places: &Places,
    loaded: &[Result<Loaded, Error>],
    guard: &Guard,
    results: &mut Results,
) -> Vec<Diagnostic> {
    let living = LazyCell::new(|| living(suite, places, loaded));
    let has_design = places.design_test();
    let pruner = Pruner {
        suite,
        places,
        living: &living,
        is_root_borne_out: places.files.iter().any(&has_design),
        has_design: &has_design,
        members: places.members.list.iter().map(|member| places.base(member)).collect(),
    };
    let mut warnings = Vec::new();
    for orphan in std::mem::take(&mut results.orphans) {
        let stem = orphan.strip_suffix(".png").unwrap_or(&orphan).to_owned();
        let reasons = match pruner.reason_to_keep(&stem) {
            // A search that was cancelled may have missed its design.
            _ if suite.options.monitor.is_cancelled() => {
                vec![kept(&places.path(&stem), "the run was cancelled").into()]
            }
            Ok(Some(reason)) => vec![reason.into()],
            Ok(None) => guard
                .remove(&places.path(&stem), &places.folder)
                .err()
                .map_or(Vec::new(), Error::into_warnings),
            Err(error) => error.into_warnings(),
        };
        if reasons.is_empty() { &mut results.pruned } else { &mut results.orphans }.push(orphan);
        warnings.extend(reasons);
    }
    warnings
}
