//! Where each design's golden is.
//!
//! A suite has a *root*: the folder of designs that its folder of goldens mirrors. The golden of
//! `ROOT/trees/oak.cfdg` is `GOLDENS/trees/oak.png`, whichever designs a run is given. The root is
//! recorded with the goldens. For a folder that has no record, it is worked out from which designs
//! the goldens fit, and never guessed.
//!
//! A design may also have *variants*, which are named as in a gallery: `oak@C@spread=30.png`. The
//! recipe in a variant must bear its name out, so no other file is taken for one.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::names as stored_names;
use super::record::{RECORD, Record, VERSION};
use super::root::{fits, infer_root, shown, way_between};
use super::stored::Notes;
use super::suite::Suite;
use crate::api::recipe::Recipe;
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::{Guard, make_folder_for};
use crate::collection::inputs::{Found, real_folder};
use crate::collection::members::{Member, Members, with_doubled_at};
use crate::collection::names::{self, Taken, exact_text, folded, is_natural, slashed};
use crate::collection::series::{name_part, split_suffix};
use crate::collection::walk::{Listing, files_under, has_extension};

/// The designs of one run, and the places of their goldens, as they were when it started.
pub struct Places {
    pub folder: PathBuf,
    /// With its links resolved.
    pub root: PathBuf,
    pub members: Members,
    /// The stems of the members that have no name, and of the designs beside them.
    stems: BTreeMap<PathBuf, String>,
    /// The goldens that exist, without their extension.
    pub files: BTreeSet<String>,
    /// The suffixes of those that are variants, by what stands before the suffix.
    variants: BTreeMap<String, BTreeSet<String>>,
    /// The stems that have a golden or a variant.
    existing: BTreeSet<String>,
    record: Option<Record>,
    /// The unusual stems that have files of their own, by their designs.
    own_names: BTreeMap<String, String>,
    /// Those and the record's, as far as their goldens exist.
    names: BTreeMap<String, String>,
    /// Whether the record names the root.
    is_root_recorded: bool,
}

/// The stems of the PNG files in a folder of goldens. Its warnings go to the members'.
fn list_goldens(folder: &Path, members: &mut Members) -> Result<BTreeSet<String>, Error> {
    let listing =
        if folder.is_dir() { files_under(folder, "png", |_| true)? } else { Listing::default() };
    members.warnings.extend(listing.warnings);
    let stem_of = |golden: &PathBuf| {
        slashed(&golden.strip_prefix(folder).unwrap_or(golden).with_extension(""))
    };
    Ok(listing.files.iter().map(stem_of).collect())
}

/// The root that is asked for, or else the `recorded` one, or else the one that the goldens fit. A
/// run that `changes` the suite may not ask for another than the recorded one.
fn choose_root(
    suite: &Suite,
    recorded: Option<&PathBuf>,
    changes: bool,
    members: &Members,
    existing: &BTreeSet<String>,
) -> Result<PathBuf, Error> {
    match (suite.root.as_deref().map(real_folder).transpose()?, recorded.cloned()) {
        (Some(asked), Some(recorded)) if changes && asked != recorded => {
            let message = format!(
                "the goldens in `{}` belong to the designs under `{}`",
                display_path(&suite.goldens),
                shown(&recorded)
            );
            let advice = "leave out {root}; or, to change the root, move the goldens to match and delete `cfdg-suite.json`";
            Err(Error::plain(ErrorKind::Options, message).advise(advice))
        }
        (Some(root), _) | (None, Some(root)) => Ok(root),
        (None, None) if members.unnamed.paths.is_empty() => members.common_folder(),
        (None, None) => {
            let designs: Vec<&Found> =
                members.without_names().map(|member| &member.found).collect();
            // A work's golden says nothing about the root.
            let is_of_work =
                |stem: &String| Notes::read(&suite.goldens.join(format!("{stem}.png"))).label.work;
            let mut telling = existing.clone();
            telling.retain(|stem| suite.works.is_empty() || !is_of_work(stem));
            infer_root(&members.unnamed, &designs, &suite.goldens, &telling)
        }
    }
}

