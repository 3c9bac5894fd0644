//! A value as a front end hands it over, before its setting has read it.

use std::fmt;
use std::path::PathBuf;

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

/// A value of any type. A table keeps the order of its keys.
#[derive(Clone, Debug, PartialEq)]
pub enum Given {
    /// No value, which leaves the setting as it is.
    Nothing,
    /// True or false.
    Switch(bool),
    /// As it was written, so that it can also serve as text.
    Number(String),
    /// Text, which may spell a value of another type, as a flag's word does.
    Text(String),
    /// A word of a command line that need not be Unicode.
    Path(PathBuf),
    /// Values in order.
    List(Vec<Given>),
    /// Names with their values.
    Table(Vec<(String, Given)>),
}

impl Given {
    /// Its text, or a number's.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Number(text) | Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// A number, or text that spells one.
    pub fn number(&self) -> Option<f64> {
        self.text()?.trim().parse().ok()
    }

    /// A whole number that is not negative. It may be written as `2e9`.
    pub fn whole(&self) -> Option<u64> {
        let rounded = || self.number().filter(|number| *number >= 0.0 && number.fract() == 0.0);
        self.text()?.trim().parse().ok().or_else(|| rounded().map(|number| number as u64))
    }

    /// The members of a list, or any other value alone.
    pub fn members(&self) -> &[Self] {
        match self {
            Self::List(members) => members,
            one => std::slice::from_ref(one),
        }
    }
}

/// As a message quotes it: short, and with no control codes.
impl fmt::Display for Given {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const LONGEST: usize = 60;
        let short = |text: &str| match text.char_indices().nth(LONGEST) {
            Some((end, _)) => format!("{}…", &text[..end]),
            None => text.to_owned(),
        };
        match self {
            Self::Nothing => f.write_str("nothing"),
            Self::Switch(is_on) => write!(f, "{is_on}"),
            Self::Number(text) => f.write_str(&short(text)),
            Self::Text(text) => write!(f, "{:?}", short(text)),
            Self::Path(path) => write!(f, "{:?}", short(&path.to_string_lossy())),
            Self::List(members) if members.len() <= 4 => {
                let members: Vec<_> = members.iter().map(Self::to_string).collect();
                write!(f, "[{}]", short(&members.join(", ")))
            }
            Self::List(_) => f.write_str("this list"),
            Self::Table(_) => f.write_str("this table"),
        }
    }
}

impl<'de> Deserialize<'de> for Given {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AnyValue)
    }
}

struct AnyValue;

impl<'de> Visitor<'de> for AnyValue {
    type Value = Given;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the value of a setting")
    }

    fn visit_unit<E>(self) -> Result<Given, E> {
        Ok(Given::Nothing)
    }

    fn visit_none<E>(self) -> Result<Given, E> {
        Ok(Given::Nothing)
    }

    fn visit_bool<E>(self, is_on: bool) -> Result<Given, E> {
        Ok(Given::Switch(is_on))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Given, E> {
        Ok(Given::Number(number.to_string()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Given, E> {
        Ok(Given::Number(number.to_string()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Given, E> {
        Ok(Given::Number(format!("{number:?}")))
    }

    fn visit_str<E>(self, text: &str) -> Result<Given, E> {
        Ok(Given::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Given, A::Error> {
        let members = std::iter::from_fn(|| list.next_element().transpose());
        members.collect::<Result<_, _>>().map(Given::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Given, A::Error> {
        let entries = std::iter::from_fn(|| table.next_entry().transpose());
        entries.collect::<Result<_, _>>().map(Given::Table)
    }
}
