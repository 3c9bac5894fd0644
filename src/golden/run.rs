//! One run over a suite: the plan, the cases, the orphans, and then the reports.

use std::collections::BTreeSet;

use super::case::{Checked, Checker};
use super::places::Places;
use super::plan::{self, Task};
use super::results::Results;
use super::suite::Suite;
use super::{junit, orphans, report};
use crate::api::design::Loader;
use crate::api::options::Options;
use crate::base::diagnostic::{Diagnostic, Problem, display_path};
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::collection::html::counted;
use crate::collection::inputs::Member;
use crate::collection::ownership::Survey;
use crate::collection::parallel::side_by_side;
use crate::collection::series::Series;

impl Suite {
    /// Checks every golden. `progress` is told how many are done, and how many there are.
    ///
    /// # Errors
    /// If the settings are wrong, the designs or their goldens cannot be placed, an output may not
    /// or cannot be written, or the run is cancelled. A design that fails is no error, but a
    /// [`Case`](super::Case).
    pub fn run(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Results, Error> {
        let mut asked = self.options.clone();
        self.overrides.apply_to(&mut asked);
        asked.validate()?;
        self.series.validate()?;
        self.overrides.animation.map_or(Ok(()), |animation| animation.validate_for(&asked))?;
        let places = Places::new(&self.inputs, &self.goldens, self.root.as_deref(), self.update)?;
        let guard = Guard::default();
        let tasks = plan::tasks(self, &places, &self.load_all(&places, &guard)?, &asked.chance)?;
        self.prepare_outputs(&places, &tasks, &guard)?;

        let checker = Checker { suite: self, places: &places, guard: &guard };
        let check = |task: &Task, options: &Options| checker.check(task, options);
        let outcomes = side_by_side(&tasks, &self.options, &progress, check)?;
        let settle = |(task, outcome): (&Task, Result<Checked, Error>)| {
            outcome.unwrap_or_else(|error| checker.undrawn(task, &error))
        };
        let checked: Vec<Checked> = tasks.iter().zip(outcomes).map(settle).collect();

        let mut results = Results {
            warnings: [places.warnings.clone(), warnings(&checked)].concat(),
            cases: checked.into_iter().map(|checked| checked.case).collect(),
            designs: tasks
                .chunk_by(|first, second| std::ptr::eq(first.member, second.member))
                .count(),
            orphans: orphans::find(self, &places),
            pruned: Vec::new(),
            is_strict: self.strict,
        };
        if self.prune {
            orphans::prune(&places, &guard, &mut results);
        }
        if let Some(folder) = &self.report {
            report::write_page(&folder.join(report::PAGE), &guard, &results)?;
        }
        if let Some(file) = &self.junit {
            junit::write(file, &guard, &results)?;
        }
        Ok(results)
    }

    /// Gives the series of each member, and tells the guard of all their files: one design's golden
    /// could be a link to another's import. A run that needs neither loads nothing here.
    fn load_all(&self, places: &Places, guard: &Guard) -> Result<Vec<Series>, Error> {
        let writes = self.update || self.prune || self.report.is_some() || self.junit.is_some();
        if !writes && self.series == Series::default() {
            return Ok(vec![Series::default(); places.members.len()]);
        }
        let load = |member: &Member, options: &Options| {
            let loader = Loader::new().limited_as(options).guard(guard.clone());
            let definitions = self.overrides.all_definitions();
            let design = member.found.load(definitions.fold(loader, Loader::define))?;
            Ok((self.series.of(&design), design.has_start()))
        };
        let loaded = side_by_side(&places.members, &self.options, &|_, _| {}, load)?;
        let series = loaded.iter().map(|loaded| loaded.as_ref().map(|(series, _)| series));
        self.series.check_sweeps(&series.collect::<Vec<_>>())?;
        // A design that does not load, or has nothing to draw, says so once.
        let drawable = |loaded: Result<(Series, bool), Error>| match loaded {
            Ok((series, true)) => series,
            _ => Series::default(),
        };
        Ok(loaded.into_iter().map(drawable).collect())
    }

    /// Makes sure that all outputs may be written before any is.
    fn prepare_outputs(&self, places: &Places, tasks: &[Task], guard: &Guard) -> Result<(), Error> {
        if let Some(file) = &self.junit {
            let own_files = Guard::default();
            places.paths().for_each(|path| own_files.protect(path));
            guard.check(file).and_then(|()| own_files.check(file))?;
        }
        if let Some(folder) = &self.report {
            let mut survey = Survey::new(guard, self.force);
            report::survey(folder, tasks.iter().map(|task| task.stem.as_str()), &mut survey)?;
            survey.finish()?;
        }
        if self.update { places.save(guard) } else { Ok(()) }
    }
}

/// One warning for all overrides that had no effect, and one for each golden without a recipe.
fn warnings(checked: &[Checked]) -> Vec<Diagnostic> {
    let overridden: BTreeSet<&str> =
        checked.iter().flat_map(|checked| &checked.overridden).map(String::as_str).collect();
    let affected = checked.iter().filter(|checked| !checked.overridden.is_empty()).count();
    let ignored = (affected > 0).then(|| {
        let message = format!(
            "for {}, the golden's own recipe wins over the flags for: {}",
            counted(affected as u64, "picture"),
            Vec::from_iter(overridden).join(", ")
        );
        Problem::warning(None, message)
            .advise("leave those out, or add {update} to draw the goldens again with them")
    });
    let bare = checked.iter().filter(|checked| checked.lacks_recipe).map(|checked| {
        let message = format!(
            "the golden of `{}` has no recipe, so it is drawn with the flags and the defaults",
            display_path(checked.case.name.as_ref())
        );
        Problem::warning(None, message).advise(
            "another program wrote it; to give it a recipe, delete it and run with {update}",
        )
    });
    ignored.into_iter().chain(bare).map(Diagnostic::from).collect()
}
