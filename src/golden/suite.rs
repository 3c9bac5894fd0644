//! Many designs against a folder of goldens.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::check::{Check, Stored};
use super::compare::{Tolerance, Verdict};
use super::places::Places;
use super::results::{Case, Results, Status};
use super::{junit, report};
use crate::api::design::Loader;
use crate::api::options::Options;
use crate::api::overrides::Overrides;
use crate::base::clock::Stopwatch;
use crate::base::diagnostic::{Diagnostic, Problem, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::collection::html::counted;
use crate::collection::inputs::{Inputs, Member};
use crate::collection::names::slashed;
use crate::collection::ownership::Survey;
use crate::collection::parallel::side_by_side;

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
    /// What counts as the same.
    pub tolerance: Tolerance,
    /// Whether the goldens that are changed or missing are written.
    pub update: bool,
    /// A folder for a page that shows each difference.
    pub report: Option<PathBuf>,
    /// A file for the results as JUnit XML.
    pub junit: Option<PathBuf>,
    /// Whether the report may replace files that cfdg did not write.
    pub force: bool,
}

/// A case, with what there is to warn of.
struct Checked {
    case: Case,
    /// The overrides that its golden's recipe wins over.
    overridden: Vec<String>,
    lacks_recipe: bool,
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
            update: false,
            report: None,
            junit: None,
            force: false,
        }
    }

    /// Checks every design. `progress` is told how many are done, and how many there are.
    ///
    /// # Errors
    /// If the designs or their goldens cannot be placed, an output may not or cannot be written, or
    /// the run is cancelled. A design that fails is no error, but a [`Case`].
    pub fn run(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Results, Error> {
        let mut asked = self.options.clone();
        self.overrides.apply_to(&mut asked);
        asked.validate()?;
        let places = Places::new(&self.inputs, &self.goldens, self.root.as_deref(), self.update)?;
        let guard = self.prepare_outputs(&places)?;
        let check =
            |member: &Member, options: &Options| self.check(member, &places, options, &guard);
        let outcomes = side_by_side(&places.members, &self.options, &progress, check)?;
        let settle = |(member, outcome): (&Member, Result<Checked, Error>)| {
            outcome.unwrap_or_else(|error| undrawn(member, &places, &error))
        };
        let checked: Vec<Checked> = places.members.iter().zip(outcomes).map(settle).collect();

        let mut orphans = places.orphans(&self.inputs);
        orphans.retain(|golden| {
            !self
                .report
                .as_ref()
                .is_some_and(|folder| report::holds(folder, &self.goldens.join(golden)))
        });
        let warnings = [places.warnings.clone(), warnings(&checked)].concat();
        let results = Results {
            cases: checked.into_iter().map(|checked| checked.case).collect(),
            orphans,
            warnings,
        };
        if let Some(folder) = &self.report {
            guard.save(&folder.join(report::PAGE), report::page(&results).as_bytes())?;
        }
        if let Some(file) = &self.junit {
            guard.save(file, junit::document(&results).as_bytes())?;
        }
        Ok(results)
    }

    /// Makes sure that all outputs may be written before any is, and gives the guard to write them
    /// through.
    fn prepare_outputs(&self, places: &Places) -> Result<Guard, Error> {
        let guard = Guard::default();
        if self.update || self.report.is_some() || self.junit.is_some() {
            // One design's golden could be a link to another's import, so the guard must know all
            // of them first.
            let load = |member: &Member, options: &Options| {
                let loader = Loader::new().limited_as(options).guard(guard.clone());
                member
                    .found
                    .load(self.overrides.all_definitions().fold(loader, Loader::define))
                    .map(drop)
            };
            side_by_side(&places.members, &self.options, &|_, _| {}, load)?;
        }
        if let Some(file) = &self.junit {
            let own_files = Guard::default();
            places.files().for_each(|path| own_files.protect(path));
            guard.check(file).and_then(|()| own_files.check(file))?;
        }
        if let Some(folder) = &self.report {
            let mut survey = Survey::new(&guard, self.force);
            report::survey(
                folder,
                places.members.iter().map(|member| places.stem(member)),
                &mut survey,
            )?;
            survey.finish()?;
        }
        if self.update {
            places.save(&guard)?;
        }
        Ok(guard)
    }

    fn check(
        &self,
        member: &Member,
        places: &Places,
        limits: &Options,
        guard: &Guard,
    ) -> Result<Checked, Error> {
        let stopwatch = Stopwatch::start();
        let golden = places.golden(member);
        let check = Check {
            options: limits.clone(),
            tolerance: self.tolerance,
            update: self.update,
            ..Check::default()
        };
        let Stored { picture, recipe } = check.read(&golden)?;
        let lacks_recipe = picture.is_some() && recipe.is_none();

        // In an update the overrides go over the recipe, which is how a golden gets another size or
        // variation.
        let stored = Overrides { like: recipe, ..Overrides::default() };
        let layers = match (self.update, &self.overrides.like) {
            (true, Some(_)) => vec![&self.overrides],
            (true, None) => vec![&stored, &self.overrides],
            (false, _) => vec![&self.overrides, &stored],
        };
        let mut options = limits.clone();
        let mut loader = Loader::new().limited_as(limits).guard(guard.clone());
        let mut frame = None;
        for layer in layers {
            layer.apply_to(&mut options);
            loader = layer.all_definitions().fold(loader, Loader::define);
            frame = layer.like.as_ref().map_or(frame, |recipe| recipe.frame);
        }
        let outcome =
            check.judge(&member.found.load(loader)?, &options, frame, picture, &golden)?;

        let status = match (outcome.verdict, self.update) {
            (Verdict::Same, _) => Status::Same,
            (Verdict::Missing, true) => Status::Added,
            (Verdict::Missing, false) => Status::Missing,
            (Verdict::Changed, true) => Status::Updated,
            (Verdict::Changed, false) => Status::Changed,
        };
        let pictures = match &self.report {
            Some(folder) if status != Status::Same => {
                report::save_pictures(folder, places.stem(member), &outcome, guard)?
            }
            _ => Vec::new(),
        };
        let detail =
            if status == Status::Added { display_path(&golden) } else { outcome.to_string() };
        let seconds = stopwatch.elapsed().as_secs_f64();
        Ok(Checked {
            case: Case { name: slashed(&member.relative), status, detail, seconds, pictures },
            overridden: stored
                .like
                .filter(|_| !self.update)
                .map_or(Vec::new(), |recipe| self.overrides.conflicts_with(&recipe)),
            lacks_recipe: lacks_recipe && status != Status::Updated,
        })
    }
}

