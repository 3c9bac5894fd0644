//! Many designs against a folder of goldens.

use std::path::PathBuf;

use super::compare::Tolerance;
use super::results::Seen;
use crate::api::options::Options;
use crate::api::overrides::Overrides;
use crate::base::diagnostic::Problem;
use crate::base::error::Error;
use crate::collection::inputs::Inputs;
use crate::collection::origin::Origin;
use crate::collection::series::Series;
use crate::collection::shard::Shard;
use crate::collection::work::Work;

/// A folder of goldens, and the designs to hold against it.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let (designs, goldens) = (folder.path().join("designs"), folder.path().join("goldens"));
/// # std::fs::create_dir(&designs)?;
/// # std::fs::write(designs.join("dot.cfdg"), "shape Dot { CIRCLE [] }")?;
/// use cfdg::{Inputs, golden::Suite};
///
/// let mut suite = Suite::new(Inputs::new([designs]), goldens);
/// assert_eq!(suite.run(|_, _| {})?.to_string(), "1 design: 1 missing");
/// suite.update = true;
/// assert!(suite.run(|_, _| {})?.is_success());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Suite {
    /// The designs of this run, which may be only a part of the suite, and the imports that all
    /// designs may have. There need be no paths if there are works.
    pub inputs: Inputs,
    /// Designs with settings of their own, in place of the suite's overrides and series. A work has
    /// just the goldens that it asks for, and one whose recipe differs from its settings is changed.
    /// They are the whole suite, so any other golden is an orphan; [`Suite::only`] runs a part.
    pub works: Vec<Work>,
    /// The project that listed its works, if one did.
    pub(crate) origin: Option<Origin>,
    /// The folder of goldens.
    pub goldens: PathBuf,
    /// The folder of designs that the goldens mirror. It is needed only where it is neither
    /// recorded with the goldens nor plain from them.
    pub root: Option<PathBuf>,
    /// The limits, and the options for a design that has no golden yet.
    pub options: Options,
    /// They win over the options. Over a golden's recipe they win only in an update.
    pub overrides: Overrides,
    /// The goldens that each design should have, beside those that it has. All that it has are
    /// checked in any case.
    pub series: Series,
    /// If there are any, only these goldens are checked or written. Each is the path of a golden,
    /// a design or a folder, with `/` between its parts, or the name of a work. `*`, `?`, `[…]` and
    /// `**` make it a pattern.
    pub only: Vec<String>,
    /// The share of the goldens and of the orphans to take, if not all.
    pub shard: Option<Shard>,
    /// What counts as the same.
    pub tolerance: Tolerance,
    /// Whether the goldens that are changed or missing are written, and those of moved designs moved.
    pub update: bool,
    /// Whether the goldens that are missing are written even without an update.
    pub add_missing: bool,
    /// Whether a golden whose design is gone fails the run. Only the inputs' folders count.
    pub strict: bool,
    /// Whether the goldens whose design is gone are deleted. Only the inputs' folders count.
    pub prune: bool,
    /// A folder for a page that shows each difference.
    pub report: Option<PathBuf>,
    /// A file for the results as JUnit XML.
    pub junit: Option<PathBuf>,
    /// Whether to find the rules and branches that no golden runs, and pictures that would.
    pub coverage: bool,
    /// A file for the coverage in the format of lcov. It implies [`Suite::coverage`].
    pub lcov: Option<PathBuf>,
    /// Whether files that are not as cfdg wrote them may be replaced, and pruned.
    pub force: bool,
}

impl Suite {
    /// A suite that compares with the default options and tolerance, and writes nothing.
    pub fn new(inputs: Inputs, goldens: impl Into<PathBuf>) -> Self {
        Self {
            inputs,
            works: Vec::new(),
            origin: None,
            goldens: goldens.into(),
            root: None,
            options: Options::default(),
            overrides: Overrides::default(),
            tolerance: Tolerance::default(),
            series: Series::default(),
            only: Vec::new(),
            shard: None,
            update: false,
            add_missing: false,
            strict: false,
            prune: false,
            report: None,
            junit: None,
            coverage: false,
            lcov: None,
            force: false,
        }
    }

    /// What a run does about differences.
    pub(super) fn mode(&self) -> Mode<'static> {
        match (self.update, self.add_missing) {
            (true, _) => Mode::Update,
            (false, true) => Mode::AddMissing,
            (false, false) => Mode::Compare,
        }
    }

    /// Whether it writes a report or a file of results.
    pub(super) fn writes_results(&self) -> bool {
        self.report.is_some() || self.junit.is_some() || self.lcov.is_some()
    }

    /// The settings that the designs of the inputs share.
    pub(super) fn work_of_inputs(&self) -> Work {
        Work { overrides: self.overrides.clone(), series: self.series.clone(), ..Work::new("") }
    }

    /// Checks all settings, and gives a warning for each that has no effect.
    pub(super) fn validate(&self, mode: Mode) -> Result<Vec<Problem>, Error> {
        let shared = self.work_of_inputs();
        shared.validate(&self.options)?;
        for work in &self.works {
            work.validate(&self.options).map_err(|error| work.blame(error))?;
        }
        let has_inputs = !self.inputs.paths.is_empty();
        let has_folder =
            !self.works.is_empty() || self.inputs.paths.iter().any(|path| path.is_dir());
        let seeks_orphans = has_folder && self.only.is_empty();
        let writes = mode != Mode::Compare || self.prune || self.writes_results();
        let plays = self.overrides.animation.map_or(0, |film| film.plays);
        let no_orphans = "orphans are looked for only in a run on whole folders, so";
        let unused = [
            (
                has_inputs && self.overrides.quality.is_some(),
                "a golden is a PNG, and has no quality".to_owned(),
                "leave out {quality}",
            ),
            (
                has_inputs && plays > 0,
                "an animated golden has no number of plays".to_owned(),
                "leave out {plays}",
            ),
            (
                self.strict && !seeks_orphans,
                format!("{no_orphans} none can fail this one"),
                "leave out {strict}",
            ),
            (
                self.prune && !seeks_orphans,
                format!("{no_orphans} this one deletes none"),
                "leave out {prune}",
            ),
            (
                self.force && !writes,
                "this run replaces nothing, so there is nothing to force".to_owned(),
                "add {update}, or leave out {force}",
            ),
        ];
        let unused = unused.into_iter().filter(|(is_unused, ..)| *is_unused);
        let warnings =
            unused.map(|(_, message, advice)| Problem::warning(None, message).advise(advice));
        Ok(warnings
            .chain(
                self.works
                    .iter()
                    .chain([&shared])
                    .flat_map(|work| work.sweep_warnings().chain(work.overrides.unused_in(None))),
            )
            .collect())
    }
}

/// What a run does about a golden that differs from its design's picture.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode<'a> {
    /// Nothing.
    Compare,
    /// It writes the golden if there is none.
    AddMissing,
    /// It writes the golden, with the overrides over its recipe.
    Update,
    /// It writes the golden, with the picture that a comparison has shown.
    Accept(&'a Seen),
}

impl Mode<'_> {
    /// Whether goldens that exist are replaced and moved.
    pub fn replaces(self) -> bool {
        matches!(self, Self::Update | Self::Accept(_))
    }
}
