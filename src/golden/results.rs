//! What running a suite found.

use std::fmt;
use std::path::{Path, PathBuf};

use super::changes::Changes;
use super::coverage::Coverage;
use crate::api::recipe::Recipe;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::collection::hashes::hash_of_file;
use crate::collection::html::counted;
use crate::collection::warnings::Warnings;

/// How one golden fared. It displays as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It draws its golden.
    Same,
    /// It draws another picture, or its work has other settings than its golden.
    Changed,
    /// It has no golden.
    Missing,
    /// It had another picture, other settings or another name, and its golden has them now.
    Updated,
    /// It had no golden, and has one now.
    Added,
    /// It is a library with nothing to draw.
    Skipped,
    /// It or its golden could not be read, drawn or written.
    Failed,
    /// It draws its golden, which is still named after where its design was.
    Moved,
}

impl Status {
    pub(super) const ALL: [Self; 8] = [
        Self::Same,
        Self::Changed,
        Self::Missing,
        Self::Moved,
        Self::Updated,
        Self::Added,
        Self::Skipped,
        Self::Failed,
    ];

    /// Whether it makes the suite fail.
    pub fn fails(self) -> bool {
        matches!(self, Self::Changed | Self::Missing | Self::Moved | Self::Failed)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(
            ["same", "changed", "missing", "updated", "added", "skipped", "failed", "moved"]
                [*self as usize],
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

/// What a run has shown of a golden that fails, so that just that can be accepted.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Seen {
    /// The recipe of the new picture, which holds a hash of the design's text.
    pub recipe: Recipe,
    /// The hash of the golden's file, if there was one.
    pub golden: Option<String>,
}

impl Seen {
    /// Fails unless the recipe and the golden are still the same.
    pub fn check(&self, recipe: &Recipe, golden: &Path) -> Result<(), Error> {
        let what = if hash_of_file(golden) != self.golden {
            "golden"
        } else if *recipe != self.recipe {
            "design"
        } else {
            return Ok(());
        };
        let message = format!("the {what} has changed since the two were compared");
        Err(Error::plain(ErrorKind::Options, message).hint("compare them again"))
    }
}

/// The result for one golden.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// Its work's name, or else the design's path from the suite's root. For one of several
    /// goldens, what tells it from the others follows, as in `oak.cfdg@C`.
    pub name: String,
    /// The design's path, as it was given or found.
    pub design: PathBuf,
    /// The golden's path from the folder of goldens, with `/` between its parts.
    pub golden: String,
    /// The path that the golden had at the start of the run, if its design was renamed or moved.
    pub moved_from: Option<String>,
    /// How it fared.
    pub status: Status,
    /// How far it is from its golden, or the error.
    pub detail: String,
    /// How long it took.
    pub seconds: f64,
    /// How many pixels differ.
    pub pixels: u64,
    /// The largest difference of a channel, in 255ths.
    pub largest: f64,
    pub(super) warnings: Warnings,
    pub(super) evidence: Evidence,
    pub(super) seen: Option<Box<Seen>>,
}

impl Case {
    pub(super) fn new(name: String, status: Status, detail: String) -> Self {
        Self {
            name,
            design: PathBuf::new(),
            golden: String::new(),
            moved_from: None,
            status,
            detail,
            seconds: 0.0,
            pixels: 0,
            largest: 0.0,
            warnings: Warnings::default(),
            evidence: Evidence::default(),
            seen: None,
        }
    }

    /// What the plain command would warn of for its design and its picture.
    pub fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        self.warnings.iter()
    }

    /// Whether it has a picture or a name that [`Suite::accept`](super::Suite::accept) can store.
    pub fn can_be_accepted(&self) -> bool {
        self.seen.is_some()
    }
}

/// The results of a [`Suite`](super::Suite). They display as one line of counts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// Those of the inputs in the order of their names, and then those of each work.
    pub cases: Vec<Case>,
    /// The goldens whose design is gone, from the folder of goldens.
    pub orphans: Vec<String>,
    /// Those that were deleted, and so are not among the orphans.
    pub pruned: Vec<String>,
    /// Each warning of a design or a picture. Also about links that were not followed, settings
    /// that had no effect, goldens without a recipe, and orphans that were not deleted.
    pub warnings: Vec<Diagnostic>,
    /// What the goldens leave untested, if the suite has asked for that.
    pub coverage: Option<Coverage>,
    /// How many designs the cases are of.
    pub(super) designs: usize,
    /// Whether an orphan fails the run.
    pub(super) is_strict: bool,
    /// Whether it is one shard of a suite that has something to compare.
    pub(super) has_other_shards: bool,
}

impl Results {
    /// Whether every design was skipped, so that nothing was compared or written. A shard may
    /// have nothing to do, as long as the whole suite has.
    pub fn is_vacuous(&self) -> bool {
        !self.has_other_shards && self.cases.iter().all(|case| case.status == Status::Skipped)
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
        if counts.is_empty() { Ok(()) } else { write!(f, ": {}", counts.join(", ")) }
    }
}
