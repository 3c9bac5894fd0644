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

use super::record::{RECORD, Record, VERSION};
use super::root::{fits, infer_root, shown, way_between};
use crate::api::recipe::Recipe;
use crate::base::diagnostic::{Diagnostic, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::{Guard, make_folder_for};
use crate::collection::inputs::{Inputs, Member, place_under, real_folder, way_down};
use crate::collection::names::{self, Taken, exact_text, folded, is_natural, slashed};
use crate::collection::series::{name_part, split_suffix};
use crate::collection::walk::{Listing, files_under};

/// The designs of one run, and the places of their goldens.
pub struct Places {
    pub folder: PathBuf,
    /// With its links resolved.
    pub root: PathBuf,
    pub members: Vec<Member>,
    /// The stems of the members, and of the designs beside them.
    stems: BTreeMap<PathBuf, String>,
    /// The goldens that exist, without their extension.
    pub files: BTreeSet<String>,
    /// The suffixes of those that are variants, by what stands before the suffix.
    variants: BTreeMap<String, Vec<String>>,
    /// The stems that have a golden or a variant.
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
        let files: BTreeSet<String> = listing.files.iter().map(stem_of).collect();
        // A record that no golden is left for binds nothing.
        let record = Record::read(&folder.join(RECORD))?.filter(|_| !files.is_empty());
        let mut variants = variants_among(&files, folder, record.is_some());
        let existing: BTreeSet<String> = files.iter().chain(variants.keys()).cloned().collect();
        let recorded_root =
            record.as_ref().and_then(|record| real_folder(&folder.join(&record.root)).ok());
        let root = match (asked_root.map(real_folder).transpose()?, recorded_root) {
            (Some(asked), Some(recorded)) if is_update && asked != recorded => {
                let message = format!(
                    "the goldens in `{}` belong to the designs under `{}`",
                    display_path(folder),
                    shown(&recorded)
                );
                let advice = "leave out {root}; or, to change the root, move the goldens to match and delete `cfdg-suite.json`";
                return Err(Error::plain(ErrorKind::Options, message).advise(advice));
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
                .advise("give it a folder of goldens of its own, or name the root that holds it with {root}")
        })?;
        let recorded = record.as_ref().map(|record| still_there(&record.names, &existing));
        let taken = Taken { files: existing, recorded };
        let designs = members.iter().map(|member| member.relative.as_path());
        let stems = names::stems(&root, designs, &taken, with_doubled_at);
        let recorded_stems = taken.recorded.iter().flat_map(BTreeMap::values);
        let claimed: BTreeSet<&String> = stems.values().chain(recorded_stems).collect();
        for (base, suffixes) in &mut variants {
            suffixes.retain(|suffix| !claimed.contains(&format!("{base}{suffix}")));
        }
        Ok(Self {
            files,
            variants,
            folder: folder.to_owned(),
            root,
            members,
            stems,
            existing: taken.files,
            record,
            warnings,
        })
    }

    /// A member's golden with this suffix, from the folder of goldens and without its extension.
    pub fn stem(&self, member: &Member, suffix: &str) -> String {
        let stem = self.stems.get(&member.relative).map_or("", String::as_str);
        if suffix.is_empty() { stem.to_owned() } else { base_of(stem) + suffix }
    }

    /// The suffixes of a member's variants.
    pub fn suffixes(&self, member: &Member) -> &[String] {
        self.variants.get(&base_of(&self.stem(member, ""))).map_or(&[], Vec::as_slice)
    }

    /// The stems that designs have, whether or not they are members.
    pub fn claimed(&self) -> impl Iterator<Item = &String> {
        let recorded = self.record.iter().flat_map(|record| &record.names);
        let living = recorded.filter(|(design, _)| self.root.join(design).exists());
        self.stems.values().chain(living.map(|(_, stem)| stem))
    }

    /// Whether a run on any one design would find the same root.
    pub fn has_recorded_root(&self) -> bool {
        let recorded = self.record.as_ref().map(|record| self.folder.join(&record.root));
        recorded.is_some_and(|root| real_folder(&root).is_ok_and(|root| root == self.root))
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

    /// Stores the root and the unusual names, unless they are stored already.
    pub fn save(&self, guard: &Guard) -> Result<(), Error> {
        let path = self.folder.join(RECORD);
        make_folder_for(&path)?;
        let recorded =
            self.record.as_ref().map(|record| still_there(&record.names, &self.existing));
        let mut names = recorded.unwrap_or_default();
        let given: BTreeSet<&String> = self.stems.values().collect();
        names.retain(|_, stem| !given.contains(stem));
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

    /// The goldens under these folders of designs whose design is gone, as opposed to left out of
    /// this run.
    pub fn orphans<'a>(&self, folders: impl Iterator<Item = &'a Path>) -> Vec<&String> {
        let parts: Vec<PathBuf> =
            folders.filter_map(|folder| way_down(&self.root, folder)).collect();
        let claimed: BTreeSet<&String> = self.claimed().collect();
        let bases: BTreeSet<String> = claimed.iter().map(|stem| base_of(stem)).collect();
        let has_design = |stem: &String| {
            let (base, suffix) = split_suffix(stem);
            let is_variant =
                self.variants.get(base).is_some_and(|own| own.iter().any(|own| own == suffix));
            claimed.contains(stem)
                || fits(&self.root, stem)
                || (is_variant && (bases.contains(base) || fits(&self.root, base)))
        };
        let in_parts = |stem: &String| parts.iter().any(|part| Path::new(stem).starts_with(part));
        self.files.iter().filter(|stem| in_parts(stem) && !has_design(stem)).collect()
    }
}

/// A stem with each `@` in its last part doubled.
fn with_doubled_at(stem: &str) -> String {
    let (folders, name) = stem.split_at(stem.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folders}{}", name.replace('@', "@@"))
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
) -> BTreeMap<String, Vec<String>> {
    let mut variants = BTreeMap::<String, Vec<String>>::new();
    for stem in files {
        let (base, suffix) = split_suffix(stem);
        let recipe = || Recipe::read(folder.join(format!("{stem}.png"))).ok().flatten();
        if !suffix.is_empty() && recipe().map_or(has_record, |recipe| bears_out(&recipe, suffix)) {
            variants.entry(base.to_owned()).or_default().push(suffix.to_owned());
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