impl Places {
    /// Finds the designs and the goldens, for a run that `changes` the suite or for one that does
    /// not.
    pub fn new(suite: &Suite, changes: bool) -> Result<Self, Error> {
        let folder = &suite.goldens;
        let mut members = Members::find(&suite.inputs, suite.work_of_inputs(), &suite.works)?;
        let files = list_goldens(folder, &mut members)?;
        // A record that no golden is left for binds nothing.
        let record = Record::read(&folder.join(RECORD))?.filter(|_| !files.is_empty());
        let mut variants = variants_among(&files, folder, record.is_some());
        let existing: BTreeSet<String> = files.iter().chain(variants.keys()).cloned().collect();
        let recorded_root =
            record.as_ref().and_then(|record| real_folder(&folder.join(&record.root)).ok());
        let root = choose_root(suite, recorded_root.as_ref(), changes, &members, &existing)?;
        members.place(&root).map_err(|outside| {
            let message = format!(
                "`{}` is not under `{}`, the root of the goldens in `{}`",
                display_path(&outside),
                shown(&root),
                display_path(folder)
            );
            Error::plain(ErrorKind::Options, message)
                .advise("give it a folder of goldens of its own, or name the root that holds it with {root}")
        })?;
        let own_names = stored_names::read(folder)?;
        let recorded = record.as_ref().map(|record| {
            let mut names = record.names.clone();
            names.extend(own_names.clone());
            still_there(&names, &existing)
        });
        let taken = Taken { files: existing, recorded };
        let designs = members.without_names().map(|member| member.relative.as_path());
        let stems = names::stems(&root, designs, &taken, with_doubled_at);
        members.stems(&stems)?;
        let names = taken.recorded.unwrap_or_default();
        let claimed: BTreeSet<&String> = stems.values().chain(names.values()).collect();
        for (base, suffixes) in &mut variants {
            suffixes.retain(|suffix| !claimed.contains(&format!("{base}{suffix}")));
        }
        Ok(Self {
            files,
            variants,
            folder: folder.clone(),
            is_root_recorded: recorded_root.as_ref() == Some(&root),
            root,
            members,
            stems,
            existing: taken.files,
            record,
            own_names,
            names,
        })
    }

    /// A member's golden with this suffix, from the folder of goldens and without its extension.
    pub fn stem(&self, member: &Member, suffix: &str) -> String {
        let stem = member.stem(&self.stems);
        if suffix.is_empty() { stem } else { base_of(&stem) + suffix }
    }

    /// What stands before the suffix in a member's variants.
    pub fn base(&self, member: &Member) -> String {
        base_of(&member.stem(&self.stems))
    }

    /// The [base](Places::base) of a golden's design, and its suffix.
    pub fn split<'a>(&self, stem: &'a str) -> (String, &'a str) {
        let (base, suffix) = split_suffix(stem);
        let is_variant = self.variants.get(base).is_some_and(|own| own.contains(suffix));
        if is_variant { (base.to_owned(), suffix) } else { (base_of(stem), "") }
    }

    /// The suffixes of a member's goldens, with the empty one for its plain golden.
    pub fn suffixes(&self, member: &Member) -> impl Iterator<Item = &str> {
        let plain = self.files.contains(&self.stem(member, "")).then_some("");
        let variants = self.variants.get(&self.base(member)).into_iter().flatten();
        plain.into_iter().chain(variants.map(String::as_str))
    }

    /// Whether a member has any golden.
    pub fn has_golden(&self, member: &Member) -> bool {
        self.suffixes(member).next().is_some()
    }

    /// Whether the design with this path from the root has a golden, though it is no member.
    pub fn is_stem_of_golden(&self, design: &Path) -> bool {
        self.names.contains_key(&exact_text(design))
            || self.existing.contains(&slashed(&design.with_extension("")))
    }

    /// The stems that designs have by their places, whether or not they are members.
    pub fn claimed(&self) -> impl Iterator<Item = &String> {
        let living = self.names.iter().filter(|(design, _)| self.root.join(design).exists());
        self.stems.values().chain(living.map(|(_, stem)| stem))
    }

    /// What tells whether the design that a golden is named after exists, in this run or outside it.
    pub fn design_test(&self) -> impl Fn(&String) -> bool {
        let bases: BTreeSet<String> = self.claimed().map(|stem| base_of(stem)).collect();
        move |stem| {
            let (base, suffix) = self.split(stem);
            bases.contains(&base)
                || fits(&self.root, stem)
                || (!suffix.is_empty() && fits(&self.root, &base))
        }
    }

    /// Whether a golden lies among designs, where people also keep the pictures that they draw.
    pub fn is_among_designs(&self, stem: &str) -> bool {
        let path = Path::new(".").join(self.path(stem));
        let mut beside =
            path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        real_folder(&self.folder).is_ok_and(|real| real == self.root)
            || beside.any(|entry| has_extension(&entry.path(), "cfdg"))
    }

    /// Whether the folder was a suite already, with a record and a golden.
    pub fn has_record(&self) -> bool {
        self.record.is_some()
    }

    /// Whether a run on any one design would find the same root.
    pub fn has_recorded_root(&self) -> bool {
        self.is_root_recorded
    }

    /// The root as the user would type it.
    pub fn shown_root(&self) -> String {
        shown(&self.root)
    }

    /// The file of a golden.
    pub fn path(&self, stem: &str) -> PathBuf {
        self.folder.join(format!("{stem}.png"))
    }

    /// The suite's files that exist: its goldens and its record.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.files.iter().map(|stem| self.path(stem)).chain([self.folder.join(RECORD)])
    }

    /// Stores the root and the unusual names. What is stored already is left as it is, so that
    /// version control sees no change.
    pub fn save(&self, guard: &Guard) -> Result<(), Error> {
        let path = self.folder.join(RECORD);
        make_folder_for(&path)?;
        // A design beside the members is recorded too if it has a golden, which a newcomer could
        // otherwise take.
        let members: BTreeSet<&PathBuf> =
            self.members.without_names().map(|member| &member.relative).collect();
        let is_in_use = |(design, stem): &(&PathBuf, &String)| {
            members.contains(design) || self.existing.contains(*stem)
        };
        let in_use = || self.stems.iter().filter(is_in_use);
        let given: BTreeMap<String, &String> =
            in_use().map(|(design, stem)| (exact_text(design), stem)).collect();
        let stems: BTreeSet<&String> = given.values().copied().collect();
        let holds = |design: &String, stem: &String| {
            given.get(design).map_or(!stems.contains(stem), |own| *own == stem)
        };

        let mut names = self.record.as_ref().map(|record| record.names.clone()).unwrap_or_default();
        names.retain(|design, stem| holds(design, stem));
        for (design, _) in self.own_names.iter().filter(|(design, stem)| !holds(design, stem)) {
            stored_names::remove(&self.folder, design, guard)?;
        }
        for (design, stem) in in_use().filter(|(design, stem)| !is_natural(design, stem)) {
            let design = exact_text(design);
            if ![&names, &self.own_names].iter().any(|stored| stored.get(&design) == Some(stem)) {
                stored_names::write(&self.folder, &design, stem, guard)?;
            }
        }
        let root = match &self.record {
            Some(record) if self.is_root_recorded => record.root.clone(),
            _ => way_between(&real_folder(&self.folder)?, &self.root),
        };
        let record = Record { version: VERSION, root, names };
        if self.record.as_ref() == Some(&record) {
            return Ok(());
        }
        guard.save(&path, format!("{:#}\n", serde_json::json!(record)).as_bytes())
    }

    /// Deletes the stored names whose design is gone, and whose goldens have now gone too.
    pub fn forget_unused_names(&self, guard: &Guard) -> Result<(), Error> {
        let living: BTreeSet<String> = self.stems.keys().map(|design| exact_text(design)).collect();
        let is_used = |(design, stem): &(&String, &String)| {
            let base = base_of(stem);
            let variants = self
                .variants
                .get(&base)
                .into_iter()
                .flatten()
                .map(|suffix| format!("{base}{suffix}"));
            let spellings = self.names.get(*design).into_iter().chain([*stem]).cloned();
            living.contains(*design)
                || self.root.join(design).exists()
                || variants.chain(spellings).any(|stem| self.path(&stem).exists())
        };
        let mut unused = self.own_names.iter().filter(|name| !is_used(name));
        unused.try_for_each(|(design, _)| stored_names::remove(&self.folder, design, guard))
    }
}

