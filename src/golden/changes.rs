//! How the recipe and the source of a picture differ from those of its golden.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use serde_json::Value;
use similar::DiffTag;
use similar::algorithms::{Capture, Compact, Replace, myers};

use crate::api::design::Design;
use crate::api::recipe::Recipe;
use crate::encode::png;

/// How much of a design's text a golden keeps. This also bounds the time of a comparison.
const MOST_BYTES: usize = 200_000;
const MOST_LINES: usize = 5000;
/// Unchanged lines that are shown around a change.
const CONTEXT: usize = 2;

/// One field of a recipe, as the golden has it and as it is now.
#[derive(Clone, Debug)]
pub struct Field {
    pub name: String,
    pub old: String,
    pub new: String,
}

/// One line of the source, with its number and its sign: `-`, `+` or a space.
#[derive(Clone, Debug)]
pub struct Line {
    pub number: usize,
    pub sign: char,
    pub text: String,
}

/// What has changed since a golden was written.
#[derive(Clone, Debug)]
pub struct Changes {
    /// The fields of the recipe that differ.
    pub fields: Vec<Field>,
    /// Whether the text of the design or of an import differs.
    pub is_edited: bool,
    /// The runs of lines that differ. There are none if the golden has not kept them.
    pub hunks: Vec<Vec<Line>>,
}

impl Changes {
    /// The text that a golden keeps of its design.
    pub fn kept_text(design: &Design) -> String {
        let text = design.text_with_imports().replace('\0', " ");
        let lines = text[..text.floor_char_boundary(MOST_BYTES)].lines();
        lines.take(MOST_LINES).flat_map(|line| [line.trim_end(), "\n"]).collect()
    }

    /// The text that a golden has kept, if it has.
    pub fn stored_text(golden: &Path) -> Option<String> {
        png::read_header(BufReader::new(File::open(golden).ok()?)).ok()?.source
    }

    pub fn between(
        (old, old_text): (&Recipe, Option<&str>),
        (new, new_text): (&Recipe, &str),
    ) -> Self {
        let [old_fields, new_fields] = [old, new].map(fields);
        let names: BTreeSet<&String> = old_fields.keys().chain(new_fields.keys()).collect();
        let field = |name: &String| {
            let [old, new] = [&old_fields, &new_fields]
                .map(|fields| fields.get(name).map_or("none", String::as_str).to_owned());
            (old != new).then(|| Field { name: name.replace('_', " "), old, new })
        };
        Self {
            fields: names.into_iter().filter_map(field).collect(),
            is_edited: old.source != new.source,
            hunks: old_text.map_or(Vec::new(), |old_text| hunks(old_text, new_text)),
        }
    }
}

/// The fields of a recipe that are options, as text.
fn fields(recipe: &Recipe) -> BTreeMap<String, String> {
    let stored: BTreeMap<String, Value> =
        serde_json::from_str(&recipe.to_json()).unwrap_or_default();
    let is_option =
        |(name, value): &(String, Value)| name != "source" && name != "version" && !value.is_null();
    let text = |value: Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    stored.into_iter().filter(is_option).map(|(name, value)| (name, text(value))).collect()
}

fn hunks(old: &str, new: &str) -> Vec<Vec<Line>> {
    let [old, new] = [old, new].map(|text| text.lines().take(MOST_LINES).collect::<Vec<_>>());
    let line =
        |lines: &[&str], sign, at: usize| Line { number: at + 1, sign, text: lines[at].into() };
    let lines_of = |step: similar::DiffOp| -> Vec<Line> {
        match step.as_tag_tuple() {
            (DiffTag::Equal, _, kept) => kept.map(|at| line(&new, ' ', at)).collect(),
            (_, gone, added) => {
                let gone = gone.map(|at| line(&old, '-', at));
                gone.chain(added.map(|at| line(&new, '+', at))).collect()
            }
        }
    };
    // `similar::capture_diff` would compile every algorithm of the crate.
    let mut steps = Compact::new(Replace::new(Capture::new()), &old, &new);
    let Ok(()) = myers::diff(&mut steps, &old, 0..old.len(), &new, 0..new.len());
    let groups = similar::group_diff_ops(steps.into_inner().into_inner().into_ops(), CONTEXT);
    groups.into_iter().map(|group| group.into_iter().flat_map(lines_of).collect()).collect()
}
