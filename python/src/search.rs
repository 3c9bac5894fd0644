//! Choosing among variations and finding the code of a picture, as JSON for `cfdg/_pick.py` and
//! `cfdg/_find.py`.

use std::path::PathBuf;

use cfdg::find::{Candidate, Outcome, Search, Sought};
use cfdg::pick::Choice;
use cfdg::{Design, Error, Options};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde_json::{Value, json};

use crate::run::diagnostics;
use crate::settings::chance_json;

/// What a choice has kept and dropped.
pub fn choice(choice: &Choice) -> Value {
    json!({
        "chances": Value::from_iter(choice.chances.iter().map(chance_json)),
        "tried": choice.tried,
        "blank": choice.blank,
        "failed": choice.failed,
        "cut_short": choice.cut_short,
        "warnings": diagnostics(choice.warnings.clone()),
        "summary": choice.to_string(),
    })
}

/// The arguments of `find` that are no settings.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FindArguments {
    /// The picture's file, which is read unless there are `bytes`.
    picture: PathBuf,
    bytes: Option<PyBackedBytes>,
    letters: u8,
    generator: Option<String>,
    shard: Option<String>,
}

impl FindArguments {
    /// Searches within the limits of these options.
    pub fn search(self, design: &Design, options: Options) -> Result<Value, Error> {
        let sought = match &self.bytes {
            Some(bytes) => Sought::from_bytes(&self.picture, bytes, &options)?,
            None => Sought::open(&self.picture, &options)?,
        };
        let mut search = Search::default();
        search.letters = self.letters;
        search.generator = self.generator.map(|name| name.parse()).transpose()?;
        search.shard = self.shard.map(|shard| shard.parse()).transpose()?.unwrap_or_default();
        search.options = options;
        Ok(outcome(&search.run(design, &sought, |_, _| {})?))
    }
}

fn outcome(outcome: &Outcome) -> Value {
    let candidate = |own: &Candidate| {
        json!({
            "chance": chance_json(&own.chance),
            "generator": own.generator.to_string(),
            "likeness": own.likeness,
            "recipe": own.recipe.to_json(),
        })
    };
    json!({
        "found": outcome.found.as_ref().map(candidate),
        "nearest": Value::from_iter(outcome.nearest.iter().map(candidate)),
        "clue": outcome.clue.map(|clue| clue.to_string()),
        "tried": outcome.tried,
        "failed": outcome.failed,
        "is_random": outcome.is_random,
        "is_blank": outcome.is_blank,
    })
}
