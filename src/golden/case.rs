//! Checking one golden of a suite.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::changes::{Changes, differing_settings};
use super::check::{Check, Drawn};
use super::command::accepting_command;
use super::compare::{Outcome, Verdict};
use super::coverage::Sums;
use super::places::Places;
use super::plan::Task;
use super::report;
use super::results::{Case, Seen, Status};
use super::setup::Setup;
use super::stored::{Label, Notes, Stored, check_fetched, owner_of_golden};
use super::suite::{Mode, Suite};
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::api::shot::Shot;
use crate::base::clock::Stopwatch;
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::base::memory;
use crate::collection::hashes::{hash_of_file, hash_of_pixels};
use crate::collection::html;
use crate::collection::ownership::{Owner, Proof, Survey, changed_meanwhile, owner};
use crate::collection::redraw::{Redraw, first_frame};
use crate::collection::warnings::Warnings;
use crate::encode::Format;
use crate::encode::png::Layout;
use crate::stats::parts::{Part, Runs};

/// A case, with what there is to warn of.
pub struct Checked {
    pub case: Case,
    /// The overrides that its golden's recipe or name wins over.
    pub overridden: Vec<String>,
    pub lacks_recipe: bool,
    /// What its picture was drawn with, if the run measures coverage.
    pub setup: Option<Box<Setup>>,
}

/// A design that has been drawn and compared with its golden.
struct Trial {
    setup: Setup,
    design: Design,
    drawn: Drawn,
    outcome: Outcome,
    /// The golden's recipe, and that of the new picture.
    recipes: (Option<Recipe>, Recipe),
    /// The settings of the golden that are to be other ones, in words.
    outdated: Vec<String>,
    /// Whether the new picture is to become the golden.
    is_kept: bool,
}

/// Checks the goldens of one run.
#[derive(Clone, Copy)]
pub struct Checker<'a> {
    pub suite: &'a Suite,
    pub mode: Mode<'a>,
    pub places: &'a Places,
    pub guard: &'a Guard,
    /// The limits that all goldens share.
    pub run: &'a Options,
    /// What the goldens have run so far, if the run measures coverage.
    pub sums: Option<&'a Mutex<Sums>>,
}

