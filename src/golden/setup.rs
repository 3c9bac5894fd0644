//! What one golden is drawn with: its recipe, the run's overrides and its name, in the right order.

use super::plan::Task;
use super::suite::Mode;
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::api::overrides::Overrides;
use crate::api::profile::Profile;
use crate::api::recipe::Recipe;
use crate::api::shot::Shot;
use crate::base::error::Error;
use crate::base::files::Guard;
use crate::collection::names::folded;
use crate::collection::series::{definition_part, name_part};

/// The settings of one golden's picture.
pub struct Setup {
    pub options: Options,
    pub shot: Shot,
    loader: Loader,
    /// The overrides that the golden's recipe or name wins over, in words.
    pub overridden: Vec<String>,
    /// Whether the recipe that the overrides are to be like counts.
    pub follows_like: bool,
}

impl Setup {
    /// The settings for a golden with this recipe. There are none for one of several goldens that
    /// has lost its recipe, and that the run does not ask for.
    pub fn new(
        task: &Task,
        stored: Option<&Recipe>,
        mode: Mode,
        limits: &Options,
        guard: &Guard,
    ) -> Option<Self> {
        let work = &task.member.work;
        // A listed work says all about its goldens.
        let stored = stored.filter(|_| !task.member.is_listed);
        let pinned =
            pinned(task, stored).or_else(|| task.member.is_listed.then(Overrides::default))?;
        let mut flags = work.overrides.clone();
        // Where a series has several codes or seeds, the one of the overrides only says where they start.
        flags.chance = flags.chance.filter(|_| work.series.chances() == 1);
        let recipe = Overrides { like: stored.cloned(), ..Overrides::default() };
        // In an update the flags go over the recipe, which is how a golden gets another size or
        // variation.
        let flags_win = mode == Mode::Update || stored.is_none();
        let layers = match (flags_win, &flags.like) {
            (true, Some(_)) => vec![&flags, &pinned],
            (true, None) => vec![&recipe, &flags, &pinned],
            (false, _) => vec![&flags, &recipe, &pinned],
        };
        let mut options = limits.clone();
        let mut loader = Loader::new().limited_as(limits).guard(guard.clone());
        let mut shot = Shot::STILL;
        for layer in layers {
            layer.apply_to(&mut options);
            loader = layer.all_definitions().fold(loader, Loader::define);
            shot = layer.shot().unwrap_or(shot);
        }
        let loader = loader.generator(options.generator.for_chance(&options.chance));
        // A golden is a PNG, whatever file its work is meant for.
        options.icc = Profile::default();
        if let Shot::Film(film) = &mut shot {
            // An animated PNG of ours always plays for ever.
            film.plays = 0;
        }
        let overridden = match stored {
            Some(stored) if !flags_win => flags.conflicts_with(stored),
            // The series warns of a definition that it sweeps.
            _ if task.asked.is_some() => Vec::new(),
            _ => {
                let definitions =
                    Overrides { definitions: flags.definitions.clone(), ..Overrides::default() };
                definitions.conflicts_with(&Recipe::new(
                    &options,
                    pinned.definitions.clone(),
                    String::new(),
                ))
            }
        };
        Some(Self { options, shot, loader, overridden, follows_like: flags_win })
    }

    /// Its recipe, without the hash of a text.
    pub fn recipe(&self) -> Recipe {
        let definitions = self.loader.definitions.clone();
        self.shot.in_recipe(Recipe::new(&self.options, definitions, String::new()))
    }

    /// The task's design with these definitions. The one that the plan has loaded serves if it has
    /// the same.
    pub fn design(&self, task: &Task) -> Result<Design, Error> {
        let loaded = task.loaded.and_then(|loaded| loaded.design.as_ref());
        match loaded
            .filter(|design| design.recipe(&self.options).definitions == self.loader.definitions)
        {
            Some(design) => Ok(design.clone()),
            None => task.member.found.load(self.loader.clone()),
        }
    }
}

/// What a golden's name says of it, or its series does outright. No override changes that.
fn pinned(task: &Task, stored: Option<&Recipe>) -> Option<Overrides> {
    let (chance, definitions) = match (&task.asked, stored) {
        (Some(variant), _) => (&variant.chance, &variant.definitions),
        (None, Some(recipe)) => (recipe.chance(), &recipe.definitions),
        (None, None) => return task.suffix.is_empty().then(Overrides::default),
    };
    let suffix = folded(&task.suffix);
    let is_named = |part: String| suffix.split('@').skip(1).any(|own| own == folded(&part));
    // A list of one code or seed leaves no trace in the name.
    let is_listed = task.asked.is_some() && task.member.work.series.listed() > 0;
    Some(Overrides {
        chance: (is_listed || is_named(name_part(&chance.to_string()))).then(|| chance.clone()),
        definitions: definitions
            .iter()
            .filter(|own| is_named(definition_part(own)))
            .cloned()
            .collect(),
        ..Overrides::default()
    })
}
