//! The warnings that the plain command would give for each picture of a run.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

use crate::api::options::Options;
use crate::api::settings::front_end::FrontEnd;
use crate::base::advice::Advice;
use crate::base::diagnostic::{Diagnostic, Problem, Severity, Topic, display_path};
use crate::base::error::Error;

/// The warnings of one picture. They serialise as one list.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    /// About its design's text. The pictures of a design share them.
    of_design: Arc<[Diagnostic]>,
    /// About the picture and its file.
    pub of_picture: Vec<Diagnostic>,
    /// Whose spelling of settings their hints get.
    front_end: FrontEnd,
}

impl Warnings {
    /// The warnings among a design's diagnostics that hold for a render with these options.
    pub fn of_design(diagnostics: &Arc<[Diagnostic]>, options: &Options) -> Self {
        let is_stopped = options.max_shapes.is_some() || options.stop_after.is_some();
        let mut warnings = Self {
            of_design: diagnostics.clone(),
            of_picture: Vec::new(),
            front_end: options.front_end,
        };
        warnings.retain(|own| !(is_stopped && own.topic == Some(Topic::EndlessRecursion)));
        warnings
    }

    /// Drops some warnings of the design. If it drops none, they stay shared.
    fn retain(&mut self, keep: impl Fn(&Diagnostic) -> bool) {
        if !self.of_design.iter().all(&keep) {
            self.of_design = self.of_design.iter().filter(|own| keep(own)).cloned().collect();
        }
    }

    /// Without those that the picture's error says again.
    #[must_use]
    pub fn beside(mut self, error: &Error) -> Self {
        self.retain(|own| error.diagnostics().iter().all(|said| said.message != own.message));
        self
    }

    /// Adds warnings about the picture's settings.
    pub fn add(&mut self, warnings: impl IntoIterator<Item = Problem>) {
        self.of_picture.extend(warnings.into_iter().map(Diagnostic::from));
    }

    /// Those of the design, and then those of the picture.
    pub fn iter(&self) -> impl Iterator<Item = Diagnostic> {
        let all = self.of_design.iter().chain(&self.of_picture);
        all.filter(|own| own.severity == Severity::Warning)
            .map(|own| own.clone().spelled_for(self.front_end))
    }
}

impl Serialize for Warnings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

/// Adds the warnings of one frame to those of its film, each once.
pub fn add_new(all: &mut Vec<Diagnostic>, more: Vec<Diagnostic>) {
    /// Messages that hold a number can differ in every frame.
    const MOST: usize = 10;
    for warning in more {
        if all.len() < MOST && !all.contains(&warning) {
            all.push(warning);
        }
    }
}

/// A picture's warning as a record holds it, with the settings in its hint not yet spelled.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StoredWarning {
    message: String,
    hint: Option<String>,
    advice: Vec<String>,
}

impl From<&Diagnostic> for StoredWarning {
    fn from(warning: &Diagnostic) -> Self {
        Self {
            message: warning.message.clone(),
            hint: warning.plain_hint.clone(),
            advice: warning.advice.clauses(),
        }
    }
}

impl From<StoredWarning> for Diagnostic {
    fn from(stored: StoredWarning) -> Self {
        // Anyone may have written the record.
        let harmless = |text: &String| text.replace(char::is_control, " ");
        let mut problem = Problem::warning(None, harmless(&stored.message));
        problem.hint = stored.hint.as_ref().map(harmless);
        problem.advice = Advice::from_stored(stored.advice.iter().map(harmless));
        problem.into()
    }
}

/// Whether a warning's place is in a definition, as any front end names that.
fn is_in_definitions(warning: &Diagnostic) -> bool {
    warning.location.as_ref().is_some_and(|place| ["-D", "definitions"].contains(&&*place.file))
}

/// The warnings of a whole run, each once. One that has no place in a file is put after the first
/// picture of its design that has it, with the number of others that do.
#[derive(Default)]
pub struct WarningList {
    /// Each with the name of its first picture, if it needs one, and the number of others.
    entries: Vec<(Diagnostic, Option<String>, usize)>,
    /// The texts of those that are said as they are.
    said: HashSet<String>,
    /// The indexes of the others, by their design and message.
    named: HashMap<(String, String), usize>,
}

impl WarningList {
    /// Adds warnings about the run as a whole.
    pub fn extend(&mut self, warnings: impl IntoIterator<Item = impl Into<Diagnostic>>) {
        for warning in warnings.into_iter().map(Into::into) {
            if self.said.insert(warning.to_string()) {
                self.entries.push((warning, None, 0));
            }
        }
    }

    /// Adds the warnings of one picture of a design.
    pub fn add(&mut self, design: &str, picture: &str, warnings: &Warnings) {
        for warning in warnings.iter() {
            // All designs share the definitions, so a place in those names none of them.
            let design = if is_in_definitions(&warning) { "" } else { design };
            let key = || (design.to_owned(), warning.to_string());
            if warning.location.is_some() && !is_in_definitions(&warning) {
                self.extend([warning]);
            } else if let Some(&index) = self.named.get(&key()) {
                self.entries[index].2 += 1;
            } else {
                self.named.insert(key(), self.entries.len());
                self.entries.push((warning, Some(display_path(picture.as_ref())), 0));
            }
        }
    }

    /// All of them, in the order in which they came, with the hints that this front end needs.
    pub fn finish(self, front_end: FrontEnd) -> Vec<Diagnostic> {
        let finish = |(mut warning, name, others): (Diagnostic, Option<String>, usize)| {
            if let Some(name) = name {
                let more = if others > 0 { format!(" and {others} more") } else { String::new() };
                warning.message = match warning.location {
                    Some(_) => format!("{} (for `{name}`{more})", warning.message),
                    None => format!("`{name}`{more}: {}", warning.message),
                };
            }
            warning.spelled_for(front_end)
        };
        self.entries.into_iter().map(finish).collect()
    }
}