impl Checker<'_> {
    /// The file that holds a task's golden. One whose design has moved stays under its old name
    /// until it is `moved` too.
    fn file(&self, task: &Task, is_moved: bool) -> PathBuf {
        self.places.path(task.moved_from.as_ref().filter(|_| !is_moved).unwrap_or(&task.stem))
    }

    /// Draws a task's design, and compares it with this file. `share` is its part of the limits.
    fn trial(&self, task: &Task, share: &Options, golden: &Path) -> Result<Trial, Error> {
        let limits = task.member.work.limits(share, self.run);
        let replaces = self.mode.replaces();
        if !(replaces && self.suite.force) {
            check_fetched(golden)?;
        }
        let Stored { picture, recipe: old } = Stored::read(golden, limits.max_memory, replaces)?;
        let setup = Setup::new(task, old.as_ref(), self.mode, &limits, self.guard).ok_or_else(|| {
            Error::unreadable(golden, &"it has no recipe, which one of several goldens needs")
                .advise("delete it, or ask for it again with {update} and the settings that made it")
        })?;
        let design = setup.design(task)?;
        let new = setup.shot.in_recipe(design.recipe(&setup.options));
        if let Mode::Accept(seen) = self.mode {
            seen.check(&new, golden)?;
        }
        let check = Check { tolerance: self.suite.tolerance, update: replaces, ..Check::default() };
        let (outcome, drawn) = check.judge(&design, &setup.options, setup.shot, picture, golden)?;
        let outdated = match &old {
            Some(old) if task.member.is_listed || replaces => differing_settings(old, &new),
            // Without a recipe, later runs would draw it with the defaults.
            None if self.mode == Mode::Update
                && !task.member.is_listed
                && self.places.has_record() =>
            {
                differing_settings(
                    &Recipe::new(&Options::default(), Vec::new(), String::new()),
                    &new,
                )
            }
            _ => Vec::new(),
        };
        let is_kept = match outcome.verdict {
            Verdict::Missing => self.mode != Mode::Compare,
            Verdict::Changed => replaces,
            Verdict::Same => replaces && !outdated.is_empty(),
        };
        Ok(Trial { setup, design, drawn, outcome, recipes: (old, new), outdated, is_kept })
    }

    /// Whose the file at a golden's place is.
    fn owner(&self, task: &Task, share: &Options, golden: &Path) -> Result<Owner, Error> {
        let limits = task.member.work.limits(share, self.run);
        let load = |recipe: &Recipe| {
            let mut options = limits.clone();
            recipe.apply_to(&mut options);
            let loader =
                recipe.definitions.iter().fold(Loader::new().limited_as(&options), Loader::define);
            let shot = Shot::of(recipe);
            let format = if matches!(shot, Shot::Film(_)) { Format::Apng } else { Format::Png };
            Ok(Redraw { design: task.member.found.load(loader)?, options, shot, format })
        };
        // The record says that this folder holds goldens, which other programs may write or strip.
        let is_bare_or_damaged = |path: &Path| {
            let is_damaged = || {
                first_frame(path, memory::default_limit())
                    .is_err_and(|own| own.kind() == ErrorKind::Io)
            };
            !path.is_symlink() && (matches!(Recipe::read(path), Ok(None)) || is_damaged())
        };
        let by_place = self.places.has_record().then_some(Proof::Content(is_bare_or_damaged));
        let further: Vec<Proof> = by_place.into_iter().chain([Proof::Recipe(&load)]).collect();
        owner_of_golden(golden, limits.max_memory, &further)
    }

    /// Adds a task's golden to a survey, if it is the user's and this run would replace it.
    pub fn survey(&self, task: &Task, share: &Options, survey: &Survey) -> Result<(), Error> {
        let golden = self.file(task, false);
        if let Mode::Accept(_) = self.mode {
            // Nothing is moved for a picture that is no longer the one that was shown.
            self.trial(task, share, &golden)?;
        }
        // A golden that the guard refuses fails its own case.
        if golden.exists()
            && self.guard.check(&golden).is_ok()
            && self.owner(task, share, &golden)? == Owner::User
            && self.trial(task, share, &golden)?.is_kept
        {
            survey.add_foreign(&golden);
        }
        Ok(())
    }

    /// Checks a golden, and writes it and its part of the report if they are asked for.
    pub fn check(&self, task: &Task, share: &Options) -> Result<Checked, Error> {
        let stopwatch = Stopwatch::start();
        let golden = self.file(task, self.mode.replaces());
        let trial = self.trial(task, share, &golden)?;
        let Trial { outcome, recipes: (old, new), is_kept, .. } = &trial;
        let is_same = outcome.verdict == Verdict::Same && trial.outdated.is_empty();
        let status = match outcome.verdict {
            Verdict::Missing if *is_kept => Status::Added,
            Verdict::Missing => Status::Missing,
            _ if is_same && task.moved_from.is_none() => Status::Same,
            _ if self.mode.replaces() => Status::Updated,
            _ if is_same => Status::Moved,
            _ => Status::Changed,
        };
        let mut case = self.case(task, status, detail(task, &trial, &golden));
        case.pixels = outcome.pixels;
        case.largest = outcome.largest;
        case.warnings =
            Warnings::of_design(&task.diagnostics_of(&trial.design), &trial.setup.options);
        if trial.setup.follows_like {
            case.warnings.add(task.member.work.overrides.changed_design(new));
        }
        case.warnings.add(task.member.work.overrides.unused_by_design(&trial.design));
        case.warnings.of_picture.extend_from_slice(&outcome.warnings);
        case.seen = status
            .fails()
            .then(|| Box::new(Seen { recipe: new.clone(), golden: hash_of_file(&golden) }));
        if status != Status::Same {
            let old_notes = Notes::read(&golden);
            let text = Changes::kept_text(&trial.design);
            if let Some(folder) = &self.suite.report {
                self.report(&mut case, task, &trial, folder)?;
                let old = old.as_ref().map(|old| (old, old_notes.text.as_deref()));
                case.evidence.changes = old.map(|old| Changes::between(old, (new, &text)));
            }
            if *is_kept {
                let is_still = matches!(trial.drawn, Drawn::Still(_));
                let pixels = is_still.then(|| hash_of_pixels(&outcome.actual));
                let label = Label::new(pixels, task.member.is_listed || old_notes.label.work);
                self.save(task, share, &trial.drawn, Notes { text: Some(text), label })?;
            }
        }
        case.seconds = stopwatch.elapsed().as_secs_f64();
        let lacks_recipe =
            outcome.expected.is_some() && old.is_none() && !is_kept && !task.member.is_listed;
        let Trial { setup, design, drawn, outcome, .. } = trial;
        drop((drawn, outcome));
        let overridden = setup.overridden.clone();
        let setup = self.cover(&design, setup, status != Status::Missing)?;
        Ok(Checked { case, lacks_recipe, overridden, setup })
    }

    /// Adds what a picture runs to the coverage, if the run measures that. A picture that has no
    /// golden adds only what there is to run.
    fn cover(
        &self,
        design: &Design,
        setup: Setup,
        has_golden: bool,
    ) -> Result<Option<Box<Setup>>, Error> {
        let Some(sums) = self.sums else { return Ok(None) };
        let mut own = Sums::default();
        Runs::of(design, &setup.options, setup.shot, |runs| {
            let counted =
                |part: Part| Part { runs: if has_golden { part.runs } else { 0 }, ..part };
            own.add(runs.parts().into_iter().map(counted));
        })?;
        sums.lock().unwrap_or_else(PoisonError::into_inner).merge(own);
        Ok(has_golden.then(|| Box::new(setup)))
    }

    /// Writes a golden, unless its file has become the user's since the survey.
    fn save(&self, task: &Task, share: &Options, drawn: &Drawn, notes: Notes) -> Result<(), Error> {
        let golden = self.places.path(&task.stem);
        let last_look =
            || match self.suite.force || self.owner(task, share, &golden)? != Owner::User {
                true => Ok(()),
                false => Err(changed_meanwhile(&golden)),
            };
        drawn.save(&golden, self.guard, notes.chunks()?, &last_look)
    }

    /// Writes a case's pictures into the report's folder, and notes them in the case.
    fn report(
        &self,
        case: &mut Case,
        task: &Task,
        trial: &Trial,
        folder: &Path,
    ) -> Result<(), Error> {
        if trial.outcome.verdict != Verdict::Same {
            // One may have become the user's since the plan was checked.
            let survey = Survey::new(self.guard, self.suite.force);
            survey_report_pictures(folder, &task.stem, &survey)?;
            survey.finish()?;
            case.evidence = report::save_pictures(folder, &task.stem, &trial.outcome, self.guard)?;
        }
        let (old, new) = &trial.recipes;
        case.evidence.accept = case
            .status
            .fails()
            .then(|| accepting_command(self.suite, self.places, task, old.as_ref(), new));
        Ok(())
    }

    fn case(&self, task: &Task, status: Status, detail: String) -> Case {
        Case {
            golden: format!("{}.png", task.stem),
            design: task.member.found.path().to_owned(),
            moved_from: task.moved_from.as_ref().map(|stem| format!("{stem}.png")),
            ..Case::new(task.name(), status, detail)
        }
    }

    /// The case of a golden whose design gave no picture.
    pub fn undrawn(&self, task: &Task, error: &Error) -> Checked {
        let case =
            if error.kind() == ErrorKind::NoStartShape && !self.places.path(&task.stem).exists() {
                self.case(task, Status::Skipped, "it has nothing to draw".to_owned())
            } else {
                let options = task.member.work.picture_options(self.run, self.run);
                let of_design =
                    task.loaded.map(|loaded| Warnings::of_design(&loaded.diagnostics, &options));
                let warnings = of_design.unwrap_or_default().beside(error);
                Case {
                    warnings,
                    ..self.case(
                        task,
                        Status::Failed,
                        format!("{:#}", error.spelled_for(self.run.front_end)),
                    )
                }
            };
        Checked { case, overridden: Vec::new(), lacks_recipe: false, setup: None }
    }
}

