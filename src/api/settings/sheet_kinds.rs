//! The kinds of value that the settings of the sheet have.

use serde_json::{Value, json};

use super::given::Given;
use super::kinds::Kind;
use crate::api::length::{Length, Margin};
use crate::model::background::Background;

/// One length.
pub struct Lengths;

impl Kind<Length> for Lengths {
    fn expected(&self) -> String {
        "a length that is not negative: pixels, or a number with mm, cm, in or %".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": ["string", "number"] })
    }

    fn read(&self, given: &Given) -> Option<Length> {
        given.text()?.parse().ok()
    }

    fn json(&self, value: &Length) -> Value {
        json!(value.to_string())
    }

    fn words(&self, value: &Length) -> Vec<String> {
        vec![value.to_string()]
    }
}

/// The lengths of a margin, in one text or as a list.
pub struct Margins;

impl Kind<Margin> for Margins {
    fn expected(&self) -> String {
        "one, two or four lengths that are not negative, each pixels or a number with mm, cm, in \
         or %, as in 2cm,3cm"
            .to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "anyOf": [Lengths.schema(), { "type": "array", "items": Lengths.schema() }] })
    }

    fn read(&self, given: &Given) -> Option<Margin> {
        let Given::List(members) = given else { return given.text()?.parse().ok() };
        Margin::of(&members.iter().map(|one| Lengths.read(one)).collect::<Option<Vec<_>>>()?)
    }

    fn json(&self, value: &Margin) -> Value {
        json!(value.to_string())
    }

    fn words(&self, value: &Margin) -> Vec<String> {
        vec![value.to_string()]
    }
}

/// A colour in hexadecimal, or `none`.
pub struct Backgrounds;

impl Kind<Background> for Backgrounds {
    fn expected(&self) -> String {
        "a colour such as '#2a9d8f', or none".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": "string" })
    }

    fn read(&self, given: &Given) -> Option<Background> {
        given.text()?.parse().ok()
    }

    fn json(&self, value: &Background) -> Value {
        json!(value.to_string())
    }

    fn words(&self, value: &Background) -> Vec<String> {
        vec![value.to_string()]
    }
}
