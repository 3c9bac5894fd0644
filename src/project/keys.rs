//! The keys of a project file that are not settings, and the file's JSON Schema.

use serde_json::{Map, Value, json};

use crate::api::settings::front_end::FrontEnd;
use crate::api::settings::table::{Setting, TABLE};

/// The latest version of the file. Every later release must read every earlier version.
pub const VERSION: u64 = 1;

/// What a key holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holds {
    Text,
    Path,
    Switch,
    /// A whole number, from 0 up.
    Count,
    /// A number from 0 to 255.
    Levels,
    Defaults,
    Works,
}

impl Holds {
    /// What it takes, as it follows "must be".
    pub fn expected(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Path => "a path",
            Self::Switch => "true or false",
            Self::Count => "a whole number",
            Self::Levels => "a number from 0 to 255",
            Self::Defaults => "a table that starts with the line `[defaults]`",
            Self::Works => "tables that each start with the line `[[work]]`",
        }
    }

    fn schema(self) -> Value {
        match self {
            Self::Text => json!({ "type": ["string", "number"] }),
            Self::Path => json!({ "type": "string" }),
            Self::Switch => json!({ "type": "boolean" }),
            Self::Count => json!({ "type": "integer", "minimum": 0 }),
            Self::Levels => json!({ "type": "number", "minimum": 0, "maximum": 255 }),
            Self::Defaults => object(DEFAULTS, settings(), &[]),
            Self::Works => {
                json!({ "type": "array", "items": object(WORK, settings(), &["design"]) })
            }
        }
    }
}

/// A key's name, what it holds, and what it means.
pub type Key = (&'static str, Holds, &'static str);

/// The keys at the top of the file.
pub const TOP: &[Key] = &[
    ("version", Holds::Count, "The version of this file's format, which is 1."),
    ("title", Holds::Text, "The heading of the gallery's page."),
    ("description", Holds::Text, "Words for the top of the page, and for previews of links to it."),
    ("url", Holds::Text, "The address at which the gallery is published, for previews of links."),
    ("gallery", Holds::Path, "The gallery's folder. Default: gallery."),
    ("source", Holds::Switch, "Whether the page shows the text of the designs. Default: true."),
    ("sheets", Holds::Switch, "Whether each work also gets a contact sheet."),
    ("goldens", Holds::Path, "The folder of golden pictures. Default: goldens."),
    ("threshold", Holds::Levels, "A pixel differs if a channel is off by more 255ths. Default: 4."),
    ("max_pixels", Holds::Count, "How many pixels may differ from a golden's. Default: 0."),
    ("defaults", Holds::Defaults, "Settings for every work."),
    ("work", Holds::Works, "The works, in the page's order. With none, every design is one."),
];

const CREDIT: Key = ("credit", Holds::Text, "Who made it, or what it is after.");

/// The keys of `[defaults]`, beside the settings.
pub const DEFAULTS: &[Key] = &[CREDIT];

/// The keys of a work, beside the settings.
pub const WORK: &[Key] = &[
    ("design", Holds::Path, "A design, a folder of designs, or a pattern such as trees/*.cfdg."),
    ("name", Holds::Path, "Names its files, or their folder. Default: the design's name."),
    ("title", Holds::Text, "What the page calls it, and the title that its files state."),
    CREDIT,
    ("description", Holds::Text, "More words about it."),
];

/// The settings that are keys of the defaults and of a work.
pub fn settings() -> impl Iterator<Item = &'static Setting> {
    TABLE.iter().filter(|setting| FrontEnd::Rust.takes(setting))
}

/// Whether a key of any table holds paths.
pub fn is_path(key: &str) -> bool {
    [TOP, WORK].iter().copied().flatten().any(|own| own.0 == key && own.1 == Holds::Path)
        || Setting::named(key).is_some_and(Setting::is_path)
}

/// The schema of a table with these keys and settings.
fn object(
    keys: &[Key],
    settings: impl Iterator<Item = &'static Setting>,
    required: &[&str],
) -> Value {
    let described = |name: &str, mut schema: Value, description: String| {
        schema["description"] = description.into();
        (name.to_owned(), schema)
    };
    let own =
        keys.iter().map(|&(name, holds, words)| described(name, holds.schema(), words.into()));
    let settings = settings.map(|setting| {
        let default = setting.default().map(|default| format!("Default: {default}."));
        let sentences: Vec<_> = setting.paragraphs().into_iter().chain(default).collect();
        described(setting.name, setting.schema(), sentences.join(" "))
    });
    // A key that is a setting too has its own description.
    let properties: Map<_, _> = settings.chain(own).collect();
    json!({
        "type": "object",
        "properties": properties,
        "required": required,
        "additionalProperties": false,
    })
}

/// The JSON Schema of the whole file.
pub fn schema() -> String {
    let mut schema = object(TOP, std::iter::empty(), &[]);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "cfdg.toml".into();
    schema["properties"]["version"]["enum"] = json!([VERSION]);
    format!("{schema:#}\n")
}
