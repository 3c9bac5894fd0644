//! The commands that accept one change, and that add one golden.

use std::ffi::OsString;

use super::compare::Tolerance;
use super::places::Places;
use super::plan::Task;
use super::suite::Suite;
use crate::api::animation::Animation;
use crate::api::recipe::Recipe;
use crate::api::settings::table::Settings;
use crate::collection::command::{self, as_argument};
use crate::collection::series::name_part;
use crate::random::Chance;

/// The command that makes one golden what its design draws now. `stored` is the golden's recipe,
/// and `new` that of the picture.
pub fn accepting_command(
    suite: &Suite,
    places: &Places,
    task: &Task,
    stored: Option<&Recipe>,
    new: &Recipe,
) -> String {
    let mut words: Vec<OsString> = vec!["test".into()];
    if let Some(origin) = suite.origin.as_ref().filter(|_| task.member.is_listed) {
        words.extend(["--project".into(), as_argument(&origin.path), "--update".into()]);
        if suite.goldens != origin.output {
            words.extend(["--goldens".into(), as_argument(&suite.goldens)]);
        }
        words.extend(origin.flags.iter().map(OsString::from));
    } else {
        words.extend(design_words(suite, task, "--update", root_to_name(places)));
        words.extend(picture_flags(suite, task, stored, new).into_iter().map(OsString::from));
    }
    if suite.tolerance != Tolerance::default() {
        words.push("--exact".into());
    }
    words.extend(["--only".into(), format!("{}.png", task.stem).into()]);
    command::line(words)
}

/// The command that adds a golden with this suffix, and changes no other. It is like a task's, whose
/// recipe this is, but for its code or seed.
pub fn adding_command(
    suite: &Suite,
    places: &Places,
    task: &Task,
    recipe: &Recipe,
    (chance, suffix): (&Chance, &str),
) -> String {
    let mut settings = recipe.settings();
    settings.fps = settings.fps.filter(|&fps| fps != Animation::new(1).fps);
    // Only in a list does a code or a seed get a golden of its own.
    match chance {
        Chance::Variation(code) => settings.variation.get_or_insert_default().push(*code),
        Chance::Seed(seed) => settings.seed.get_or_insert_default().push(seed.clone()),
    }
    // An update has recorded the root by now.
    let root = root_to_name(places).filter(|_| !(suite.update || suite.add_missing));
    let mut words: Vec<OsString> = vec!["test".into()];
    words.extend(design_words(suite, task, "--update=missing", root));
    words.extend(settings.flags().into_iter().map(OsString::from));
    words.extend(["--only".into(), format!("{}.png", places.stem(task.member, suffix)).into()]);
    command::line(words)
}

/// The suite's root, unless a run on any one design would find it.
fn root_to_name(places: &Places) -> Option<String> {
    (!places.has_recorded_root()).then(|| places.shown_root())
}

/// The words that update the goldens of a task's design alone.
fn design_words(suite: &Suite, task: &Task, update: &str, root: Option<String>) -> Vec<OsString> {
    let mut words = vec![as_argument(task.member.found.path())];
    words.extend(["--goldens".into(), as_argument(&suite.goldens), update.into()]);
    words.extend(root.into_iter().flat_map(|root| ["--root".into(), as_argument(root.as_ref())]));
    words.extend(suite.inputs.flags());
    words
}

/// The flags for what the golden's own recipe and name do not say.
fn picture_flags(suite: &Suite, task: &Task, stored: Option<&Recipe>, new: &Recipe) -> Vec<String> {
    let work = &task.member.work;
    let mut settings = Settings::default();
    if let Some(stored) = stored {
        settings.definitions = Some(work.overrides.definitions_beyond(stored).cloned().collect());
        if stored.chance() != new.chance() {
            settings.set_chance(new.chance());
        }
        return settings.flags();
    }
    settings = new.settings();
    settings.fps = settings.fps.filter(|&fps| fps != Animation::new(1).fps);
    settings.definitions = Some(work.overrides.all_definitions().cloned().collect());
    if task.suffix.is_empty() || task.asked.is_none() {
        return settings.flags();
    }
    // The series gives the golden its name, so it is asked for just as it was.
    settings.set_chance(&work.picture_options(&suite.options, &suite.options).chance);
    if work.series.listed() > 0 {
        (settings.variation, settings.seed) = (None, None);
    }
    // The design may lack some of the swept variables, which alone is then an error.
    let mut series = work.series.clone();
    series.sweeps.retain(|sweep| task.suffix.contains(&format!("@{}=", name_part(&sweep.name))));
    [settings.flags(), series.flags()].concat()
}
