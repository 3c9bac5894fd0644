//! The kinds of value that can be lists: codes, seeds, paths, definitions and sweeps.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::given::Given;
use super::kinds::{Kind, each, texts};
use crate::api::sweep::Sweep;
use crate::random::{Seed, Variation};
use crate::syntax::defined_name;

/// The schema of one value, or of a list of them.
fn one_or_list(one: Value) -> Value {
    json!({ "anyOf": [one, { "type": "array", "items": one }] })
}

/// One value as itself, and several as a list.
fn alone_or_listed(words: Vec<String>) -> Value {
    match &words[..] {
        [only] => json!(only),
        _ => json!(words),
    }
}

/// A variation code, or several in a list or between commas.
pub struct Codes;

impl Kind<Vec<Variation>> for Codes {
    fn expected(&self) -> String {
        "letters from A to FXSHRXW, or a number from 1 to 2147483647".to_owned()
    }

    fn schema(&self) -> Value {
        one_or_list(json!({ "type": ["string", "integer"] }))
    }

    fn read(&self, given: &Given) -> Option<Vec<Variation>> {
        let listed = |one: &Given| -> Option<Vec<Variation>> {
            one.text()?.split(',').map(|code| code.trim().parse().ok()).collect()
        };
        each(given, listed).map(|lists| lists.concat()).filter(|codes| !codes.is_empty())
    }

    fn json(&self, value: &Vec<Variation>) -> Value {
        alone_or_listed(texts(value))
    }

    fn words(&self, value: &Vec<Variation>) -> Vec<String> {
        vec![texts(value).join(",")]
    }
}

/// A seed, or a list of them.
pub struct Seeds;

impl Kind<Vec<Seed>> for Seeds {
    fn expected(&self) -> String {
        "text or a number".to_owned()
    }

    fn schema(&self) -> Value {
        one_or_list(json!({ "type": ["string", "integer"] }))
    }

    fn read(&self, given: &Given) -> Option<Vec<Seed>> {
        each(given, |one| one.text().map(Seed::new)).filter(|seeds| !seeds.is_empty())
    }

    fn json(&self, value: &Vec<Seed>) -> Value {
        alone_or_listed(self.words(value))
    }

    fn words(&self, value: &Vec<Seed>) -> Vec<String> {
        value.iter().map(|seed| seed.as_str().to_owned()).collect()
    }
}

/// The path of a file or a folder.
pub struct OnePath;

impl Kind<PathBuf> for OnePath {
    fn expected(&self) -> String {
        "a path".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": "string", "format": "path" })
    }

    fn read(&self, given: &Given) -> Option<PathBuf> {
        match given {
            Given::Path(path) => Some(path.clone()),
            other => other.text().filter(|text| !text.is_empty()).map(PathBuf::from),
        }
    }

    fn json(&self, value: &PathBuf) -> Value {
        json!(value.to_string_lossy())
    }

    fn words(&self, value: &PathBuf) -> Vec<String> {
        texts(&[value.display()])
    }

    fn paths<'a>(&self, value: &'a mut PathBuf) -> &'a mut [PathBuf] {
        std::slice::from_mut(value)
    }
}

/// A path, or a list of them. Those of an upper layer come first.
pub struct Paths;

impl Kind<Vec<PathBuf>> for Paths {
    fn expected(&self) -> String {
        "a path, or a list of paths".to_owned()
    }

    fn schema(&self) -> Value {
        one_or_list(OnePath.schema())
    }

    fn read(&self, given: &Given) -> Option<Vec<PathBuf>> {
        each(given, |one| OnePath.read(one))
    }

    fn json(&self, value: &Vec<PathBuf>) -> Value {
        json!(self.words(value))
    }

    fn words(&self, value: &Vec<PathBuf>) -> Vec<String> {
        value.iter().flat_map(|path| OnePath.words(path)).collect()
    }

    fn merge(&self, upper: Vec<PathBuf>, lower: Vec<PathBuf>) -> Vec<PathBuf> {
        [upper, lower].concat()
    }

    fn paths<'a>(&self, value: &'a mut Vec<PathBuf>) -> &'a mut [PathBuf] {
        value
    }
}

