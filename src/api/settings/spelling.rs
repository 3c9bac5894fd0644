//! How each front end spells settings.

use super::front_end::FrontEnd;
use super::row::Group;
use super::table::Setting;
use crate::base::advice::by_name;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;

impl FrontEnd {
    /// Whether its callers can give a setting.
    #[doc(hidden)]
    pub fn takes(self, setting: &Setting) -> bool {
        let is_of_one_picture =
            !matches!(setting.group, Group::Source | Group::Series | Group::Limit);
        setting.form.flag().is_some()
            && match self {
                Self::Rust | Self::Command | Self::Python => true,
                Self::JavaScript => !setting.form.needs_host,
                Self::LivePage => is_of_one_picture && !setting.is_path(),
                Self::Playground => false,
            }
    }

    /// The key by which its callers give a setting.
    #[doc(hidden)]
    pub fn key(self, name: &str) -> String {
        if self == Self::Python && name == "with" {
            // Python has that word for itself.
            return "with_".to_owned();
        }
        if self != Self::JavaScript {
            return name.to_owned();
        }
        let mut words = name.split('_');
        let first = words.next().unwrap_or_default().to_owned();
        words.fold(first, |key, word| {
            let (initial, rest) = word.split_at_checked(1).unwrap_or_default();
            key + &initial.to_uppercase() + rest
        })
    }

    /// A setting, perhaps with a value, as a hint writes it. A name that the table lacks is an
    /// argument of galleries and suites, or in capitals a variable of the command's environment.
    pub(crate) fn spell(self, name: &str, value: Option<&str>) -> Option<String> {
        let setting = Setting::named(name);
        let is_variable = name.starts_with(char::is_uppercase);
        let literal = |value: &str| match value {
            _ if value == "N" || value.parse::<f64>().is_ok() => value.to_owned(),
            _ => format!("{value:?}"),
        };
        let spelled = match self {
            Self::Rust => return by_name(name, value),
            Self::Command | Self::LivePage if is_variable => name.to_owned(),
            Self::Command | Self::LivePage => {
                let own = setting.and_then(|setting| setting.form.flag());
                let flag = own.unwrap_or_else(|| format!("--{}", name.replace('_', "-")));
                let command = if self == Self::LivePage { "cfdg watch " } else { "" };
                format!("{command}{flag}{}", value.map_or(String::new(), |own| format!(" {own}")))
            }
            Self::Python if !is_variable => {
                format!("{}={}", self.key(name), value.map_or(String::new(), literal))
            }
            Self::JavaScript if setting.is_some_and(|setting| self.takes(setting)) => {
                self.key(name) + &value.map_or(String::new(), |own| format!(": {}", literal(own)))
            }
            Self::Python | Self::JavaScript | Self::Playground => return None,
        };
        Some(format!("`{spelled}`"))
    }
}

impl Diagnostic {
    /// The same, with the settings in its hint spelled for a front end. Advice on a setting that
    /// the front end lacks is left out. Where there is no `-D`, a place in a definition is not named
    /// after that flag.
    #[must_use]
    pub fn spelled_for(mut self, front_end: FrontEnd) -> Self {
        self.spell(&|name, value| front_end.spell(name, value));
        let has_no_flags =
            matches!(front_end, FrontEnd::Python | FrontEnd::JavaScript | FrontEnd::Playground);
        if let Some(place) = self.location.as_mut().filter(|own| has_no_flags && own.file == "-D") {
            "definitions".clone_into(&mut place.file);
        }
        self
    }
}

impl Error {
    /// The same, with each diagnostic [spelled for](Diagnostic::spelled_for) a front end.
    #[must_use]
    pub fn spelled_for(&self, front_end: FrontEnd) -> Self {
        let spelled = self.diagnostics().iter().map(|found| found.clone().spelled_for(front_end));
        Self::new(self.kind(), spelled.collect())
    }
}
