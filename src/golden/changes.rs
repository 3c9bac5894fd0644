//! How the recipe and the source of a picture differ from those of its golden.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;
use similar::DiffTag;
use similar::algorithms::{Capture, Compact, Replace, myers};

use crate::api::design::Design;
use crate::api::recipe::Recipe;
use crate::base::invariant::invariant;

/// How much of a design's text a golden keeps. This also bounds the time of a comparison.
pub const MOST_BYTES: usize = 200_000;
const MOST_LINES: usize = 5000;
/// The bytes of the lines that are shown of one golden, since a report holds those of all.
const MOST_SHOWN_BYTES: usize = 20_000;
/// Unchanged lines that are shown around a change.
const CONTEXT: usize = 2;

/// What stands before and after an import's name, on the line before its text. Goldens have kept
/// their imports in this way since they first kept any text.
const IMPORT_LINE: (&str, &str) = ("// The import ", ":");

/// One field of a recipe, as the golden has it and as it is now.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub old: String,
    pub new: String,
}

/// One line of a file, with its number there and its sign: `-`, `+` or a space.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub number: usize,
    pub sign: char,
    pub text: String,
}

/// How one file has changed.
#[derive(Clone, Debug, PartialEq)]
pub struct FileChanges {
    /// Its name, unless it is the design's main file.
    pub import: Option<String>,
    /// The runs of lines that differ.
    pub hunks: Vec<Vec<Line>>,
}

/// What has changed since a golden was written.
#[derive(Clone, Debug)]
pub struct Changes {
    /// The fields of the recipe that differ.
    pub fields: Vec<Field>,
    /// Whether the text of the design or of an import differs.
    pub is_edited: bool,
    /// The files that differ. There are none if the golden has not kept them.
    pub files: Vec<FileChanges>,
    /// Whether more lines differ than those.
    pub is_cut_short: bool,
    /// Whether the design is too long to keep whole, so that only its start was compared.
    pub is_start_only: bool,
}

impl Changes {
    /// The text that a golden keeps of its design.
    pub fn kept_text(design: &Design) -> String {
        let text = design.text_with_imports().replace('\0', " ");
        start_of(&text)
    }

    /// The lines of the main file in a kept text.
    pub fn main_lines(kept: &str) -> Vec<&str> {
        kept_files(kept).into_iter().next().map_or(Vec::new(), |file| file.lines)
    }

    /// What differs between two recipes, each with its kept text.
    pub fn between(
        (old, old_text): (&Recipe, Option<&str>),
        (new, new_text): (&Recipe, &str),
    ) -> Self {
        let mut files = old_text.map_or(Vec::new(), |old_text| changed_files(old_text, new_text));
        Self {
            is_cut_short: cut_short(&mut files),
            is_start_only: old_text.is_some_and(|old| may_be_cut(old) || may_be_cut(new_text)),
            fields: differing_fields(old, new),
            is_edited: old.source != new.source,
            files,
        }
    }
}

/// As much of a text as a golden keeps, without the space at the ends of its lines.
fn start_of(text: &str) -> String {
    let lines = text.lines().take(MOST_LINES);
    let mut kept: String = lines.flat_map(|line| [line.trim_end(), "\n"]).collect();
    kept.truncate(kept.floor_char_boundary(MOST_BYTES));
    kept
}

/// Whether a kept text is so long that it may be only a start. The second release counted the ends
/// of lines before it trimmed them, so its texts can fall short of [`MOST_BYTES`].
fn may_be_cut(kept: &str) -> bool {
    kept.len() >= MOST_BYTES - 2 * MOST_LINES || kept.lines().count() >= MOST_LINES
}

/// The fields that differ between two recipes.
fn differing_fields(old: &Recipe, new: &Recipe) -> Vec<Field> {
    let [old_fields, new_fields] = [old, new].map(fields);
    let names: BTreeSet<&String> = old_fields.keys().chain(new_fields.keys()).collect();
    let field = |name: &String| {
        let [old, new] = [&old_fields, &new_fields]
            .map(|fields| fields.get(name).map_or("none", String::as_str).to_owned());
        (old != new).then(|| Field { name: name.replace('_', " "), old, new })
    };
    names.into_iter().filter_map(field).collect()
}

