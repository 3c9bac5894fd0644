//! The names of the files that are written for designs.
//!
//! A design's *stem* is its path from the root without the extension. Where two stems would be one
//! file on a disk that ignores letter case or accents, or are alike only because bytes that are not
//! UTF-8 were replaced, the later one gets `~2`, `~3` and so on.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::walk::{has_extension, is_hidden};

/// A relative path as text, with `/` between its parts.
pub fn slashed(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// As [`slashed`], but different paths stay different: other bytes than UTF-8 are written as
/// `\xe9`.
pub fn exact_text(path: &Path) -> String {
    let escape = |part: &std::ffi::OsStr| -> String {
        let chunks = part.as_encoded_bytes().utf8_chunks();
        chunks
            .map(|chunk| {
                format!("{}{}", chunk.valid().replace('\\', "\\\\"), chunk.invalid().escape_ascii())
            })
            .collect()
    };
    path.iter().map(escape).collect::<Vec<_>>().join("/")
}

/// A name as a disk compares it that ignores letter case and the form of accents.
pub fn folded(stem: &str) -> String {
    stem.to_lowercase().nfc().collect()
}

/// A design's path without its extension.
fn plain_stem(design: &Path) -> String {
    slashed(&design.with_extension(""))
}

/// Whether a stem and `.cfdg` give just this design's path.
fn leads_back(design: &Path, stem: &str) -> bool {
    Path::new(&format!("{stem}.cfdg")) == design
}

/// Whether this stem is the design's own, leads back to it, and cannot be taken for the name of
/// one of another design's several pictures.
pub fn is_natural(design: &Path, stem: &str) -> bool {
    leads_back(design, stem) && !stem.rsplit('/').next().unwrap_or_default().contains('@')
}

/// Whether two paths are names of one file, as two spellings are on a disk that ignores letter case.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    first.is_file() && second.is_file() && same_file::is_same_file(first, second).unwrap_or(false)
}

/// The stems that earlier runs have given out.
#[derive(Debug, Default)]
pub struct Taken {
    /// The stems of the files that exist.
    pub files: BTreeSet<String>,
    /// The stems that are not [natural](is_natural), by the [`exact_text`] of their designs. None
    /// if they were not recorded.
    pub recorded: Option<BTreeMap<String, String>>,
}

impl Taken {
    /// The stem that is recorded for a design, or its own if that file exists and is surely its
    /// own. Without a record, that is sure only if no other design has that stem.
    fn kept(&self, design: &Path, is_alone: bool) -> Option<String> {
        let own = plain_stem(design);
        let Some(recorded) = &self.recorded else {
            return (is_alone && leads_back(design, &own) && self.files.contains(&own))
                .then_some(own);
        };
        let is_own = is_natural(design, &own)
            && self.files.contains(&own)
            && !recorded.values().any(|stem| *stem == own);
        recorded.get(&exact_text(design)).cloned().or(is_own.then_some(own))
    }

    /// The stems that exist, by the folded paths of the designs that they were given to, each with
    /// that path.
    fn by_folded_design(&self) -> BTreeMap<String, Vec<(String, &String)>> {
        let recorded = || self.recorded.iter().flatten();
        let reserved: HashSet<&String> = recorded().map(|(_, stem)| stem).collect();
        let named = self.files.iter().map(|stem| (format!("{stem}.cfdg"), stem));
        let natural = named
            .filter(|(design, stem)| !reserved.contains(stem) && is_natural(design.as_ref(), stem));
        let mut found = BTreeMap::<String, Vec<_>>::new();
        for (design, stem) in natural.chain(recorded().map(|(design, stem)| (design.clone(), stem)))
        {
            found.entry(folded(&design)).or_default().push((design, stem));
        }
        found
    }
}

/// The stems of these designs and of all designs beside them, so that none depends on which were
/// asked for. A stem that is new goes through `escape` first.
pub fn stems<'a>(
    root: &Path,
    designs: impl IntoIterator<Item = &'a Path>,
    taken: &Taken,
    escape: fn(&str) -> String,
) -> BTreeMap<PathBuf, String> {
    let designs = with_siblings(root, designs);
    let reserved = taken.recorded.iter().flatten().map(|(_, stem)| stem);
    let mut wanting = BTreeMap::<String, usize>::new();
    designs.iter().for_each(|design| *wanting.entry(plain_stem(design)).or_default() += 1);
    let kept = |design: &PathBuf| taken.kept(design, wanting[&plain_stem(design)] == 1);
    let mut stems: BTreeMap<PathBuf, String> =
        designs.iter().filter_map(|design| Some((design.clone(), kept(design)?))).collect();

    // Another disk may have changed the case or the accents of a design's name, or of its file's.
    let mut by_folded_design = taken.by_folded_design();
    let claimed: HashSet<String> = stems.values().cloned().collect();
    for design in designs.iter().filter(|design| kept(design).is_none()) {
        let is_free = |owner: &Path| !owner.exists() || is_same_file(owner, &root.join(design));
        if let Some([(owner, stem)]) =
            by_folded_design.remove(&folded(&exact_text(design))).as_deref()
            && !claimed.contains(*stem)
            && is_free(&root.join(owner))
        {
            stems.insert(design.clone(), (*stem).clone());
        }
    }

    let mut given: HashSet<String> =
        stems.values().chain(reserved).map(|stem| folded(stem)).collect();
    let on_disk: HashSet<String> = taken.files.iter().map(|stem| folded(stem)).collect();
    for design in designs {
        let own = escape(&plain_stem(&design));
        stems.entry(design).or_insert_with(|| {
            let spares_others =
                |stem: &String| taken.files.contains(stem) || !on_disk.contains(&folded(stem));
            let (mut stem, mut count) = (own.clone(), 1u64);
            while !(spares_others(&stem) && given.insert(folded(&stem))) {
                count += 1;
                stem = format!("{own}~{count}");
            }
            stem
        });
    }
    stems
}

/// These designs and the others in their folders, in the order in which they get their stems.
fn with_siblings<'a>(root: &Path, designs: impl IntoIterator<Item = &'a Path>) -> Vec<PathBuf> {
    let mut all: Vec<PathBuf> = designs.into_iter().map(Path::to_owned).collect();
    let folders: BTreeSet<PathBuf> =
        all.iter().filter_map(|design| Some(design.parent()?.to_owned())).collect();
    for folder in folders {
        let entries = root.join(&folder).read_dir().into_iter().flatten().flatten();
        let siblings = entries.map(|entry| folder.join(entry.file_name()));
        all.extend(siblings.filter(|path| {
            has_extension(path, "cfdg") && !is_hidden(path) && !root.join(path).is_dir()
        }));
    }
    all.sort_by_cached_key(|design| (slashed(design), design.clone()));
    all.dedup();
    all
}
