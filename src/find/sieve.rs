//! Narrowing a block of codes down to a few, with ever better sketches of ever fewer.

use super::calibration::{Calibration, MOST_SHAPES};
use super::sketch::{Entry, Sketcher};
use super::target::Target;
use crate::base::error::{Error, Failure};
use crate::base::monitor::Monitor;

/// Each level keeps one code in so many, and gives those so many times the shapes. So it costs half
/// as much as the level before.
const KEEPS_ONE_IN: usize = 8;
const GROWTH: u64 = 4;
/// About so many shapes are drawn between two looks at whether the user has had enough.
const SHAPES_PER_LOOK: u64 = 2_000_000;

/// What is left of a block.
#[derive(Default)]
pub struct Sifted {
    /// The best first.
    pub survivors: Vec<Entry>,
    /// How many codes were sketched, and how many of those failed.
    pub tried: usize,
    pub failed: usize,
}

pub struct Sieve<'a> {
    pub sketcher: &'a Sketcher,
    pub target: &'a Target,
    pub calibration: Calibration<'a>,
    /// The user's, which may ask for the best so far.
    pub monitor: &'a Monitor,
}

impl Sieve<'_> {
    /// Starts with so many shapes for each code, and ends with so many codes.
    /// `progress` is told how many have had their first sketch.
    pub fn sift(
        &mut self,
        block: &[Entry],
        mut shapes: u64,
        wanted: usize,
        progress: &dyn Fn(usize),
    ) -> Result<Sifted, Error> {
        let (mut ranked, tried) = self.rank(block, shapes, progress)?;
        let failed = tried - ranked.len();
        // Where variations differ little, noise can cost a code the lead that it had at first.
        let winner = ranked.first().copied();
        while ranked.len() > wanted && shapes < MOST_SHAPES {
            ranked.truncate(ranked.len().div_ceil(KEEPS_ONE_IN).max(wanted));
            if ranked.len() == wanted || self.monitor.should_finish_early() {
                break;
            }
            shapes = (shapes * GROWTH).min(MOST_SHAPES);
            let (better, seen) = self.rank(&ranked, shapes, &|_| {})?;
            if seen == ranked.len() {
                ranked = better;
            }
        }
        ranked.truncate(wanted);
        ranked.extend(winner.filter(|own| !ranked.contains(own)));
        Ok(Sifted { survivors: ranked, tried, failed })
    }

    /// Those that do not fail, the likeliest first, and how many were sketched before any interrupt.
    fn rank(
        &mut self,
        entries: &[Entry],
        shapes: u64,
        progress: &dyn Fn(usize),
    ) -> Result<(Vec<Entry>, usize), Error> {
        let (level, target) = (self.calibration.level(shapes)?, self.target);
        let (mut scored, mut seen) = (Vec::new(), 0);
        for run in entries.chunks((SHAPES_PER_LOOK / shapes).clamp(64, 512) as usize) {
            let scores = self.sketcher.each(run, shapes, |sketch| level.score(target, sketch))?;
            scored.extend(
                scores.into_iter().zip(run).filter_map(|(own, &entry)| Some((own?, entry))),
            );
            seen += run.len();
            progress(seen);
            if self.monitor.is_cancelled() {
                return Err(Failure::cancelled().into());
            }
            if self.monitor.should_finish_early() {
                break;
            }
        }
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok((scored.into_iter().map(|(_, entry)| entry).collect(), seen))
    }
}
