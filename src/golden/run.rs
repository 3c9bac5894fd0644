//! One run over a suite: the plan, the cases, the orphans, and then the reports.
//!
//! A run that changes the folder of goldens holds its lock from the first look to the last write.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::case::{Checked, Checker, survey_report_pictures};
use super::coverage::{Coverage, Origin, Sums, suggest, survey_lcov, write_lcov};
use super::places::Places;
use super::plan::{self, Task};
use super::results::{Case, Results};
use super::suite::{Mode, Suite};
use super::{junit, moves, orphans, report, selection};
use crate::api::options::Options;
use crate::base::diagnostic::{Problem, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::{FolderLock, Guard, temporary};
use crate::collection::html::{self, counted};
use crate::collection::loading::load_all;
use crate::collection::members::Member;
use crate::collection::ownership::{Proof, Survey, lock_warning};
use crate::collection::parallel::side_by_side;
use crate::collection::series::Series;
use crate::collection::warnings::WarningList;
use crate::pick::members::Chooser;

impl Suite {
    /// Checks every golden. `progress` is told how many are done, and how many there are.
    ///
    /// # Errors
    /// If the settings are wrong, the designs or their goldens cannot be placed, an output may not
    /// or cannot be written, or the run is cancelled. A design that fails is no error, but a
    /// [`Case`].
    pub fn run(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Results, Error> {
        self.run_as(self.mode(), &progress)
    }

    /// Makes the picture that an earlier run of this suite showed for a changed, missing or moved
    /// golden that golden, and gives its new case. No other golden is drawn or replaced, but those
    /// of one design are moved together.
    ///
    /// # Errors
    /// If the case has nothing to accept, its design or its golden has changed since that run, or
    /// the golden may not or cannot be written.
    pub fn accept(&self, case: &Case) -> Result<Case, Error> {
        let refused = |reason: &str| {
            let name = display_path(case.name.as_ref());
            Error::plain(ErrorKind::Options, format!("cannot accept `{name}`: {reason}"))
        };
        let seen = case.seen.as_deref().ok_or_else(|| refused("it has no new picture"))?;
        let one = Self {
            only: vec![case.golden.clone()],
            shard: None,
            strict: false,
            prune: false,
            report: None,
            junit: None,
            coverage: false,
            lcov: None,
            ..self.clone()
        };
        let accepted = one.run_as(Mode::Accept(seen), &|_, _| {})?.cases.pop();
        accepted.ok_or_else(|| refused("it is no longer in the suite"))
    }

    fn run_as(
        &self,
        mode: Mode,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Results, Error> {
        let mut warnings = WarningList::default();
        warnings.extend(self.validate(mode)?);
        let changes = mode != Mode::Compare || self.prune;
        let lock =
            changes.then(|| FolderLock::take(&self.goldens, &self.options.monitor)).transpose()?;
        warnings.extend(lock.as_ref().and_then(|lock| lock_warning(lock, &self.goldens)));
        let places = Places::new(self, changes)?;
        warnings.extend(self.origin.iter().flat_map(|origin| origin.warnings.clone()));
        warnings.extend(places.members.warnings.iter().cloned());
        let strays = orphans::strays(self, &places);

        let guard = Guard::default();
        let to_load = self.members_to_load(&places, changes, !strays.is_empty());
        let mut loaded = load_all(to_load, &self.options, &guard)?;
        let max_memory = self.options.max_memory.saturating_sub(loaded.bytes);
        let run = Options { max_memory, ..self.options.clone() };
        let chooser = Chooser { run: &run, guard: &guard, store: &|_| None, report: progress };
        chooser.choose_all(to_load, &mut loaded.designs, &mut warnings)?;
        let moves = moves::find(&places, &strays, &loaded.designs, &run)?;
        let all_tasks = plan::tasks(self, mode, &places, &loaded.designs, &moves)?;
        let tasks = selection::select(self, &all_tasks)?;
        let sums = (self.coverage || self.lcov.is_some()).then(Mutex::default);
        let checker = Checker {
            suite: self,
            mode,
            places: &places,
            guard: &guard,
            run: &run,
            sums: sums.as_ref(),
        };
        self.check_plan(&checker, &tasks)?;
        if mode != Mode::Compare {
            self.ready_folder(&checker, &all_tasks, &tasks)?;
        }

        let checked = check_all(&checker, &tasks, progress)?;
        for (task, Checked { case, .. }) in tasks.iter().zip(&checked) {
            warnings.add(&task.member.label(), &case.name, &case.warnings);
        }
        warnings.extend(remarks(&checked, mode));
        let sums = sums.map(|sums| sums.into_inner().unwrap_or_else(PoisonError::into_inner));
        let coverage = sums
            .map(|sums| self.cover(sums, &tasks, &checked, (&places, &run, &guard)))
            .transpose()?;
        let orphans = orphans::find(self, &places, &strays, &all_tasks);
        let mut results = Results {
            cases: checked.into_iter().map(|checked| checked.case).collect(),
            designs: tasks
                .chunk_by(|first, second| std::ptr::eq(first.member, second.member))
                .count(),
            orphans: orphans.into_iter().map(|stem| format!("{stem}.png")).collect(),
            pruned: Vec::new(),
            warnings: Vec::new(),
            coverage,
            is_strict: self.strict,
            has_other_shards: self.shard.is_some()
                && tasks.len() < all_tasks.len()
                && all_tasks.iter().any(|task| task.can_be_drawn(&places)),
        };
        if self.prune {
            warnings.extend(orphans::prune(self, &places, &loaded.designs, &guard, &mut results));
        }
        if changes {
            warnings.extend(
                places.forget_unused_names(&guard).err().map_or(Vec::new(), Error::into_warnings),
            );
        }
        results.warnings = warnings.finish(self.options.front_end);
        self.write_reports(&guard, &results).map(|()| results)
    }

    /// All members, or none if the plan needs no design. A run that writes needs them all, since
    /// loading tells the guard of their files, and one design's golden could be another's import.
    fn members_to_load<'a>(
        &self,
        places: &'a Places,
        changes: bool,
        has_strays: bool,
    ) -> &'a [Member] {
        let members = &places.members.list;
        let writes = changes || self.writes_results();
        let has_series = || members.iter().any(|member| member.work.series != Series::default());
        let may_have_moved =
            || has_strays && members.iter().any(|member| !places.has_golden(member));
        // A shard with nothing to do must know whether the others have.
        let is_blind_shard = self.shard.is_some() && places.files.is_empty();
        if writes || is_blind_shard || has_series() || may_have_moved() { members } else { &[] }
    }

    /// Makes sure that all outputs may be written before any is.
    fn check_plan(&self, checker: &Checker, tasks: &[&Task]) -> Result<(), Error> {
        let Checker { places, guard, mode, run, .. } = *checker;
        let files = || self.junit.iter().chain(&self.lcov);
        for (number, file) in files().enumerate() {
            let own_files = Guard::default();
            places.paths().for_each(|path| own_files.protect(path));
            guard.check(file).and_then(|()| own_files.check(file))?;
            let page = self.report.as_ref().map(|folder| folder.join(report::PAGE));
            let mut planned = tasks
                .iter()
                .map(|task| places.path(&task.stem))
                .chain(page)
                .chain(files().take(number).cloned());
            let whole = |path: &Path| std::path::absolute(path).ok();
            if planned
                .any(|path| path.file_name() == file.file_name() && whole(&path) == whole(file))
            {
                let message =
                    format!("refusing to write over `{}`: this run writes it", display_path(file));
                return Err(Error::plain(ErrorKind::Options, message));
            }
        }
        let survey = Survey::new(guard, self.force);
        self.junit.iter().try_for_each(|file| junit::survey(file, &survey))?;
        self.lcov.iter().try_for_each(|file| survey_lcov(file, &survey))?;
        if let Some(folder) = &self.report {
            survey.add(&folder.join(report::PAGE), &[Proof::Content(html::is_own_page)])?;
            tasks
                .iter()
                .try_for_each(|task| survey_report_pictures(folder, &task.stem, &survey))?;
        }
        if mode.replaces() && (!self.force || matches!(mode, Mode::Accept(_))) {
            let look = |task: &&Task, share: &Options| checker.survey(task, share, &survey);
            let mut failures =
                side_by_side(tasks, run, &|_, _| {}, look)?.into_iter().filter_map(Result::err);
            // In an update, a golden that cannot be looked at fails its own case.
            if let (Mode::Accept(_), Some(error)) = (mode, failures.next()) {
                return Err(error);
            }
        }
        survey.finish()
    }

    /// Writes the record, and in an update moves the goldens of the designs that `tasks` are of.
    fn ready_folder(
        &self,
        checker: &Checker,
        all_tasks: &[Task],
        tasks: &[&Task],
    ) -> Result<(), Error> {
        let Checker { places, guard, mode, .. } = *checker;
        let members: BTreeSet<*const _> =
            tasks.iter().map(|task| std::ptr::from_ref(task.member)).collect();
        let of_members =
            all_tasks.iter().filter(|task| members.contains(&std::ptr::from_ref(task.member)));
        let rename =
            |task: &Task| Some((places.path(task.moved_from.as_ref()?), places.path(&task.stem)));
        let renames: Vec<_> = of_members.filter_map(rename).filter(|_| mode.replaces()).collect();
        renames.iter().try_for_each(|(old, new)| guard.check_rename(old, new))?;
        places.save(guard)?;
        let paths = tasks.iter().map(|task| places.path(&task.stem));
        let folders: BTreeSet<_> =
            paths.filter_map(|path| path.parent().map(Path::to_owned)).collect();
        folders.iter().for_each(|folder| temporary::remove_abandoned(folder));
        // A design with only some of its goldens would no longer be followed by the others.
        temporary::uninterrupted(|| {
            renames.iter().try_for_each(|(old, new)| guard.rename(old, new, &self.goldens))
        })
    }

    /// Writes the lcov file, and looks for pictures that would run what the goldens do not.
    fn cover(
        &self,
        sums: Sums,
        tasks: &[&Task],
        checked: &[Checked],
        (places, run, guard): (&Places, &Options, &Guard),
    ) -> Result<Coverage, Error> {
        let sums = &sums.into_named();
        self.lcov.iter().try_for_each(|file| write_lcov(file, guard, sums))?;
        let drawn = tasks.iter().zip(checked);
        let origins: Vec<Origin> = drawn
            .filter_map(|(task, checked)| Some(Origin { task, setup: checked.setup.as_deref()? }))
            .collect();
        Ok(sums.coverage(suggest(sums, &origins, (self, places), run)?))
    }

    fn write_reports(&self, guard: &Guard, results: &Results) -> Result<(), Error> {
        if let Some(folder) = &self.report {
            // The page may have become the user's since the plan was checked.
            let survey = Survey::new(guard, self.force);
            survey.add(&folder.join(report::PAGE), &[Proof::Content(html::is_own_page)])?;
            survey.finish()?;
            report::write_page(&folder.join(report::PAGE), guard, results)?;
        }
        self.junit.as_ref().map_or(Ok(()), |file| junit::write(file, guard, results))
    }
}

/// Checks each golden. An error becomes its case, except where one golden is being accepted.
fn check_all(
    checker: &Checker,
    tasks: &[&Task],
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Result<Vec<Checked>, Error> {
    let check = |task: &&Task, share: &Options| checker.check(task, share);
    let outcomes = side_by_side(tasks, checker.run, progress, check)?;
    let settle = |(task, outcome): (&&Task, Result<Checked, Error>)| match outcome {
        Err(error) if !matches!(checker.mode, Mode::Accept(_)) => Ok(checker.undrawn(task, &error)),
        outcome => outcome,
    };
    tasks.iter().zip(outcomes).map(settle).collect()
}

/// One warning for all overrides that had no effect, and one for each golden without a recipe.
fn remarks(checked: &[Checked], mode: Mode) -> Vec<Problem> {
    let overridden: BTreeSet<&str> =
        checked.iter().flat_map(|checked| &checked.overridden).map(String::as_str).collect();
    let affected = checked.iter().filter(|checked| !checked.overridden.is_empty()).count();
    let ignored = (affected > 0).then(|| {
        let (winner, advice) = match mode {
            Mode::Update => {
                ("name", "leave those out, or delete the goldens and ask for other values")
            }
            _ => (
                "own recipe",
                "leave those out, or add {update} to draw the goldens again with them",
            ),
        };
        let (pictures, settings) =
            (counted(affected as u64, "picture"), Vec::from_iter(overridden).join(", "));
        let message =
            format!("for {pictures}, the golden's {winner} wins over the flags for: {settings}");
        Problem::warning(None, message).advise(advice)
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
    ignored.into_iter().chain(bare).collect()
}
