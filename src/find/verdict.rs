//! Whether the drawing that is most like a picture is that picture.
//!
//! Being the best proves nothing, as some code always is. Nor does being very alike, where all
//! variations are. So the picture must side with the best wherever that differs from a rival.

use super::alignment::{ALL_LEVELS, least_squares};
use super::grid::correlation;
use super::target::{Comparison, Target};

/// The least likeness of a match that has beaten rivals, and of one that has none.
pub const LEAST_LIKENESS: f64 = 0.5;
const LEAST_LIKENESS_ALONE: f64 = 0.8;
/// The most that a rival may add to the best in explaining the picture. A stranger to both gives a half.
const MOST_RIVAL_SHARE: f64 = 0.22;
/// A picture with fewer pixels across its ink has too little detail to tell anything by.
const LEAST_SIDE: usize = 12;
/// An error in tone that is no more than rounding.
const NO_ERROR: f64 = 1e-7;
/// A match that leads by this much cannot be a lucky near miss, which a later code might beat.
const CLEAR_LEAD: f64 = 0.15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    NoMatch,
    /// It is a match, unless a code that has not been tried does as well.
    Match,
    /// No other code need be tried.
    Certain,
}

/// Whether a drawing has the very pixels of the picture.
pub fn is_exact(drawing: &Comparison) -> bool {
    drawing.tone_error < NO_ERROR
}

/// The rivals are the next best drawings, the best first, compared with the same reading.
pub fn judge(target: &Target, best: &Comparison, rivals: &[&Comparison]) -> Verdict {
    if is_exact(best) {
        return Verdict::Certain;
    }
    let cells = &best.overlay.sample.detail;
    if cells.width.min(cells.height) < LEAST_SIDE {
        return Verdict::NoMatch;
    }
    let is_twin =
        |rival: &Comparison| rival.overlay.sample.tone_error(&best.overlay.sample) < NO_ERROR;
    let rivals: Vec<&Comparison> = rivals.iter().copied().filter(|own| !is_twin(own)).collect();
    let (Some(first), Some(last)) = (rivals.first(), rivals.last()) else {
        return if best.likeness >= LEAST_LIKENESS_ALONE {
            Verdict::Match
        } else {
            Verdict::NoMatch
        };
    };
    if best.likeness < LEAST_LIKENESS || !rivals.iter().all(|rival| beats(target, best, rival)) {
        return Verdict::NoMatch;
    }
    // Where few random numbers shape a design, the best codes trail off evenly, and the first is
    // only the nearest so far. A true match stands apart from a crowd.
    let lead = best.likeness - first.likeness;
    let stands_apart = rivals.len() > 2 && lead >= 3.0 * (first.likeness - last.likeness);
    if lead >= CLEAR_LEAD && stands_apart { Verdict::Certain } else { Verdict::Match }
}

/// Whether the picture sides with the best where that differs from a rival.
fn beats(target: &Target, best: &Comparison, rival: &Comparison) -> bool {
    let picture = &target.readings[best.reading].template.sample(ALL_LEVELS).detail.values;
    let details = [best, rival].map(|own| &own.overlay.sample.detail.values);
    if correlation(details[0], details[1]) > 0.9995 {
        return best.tone_error < rival.tone_error / 4.0;
    }
    let [own, theirs] = least_squares(details, picture);
    theirs.abs() <= MOST_RIVAL_SHARE * (own + theirs)
}
