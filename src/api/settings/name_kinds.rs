//! The kinds of value that name shapes of the design, or one of its pictures.

use serde_json::{Value, json};

use super::given::Given;
use super::kinds::{Kind, each};

/// The name of a shape, with its namespace if it has one. An empty one stands for none.
pub struct ShapeName;

impl ShapeName {
    /// A recipe with such a name still fits a segment of a JPEG.
    const MOST_LETTERS: usize = 1000;
}

impl Kind<String> for ShapeName {
    fn expected(&self) -> String {
        "the name of a shape".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": "string" })
    }

    fn read(&self, given: &Given) -> Option<String> {
        given.text().map(|name| name.trim().to_owned())
    }

    fn allows(&self, name: &String) -> bool {
        !name.contains(char::is_control) && name.chars().count() <= Self::MOST_LETTERS
    }

    fn json(&self, name: &String) -> Value {
        json!(name)
    }

    fn words(&self, name: &String) -> Vec<String> {
        Vec::from_iter((!name.is_empty()).then(|| name.clone()))
    }
}

/// The name of a shape, or several in a list or between commas.
pub struct ShapeNames;

impl Kind<Vec<String>> for ShapeNames {
    fn expected(&self) -> String {
        "the name of a shape, or a list of them".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "anyOf": [ShapeName.schema(), { "type": "array", "items": ShapeName.schema() }] })
    }

    fn read(&self, given: &Given) -> Option<Vec<String>> {
        let lists = each(given, |one| ShapeName.read(one))?;
        Some(lists.iter().flat_map(|list| list.split(',')).map(|own| own.trim().into()).collect())
    }

    fn allows(&self, names: &Vec<String>) -> bool {
        names.iter().all(|name| !name.is_empty() && ShapeName.allows(name))
    }

    fn json(&self, names: &Vec<String>) -> Value {
        json!(names)
    }

    fn words(&self, names: &Vec<String>) -> Vec<String> {
        names.clone()
    }
}

/// A variation code or a seed, whichever the other pictures have.
pub struct CodeOrSeed;

impl Kind<String> for CodeOrSeed {
    fn expected(&self) -> String {
        "a variation code or a seed".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": ["string", "integer"] })
    }

    fn read(&self, given: &Given) -> Option<String> {
        given.text().map(str::to_owned)
    }

    fn json(&self, text: &String) -> Value {
        json!(text)
    }

    fn words(&self, text: &String) -> Vec<String> {
        vec![text.clone()]
    }
}
