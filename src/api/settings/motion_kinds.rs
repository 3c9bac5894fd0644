//! The kinds of value that close-ups and morphs have.

use serde_json::{Value, json};

use super::given::Given;
use super::kinds::Kind;
use super::list_kinds::{assignments, assignments_schema, merge_by_name};
use crate::api::morph::Morph;
use crate::api::view::View;

/// The schema of a list of so many numbers.
fn numbers(count: usize) -> Value {
    json!({ "type": "array", "items": { "type": "number" }, "minItems": count, "maxItems": count })
}

/// A close-up as text or as three numbers, or a flight as text.
pub struct Views;

impl Kind<View> for Views {
    fn expected(&self) -> String {
        View::EXPECTED.to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "anyOf": [numbers(3), { "type": "string" }] })
    }

    fn read(&self, given: &Given) -> Option<View> {
        match given.members() {
            [Given::Text(text)] => text.parse().ok(),
            [x, y, zoom] => {
                format!("{},{},{}", x.number()?, y.number()?, zoom.number()?).parse().ok()
            }
            _ => None,
        }
    }

    fn json(&self, value: &View) -> Value {
        json!(value.to_string())
    }

    fn words(&self, value: &View) -> Vec<String> {
        vec![value.to_string()]
    }
}

/// Variables with their first and last values.
pub struct Morphs;

impl Kind<Vec<Morph>> for Morphs {
    fn expected(&self) -> String {
        Morph::EXPECTED.to_owned()
    }

    fn schema(&self) -> Value {
        assignments_schema(json!({ "anyOf": [numbers(2), { "type": "string" }] }))
    }

    fn read(&self, given: &Given) -> Option<Vec<Morph>> {
        let range = |value: &Given| match value.members() {
            [Given::Text(text)] => Some(text.clone()),
            [first, last] => Some(format!("{}..{}", first.number()?, last.number()?)),
            _ => None,
        };
        let texts = assignments(given, range)?;
        let morphs = texts.iter().map(|text| text.parse().ok()).collect::<Option<_>>()?;
        Some(self.merge(morphs, Vec::new()))
    }

    fn json(&self, value: &Vec<Morph>) -> Value {
        json!(self.words(value))
    }

    fn words(&self, value: &Vec<Morph>) -> Vec<String> {
        value.iter().map(ToString::to_string).collect()
    }

    fn merge(&self, upper: Vec<Morph>, lower: Vec<Morph>) -> Vec<Morph> {
        merge_by_name(upper, lower, |morph| Some(morph.name.clone()))
    }
}