/// What stands before the suffix in the variants of a design with this stem. The first release did
/// not double the `@` in a golden's name.
fn base_of(stem: &str) -> String {
    if split_suffix(stem).1.is_empty() { stem.to_owned() } else { with_doubled_at(stem) }
}

/// The recorded names whose goldens exist, each spelled as the disk has it.
fn still_there(
    names: &BTreeMap<String, String>,
    existing: &BTreeSet<String>,
) -> BTreeMap<String, String> {
    let on_disk: BTreeMap<String, &String> =
        existing.iter().map(|stem| (folded(stem), stem)).collect();
    let spelled = |stem: &String| existing.get(stem).or(on_disk.get(&folded(stem)).copied());
    names
        .iter()
        .filter_map(|(design, stem)| Some((design.clone(), spelled(stem)?.clone())))
        .collect()
}

/// The suffixes of the goldens that are variants, by what stands before the suffix. Variants are
/// written only beside a record, so only there does one without a readable recipe count.
fn variants_among(
    files: &BTreeSet<String>,
    folder: &Path,
    has_record: bool,
) -> BTreeMap<String, BTreeSet<String>> {
    let mut variants = BTreeMap::<String, BTreeSet<String>>::new();
    for stem in files {
        let (base, suffix) = split_suffix(stem);
        let recipe = || Recipe::read(folder.join(format!("{stem}.png"))).ok().flatten();
        if !suffix.is_empty() && recipe().map_or(has_record, |recipe| bears_out(&recipe, suffix)) {
            variants.entry(base.to_owned()).or_default().insert(suffix.to_owned());
        }
    }
    variants
}

/// Whether each part of a suffix is the recipe's code or seed, or one of its definitions.
fn bears_out(recipe: &Recipe, suffix: &str) -> bool {
    let chance = recipe.chance().to_string();
    let parts = recipe.definitions.iter().chain([&chance]);
    let known: Vec<String> = parts.map(|part| folded(&name_part(part))).collect();
    suffix.split('@').skip(1).all(|part| known.contains(&folded(part)))
}