/// Each setting of a golden that differs between two recipes, in words. The order of definitions
/// does not count, and nor do the credits or what only other formats use.
pub fn differing_settings(old: &Recipe, new: &Recipe) -> Vec<String> {
    let [old, new] = [old, new].map(|recipe| {
        let mut recipe = recipe.clone();
        recipe.definitions.sort();
        recipe
    });
    let fields = differing_fields(&old, &new).into_iter();
    let words =
        |Field { name, old, new }| format!("{name}: {old} → {new}").replace(char::is_control, " ");
    let ignored = ["quality", "plays", "title", "author", "copyright"];
    fields.filter(|field| !ignored.contains(&&*field.name)).map(words).collect()
}

/// The fields of a recipe that are options, as text.
fn fields(recipe: &Recipe) -> BTreeMap<String, String> {
    let stored = serde_json::from_str::<BTreeMap<String, Value>>(&recipe.to_json());
    invariant!(stored.is_ok(), "a recipe is stored as an object");
    let is_option =
        |(name, value): &(String, Value)| name != "source" && name != "version" && !value.is_null();
    let text = |value: Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    stored
        .into_iter()
        .flatten()
        .filter(is_option)
        .map(|(name, value)| (name, text(value)))
        .collect()
}

/// One file of a kept text.
#[derive(Default)]
struct KeptFile<'a> {
    /// Its name, if it is an import.
    import: Option<&'a str>,
    lines: Vec<&'a str>,
    /// Whether it may have more lines than those.
    is_cut: bool,
}

/// The main file of a kept text, and then each import.
fn kept_files(text: &str) -> Vec<KeptFile<'_>> {
    let is_cut = may_be_cut(text);
    let mut lines: Vec<&str> = text.lines().take(MOST_LINES).collect();
    // The cut may have gone through the last line.
    lines.pop_if(|_| is_cut);
    let mut files = Vec::new();
    let mut file = KeptFile::default();
    for line in lines {
        match line.strip_prefix(IMPORT_LINE.0).and_then(|rest| rest.strip_suffix(IMPORT_LINE.1)) {
            None => file.lines.push(line),
            import => {
                files.push(std::mem::replace(&mut file, KeptFile { import, ..Default::default() }));
            }
        }
    }
    files.push(KeptFile { is_cut, ..file });
    // Empty lines at the end of a file cannot be told from the one that parts it from the next.
    for KeptFile { lines, .. } in &mut files {
        lines.truncate(lines.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1));
    }
    files
}

/// Compares each file with its namesake. A file that is imported twice is listed once.
fn changed_files(old: &str, new: &str) -> Vec<FileChanges> {
    // A file that a text lacks may lie behind its cut.
    let [not_in_old, not_in_new] =
        [old, new].map(|text| KeptFile { is_cut: may_be_cut(text), ..KeptFile::default() });
    let [mut old, mut new] = [old, new].map(kept_files);
    // Equal files go first, so that two imports of one name are not mistaken for each other.
    new.retain(|file| {
        let is_equal = |own: &KeptFile| (own.import, &own.lines) == (file.import, &file.lines);
        old.iter().position(is_equal).map(|at| old.remove(at)).is_none()
    });
    let mut changed = Vec::new();
    let mut add = |name: Option<&str>, old: &KeptFile, new: &KeptFile| {
        let hunks = hunks(old, new);
        let file = FileChanges { import: name.map(str::to_owned), hunks };
        if !file.hunks.is_empty() && !changed.contains(&file) {
            changed.push(file);
        }
    };
    for file in new {
        let namesake =
            old.iter().position(|own| own.import == file.import).map(|at| old.remove(at));
        add(file.import, namesake.as_ref().unwrap_or(&not_in_old), &file);
    }
    old.iter().for_each(|file| add(file.import, file, &not_in_new));
    changed
}

/// Drops the lines past [`MOST_SHOWN_BYTES`], and gives whether there were any.
fn cut_short(files: &mut Vec<FileChanges>) -> bool {
    let mut room = Some(MOST_SHOWN_BYTES);
    let mut fits = |line: &Line| {
        room = room.and_then(|room| room.checked_sub(size_of::<Line>() + line.text.len()));
        room.is_some()
    };
    files.retain_mut(|file| {
        file.hunks.retain_mut(|hunk| {
            hunk.retain(&mut fits);
            hunk.shrink_to_fit();
            !hunk.is_empty()
        });
        file.hunks.shrink_to_fit();
        !file.hunks.is_empty()
    });
    room.is_none()
}