/// The case of a design that gave no picture.
fn undrawn(member: &Member, places: &Places, error: &Error) -> Checked {
    let (status, detail) = match error.kind() {
        ErrorKind::NoStartShape if !places.golden(member).exists() => {
            (Status::Skipped, "it has nothing to draw".to_owned())
        }
        _ => (Status::Failed, format!("{error:#}")),
    };
    let case = Case {
        name: slashed(&member.relative),
        status,
        detail,
        seconds: 0.0,
        pictures: Vec::new(),
    };
    Checked { case, overridden: Vec::new(), lacks_recipe: false }
}

/// One warning for all overrides that had no effect, and one for each golden without a recipe.
fn warnings(checked: &[Checked]) -> Vec<Diagnostic> {
    let overridden: BTreeSet<&str> =
        checked.iter().flat_map(|checked| &checked.overridden).map(String::as_str).collect();
    let affected = checked.iter().filter(|checked| !checked.overridden.is_empty()).count();
    let ignored = (affected > 0).then(|| {
        let what = Vec::from_iter(overridden).join(", ");
        Problem::warning(
            None,
            format!(
                "for {}, the golden's own recipe wins over the flags for: {what}",
                counted(affected as u64, "design")
            ),
        )
        .hint("leave those flags out, or add `--update` to draw the goldens again with them")
    });
    let bare = checked.iter().filter(|checked| checked.lacks_recipe).map(|checked| {
        let name = display_path(checked.case.name.as_ref());
        Problem::warning(
            None,
            format!("the golden of `{name}` has no recipe, so it is drawn with the flags and the defaults"),
        )
        .hint("another program wrote it; to give it a recipe, delete it and run with `--update`")
    });
    ignored.into_iter().chain(bare).map(Diagnostic::from).collect()
}
