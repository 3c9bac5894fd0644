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

/// The form in which the most forgiving disk compares names.
fn folded(stem: &str) -> String {
    stem.to_lowercase().nfc().collect()
}

fn plain_stem(design: &Path) -> String {
    slashed(&design.with_extension(""))
}

/// Whether this stem is the design's own, and leads back to it.
pub fn is_natural(design: &Path, stem: &str) -> bool {
    Path::new(&format!("{stem}.cfdg")) == design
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

/// The stems of these designs and of all designs beside them, so that none depends on which were
/// asked for.
pub fn stems<'a>(
    root: &Path,
    designs: impl IntoIterator<Item = &'a Path>,
    taken: &Taken,
) -> BTreeMap<PathBuf, String> {
    let designs = with_siblings(root, designs);
    let recorded = taken.recorded.iter().flatten();
    let reserved: HashSet<&String> = recorded.map(|(_, stem)| stem).collect();
    let mut wanting = BTreeMap::<String, usize>::new();
    designs.iter().for_each(|design| *wanting.entry(plain_stem(design)).or_default() += 1);

    // A design keeps the stem that is recorded for it, or its own if that file exists and is surely
    // its own.
    let kept = |design: &PathBuf| {
        let own = plain_stem(design);
        let is_sure = taken.recorded.is_some() || wanting[&own] == 1;
        let is_own = is_sure
            && is_natural(design, &own)
            && taken.files.contains(&own)
            && !reserved.contains(&own);
        taken
            .recorded
            .as_ref()
            .and_then(|recorded| recorded.get(&exact_text(design)).cloned())
            .or(is_own.then_some(own))
    };
    let mut stems: BTreeMap<PathBuf, String> =
        designs.iter().filter_map(|design| Some((design.clone(), kept(design)?))).collect();

    let mut given: HashSet<String> =
        stems.values().chain(reserved).map(|stem| folded(stem)).collect();
    let on_disk: HashSet<String> = taken.files.iter().map(|stem| folded(stem)).collect();
    for design in designs {
        let own = plain_stem(&design);
        stems.entry(design).or_insert_with(|| {
            let mut choices =
                std::iter::once(own.clone()).chain((2u64..).map(|count| format!("{own}~{count}")));
            let spares_others =
                |stem: &String| taken.files.contains(stem) || !on_disk.contains(&folded(stem));
            choices
                .find(|stem| spares_others(stem) && given.insert(folded(stem)))
                .unwrap_or_default()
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