/// Texts such as `name=value`, given as they are or as a table whose values `write` spells.
pub fn assignments(given: &Given, write: impl Fn(&Given) -> Option<String>) -> Option<Vec<String>> {
    match given {
        Given::Table(entries) => {
            entries.iter().map(|(name, value)| Some(format!("{name}={}", write(value)?))).collect()
        }
        _ => each(given, |one| match one {
            Given::Text(text) => Some(text.clone()),
            _ => None,
        }),
    }
}

/// The schema of what [`assignments`] takes.
pub fn assignments_schema(value: Value) -> Value {
    let texts = json!({ "type": "array", "items": { "type": "string" } });
    json!({ "anyOf": [{ "type": "object", "additionalProperties": value }, texts] })
}

/// The members of a lower layer, with those of an upper one in place of any of the same name.
pub fn merge_by_name<T>(
    upper: Vec<T>,
    mut all: Vec<T>,
    name: impl Fn(&T) -> Option<String>,
) -> Vec<T> {
    for member in upper {
        let own = name(&member);
        match all.iter_mut().find(|held| own.is_some() && name(held) == own) {
            Some(held) => *held = member,
            None => all.push(member),
        }
    }
    all
}

/// Definitions in CFDG, each as its text.
pub struct Definitions;

impl Kind<Vec<String>> for Definitions {
    fn expected(&self) -> String {
        "names with their values, each a number, a list of numbers or CFDG's text".to_owned()
    }

    fn schema(&self) -> Value {
        let vector = json!({ "type": "array", "items": { "type": "number" } });
        assignments_schema(
            json!({ "anyOf": [{ "type": ["number", "string", "boolean"] }, vector] }),
        )
    }

    fn read(&self, given: &Given) -> Option<Vec<String>> {
        let term = |one: &Given| match one {
            Given::Switch(is_on) => Some(u8::from(*is_on).to_string()),
            other => other.text().map(str::to_owned),
        };
        assignments(given, |value| {
            each(value, term).filter(|terms| !terms.is_empty()).map(|terms| terms.join(", "))
        })
    }

    fn json(&self, value: &Vec<String>) -> Value {
        json!(value)
    }

    fn words(&self, value: &Vec<String>) -> Vec<String> {
        value.clone()
    }

    fn merge(&self, upper: Vec<String>, lower: Vec<String>) -> Vec<String> {
        merge_by_name(upper, lower, |definition| defined_name(definition))
    }
}

/// Sweeps of variables.
pub struct Sweeps;

impl Kind<Vec<Sweep>> for Sweeps {
    fn expected(&self) -> String {
        "a name with its first value, its last and their number, as in angle=0..90:4, or with a \
         list of different values, as in ink=#264653,#2a9d8f"
            .to_owned()
    }

    fn schema(&self) -> Value {
        let three =
            json!({ "type": "array", "items": { "type": "number" }, "minItems": 3, "maxItems": 3 });
        let texts = json!({ "type": "array", "items": { "type": "string" } });
        assignments_schema(json!({ "anyOf": [three, { "type": "string" }, texts] }))
    }

    fn read(&self, given: &Given) -> Option<Vec<Sweep>> {
        let range = |value: &Given| match value.members() {
            [Given::Text(text)] => Some(text.clone()),
            [first, last, count] if first.number().and(last.number()).is_some() => {
                Some(format!("{}..{}:{}", first.text()?, last.text()?, count.whole()?))
            }
            // Three numbers are a range, so a list is of texts.
            members => {
                let text = |own: &Given| {
                    own.text().filter(|_| matches!(own, Given::Text(_))).map(str::to_owned)
                };
                Some(members.iter().map(text).collect::<Option<Vec<_>>>()?.join(","))
            }
        };
        assignments(given, range)?.iter().map(|text| text.parse().ok()).collect()
    }

    fn json(&self, value: &Vec<Sweep>) -> Value {
        json!(texts(value))
    }

    fn words(&self, value: &Vec<Sweep>) -> Vec<String> {
        texts(value)
    }

    fn merge(&self, upper: Vec<Sweep>, lower: Vec<Sweep>) -> Vec<Sweep> {
        if lower.is_empty() {
            return upper;
        }
        merge_by_name(upper, lower, |sweep| Some(sweep.name.clone()))
    }
}
