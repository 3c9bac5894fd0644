//! The kind of value that names a shape of the design.

use serde_json::{Value, json};

use super::given::Given;
use super::kinds::Kind;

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
