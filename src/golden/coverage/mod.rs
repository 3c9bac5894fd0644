//! Which rules and branches the goldens run.

mod lcov;
mod search;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

pub(super) use lcov::{survey_lcov, write_lcov};
pub(super) use search::{Origin, suggest};

use crate::base::diagnostic::Location;
use crate::random::Chance;
use crate::stats::parts::{Kind, Part};

/// What tells a part from all others, in any design that has its file. Parts are in reading order by
/// it, with each before those that it holds.
type Key = (Arc<Path>, u32, Reverse<u32>, Kind);

fn key(part: &Part) -> Key {
    (part.real_file.clone(), part.bytes.0, Reverse(part.bytes.1), part.kind)
}

/// The parts of several pictures, with their runs added up.
#[derive(Debug, Default)]
pub(super) struct Sums {
    parts: BTreeMap<Key, Part>,
    /// The shortest name by which a design reaches each file.
    names: BTreeMap<Arc<Path>, String>,
}

impl Sums {
    /// Adds the parts of one more picture.
    pub fn add(&mut self, parts: impl IntoIterator<Item = Part>) {
        for part in parts {
            let (runs, is_reachable, shape) = (part.runs, part.is_reachable, part.shape.clone());
            let new = &part.location.file;
            let name = self.names.entry(part.real_file.clone()).or_insert_with(|| new.clone());
            if (new.len(), new) < (name.len(), &*name) {
                name.clone_from(new);
            }
            let sum = self.parts.entry(key(&part)).or_insert(Part { runs: 0, ..part });
            sum.runs = sum.runs.saturating_add(runs);
            sum.is_reachable |= is_reachable;
            // Designs may import a file under several names, and come in any order.
            sum.shape = sum.shape.take().min(shape);
        }
    }

    /// Adds other sums.
    pub fn merge(&mut self, other: Self) {
        self.add(other.into_named().parts.into_values());
    }

    /// The same sums, in which all parts of a file give it the same name.
    pub fn into_named(mut self) -> Self {
        for part in self.parts.values_mut() {
            part.location.file.clone_from(&self.names[&part.real_file]);
        }
        self
    }

    /// The rules and branches that never ran, without those that lie inside another such.
    fn gaps(&self) -> Vec<&Part> {
        let mut gaps: Vec<&Part> = Vec::new();
        for part in self.parts.values().filter(|part| part.runs == 0 && part.kind != Kind::Step) {
            // The values of one choice all have its span.
            let holds = |outer: &&Part| {
                outer.real_file == part.real_file
                    && part.bytes.1 <= outer.bytes.1
                    && !matches!(outer.kind, Kind::IfValue(_) | Kind::SelectValue(_))
            };
            if !gaps.last().is_some_and(holds) {
                gaps.push(part);
            }
        }
        gaps
    }

    /// How many of the parts that pass a test have run, and how many there are.
    fn count(&self, test: impl Fn(Kind) -> bool) -> (usize, usize) {
        let parts = || self.parts.values().filter(|part| test(part.kind));
        (parts().filter(|part| part.runs > 0).count(), parts().count())
    }

    /// The coverage, with these suggestions.
    pub fn coverage(&self, mut suggestions: BTreeMap<Key, Suggestion>) -> Coverage {
        let gap = |part: &Part| Gap {
            location: part.location.clone(),
            what: describe(part),
            is_reachable: part.is_reachable,
            suggestion: suggestions.remove(&key(part)),
        };
        Coverage {
            gaps: self.gaps().into_iter().map(gap).collect(),
            rules: self.count(is_rule),
            branches: self.count(is_branch),
        }
    }
}

fn is_rule(kind: Kind) -> bool {
    matches!(kind, Kind::Rule | Kind::Path)
}

fn is_branch(kind: Kind) -> bool {
    !is_rule(kind) && kind != Kind::Step
}

/// A part in words.
fn describe(part: &Part) -> String {
    let shape = part.shape.as_deref().unwrap_or_default();
    let what = match part.kind {
        Kind::Rule => return format!("a rule of `{shape}`"),
        Kind::Path => return format!("the path `{shape}`"),
        Kind::Then => "the first branch of an `if`".to_owned(),
        Kind::Else => "an `else`".to_owned(),
        Kind::Case => "a case of a `switch`".to_owned(),
        Kind::Body => "the body of a loop".to_owned(),
        Kind::IfValue(0) => "the first value of `if()`".to_owned(),
        Kind::IfValue(_) => "the second value of `if()`".to_owned(),
        Kind::SelectValue(number) => format!("the value of `select()` for {number}"),
        Kind::Step => "a statement".to_owned(),
    };
    if shape.is_empty() { what } else { format!("{what} in `{shape}`") }
}

/// A picture that would run what no golden does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The name of the case whose design and other settings it has.
    pub case: String,
    /// Its variation code or seed.
    pub chance: Chance,
    /// The shell command that adds it as a golden. A work has none, as its project file says which
    /// goldens it has.
    pub command: Option<String>,
}

/// A rule or a branch that no golden runs. It displays as one line that starts with `file:line`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// Where it starts.
    pub location: Location,
    /// What it is, in words.
    pub what: String,
    /// Whether any chain of calls from a start shape leads to its shape.
    pub is_reachable: bool,
    /// A picture that runs it, if one was found.
    pub suggestion: Option<Suggestion>,
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", self.location.file, self.location.line, self.what)?;
        match &self.suggestion {
            Some(Suggestion { case, chance, .. }) => {
                let kind = if matches!(chance, Chance::Seed(_)) { "seed" } else { "variation" };
                write!(f, "; {kind} {chance} of `{case}` runs it")
            }
            None if self.is_reachable => Ok(()),
            None => f.write_str("; nothing calls it"),
        }
    }
}

/// What the goldens of a run leave untested. It displays as one line of counts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// By file and line. A branch inside a rule or a branch that never ran is left out.
    pub gaps: Vec<Gap>,
    /// How many rules and paths have run, and how many there are.
    pub rules: (usize, usize),
    /// How many branches have run, and how many there are.
    pub branches: (usize, usize),
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { rules: (run, rules), branches: (taken, branches), .. } = self;
        write!(f, "The goldens run {run} of {rules} rule{}", if *rules == 1 { "" } else { "s" })?;
        match branches {
            0 => Ok(()),
            1 => write!(f, " and {taken} of 1 branch"),
            _ => write!(f, " and {taken} of {branches} branches"),
        }
    }
}
