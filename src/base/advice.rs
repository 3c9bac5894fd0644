//! Hints that name settings, which each front end spells in its own way.

use std::borrow::Cow;

use super::invariant::invariant;

/// Writes a setting, with a value if one is given, as a front end's users would. It gives nothing
/// for a setting that the front end lacks.
pub type Speller<'a> = &'a dyn Fn(&str, Option<&str>) -> Option<String>;

/// What to do about a problem, in clauses that each make sense alone.
///
/// A clause names a setting as `{timeout}`, or with a value as `{painter=exact}`. Clauses are
/// constants, so a user's text is never read as a setting.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Advice(Vec<Cow<'static, str>>);

impl Advice {
    /// Adds a clause at the end.
    pub fn push(&mut self, clause: &'static str) {
        self.0.push(clause.into());
    }

    /// Its clauses as they are written, for storing.
    pub fn clauses(&self) -> Vec<String> {
        self.0.iter().map(|clause| clause.to_string()).collect()
    }

    /// Advice from stored clauses. One that leaves a brace open is damaged, and left out.
    pub fn from_stored(clauses: impl Iterator<Item = String>) -> Self {
        let is_whole = |clause: &String| clause.rfind('{') <= clause.rfind('}');
        Self(clauses.filter(is_whole).map(Cow::Owned).collect())
    }

    /// A plain hint, and then the clauses whose settings the front end has.
    pub fn after(&self, plain: Option<&str>, speller: Speller) -> Option<String> {
        let spelled = self.0.iter().filter_map(|clause| spell(clause, speller));
        plain.map(str::to_owned).into_iter().chain(spelled).reduce(|hint, clause| {
            let separator = if clause.starts_with("or ") { ", " } else { "; " };
            hint + separator + &clause
        })
    }
}

/// A clause with its settings spelled, if all of them can be.
fn spell(mut clause: &str, speller: Speller) -> Option<String> {
    let mut spelled = String::new();
    while let Some((before, rest)) = clause.split_once('{') {
        invariant!(rest.contains('}'), "a brace is left open in `{clause}`");
        let (inside, after) = rest.split_once('}')?;
        let (name, value) = inside.split_once('=').map_or((inside, None), |(n, v)| (n, Some(v)));
        spelled += before;
        spelled += &speller(name, value)?;
        clause = after;
    }
    Some(spelled + clause)
}

/// A setting as Rust and the project file spell it. They lack the command's variables of the
/// environment, whose names are in capitals.
pub fn by_name(name: &str, value: Option<&str>) -> Option<String> {
    let spelled = value.map_or(format!("`{name}`"), |value| format!("`{name} = {value}`"));
    (!name.starts_with(char::is_uppercase)).then_some(spelled)
}