/// The runs of lines that differ between two texts of one file. The last lines of one are left out
/// if they may lie behind the cut of the other.
fn hunks(old: &KeptFile, new: &KeptFile) -> Vec<Vec<Line>> {
    let is_unsure = |step: &mut similar::DiffOp| match step.tag() {
        DiffTag::Equal => false,
        DiffTag::Insert => old.is_cut,
        DiffTag::Delete => new.is_cut,
        DiffTag::Replace => old.is_cut || new.is_cut,
    };
    let (old, new) = (&old.lines[..], &new.lines[..]);
    let line =
        |lines: &[&str], sign, at: usize| Line { number: at + 1, sign, text: lines[at].into() };
    let lines_of = |step: similar::DiffOp| -> Vec<Line> {
        match step.as_tag_tuple() {
            (DiffTag::Equal, _, kept) => kept.map(|at| line(new, ' ', at)).collect(),
            (_, gone, added) => {
                let gone = gone.map(|at| line(old, '-', at));
                gone.chain(added.map(|at| line(new, '+', at))).collect()
            }
        }
    };
    // `similar::capture_diff` would compile every algorithm of the crate.
    let mut steps = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = myers::diff(&mut steps, old, 0..old.len(), new, 0..new.len());
    let mut steps = steps.into_inner().into_inner().into_ops();
    while steps.pop_if(is_unsure).is_some() {}
    let groups = similar::group_diff_ops(steps, CONTEXT);
    groups.into_iter().map(|group| group.into_iter().flat_map(lines_of).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each changed line as its file, its number and its sign.
    fn changed(old: &str, new: &str) -> Vec<String> {
        let lines_of = |file: &FileChanges| -> Vec<String> {
            let name = file.import.as_deref().unwrap_or("main");
            let lines = file.hunks.iter().flatten().filter(|line| line.sign != ' ');
            lines.map(|line| format!("{name}:{}{}", line.number, line.sign)).collect()
        };
        changed_files(old, new).iter().flat_map(lines_of).collect()
    }

    #[test]
    fn only_the_start_of_a_long_change_is_held() {
        for (lines, is_cut) in [(100, false), (MOST_LINES, true)] {
            let mut files = changed_files("", &"new\n".repeat(lines));
            assert_eq!(cut_short(&mut files), is_cut);
            assert!((100..1000).contains(&files[0].hunks[0].capacity()));
        }
    }

    #[test]
    fn the_cut_in_a_long_text_is_no_change() {
        for width in [1, 150] {
            let line = |number: usize| format!("{number:width$}\n}}\n");
            let long: String = (0..MOST_LINES).map(line).collect();
            let with_imports = format!("a\n// The import p:\n{long}// The import q:\nb\n");
            for rest in [long, with_imports] {
                let (old, new) = (format!("top\n{rest}"), format!("top\nx\ny\nz\n{rest}"));
                let [old, new] = [old, new].map(|text| start_of(&text));
                assert_eq!(changed(&old, &new), ["main:2+", "main:3+", "main:4+"]);
                assert_eq!(changed(&new, &old), ["main:2-", "main:3-", "main:4-"]);
            }
        }
        let short = "a\nb\n// The import p:\nc\n";
        let grown = start_of(&short.replace("b\n", &format!("b\n{}", "x\n".repeat(MOST_LINES))));
        let lines = changed(short, &grown);
        assert!(lines.len() > 4000 && lines.iter().all(|line| line.starts_with("main:")));
    }

    #[test]
    fn a_line_is_counted_in_its_own_file() {
        let old = "a\nb\n\n// The import p.cfdg:\nc\nd\n// The import p.cfdg:\ne\n";
        assert_eq!(changed(old, &old.replace("\nd", "\nx")), ["p.cfdg:2-", "p.cfdg:2+"]);
        assert_eq!(changed(old, &old.replace("a\n", "x\na\n")), ["main:1+"]);
        assert_eq!(changed(old, "a\nb\n// The import p.cfdg:\ne\n"), ["p.cfdg:1-", "p.cfdg:2-"]);
        assert_eq!(changed(old, &format!("{old}\n// The import q:\nf\n")), ["q:1+"]);
    }
}
