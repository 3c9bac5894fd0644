//! What running a suite found.

use std::fmt;

use super::changes::Changes;
use super::compare::Verdict;
use crate::base::diagnostic::Diagnostic;
use crate::collection::html::counted;

/// How one golden fared. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It draws its golden.
    Same,
    /// It draws another picture.
    Changed,
    /// It has no golden.
    Missing,
    /// It drew another picture, which is now its golden.
    Updated,
    /// It had no golden, and has one now.
    Added,
    /// It is a library with nothing to draw.
    Skipped,
    /// It or its golden could not be read, drawn or written.
    Failed,
}

impl Status {
    const ALL: [Self; 7] = [
        Self::Same,
        Self::Changed,
        Self::Missing,
        Self::Updated,
        Self::Added,
        Self::Skipped,
        Self::Failed,
    ];

    pub(super) fn of(verdict: Verdict, is_update: bool) -> Self {
        match (verdict, is_update) {
            (Verdict::Same, _) => Self::Same,
            (Verdict::Missing, true) => Self::Added,
            (Verdict::Missing, false) => Self::Missing,
            (Verdict::Changed, true) => Self::Updated,
            (Verdict::Changed, false) => Self::Changed,
        }
    }

    /// Whether it makes the suite fail.
    pub fn fails(self) -> bool {
        matches!(self, Self::Changed | Self::Missing | Self::Failed)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(
            ["same", "changed", "missing", "updated", "added", "skipped", "failed"][*self as usize],
        )
    }
}

/// What the report shows of a case.
#[derive(Clone, Debug, Default)]
pub(super) struct Evidence {
    /// The pictures' paths from the report, each after its role.
    pub pictures: Vec<(&'static str, String)>,
    /// The width and the height of the actual picture.
    pub size: (u32, u32),
    /// Those of the golden, if there is one.
    pub expected_size: Option<(u32, u32)>,
    /// The numbers of the frames that each picture holds, one under the other. A still has none.
    pub frames: Vec<u32>,
    pub changes: Option<Changes>,
    /// The command that accepts it.
    pub accept: Option<String>,
}

/// The result for one golden.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The design's path from the suite's root. For one of several goldens, what tells it from the
    /// others follows, as in `oak.cfdg@C`.
    pub name: String,
    /// How it fared.
    pub status: Status,
    /// How far it is from its golden, or the error.
    pub detail: String,
    /// How long it took.
    pub seconds: f64,
    pub(super) evidence: Evidence,
}

impl Case {
    pub(super) fn new(name: String, status: Status, detail: String) -> Self {
        Self { name, status, detail, seconds: 0.0, evidence: Evidence::default() }
    }
}

/// The results of a [`Suite`](super::Suite). They display as one line of counts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// In the order of their names.
    pub cases: Vec<Case>,
    /// The goldens whose design is gone, from the folder of goldens.
    pub orphans: Vec<String>,
    /// Those that were deleted, and so are not among the orphans.
    pub pruned: Vec<String>,
    /// About links that were not followed, overrides that had no effect, goldens without a recipe,
    /// and orphans that were not deleted.
    pub warnings: Vec<Diagnostic>,
    /// How many designs the cases are of.
    pub(super) designs: usize,
    /// Whether an orphan fails the run.
    pub(super) is_strict: bool,
}

impl Results {
    /// Whether every design was skipped, so that nothing was compared or written.
    pub fn is_vacuous(&self) -> bool {
        self.cases.iter().all(|case| case.status == Status::Skipped)
    }

    /// Whether something was compared or written, and nothing fails.
    pub fn is_success(&self) -> bool {
        let orphan_fails = self.is_strict && !self.orphans.is_empty();
        !(self.is_vacuous() || orphan_fails || self.cases.iter().any(|case| case.status.fails()))
    }

    /// How many cases have this status.
    pub(super) fn count(&self, status: Status) -> usize {
        self.cases.iter().filter(|case| case.status == status).count()
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let present = Status::ALL.into_iter().filter(|&status| self.count(status) > 0);
        let mut counts: Vec<String> =
            present.map(|status| format!("{} {status}", self.count(status))).collect();
        counts.extend(
            (!self.orphans.is_empty()).then(|| counted(self.orphans.len() as u64, "orphan")),
        );
        counts.extend((!self.pruned.is_empty()).then(|| format!("{} pruned", self.pruned.len())));
        f.write_str(&counted(self.designs as u64, "design"))?;
        if self.cases.len() > self.designs {
            write!(f, ", {}", counted(self.cases.len() as u64, "picture"))?;
        }
        write!(f, ": {}", counts.join(", "))
    }
}
