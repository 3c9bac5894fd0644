//! What a kind of value must say: how it is read, written and described. Switches and choices are
//! here, and the other kinds in the files beside this one.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use serde_json::{Value, json};

use super::given::Given;
use crate::encode::Format;

/// What a setting's values are like. They are held as `T`.
pub trait Kind<T> {
    /// What it takes, as it follows "must be".
    fn expected(&self) -> String;

    /// The JSON Schema of what it takes.
    fn schema(&self) -> Value;

    /// The value that is plainly meant, if there is one.
    fn read(&self, given: &Given) -> Option<T>;

    /// The value in a recipe, which must come back to the last bit.
    fn restore(&self, given: &Given) -> Option<T> {
        self.read(given)
    }

    /// Whether a value is in range.
    fn allows(&self, _value: &T) -> bool {
        true
    }

    /// A value as JSON, which [`Kind::restore`] gives back.
    fn json(&self, value: &T) -> Value;

    /// A value as a flag takes it: one word for each time that the flag is given.
    fn words(&self, value: &T) -> Vec<String>;

    /// The value of two layers that both have one.
    fn merge(&self, upper: T, _lower: T) -> T {
        upper
    }

    /// The paths in a value.
    fn paths<'a>(&self, _value: &'a mut T) -> &'a mut [PathBuf] {
        &mut []
    }
}

/// Each value as it displays.
pub fn texts(values: &[impl Display]) -> Vec<String> {
    values.iter().map(ToString::to_string).collect()
}

/// Each member of a list, or of a single value, as `read` reads it.
pub fn each<T>(given: &Given, read: impl Fn(&Given) -> Option<T>) -> Option<Vec<T>> {
    given.members().iter().map(read).collect()
}

/// On or off. Its flag takes no value.
pub struct Switch;

impl Kind<bool> for Switch {
    fn expected(&self) -> String {
        "true or false".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": "boolean" })
    }

    fn read(&self, given: &Given) -> Option<bool> {
        match given {
            Given::Switch(is_on) => Some(*is_on),
            other => other.text()?.parse().ok(),
        }
    }

    fn json(&self, value: &bool) -> Value {
        json!(value)
    }

    fn words(&self, value: &bool) -> Vec<String> {
        texts(&[value])
    }
}

/// One of these values, by the name that the function gives it.
pub struct Choice<T: 'static>(pub &'static [T], pub fn(T) -> String);

/// The name of a value that displays as its name.
pub fn displayed(value: impl Display) -> String {
    value.to_string()
}

/// The name of a format.
pub fn format_name(format: Format) -> String {
    format.name().to_owned()
}

impl<T: Copy> Choice<T> {
    fn names(&self) -> Vec<String> {
        self.0.iter().map(|&value| self.1(value)).collect()
    }
}

impl<T: Copy + FromStr> Kind<T> for Choice<T> {
    fn expected(&self) -> String {
        let mut names = self.names();
        let last = names.pop().unwrap_or_default();
        format!("{} or {last}", names.join(", "))
    }

    fn schema(&self) -> Value {
        json!({ "enum": self.names() })
    }

    fn read(&self, given: &Given) -> Option<T> {
        given.text()?.parse().ok()
    }

    fn json(&self, value: &T) -> Value {
        json!(self.1(*value))
    }

    fn words(&self, value: &T) -> Vec<String> {
        vec![self.1(*value)]
    }
}
