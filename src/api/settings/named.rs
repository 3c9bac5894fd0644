//! Settings by name: as callers give them, and as serde reads and writes them.

use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::front_end::FrontEnd;
use super::given::Given;
use super::table::{Setting, Settings, TABLE};
use crate::base::diagnostic::{Problem, closest};
use crate::base::error::{Error, ErrorKind, Failure};

impl Settings {
    /// Gives a setting the value that a text spells, as its flag would.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] if there is no such setting, or it cannot have that value.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.give(name, &Given::Text(text.to_owned()), FrontEnd::Rust)
    }

    /// Whether it has a value for the setting with this name.
    pub fn has(&self, name: &str) -> bool {
        Setting::named(name).is_some_and(|setting| setting.words(self).is_some())
    }

    /// Gives a setting a value, by a front end's key for it.
    ///
    /// # Errors
    /// As [`Settings::set`].
    #[doc(hidden)]
    pub fn give(&mut self, key: &str, given: &Given, front_end: FrontEnd) -> Result<(), Error> {
        let wrong = |problem| Error::from(Failure::new(ErrorKind::Options, problem));
        let is_meant = |setting: &&Setting| match front_end {
            FrontEnd::JavaScript | FrontEnd::Python => front_end.key(setting.name) == key,
            _ => setting.name == key,
        };
        let Some(setting) = TABLE.iter().find(is_meant).filter(|own| front_end.takes(own)) else {
            let message = format!("there is no setting `{}`", key.escape_debug());
            let problem = Problem::error(None, message);
            return Err(wrong(match Self::nearest_key(key, front_end) {
                Some(meant) => problem.respell(key, &meant),
                None => problem,
            }));
        };
        if *given == Given::Nothing || (setting.read)(self, given) {
            return Ok(());
        }
        let message = format!("`{key}` must be {}, not {given}", setting.expected());
        let problem = Problem::error(None, message);
        let is_text = setting.name == "variation" && matches!(given, Given::Text(_));
        Err(wrong(if is_text { problem.advise("for any other text, use {seed}") } else { problem }))
    }

    /// Reads a JSON object whose keys are as a front end spells them. A `null` is left out.
    ///
    /// # Errors
    /// As [`Settings::set`], or if it is no JSON object.
    pub fn from_json(json: &str, front_end: FrontEnd) -> Result<Self, Error> {
        let unreadable =
            |cause| Error::plain(ErrorKind::Options, format!("wrong settings: {cause}"));
        Self::from_table(&serde_json::from_str(json).map_err(unreadable)?, front_end)
    }

    fn from_table(table: &Given, front_end: FrontEnd) -> Result<Self, Error> {
        let Given::Table(entries) = table else {
            let message = format!("settings must be names with their values, not {table}");
            return Err(Error::plain(ErrorKind::Options, message));
        };
        let mut settings = Self::default();
        for (key, given) in entries {
            settings.give(key, given, front_end)?;
        }
        Ok(settings)
    }

    /// The key that a wrong one was probably meant to be: one that it misspells, or that of the flag
    /// whose name it has.
    pub(crate) fn nearest_key(wrong: &str, front_end: FrontEnd) -> Option<String> {
        let names = |setting: &'static Setting| {
            let spellings = [Some(setting.name), setting.form.long].into_iter().flatten();
            spellings.map(move |spelling| (spelling, setting.name))
        };
        let known: Vec<_> =
            TABLE.iter().filter(|setting| front_end.takes(setting)).flat_map(names).collect();
        let bare = |name: &str| name.replace(['-', '_', ' '], "").to_lowercase();
        let same = known.iter().map(|own| own.0).find(|own| bare(own) == bare(wrong));
        let near = same.or_else(|| closest(wrong, known.iter().map(|own| own.0)))?;
        known.iter().find(|own| own.0 == near).map(|own| front_end.key(own.1))
    }
}

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.with_size_as_one();
        let mut map = serializer.serialize_map(None)?;
        for setting in TABLE {
            if let Some(value) = (setting.json)(&whole) {
                map.serialize_entry(setting.name, &value)?;
            }
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_table(&Given::deserialize(deserializer)?, FrontEnd::Rust).map_err(|error| {
            let messages = error.diagnostics().iter().map(|found| found.message.as_str());
            serde::de::Error::custom(messages.collect::<String>())
        })
    }
}
