//! Writing the lines of a project file.

use crate::api::settings::table::{Settings, TABLE};

/// Text in quotes. TOML reads JSON's strings, but for the one control code that they leave as it is.
/// A quote inside is given by its number, since in a path a backslash may stand before the last one.
pub fn quoted(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '"' | '\x7f' | '\u{fffe}' | '\u{ffff}' => format!("\\u{:04x}", u32::from(letter)),
        _ => {
            let json = serde_json::Value::from(letter.to_string()).to_string();
            json[1..json.len() - 1].to_owned()
        }
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

/// A line for each of some settings.
pub fn lines(settings: &Settings) -> String {
    let whole = settings.with_size_as_one();
    let mut lines = String::new();
    for setting in TABLE.iter().filter(|setting| setting.form.flag().is_some()) {
        let is_one_chance = matches!(setting.name, "variation" | "seed");
        let is_number = (setting.json)(&whole).is_some_and(|json| json.is_number());
        let value = match &setting.words(&whole).unwrap_or_default()[..] {
            [] => continue,
            [word] if setting.is_switch() || (is_number && word.len() < 16) => word.clone(),
            [word] if is_one_chance || !setting.form.is_list => quoted(word),
            words => {
                format!("[{}]", Vec::from_iter(words.iter().map(|own| quoted(own))).join(", "))
            }
        };
        lines += &format!("{} = {value}\n", setting.name);
    }
    lines
}
