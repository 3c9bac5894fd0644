//! Where each design's golden is.
//!
//! A suite has a *root*: the folder of designs that its folder of goldens mirrors. The golden of
//! `ROOT/trees/oak.cfdg` is `GOLDENS/trees/oak.png`, whichever designs a run is given. The root is
//! recorded with the goldens. For a folder that has no record, it is worked out from which designs
//! the goldens fit, and never guessed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::api::recipe::Recipe;
use crate::base::diagnostic::{Diagnostic, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::{Guard, make_folder_for};
use crate::collection::inputs::{Found, Inputs, Member, place_under, real_folder, way_down};
use crate::collection::names::{self, Taken, exact_text, is_natural, slashed};
use crate::collection::walk::{Listing, files_under};

/// The name of the record, in the folder of goldens.
const RECORD: &str = "cfdg-suite.json";
/// The version of the record. Every later release must read every earlier version.
const VERSION: u32 = 1;

/// What is stored about a suite.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Record {
    version: u32,
    /// The way from the folder of goldens to the root, with `/` between its parts.
    root: String,
    /// The stems of the goldens that are not named just as their designs are.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    names: BTreeMap<String, String>,
}

impl Record {
    fn read(path: &Path) -> Result<Option<Self>, Error> {
        if !path.exists() {
            return Ok(None);
        }
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::unreadable(path, cause)
                .hint("restore it, or delete it and name the folder of the designs with `--root`")
        };
        let bytes = std::fs::read(path).map_err(|cause| damaged(&cause))?;
        let text = crate::source::decode(&bytes).text;
        let value: serde_json::Value =
            serde_json::from_str(&text).map_err(|cause| damaged(&cause))?;
        if let Some(version) = value["version"].as_u64().filter(|&version| version > VERSION.into())
        {
            return Err(Error::unreadable(
                path,
                &format!("it has version {version}, which needs a later cfdg"),
            ));
        }
        let record: Self = serde_json::from_value(value).map_err(|cause| damaged(&cause))?;
        let stays_inside = |stem: &String| {
            Path::new(stem).components().all(|part| matches!(part, Component::Normal(_)))
        };
        if record.names.values().all(stays_inside) {
            Ok(Some(record))
        } else {
            Err(damaged(&"a name leads out of the folder"))
        }
    }
}

/// The designs of one run, and the places of their goldens.
pub struct Places {
    folder: PathBuf,
    /// With its links resolved.
    root: PathBuf,
    pub members: Vec<Member>,
    /// The stems of the members, and of the designs beside them.
    stems: BTreeMap<PathBuf, String>,
    /// The stems of the goldens that exist.
    existing: BTreeSet<String>,
    record: Option<Record>,
    pub warnings: Vec<Diagnostic>,
}

impl Places {
    /// `asked_root` is that of `--root`. In an update it may not differ from a recorded root that
    /// is still there.
    pub fn new(
        inputs: &Inputs,
        folder: &Path,
        asked_root: Option<&Path>,
        is_update: bool,
    ) -> Result<Self, Error> {
        let (designs, mut warnings) = inputs.search_strictly()?;
        let listing = if folder.is_dir() {
            files_under(folder, "png", |_| true)?
        } else {
            Listing::default()
        };
        warnings.extend(listing.warnings);
        let stem_of = |golden: &PathBuf| {
            slashed(&golden.strip_prefix(folder).unwrap_or(golden).with_extension(""))
        };
        let existing: BTreeSet<String> = listing.files.iter().map(stem_of).collect();
        // A record that no golden is left for binds nothing.
        let record = Record::read(&folder.join(RECORD))?.filter(|_| !existing.is_empty());
        let recorded_root =
            record.as_ref().and_then(|record| real_folder(&folder.join(&record.root)).ok());
        let root = match (asked_root.map(real_folder).transpose()?, recorded_root) {
            (Some(asked), Some(recorded)) if is_update && asked != recorded => {
                let message = format!(
                    "the goldens in `{}` belong to the designs under `{}`",
                    display_path(folder),
                    shown(&recorded)
                );
                let hint = format!(
                    "leave out `--root`; or, to change the root, move the goldens to match and delete `{RECORD}`"
                );
                return Err(Error::plain(ErrorKind::Options, message).hint(hint));
            }
            (Some(root), _) | (None, Some(root)) => root,
            (None, None) => infer_root(inputs, &designs, folder, &existing)?,
        };
        let members = place_under(&root, &designs).map_err(|outside| {
            let message = format!(
                "`{}` is not under `{}`, the root of the goldens in `{}`",
                display_path(&outside),
                shown(&root),
                display_path(folder)
            );
            Error::plain(ErrorKind::Options, message)
                .hint("give it a folder of goldens of its own, or name the root that holds it with `--root`")
        })?;
        let still_there = |(_, stem): &(String, String)| existing.contains(stem);
        let recorded = record
            .as_ref()
            .map(|record| record.names.clone().into_iter().filter(still_there).collect());
        let taken = Taken { files: existing, recorded };
        let stems =
            names::stems(&root, members.iter().map(|member| member.relative.as_path()), &taken);
        Ok(Self {
            folder: folder.to_owned(),
            root,
            members,
            stems,
            existing: taken.files,
            record,
            warnings,
        })
    }

    /// A member's golden without its extension, from the folder of goldens.
    pub fn stem(&self, member: &Member) -> &str {
        self.stems.get(&member.relative).map_or("", String::as_str)
    }

    pub fn golden(&self, member: &Member) -> PathBuf {
        self.folder.join(format!("{}.png", self.stem(member)))
    }

