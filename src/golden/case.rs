//! Checking one golden of a suite.

use std::ffi::OsString;

use super::changes::Changes;
use super::check::{Check, Stored};
use super::compare::{Tolerance, Verdict};
use super::places::Places;
use super::plan::Task;
use super::report;
use super::results::{Case, Evidence, Status};
use super::suite::Suite;
use crate::api::design::Loader;
use crate::api::options::Options;
use crate::api::overrides::Overrides;
use crate::api::recipe::Recipe;
use crate::api::shot::Shot;
use crate::base::clock::Stopwatch;
use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::collection::command::{self, as_argument};
use crate::collection::names::folded;
use crate::collection::series::name_part;

/// A case, with what there is to warn of.
pub struct Checked {
    pub case: Case,
    /// The overrides that its golden's recipe wins over.
    pub overridden: Vec<String>,
    pub lacks_recipe: bool,
}

/// Checks the goldens of one run.
pub struct Checker<'a> {
    pub suite: &'a Suite,
    pub places: &'a Places,
    pub guard: &'a Guard,
}

impl Checker<'_> {
    /// What a golden's name says of it, which no flag changes.
    fn pinned(task: &Task, stored: Option<&Recipe>) -> Option<Overrides> {
        let (chance, definitions) = match (&task.asked, stored) {
            (Some(variant), _) => (&variant.chance, &variant.definitions),
            (None, Some(recipe)) => (recipe.chance(), &recipe.definitions),
            (None, None) => return task.suffix.is_empty().then(Overrides::default),
        };
        let suffix = folded(&task.suffix);
        let is_named =
            |part: &String| suffix.split('@').skip(1).any(|own| own == folded(&name_part(part)));
        Some(Overrides {
            chance: is_named(&chance.to_string()).then(|| chance.clone()),
            definitions: definitions.iter().filter(|part| is_named(part)).cloned().collect(),
            ..Overrides::default()
        })
    }

    pub fn check(&self, task: &Task, limits: &Options) -> Result<Checked, Error> {
        let stopwatch = Stopwatch::start();
        let Suite { update, tolerance, .. } = *self.suite;
        let golden = self.places.path(&task.stem);
        let check = Check { options: limits.clone(), tolerance, update, ..Check::default() };
        let stored = check.read(&golden)?;
        let pinned = Self::pinned(task, stored.recipe.as_ref()).ok_or_else(|| {
            Error::unreadable(&golden, &"it has no recipe, which one of several goldens needs")
                .advise(
                    "delete it, or ask for it again with {update} and the settings that made it",
                )
        })?;

        // Where a series has several codes, `-v` only says where they start.
        let mut flags = self.suite.overrides.clone();
        flags.chance = flags.chance.filter(|_| self.suite.series.chances() == 1);
        // In an update the flags go over the recipe, which is how a golden gets another size or
        // variation.
        let recipe = Overrides { like: stored.recipe.clone(), ..Overrides::default() };
        let layers = match (update, &flags.like) {
            (true, Some(_)) => vec![&flags, &pinned],
            (true, None) => vec![&recipe, &flags, &pinned],
            (false, _) => vec![&flags, &recipe, &pinned],
        };
        let mut options = limits.clone();
        let mut loader = Loader::new().limited_as(limits).guard(self.guard.clone());
        let mut shot = Shot::STILL;
        for layer in layers {
            layer.apply_to(&mut options);
            loader = layer.all_definitions().fold(loader, Loader::define);
            shot = layer.shot().unwrap_or(shot);
        }
        let design = task.member.found.load(loader)?;
        let source = Changes::kept_text(&design);
        let Stored { picture, recipe: old_recipe } = stored;
        let old_source = self.suite.report.as_ref().and_then(|_| Changes::stored_text(&golden));
        let had_picture = picture.is_some();
        let outcome = check.judge(&design, &options, shot, picture, &golden, Some(&source))?;

        let status = Status::of(outcome.verdict, update);
        let mut evidence = Evidence::default();
        if let Some(folder) =
            self.suite.report.as_ref().filter(|_| outcome.verdict != Verdict::Same)
        {
            let new_recipe = shot.in_recipe(design.recipe(&options));
            evidence = report::save_pictures(folder, &task.stem, &outcome, self.guard)?;
            evidence.changes = old_recipe
                .as_ref()
                .map(|old| Changes::between((old, old_source.as_deref()), (&new_recipe, &source)));
            evidence.accept = status.fails().then(|| self.accept(task, old_recipe.as_ref()));
        }
        let detail =
            if status == Status::Added { display_path(&golden) } else { outcome.to_string() };
        let seconds = stopwatch.elapsed().as_secs_f64();
        let overridden =
            old_recipe.as_ref().filter(|_| !update).map(|old| flags.conflicts_with(old));
        Ok(Checked {
            case: Case { seconds, evidence, ..Case::new(task.name(), status, detail) },
            overridden: overridden.unwrap_or_default(),
            lacks_recipe: had_picture && old_recipe.is_none() && status != Status::Updated,
        })
    }

    /// The command that makes this one golden what its design draws now.
    fn accept(&self, task: &Task, stored: Option<&Recipe>) -> String {
        let Suite { overrides, series, tolerance, .. } = self.suite;
        let mut flags = Vec::new();
        if let Some(recipe) = stored {
            let added = overrides.definitions_beyond(recipe);
            flags.extend(added.flat_map(|definition| ["-D".to_owned(), definition.clone()]));
        } else {
            let mut options = self.suite.options.clone();
            overrides.apply_to(&mut options);
            let definitions = overrides.all_definitions().cloned().collect();
            let recipe = Recipe::new(&options, definitions, String::new());
            flags = command::flags(&overrides.shot().unwrap_or(Shot::STILL).in_recipe(recipe));
        }
        if stored.is_none() && task.asked.is_some() {
            // The design may lack some of the swept variables, which alone is then an error.
            let mut own = series.clone();
            own.sweeps
                .retain(|sweep| task.suffix.contains(&format!("@{}=", name_part(&sweep.name))));
            flags.extend(own.flags());
        }
        if *tolerance != Tolerance::default() {
            flags.push("--exact".to_owned());
        }
        flags.extend(["--only".to_owned(), format!("{}.png", task.stem)]);

        let mut words: Vec<OsString> = vec!["test".into(), as_argument(task.member.found.path())];
        words.extend(["--goldens".into(), as_argument(&self.suite.goldens), "--update".into()]);
        if !self.places.has_recorded_root() {
            words.extend(["--root".into(), as_argument(self.places.shown_root().as_ref())]);
        }
        let flags = flags.into_iter().map(OsString::from);
        command::line(words.into_iter().chain(self.suite.inputs.flags()).chain(flags))
    }

    /// The case of a golden whose design gave no picture.
    pub fn undrawn(&self, task: &Task, error: &Error) -> Checked {
        let (status, detail) = match error.kind() {
            ErrorKind::NoStartShape if !self.places.path(&task.stem).exists() => {
                (Status::Skipped, "it has nothing to draw".to_owned())
            }
            _ => (Status::Failed, format!("{:#}", error.spelled_for(self.suite.options.front_end))),
        };
        let case = Case::new(task.name(), status, detail);
        Checked { case, overridden: Vec::new(), lacks_recipe: false }
    }
}
