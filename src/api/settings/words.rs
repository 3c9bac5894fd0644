//! Settings as the words of a command.

use super::size_kinds::Size;
use super::table::{Settings, TABLE};

impl Settings {
    /// The same settings, with both sides or the size on paper as the one setting `size`.
    pub(crate) fn with_size_as_one(&self) -> Self {
        let pixels = self.width.zip(self.height).map(|(width, height)| Size::Pixels(width, height));
        match self.print_size.map(Size::Print).or(pixels).filter(|_| self.size.is_none()) {
            Some(size) => {
                let sides_cleared = Self { width: None, height: None, ..self.clone() };
                Self { size: Some(size), print_size: None, ..sides_cleared }
            }
            None => self.clone(),
        }
    }

    /// The flags that give these settings, each with its value if it takes one. A setting that has
    /// its default is left out.
    pub(crate) fn flags(&self) -> Vec<String> {
        self.flags_with(false)
    }

    /// As [`Settings::flags`], with the defaults too, for settings that lie over others.
    pub(crate) fn every_flag(&self) -> Vec<String> {
        self.flags_with(true)
    }

    fn flags_with(&self, has_defaults: bool) -> Vec<String> {
        let whole = self.with_size_as_one();
        let mut flags = Vec::new();
        for setting in TABLE {
            let Some((flag, words)) = setting.form.flag().zip(setting.words(&whole)) else {
                continue;
            };
            if setting.is_switch() {
                flags.extend((words == ["true"]).then_some(flag));
            } else if has_defaults || words != (setting.default)() {
                flags.extend(words.into_iter().flat_map(|word| with_value(&flag, word)));
            }
        }
        flags
    }
}

/// A flag and its value. They are one word if the value could be taken for a flag.
fn with_value(flag: &str, value: String) -> Vec<String> {
    if value.starts_with('-') && value.parse::<f64>().is_err() {
        vec![format!("{flag}={value}")]
    } else {
        vec![flag.to_owned(), value]
    }
}
