//! Trying the recipe that a picture carries. It may be another design's, or another picture's.

use super::alignment::ALL_LEVELS;
use super::bitmap::Bitmap;
use super::meter::bounded;
use super::outcome::Candidate;
use super::sought::Sought;
use super::target::{Comparison, Specimen, Target};
use super::verdict::{LEAST_LIKENESS, Verdict, is_exact, judge};
use crate::api::design::Design;
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::base::budget::Budget;
use crate::base::error::Error;

/// How many other variations the recipe's must beat.
const RIVALS: i64 = 4;

/// The recipe as a candidate, if it draws the picture from this design.
///
/// # Errors
/// Only if the search is cancelled.
pub fn try_recipe(
    design: &Design,
    sought: &Sought,
    recipe: &Recipe,
    limits: &Options,
) -> Result<Option<Candidate>, Error> {
    match confirm(design, sought, recipe, limits) {
        Err(_) if !limits.monitor.is_cancelled() => Ok(None),
        outcome => outcome,
    }
}

fn confirm(
    design: &Design,
    sought: &Sought,
    recipe: &Recipe,
    limits: &Options,
) -> Result<Option<Candidate>, Error> {
    let design = design.with_defaults(&recipe.definitions)?;
    let mut options = Options { pixels_only: true, ..limits.clone() };
    recipe.apply_to(&mut options);
    let mut own = design.recipe(&options);
    (own.frame, own.fps, own.plays) = (recipe.frame, recipe.fps, recipe.plays);
    let draw = |steps: i64| {
        // Only the very design and code that drew the picture are known to end.
        let is_known = steps == 0 && own == *recipe;
        let options = Options { chance: options.chance.offset(steps), ..options.clone() };
        let options = if is_known || own.frame.is_some() { options } else { bounded(options) };
        Ok::<_, Error>(Bitmap::of(design.draw_frame(&options, own.frame)?.pixels()?))
    };
    let specimen = Specimen { bitmap: draw(0)?, aspect: None, repeats: (false, false) };
    let budget = Budget::start(limits.monitor.clone(), None, limits.max_memory);
    let target = Target::new(sought, &specimen, &budget)?;
    let best = target.compare(&target.plane(specimen.bitmap), None, ALL_LEVELS);
    let has_rivals = !is_exact(&best) && best.likeness >= LEAST_LIKENESS;
    let compare = |bitmap| target.compare(&target.plane(bitmap), Some(best.reading), ALL_LEVELS);
    let rivals: Vec<Comparison> = (1..=RIVALS)
        .filter(|_| has_rivals)
        .filter_map(|steps| draw(steps).ok())
        .map(compare)
        .collect();
    budget.check()?;
    let verdict = judge(&target, &best, &rivals.iter().collect::<Vec<_>>());
    Ok((verdict > Verdict::NoMatch).then(|| Candidate::new(own, &options, best.likeness)))
}
