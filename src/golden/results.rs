//! What running a suite found.

use std::fmt;

use crate::base::diagnostic::Diagnostic;
use crate::collection::html::counted;

/// How one design fared. It displays as its name in lower case.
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

/// One design's result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The design's path from the suite's root.
    pub name: String,
    /// How it fared.
    pub status: Status,
    /// How far it is from its golden, or the error.
    pub detail: String,
    /// How long it took.
    pub seconds: f64,
    /// The pictures in the report, each after its role.
    pub(super) pictures: Vec<(&'static str, String)>,
}

/// The results of a [`Suite`](super::Suite). They display as one line of counts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// In the order of their names.
    pub cases: Vec<Case>,
    /// The goldens whose design is gone, from the folder of goldens.
    pub orphans: Vec<String>,
    /// About links that were not followed, overrides that had no effect, and goldens without a
    /// recipe.
    pub warnings: Vec<Diagnostic>,
}

impl Results {
    /// Whether every design was skipped, so that nothing was compared or written.
    pub fn is_vacuous(&self) -> bool {
        self.cases.iter().all(|case| case.status == Status::Skipped)
    }

    /// Whether something was compared or written, and no design fails.
    pub fn is_success(&self) -> bool {
        !self.is_vacuous() && !self.cases.iter().any(|case| case.status.fails())
    }

    /// How many cases have this status.
    pub(super) fn count(&self, status: Status) -> usize {
        self.cases.iter().filter(|case| case.status == status).count()
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let present = Status::ALL.into_iter().filter(|&status| self.count(status) > 0);
        let counts: Vec<String> =
            present.map(|status| format!("{} {status}", self.count(status))).collect();
        write!(f, "{}: {}", counted(self.cases.len() as u64, "design"), counts.join(", "))
    }
}
