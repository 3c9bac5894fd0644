//! A project file's text, its values with their places, and errors that point into it.

use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::api::settings::given::Given;
use crate::base::advice::{Advice, by_name};
use crate::base::diagnostic::{Diagnostic, Excerpt, Location, Problem, Severity, display_path};
use crate::base::error::{Error, ErrorKind};

/// Some bytes of the text.
pub type Place = Range<usize>;

/// A key with its value.
pub struct Pair<'a, 'text> {
    pub key: &'a str,
    pub key_place: Place,
    pub value: &'a DeValue<'text>,
    pub place: Place,
}

/// The pairs of a table, in the order of the file.
pub fn pairs<'a, 'text>(table: &'a DeTable<'text>) -> Vec<Pair<'a, 'text>> {
    let pair = |(key, value): (&'a Spanned<_>, &'a Spanned<DeValue<'text>>)| {
        let name: &'a std::borrow::Cow<str> = key.get_ref();
        Pair { key: name, key_place: key.span(), value: value.get_ref(), place: value.span() }
    };
    let mut all: Vec<_> = table.iter().map(pair).collect();
    all.sort_by_key(|pair| pair.key_place.start);
    all
}

/// A value as a setting reads it. The parser bounds how deep values lie in each other.
pub fn given(value: &DeValue) -> Given {
    match value {
        DeValue::String(text) => Given::Text(text.to_string()),
        DeValue::Integer(whole) => {
            let decimal = i128::from_str_radix(whole.as_str(), whole.radix()).ok();
            Given::Number(decimal.map_or(whole.as_str().to_owned(), |own| own.to_string()))
        }
        DeValue::Float(number) => Given::Number(number.as_str().to_owned()),
        DeValue::Boolean(is_on) => Given::Switch(*is_on),
        DeValue::Datetime(date) => Given::Text(date.to_string()),
        DeValue::Array(list) => Given::List(list.iter().map(|own| given(own.get_ref())).collect()),
        DeValue::Table(table) => {
            let entry = |pair: Pair| (pair.key.to_owned(), given(pair.value));
            Given::Table(pairs(table).into_iter().map(entry).collect())
        }
    }
}

/// The text of a project file.
#[derive(Clone, Debug)]
pub struct Text {
    /// The file's name in messages.
    name: String,
    pub content: String,
}

impl Text {
    pub fn new(path: &Path, content: String) -> Self {
        Self { name: display_path(path), content }
    }

    /// The number of the line in which a place starts.
    pub fn line(&self, place: &Place) -> u32 {
        let before = &self.content.as_bytes()[..place.start.min(self.content.len())];
        1 + before.iter().filter(|&&byte| byte == b'\n').count() as u32
    }

    /// An error about what stands at a place.
    pub fn error(&self, place: &Place, problem: Problem) -> Error {
        self.locate(place, Error::new(ErrorKind::Options, vec![problem.into()]))
    }

    /// The error of text that is not TOML, with a hint for the usual slips.
    pub fn syntax_error(&self, cause: &toml::de::Error) -> Error {
        let place = cause.span().unwrap_or_default();
        let line = self.content.lines().nth(self.line(&place) as usize - 1).unwrap_or_default();
        let (message, problem) = (cause.message(), Problem::error(None, cause.message()));
        let marked = self.content.get(place.start..).unwrap_or_default();
        let is_odd_space = |c: char| c.is_whitespace() && !c.is_ascii();
        let hint = if marked.starts_with(['“', '”', '„', '‘', '’']) {
            "write straight quotes, as in `title = \"Winter\"`"
        } else if line.split(['"', '\'']).next().is_some_and(|own| own.contains(is_odd_space)) {
            "this line has a no-break space or another odd one; type its spaces again"
        } else if marked.starts_with("::") {
            "put the name in quotes, as in `\"CF::Background\" = \"[b -1]\"`"
        } else if message.contains("must be quoted") {
            "put text in quotes, as in `size = \"A4\"`"
        } else {
            return self.error(&place, problem);
        };
        self.error(&place, problem.hint(hint))
    }

    /// Any error, as one about what stands at a place. Its hint then names keys, whoever shows it.
    pub fn locate(&self, place: &Place, error: Error) -> Error {
        let placed = |found: &Diagnostic| match found.severity {
            Severity::Error if found.location.is_none() => self.place(place, found.clone()),
            _ => found.clone(),
        };
        Error::new(ErrorKind::Options, error.diagnostics().iter().map(placed).collect())
    }

    fn place(&self, place: &Place, mut diagnostic: Diagnostic) -> Diagnostic {
        /// How many bytes of a line are shown on each side of the place's start.
        const AROUND: usize = 120;
        let text = self.content.as_str();
        let start = text.floor_char_boundary(place.start);
        let line_start = text[..start].rfind('\n').map_or(0, |end| end + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |end| start + end);
        let from = text.floor_char_boundary(start.saturating_sub(AROUND).max(line_start));
        let to = text.floor_char_boundary((start + AROUND).min(line_end));
        let end = text.floor_char_boundary(place.end.clamp(start, to));
        let column = text[line_start..start].chars().count() as u32 + 1;
        diagnostic.spell(&by_name);
        Diagnostic {
            plain_hint: diagnostic.hint.clone(),
            advice: Advice::default(),
            location: Some(Location { file: self.name.clone(), line: self.line(place), column }),
            excerpt: Some(Excerpt {
                text: text[from..to].into(),
                marked: start - from..end - from,
            }),
            ..diagnostic
        }
    }
}