    /// The suite's files that exist: its goldens and its record.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.existing
            .iter()
            .map(|stem| self.folder.join(format!("{stem}.png")))
            .chain([self.folder.join(RECORD)])
    }

    /// Stores the root and the unusual names, unless they are stored already.
    pub fn save(&self, guard: &Guard) -> Result<(), Error> {
        let path = self.folder.join(RECORD);
        make_folder_for(&path)?;
        let mut names = self.record.as_ref().map(|record| record.names.clone()).unwrap_or_default();
        names.retain(|_, stem| self.existing.contains(stem));
        // A design beside the members is recorded too if it has a golden, which a newcomer could
        // otherwise take.
        let members: BTreeSet<&PathBuf> =
            self.members.iter().map(|member| &member.relative).collect();
        let is_in_use = |(design, stem): &(&PathBuf, &String)| {
            members.contains(design) || self.existing.contains(*stem)
        };
        let unusual =
            self.stems.iter().filter(is_in_use).filter(|(design, stem)| !is_natural(design, stem));
        names.extend(unusual.map(|(design, stem)| (exact_text(design), stem.clone())));
        let record = Record {
            version: VERSION,
            root: way_between(&real_folder(&self.folder)?, &self.root),
            names,
        };
        if self.record.as_ref() == Some(&record) {
            return Ok(());
        }
        guard.save(&path, format!("{:#}\n", serde_json::json!(record)).as_bytes())
    }

    /// The goldens under the inputs' part of the suite whose design is gone, as opposed to left out
    /// of this run.
    pub fn orphans(&self, inputs: &Inputs) -> Vec<String> {
        let parts: Vec<PathBuf> =
            inputs.folders().filter_map(|folder| way_down(&self.root, folder)).collect();
        let claimed: BTreeSet<&String> = self.stems.values().collect();
        let recorded = self.record.iter().flat_map(|record| &record.names);
        let elsewhere: BTreeSet<&String> = recorded
            .filter(|(design, _)| self.root.join(design).exists())
            .map(|(_, stem)| stem)
            .collect();
        let has_design = |stem: &String| {
            claimed.contains(stem) || elsewhere.contains(stem) || fits(&self.root, stem)
        };
        let in_parts = |stem: &String| parts.iter().any(|part| Path::new(stem).starts_with(part));
        self.existing
            .iter()
            .filter(|stem| in_parts(stem) && !has_design(stem))
            .map(|stem| format!("{stem}.png"))
            .collect()
    }
}

/// Whether a root has the design that a golden is named after.
fn fits(root: &Path, stem: &str) -> bool {
    root.join(format!("{stem}.cfdg")).is_file()
}

/// The root of a folder that has no record: the inputs' own folder, or one above it.
fn infer_root(
    inputs: &Inputs,
    designs: &[Found],
    folder: &Path,
    existing: &BTreeSet<String>,
) -> Result<PathBuf, Error> {
    let common = inputs.common_folder()?;
    let typed = inputs
        .folders()
        .next()
        .and_then(|first| std::path::absolute(Path::new(".").join(first)).ok())
        .unwrap_or_default();
    let candidates: BTreeSet<PathBuf> = common
        .ancestors()
        .chain(typed.ancestors())
        .filter_map(|above| above.canonicalize().ok())
        .collect();
    let mut readings: Vec<(PathBuf, BTreeSet<&String>)> = Vec::new();
    for root in candidates {
        let Ok(members) = place_under(&root, designs) else { continue };
        // The inputs themselves may have any extension, or names that are not UTF-8.
        let own: BTreeSet<String> =
            members.iter().map(|member| slashed(&member.relative.with_extension(""))).collect();
        let fitting: BTreeSet<&String> =
            existing.iter().filter(|stem| own.contains(*stem) || fits(&root, stem)).collect();
        readings.extend((!fitting.is_empty()).then_some((root, fitting)));
    }
    // One reading fits if it explains all the goldens that any other does, and more.
    let is_best = |(root, fitting): &&(PathBuf, BTreeSet<&String>)| {
        readings.iter().all(|(other, theirs)| {
            other == root || (theirs.is_subset(fitting) && theirs.len() < fitting.len())
        })
    };
    if let Some((root, _)) = readings.iter().find(is_best) {
        return Ok(root.clone());
    }
    let has_recipe = |stem: &String| {
        Recipe::read(folder.join(format!("{stem}.png"))).is_ok_and(|recipe| recipe.is_some())
    };
    let reason = match &readings[..] {
        [] if !existing.iter().any(has_recipe) => return Ok(common),
        [] => "none of them fits a design in or above the inputs".to_owned(),
        _ => format!(
            "they fit {}",
            readings
                .iter()
                .map(|(root, _)| format!("`{}`", shown(root)))
                .collect::<Vec<_>>()
                .join(" and ")
        ),
    };
    let message = format!(
        "cannot tell which folder of designs the goldens in `{}` mirror: {reason}",
        display_path(folder)
    );
    Err(Error::plain(ErrorKind::Options, message)
        .hint("name that folder with `--root DIR`; an `--update` then records it"))
}

/// The way from one real folder to another, with `/` between its parts.
fn way_between(from: &Path, to: &Path) -> String {
    let Some((up, down)) = from
        .ancestors()
        .enumerate()
        .find_map(|(up, above)| Some((up, to.strip_prefix(above).ok()?)))
    else {
        // They are on different drives.
        return to.to_string_lossy().into_owned();
    };
    let way: PathBuf = std::iter::repeat_n(Path::new(".."), up).chain([down]).collect();
    if way.as_os_str().is_empty() { ".".to_owned() } else { slashed(&way) }
}

/// A real folder as the user would type it.
fn shown(folder: &Path) -> String {
    display_path(
        real_folder(Path::new(""))
            .map_or(folder.to_owned(), |here| way_between(&here, folder).into())
            .as_ref(),
    )
}