/// Adds the pictures that a report could write for the golden with this stem to a survey.
pub fn survey_report_pictures(folder: &Path, stem: &str, survey: &Survey) -> Result<(), Error> {
    /// The first release left no mark in them, so its page must vouch for them.
    fn is_beside_report(picture: &Path) -> bool {
        let has_page = |above: &Path| html::is_own_page(&above.join(report::PAGE));
        owner(picture, &[Proof::Layout(Layout::Unmarked)]).is_ok_and(|own| own == Owner::Cfdg)
            && picture.ancestors().skip(2).any(has_page)
    }
    let proofs = [Proof::Layout(Layout::Own), Proof::Content(is_beside_report)];
    report::picture_paths(stem)
        .iter()
        .try_for_each(|path| survey.add(&folder.join(path), &proofs).map(drop))
}

/// How a picture stands to its golden, in one line.
fn detail(task: &Task, Trial { outcome, outdated, is_kept, .. }: &Trial, golden: &Path) -> String {
    if outcome.verdict == Verdict::Missing && *is_kept {
        return display_path(golden);
    }
    let moved = task.moved_from.as_ref().map(|old| {
        let [old, new] = [old, &task.stem].map(|stem| display_path(stem.as_ref()));
        format!("it was renamed or moved, from `{old}.png` to `{new}.png`")
    });
    let settings = (!outdated.is_empty()).then(|| outdated.join(", "));
    let has_other_news = moved.is_some() || settings.is_some();
    let pixels = match outcome.verdict {
        Verdict::Same if has_other_news => "the picture is the same".to_owned(),
        _ => outcome.to_string(),
    };
    moved.into_iter().chain([pixels]).chain(settings).collect::<Vec<_>>().join("; ")
}
