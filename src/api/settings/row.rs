//! What the table says of one setting.

use std::path::PathBuf;

use serde_json::Value;

use super::given::Given;

/// What a setting is about. It decides where the setting is held, and which commands take it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Group {
    /// It chooses the picture, and comes to other settings or to the chance.
    Choice,
    /// It changes the pixels. It is in the options, and a recipe gives it or else its default.
    Pixels,
    /// It changes only the file. It is in the options, and a recipe gives it if it states it.
    File,
    /// It says how the design is read.
    Source,
    /// It makes a film or a frame of the design.
    Animation,
    /// It makes several pictures of the design.
    Series,
    /// It is in the options, and changes no byte.
    Limit,
}

impl Group {
    /// Whether its settings are in the options and in recipes.
    pub const fn is_stored(self) -> bool {
        matches!(self, Self::Pixels | Self::File)
    }
}

/// When a recipe states a setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stored {
    /// In every recipe, since the first version.
    Always,
    /// Where it is not the default. The recipe then has at least this version.
    Since(u32),
}

/// How front ends present a setting. The table makes one with `flag` or `no_flag`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Form {
    /// The flag's letter.
    pub short: Option<char>,
    /// The flag's word.
    pub long: Option<&'static str>,
    /// What stands for the value in the help. It is empty for a flag that takes none.
    pub value_name: &'static str,
    /// Whether the flag can be repeated to make a list.
    pub is_list: bool,
    /// The default in words, where the table's value does not say it.
    pub default: Option<&'static str>,
    /// What a sentence calls it, where that is not its name.
    pub label: Option<&'static str>,
    /// When a recipe states it, if its group is stored.
    pub stored: Stored,
    /// Whether it needs a disk or threads, which WebAssembly lacks.
    pub needs_host: bool,
    /// Whether it is in the options, but acts only on an animation.
    pub needs_frames: bool,
}

/// The latest version of a recipe, which a new setting gets.
pub const RECIPE_VERSION: u32 = 3;

/// A setting that users cannot give.
pub const fn no_flag() -> Form {
    Form {
        short: None,
        long: None,
        value_name: "",
        is_list: false,
        default: None,
        label: None,
        stored: Stored::Since(RECIPE_VERSION),
        needs_host: false,
        needs_frames: false,
    }
}

/// A setting with a flag, which is written as a usage line has it: `-s --size SIZE`.
pub const fn flag(usage: &'static str) -> Form {
    let mut form = no_flag();
    let mut rest = usage;
    while !rest.is_empty() {
        let mut length = 0;
        while length < rest.len() && rest.as_bytes()[length] != b' ' {
            length += 1;
        }
        let (word, after) = rest.split_at(length);
        match word.as_bytes() {
            [b'-', b'-', ..] => form.long = Some(word.split_at(2).1),
            [b'-', letter] => form.short = Some(*letter as char),
            b"..." => form.is_list = true,
            _ => form.value_name = word,
        }
        rest = after.trim_ascii_start();
    }
    form
}

impl Form {
    /// Sets [`Form::default`].
    pub const fn default(self, words: &'static str) -> Self {
        Self { default: Some(words), ..self }
    }

    /// Sets [`Form::label`].
    pub const fn label(self, words: &'static str) -> Self {
        Self { label: Some(words), ..self }
    }

    /// Sets [`Form::stored`].
    pub const fn stored(self, stored: Stored) -> Self {
        Self { stored, ..self }
    }

    /// Sets [`Form::needs_host`].
    pub const fn needs_host(self) -> Self {
        Self { needs_host: true, ..self }
    }

    /// Sets [`Form::needs_frames`].
    pub const fn needs_frames(self) -> Self {
        Self { needs_frames: true, ..self }
    }

    /// The shorter of its flags.
    pub fn flag(&self) -> Option<String> {
        self.short.map(|letter| format!("-{letter}")).or(self.long.map(|word| format!("--{word}")))
    }
}

/// One row of the table. `S` holds a value for each row.
#[derive(Debug)]
pub struct Row<S> {
    /// As Python and the project file spell it.
    pub name: &'static str,
    /// What it is about.
    pub group: Group,
    /// How front ends present it.
    pub form: Form,
    pub(crate) doc: &'static [&'static str],
    pub(crate) expected: fn() -> String,
    pub(crate) schema: fn() -> Value,
    pub(crate) default: fn() -> Vec<String>,
    /// Each of these two says whether it could take the value.
    pub(crate) read: fn(&mut S, &Given) -> bool,
    pub(crate) restore: fn(&mut S, &Given) -> bool,
    pub(crate) is_in_range: fn(&S) -> bool,
    pub(crate) json: fn(&S) -> Option<Value>,
    pub(crate) words: fn(&S) -> Option<Vec<String>>,
    pub(crate) paths: fn(&mut S) -> &mut [PathBuf],
}

impl<S> Row<S> {
    /// The paragraphs of its description. The first is one sentence, for the help.
    pub fn paragraphs(&self) -> Vec<String> {
        let join = |lines: &[&str]| lines.concat().trim().to_owned();
        self.doc.split(|line| line.is_empty()).map(join).collect()
    }

    /// The group that the help and the manual list it with.
    pub fn section(&self) -> Group {
        if self.form.needs_frames { Group::Animation } else { self.group }
    }

    /// What a sentence calls it.
    pub fn label(&self) -> String {
        self.form.label.map_or_else(|| self.name.replace('_', " "), str::to_owned)
    }

    /// What it takes, as it follows "must be".
    pub fn expected(&self) -> String {
        (self.expected)()
    }

    /// The JSON Schema of what it takes.
    pub fn schema(&self) -> Value {
        (self.schema)()
    }

    /// Its default in words, unless it is simply off or absent.
    pub fn default(&self) -> Option<String> {
        let own = || (self.default)().pop().filter(|_| !self.is_switch());
        self.form.default.map(str::to_owned).or_else(own)
    }

    /// Whether its flag takes no value.
    pub fn is_switch(&self) -> bool {
        self.form.flag().is_some() && self.form.value_name.is_empty()
    }

    /// Whether its value is one path or several.
    pub fn is_path(&self) -> bool {
        let schema = self.schema();
        schema["format"] == "path" || schema["anyOf"][0]["format"] == "path"
    }

    /// Its value in these settings, as one word for each time that its flag is given.
    pub fn words(&self, settings: &S) -> Option<Vec<String>> {
        (self.words)(settings)
    }
}
