//! Looking for codes and seeds that run what no golden does.

use std::collections::{BTreeMap, BTreeSet};

use super::{Key, Suggestion, Sums, key};
use crate::api::design::Design;
use crate::api::options::Options;
use crate::api::shot::Shot;
use crate::base::error::{Error, ErrorKind};
use crate::base::tuning::{COVERAGE_SEARCH_WORK, LEAST_COVERAGE_TRIES};
use crate::collection::names::folded;
use crate::collection::parallel::side_by_side;
use crate::collection::series::name_part;
use crate::golden::command::adding_command;
use crate::golden::places::Places;
use crate::golden::plan::Task;
use crate::golden::setup::Setup;
use crate::golden::suite::Suite;
use crate::stats::parts::Runs;

/// A golden from whose code or seed a search counts on.
pub struct Origin<'a> {
    pub task: &'a Task<'a>,
    pub setup: &'a Setup,
}

/// What one picture comes to.
#[derive(Default)]
struct Trial {
    /// The wanted parts that it has, and whether it runs each.
    wanted: Vec<(Key, bool)>,
    work: u64,
    shapes: u64,
    is_cut_short: bool,
    has_chance: bool,
}

fn try_picture(
    design: &Design,
    (options, shot): (&Options, Shot),
    wanted: &BTreeSet<Key>,
) -> Result<Trial, Error> {
    let mut trial = Trial::default();
    Runs::of(design, options, shot, |runs| {
        let parts = runs.parts().into_iter().filter(|part| part.is_reachable);
        let keyed = parts.map(|part| (key(&part), part.runs > 0));
        trial.wanted.extend(keyed.filter(|(key, _)| wanted.contains(key)));
        trial.work += runs.work();
        trial.shapes = trial.shapes.max(runs.shapes);
        trial.is_cut_short |= runs.is_cut_short;
        trial.has_chance |= runs.has_chance();
    })?;
    Ok(trial)
}

/// The search among the codes or seeds after that of one golden.
struct Search<'a> {
    origin: &'a Origin<'a>,
    design: Design,
    options: Options,
    /// What the golden itself comes to.
    own: Trial,
}

impl<'a> Search<'a> {
    fn new(origin: &'a Origin<'a>, share: &Options, wanted: &BTreeSet<Key>) -> Result<Self, Error> {
        /// A variation with so many times the golden's shapes is given up, as it may have no end.
        const GROWTH: u64 = 20;
        const LEAST_SHAPES: u64 = 200_000;
        let Origin { task, setup } = origin;
        let design = setup.design(task)?;
        let limits = task.member.work.limits(share, share);
        let mut options = Options { max_memory: limits.max_memory, ..setup.options.clone() };
        let own = try_picture(&design, (&options, setup.shot), wanted)?;
        let most_shapes = own.shapes.saturating_mul(GROWTH).max(LEAST_SHAPES);
        if !own.is_cut_short {
            options.max_shapes =
                Some(options.max_shapes.map_or(most_shapes, |own| own.min(most_shapes)));
        }
        Ok(Self { origin, design, options, own })
    }

    /// Tries the code or seed so many steps after the golden's. One that would be no golden, as it
    /// fails or is given up, runs nothing.
    fn try_step(&mut self, steps: i64, wanted: &BTreeSet<Key>) -> Result<Trial, Error> {
        let setup = self.origin.setup;
        self.options.chance = setup.options.chance.offset(steps);
        match try_picture(&self.design, (&self.options, setup.shot), wanted) {
            Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
            Err(_) => Ok(Trial { work: self.own.work, ..Trial::default() }),
            Ok(trial) if trial.is_cut_short && !self.own.is_cut_short => {
                Ok(Trial { wanted: Vec::new(), ..trial })
            }
            Ok(trial) => Ok(trial),
        }
    }

    /// The picture that it has just tried, unless another golden has the name that this would get.
    fn suggestion(&self, (suite, places): (&Suite, &Places)) -> Option<Suggestion> {
        let (Origin { task, setup }, chance) = (self.origin, self.options.chance.clone());
        let suffix = format!("@{}", name_part(&chance.to_string()));
        if places.suffixes(task.member).any(|own| folded(own) == folded(&suffix)) {
            return None;
        }
        let command = (!task.member.is_listed)
            .then(|| adding_command(suite, places, task, &setup.recipe(), (&chance, &suffix)));
        Some(Suggestion { case: task.member.label(), chance, command })
    }
}

/// One golden for each set of settings that a design is drawn with, or an even sample of those.
fn unlike<'a>(goldens: &'a [Origin<'a>]) -> impl Iterator<Item = &'a Origin<'a>> {
    const MOST: usize = 16;
    let mut seen = BTreeSet::new();
    let is_new = |origin: &&Origin| {
        let mut settings = origin.setup.recipe().settings();
        (settings.variation, settings.seed) = (None, None);
        seen.insert(settings.flags())
    };
    let all: Vec<&Origin> = goldens.iter().filter(is_new).collect();
    let stride = all.len().div_ceil(MOST).max(1);
    all.into_iter().step_by(stride)
}

/// Tries the codes or seeds after those of one design's goldens, in turn, until all its wanted parts
/// have run or a fixed amount of work is done.
fn search(
    goldens: &[Origin],
    home: (&Suite, &Places),
    share: &Options,
    wanted: &BTreeSet<Key>,
) -> Result<Vec<(Key, Suggestion)>, Error> {
    let searches = unlike(goldens).map(|origin| Search::new(origin, share, wanted));
    let mut searches = searches.collect::<Result<Vec<_>, _>>()?;
    let within_reach = searches.iter().flat_map(|search| &search.own.wanted);
    let mut wanted: BTreeSet<Key> = within_reach.map(|(key, _)| key.clone()).collect();
    let (mut found, mut work, mut tries) = (Vec::new(), 0u64, 0);
    for steps in 1.. {
        searches.retain(|Search { own, .. }| {
            own.has_chance && own.wanted.iter().any(|(key, _)| wanted.contains(key))
        });
        if searches.is_empty() || (work >= COVERAGE_SEARCH_WORK && tries >= LEAST_COVERAGE_TRIES) {
            break;
        }
        for search in &mut searches {
            let trial = search.try_step(steps, &wanted)?;
            (work, tries) = (work.saturating_add(trial.work), tries + 1);
            for (key, _) in trial.wanted.into_iter().filter(|&(_, has_run)| has_run) {
                if let Some(suggestion) = search.suggestion(home)
                    && wanted.remove(&key)
                {
                    found.push((key, suggestion));
                }
            }
        }
    }
    Ok(found)
}

/// For each gap that chance can close, the first picture that does. The goldens of a design stand
/// together.
///
/// # Errors
/// Only if the options' monitor is cancelled.
pub fn suggest(
    sums: &Sums,
    goldens: &[Origin],
    home: (&Suite, &Places),
    options: &Options,
) -> Result<BTreeMap<Key, Suggestion>, Error> {
    let wanted: BTreeSet<Key> = sums.gaps().into_iter().map(key).collect();
    let goldens = if wanted.is_empty() { &[] } else { goldens };
    let designs: Vec<&[Origin]> = goldens
        .chunk_by(|first, second| std::ptr::eq(first.task.member, second.task.member))
        .collect();
    let found = side_by_side(&designs, options, &|_, _| {}, |goldens, share| {
        search(goldens, home, share, &wanted)
    })?;
    // Of several suggestions for a part of an imported file, the first stays.
    Ok(found.into_iter().flatten().flatten().rev().collect())
}
