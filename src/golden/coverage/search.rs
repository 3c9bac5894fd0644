//! Looking for codes and seeds that run what no golden does.

use std::collections::{BTreeMap, BTreeSet};

use super::{Key, Suggestion, Sums, key};
use crate::api::design::Design;
use crate::api::options::Options;
use crate::api::shot::Shot;
use crate::base::error::{Error, ErrorKind};
use crate::base::tuning::{COVERAGE_SEARCH_WORK, LEAST_COVERAGE_TRIES};
use crate::collection::parallel::side_by_side;
use crate::golden::plan::Task;
use crate::golden::setup::Setup;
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

/// Tries the codes or seeds after a golden's, until all wanted parts of its design have run or a
/// fixed amount of work is done.
fn search(
    Origin { task, setup }: &Origin,
    share: &Options,
    wanted: &BTreeSet<Key>,
) -> Result<Vec<(Key, Suggestion)>, Error> {
    /// A variation with so many times the golden's shapes is given up, as it may have no end.
    const GROWTH: u64 = 20;
    const LEAST_SHAPES: u64 = 200_000;
    let design = setup.design(task)?;
    let limits = task.member.work.limits(share, share);
    let mut options = Options { max_memory: limits.max_memory, ..setup.options.clone() };
    let own = try_picture(&design, (&options, setup.shot), wanted)?;
    let mut wanted: BTreeSet<Key> = own.wanted.into_iter().map(|(key, _)| key).collect();
    let most_shapes = own.shapes.saturating_mul(GROWTH).max(LEAST_SHAPES);
    if !own.is_cut_short {
        options.max_shapes =
            Some(options.max_shapes.map_or(most_shapes, |own| own.min(most_shapes)));
    }
    let (mut found, mut work, mut tries) = (Vec::new(), 0u64, 0);
    while own.has_chance
        && !wanted.is_empty()
        && (work < COVERAGE_SEARCH_WORK || tries < LEAST_COVERAGE_TRIES)
    {
        tries += 1;
        options.chance = setup.options.chance.offset(tries);
        let trial = match try_picture(&design, (&options, setup.shot), &wanted) {
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            // A variation that fails would be no golden.
            Err(_) => Trial { work: own.work, ..Trial::default() },
            Ok(trial) => trial,
        };
        work = work.saturating_add(trial.work);
        let is_whole = own.is_cut_short || !trial.is_cut_short;
        for (key, has_run) in trial.wanted {
            if has_run && is_whole && wanted.remove(&key) {
                let case = task.member.label();
                found.push((key, Suggestion { case, chance: options.chance.clone() }));
            }
        }
    }
    Ok(found)
}

/// For each gap that chance can close, the first picture that does.
///
/// # Errors
/// Only if the options' monitor is cancelled.
pub fn suggest(
    sums: &Sums,
    origins: &[Origin],
    options: &Options,
) -> Result<BTreeMap<Key, Suggestion>, Error> {
    let wanted: BTreeSet<Key> = sums.gaps().into_iter().map(key).collect();
    let origins = if wanted.is_empty() { &[] } else { origins };
    let found =
        side_by_side(origins, options, &|_, _| {}, |origin, share| search(origin, share, &wanted))?;
    // Of several suggestions for a part of an imported file, the first stays.
    Ok(found.into_iter().flatten().flatten().rev().collect())
}
