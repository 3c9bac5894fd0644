//! Columns for an editor that does not count them in UTF-16, as the library does.

use std::collections::HashMap;
use std::sync::Arc;

use cfdg::ide::Position;
use serde::Deserialize;
use serde_json::Value;

/// The code units in which columns are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf16,
    Utf8,
    Utf32,
}

impl Encoding {
    /// The one to use of those that an editor lists. UTF-16 comes first, as it needs no work.
    pub fn among(names: &Value) -> Self {
        let is_listed =
            |own: &Self| names.as_array().into_iter().flatten().any(|name| name == own.name());
        [Self::Utf16, Self::Utf8, Self::Utf32].into_iter().find(is_listed).unwrap_or_default()
    }

    /// Its name in the protocol.
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf16 => "utf-16",
            Self::Utf8 => "utf-8",
            Self::Utf32 => "utf-32",
        }
    }

    fn units_of(self, c: char) -> u32 {
        match self {
            Self::Utf16 => c.len_utf16() as u32,
            Self::Utf8 => c.len_utf8() as u32,
            Self::Utf32 => 1,
        }
    }

    /// The length of a text.
    pub fn length(self, text: &str) -> u32 {
        text.chars().map(|c| self.units_of(c)).sum()
    }

    /// Converts each position in a message from the editor about this text.
    pub fn import(self, message: &mut Value, text: &str) {
        if self != Self::Utf16 {
            convert(message, "", &mut |_, at| Lines::of(text).convert(at, self, Self::Utf16));
        }
    }

    /// Converts each position in a message to the editor. It is about the document `uri`, but for
    /// the parts that name another.
    pub fn export(
        self,
        message: &mut Value,
        uri: &str,
        text_of: impl Fn(&str) -> Option<Arc<str>>,
    ) {
        if self == Self::Utf16 {
            return;
        }
        let mut files = HashMap::new();
        convert(message, uri, &mut |uri, at| {
            let read = || Lines::of(&text_of(uri).unwrap_or_default());
            files.entry(uri.to_owned()).or_insert_with(read).convert(at, Self::Utf16, self)
        });
    }
}

/// For each line that is not all ASCII, by its number, the column and each of its other characters.
pub struct Lines(HashMap<u32, Vec<(u32, char)>>);

impl Lines {
    pub fn of(text: &str) -> Self {
        let text = text.replace("\r\n", "\n");
        let lines = (0..).zip(text.split(['\n', '\r'])).filter(|(_, line)| !line.is_ascii());
        let wide = |line: &str| (0..).zip(line.chars()).filter(|(_, c)| !c.is_ascii()).collect();
        Self(lines.map(|(number, line)| (number, wide(line))).collect())
    }

    /// The same place in other units. One inside a character moves to its start.
    pub fn convert(&self, at: Position, from: Encoding, to: Encoding) -> Position {
        // How many more units than characters each has counted so far.
        let (mut old_surplus, mut new_surplus) = (0, 0);
        for &(column, c) in self.0.get(&at.line).into_iter().flatten() {
            if column + old_surplus + from.units_of(c) > at.character {
                return Position::new(
                    at.line,
                    (at.character - old_surplus).min(column) + new_surplus,
                );
            }
            old_surplus += from.units_of(c) - 1;
            new_surplus += to.units_of(c) - 1;
        }
        Position::new(at.line, (at.character - old_surplus).saturating_add(new_surplus))
    }
}

/// Replaces each position in a message, given the URI of the document that it lies in.
fn convert(value: &mut Value, uri: &str, new: &mut impl FnMut(&str, Position) -> Position) {
    if value["character"].is_number()
        && let Ok(position) = Position::deserialize(&*value)
    {
        value["character"] = new(uri, position).character.into();
        return;
    }
    let own = value["uri"].as_str().or(value["textDocument"]["uri"].as_str()).map(str::to_owned);
    let uri = own.as_deref().unwrap_or(uri);
    match value {
        Value::Array(members) => members.iter_mut().for_each(|member| convert(member, uri, new)),
        // The keys of an edit's `changes` are URIs.
        Value::Object(fields) => fields.iter_mut().for_each(|(key, field)| {
            convert(field, if key.contains(':') { key } else { uri }, new)
        }),
        _ => {}
    }
}
