//! Many designs against a folder of goldens.

use std::path::PathBuf;

use super::compare::Tolerance;
use crate::api::options::Options;
use crate::api::overrides::Overrides;
use crate::collection::inputs::Inputs;
use crate::collection::series::Series;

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
    /// The designs of this run, which may be only a part of the suite.
    pub inputs: Inputs,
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
    /// If there are any, only these goldens are checked or written. Each is a path from the folder
    /// of goldens, with `/` between its parts.
    pub only: Vec<String>,
    /// What counts as the same.
    pub tolerance: Tolerance,
    /// Whether the goldens that are changed or missing are written.
    pub update: bool,
    /// Whether a golden whose design is gone fails the run. Only the inputs' folders count.
    pub strict: bool,
    /// Whether the goldens whose design is gone are deleted. Only the inputs' folders count.
    pub prune: bool,
    /// A folder for a page that shows each difference.
    pub report: Option<PathBuf>,
    /// A file for the results as JUnit XML.
    pub junit: Option<PathBuf>,
    /// Whether the report may replace files that cfdg did not write.
    pub force: bool,
}

impl Suite {
    /// A suite that compares with the default options and tolerance, and writes nothing.
    pub fn new(inputs: Inputs, goldens: impl Into<PathBuf>) -> Self {
        Self {
            inputs,
            goldens: goldens.into(),
            root: None,
            options: Options::default(),
            overrides: Overrides::default(),
            tolerance: Tolerance::default(),
            series: Series::default(),
            only: Vec::new(),
            update: false,
            strict: false,
            prune: false,
            report: None,
            junit: None,
            force: false,
        }
    }
}
