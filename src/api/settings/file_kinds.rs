//! The kinds of value that say what a file states of itself: its credits and its profile.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::given::Given;
use super::kinds::Kind;
use super::list_kinds::OnePath;
use crate::api::profile::{Identity, Profile};

/// A short text that every format can hold. An empty one stands for none.
pub struct Credit;

impl Credit {
    /// Three of these fit one segment of a JPEG, however they are escaped.
    const MOST_LETTERS: usize = 2000;
}

impl Kind<String> for Credit {
    fn expected(&self) -> String {
        format!("text of at most {} letters, with no control codes", Self::MOST_LETTERS)
    }

    fn schema(&self) -> Value {
        json!({ "type": ["string", "integer"] })
    }

    fn read(&self, given: &Given) -> Option<String> {
        given.text().map(|text| text.replace("\r\n", "\n"))
    }

    fn allows(&self, value: &String) -> bool {
        // XML has no way to write the others.
        let is_text = |c: char| {
            matches!(c, '\n' | '\t') || !(c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'))
        };
        value.chars().all(is_text) && value.chars().count() <= Self::MOST_LETTERS
    }

    fn json(&self, value: &String) -> Value {
        json!(value)
    }

    fn words(&self, value: &String) -> Vec<String> {
        Vec::from_iter((!value.is_empty()).then(|| value.clone()))
    }
}

/// The path of a profile, or `none`. A recipe has the profile's name and hash in place of a path.
pub struct Profiles;

impl Profiles {
    const NONE: &str = "none";
    /// What a command has for a profile whose file is not known. It fails until it is filled in.
    const UNKNOWN: &str = "PROFILE";
}

impl Kind<Profile> for Profiles {
    fn expected(&self) -> String {
        "the path of an ICC profile, or none".to_owned()
    }

    fn schema(&self) -> Value {
        OnePath.schema()
    }

    fn read(&self, given: &Given) -> Option<Profile> {
        if matches!(given, Given::Table(_)) {
            return self.restore(given);
        }
        let path = OnePath.read(given)?;
        Some(if path.as_os_str() == Self::NONE { Profile::default() } else { Profile::at(path) })
    }

    /// A stranger's recipe must not name a file to be read.
    fn restore(&self, given: &Given) -> Option<Profile> {
        let Given::Table(entries) = given else { return None };
        let text = |key: &str| entries.iter().find(|own| own.0 == key)?.1.text().map(str::to_owned);
        Some(Profile::known_as(Identity { name: text("name")?, sha256: text("sha256")? }))
    }

    fn json(&self, value: &Profile) -> Value {
        match (&value.file, &value.identity) {
            (None, Some(Identity { name, sha256 })) => json!({ "name": name, "sha256": sha256 }),
            _ => json!(self.words(value).concat()),
        }
    }

    fn words(&self, value: &Profile) -> Vec<String> {
        match &value.file {
            Some(file) => OnePath.words(file),
            None => vec![if value.is_none() { Self::NONE } else { Self::UNKNOWN }.to_owned()],
        }
    }

    fn paths<'a>(&self, value: &'a mut Profile) -> &'a mut [PathBuf] {
        value.file.as_mut_slice()
    }
}
