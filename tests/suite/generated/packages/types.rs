//! What the generators of the packages' types share.

use cfdg::settings::{Group, Setting};
use serde_json::Value;

/// A type that a setting takes, as its JSON Schema states it.
#[derive(Clone, PartialEq)]
pub enum Type {
    Switch,
    Whole,
    Number,
    Text,
    Path,
    /// This very text.
    Word(String),
    /// Any number of values, each of one of these types.
    List(Vec<Type>),
    /// So many values.
    Tuple(Vec<Type>, usize),
    /// Values by their names.
    Table(Vec<Type>),
}

/// The types that a schema allows.
pub fn types(schema: &Value) -> Vec<Type> {
    if let Some(choices) = schema["anyOf"].as_array() {
        return choices.iter().flat_map(types).collect();
    }
    if let Some(words) = schema["enum"].as_array() {
        return words.iter().map(|word| Type::Word(word.as_str().unwrap().to_owned())).collect();
    }
    let named = |name: &Value| match name.as_str().unwrap() {
        "boolean" => Type::Switch,
        "integer" => Type::Whole,
        "number" => Type::Number,
        "string" if schema["format"] == "path" => Type::Path,
        "string" => Type::Text,
        "array" => match schema["maxItems"].as_u64().filter(|&most| schema["minItems"] == most) {
            Some(count) => Type::Tuple(types(&schema["items"]), count as usize),
            None => Type::List(types(&schema["items"])),
        },
        "object" => Type::Table(types(&schema["additionalProperties"])),
        other => panic!("the packages have no type for `{other}`"),
    };
    match schema["type"].as_array() {
        Some(names) => names.iter().map(named).collect(),
        None => vec![named(&schema["type"])],
    }
}

/// Types as one union, each once.
pub fn union(types: &[Type], spell: impl Fn(&Type) -> String) -> String {
    let mut spelled: Vec<String> = Vec::new();
    for own in types.iter().map(spell) {
        if !spelled.contains(&own) {
            spelled.push(own);
        }
    }
    spelled.join(" | ")
}

/// Whether a setting bears on reading a design, as opposed to drawing it.
pub fn is_of_reading(setting: &Setting) -> bool {
    setting.group == Group::Source || matches!(setting.name, "timeout" | "max_memory")
}

/// Words in lines of at most 120 columns, with one start for the first and another for the rest.
pub fn wrapped(text: &str, first: &str, others: &str) -> String {
    let mut lines = vec![first.to_owned()];
    for (index, word) in text.split_whitespace().enumerate() {
        let line = lines.last_mut().unwrap();
        if index == 0 {
            *line += word;
        } else if line.chars().count() + 1 + word.chars().count() <= 120 {
            *line += &format!(" {word}");
        } else {
            lines.push(format!("{others}{word}"));
        }
    }
    lines.join("\n") + "\n"
}
