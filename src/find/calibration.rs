//! How many shapes a design's sketches need before they can be told apart.
//!
//! A few variations are drawn nearly whole, and stand in for the picture. Each must then be found
//! among the sketches of some others.

use super::signature::{Residual, Scorer, Signature};
use super::sketch::{Entry, Sketch, Sketcher};
use super::target::Target;
use crate::base::error::Error;
use crate::random::{Generator, Variation};

/// How many variations show what is usual, and how many of those stand in for the picture.
const OTHERS: usize = 64;
const PROBES: usize = 16;
/// The shapes of a variation that is drawn nearly whole.
pub const MOST_SHAPES: u64 = 128_000;
/// The fewest and the most shapes with which every code is sketched.
const FIRST_SHAPES: (u64, u64) = (250, 32_000);
/// A sketch that lacks no shape gains only pixels from a higher level, and at this one it has enough.
const SHARP_SHAPES: u64 = 1000;
/// Sketches with more shapes than this are slow enough for a quicker pass to be worth trying first.
const QUICK_SHAPES: u64 = 2000;

/// Variations that are spread over the codes of three letters.
pub fn spread(generator: Generator) -> Vec<Entry> {
    let codes = (0..OTHERS as u32).filter_map(|at| Variation::new(1 + 283 * at));
    codes.map(|code| Entry { code, generator }).collect()
}

/// What sketches with one number of shapes are usually like.
pub struct Level {
    pub shapes: u64,
    mean: Signature,
    /// One for each reading of the picture.
    scorers: Vec<Scorer>,
    /// The share of the probes that were found first, or nearly so, and that found in the first eighth.
    recall: (f64, f64),
}

impl Level {
    /// How far a sketch stands out as like the picture.
    pub fn score(&self, target: &Target, sketch: Sketch) -> f64 {
        let residual = target.signature(&target.plane(sketch.bitmap)).apart_from(&self.mean);
        self.scorers.iter().map(|scorer| scorer.score(&residual)).fold(f64::MIN, f64::max)
    }
}

/// The levels of one design and one picture, each of which is measured when it is first needed.
pub struct Calibration<'a> {
    sketcher: &'a Sketcher,
    target: &'a Target,
    others: Vec<Entry>,
    /// Each probe's place among the others, and its picture.
    probes: Vec<(usize, Residual)>,
    /// The readings of the picture, without the mean of the probes.
    readings: Vec<Residual>,
    levels: Vec<Level>,
}

impl<'a> Calibration<'a> {
    pub fn new(
        sketcher: &'a Sketcher,
        target: &'a Target,
        generator: Generator,
    ) -> Result<Self, Error> {
        let others = spread(generator);
        let signature = |sketch: Sketch| target.signature(&target.plane(sketch.bitmap));
        let (mut places, mut pictures) = (Vec::new(), Vec::new());
        for (round, entries) in others.chunks(PROBES).enumerate() {
            if pictures.len() < PROBES / 2 {
                let drawn = sketcher.each(entries, MOST_SHAPES, signature)?;
                let placed = (round * PROBES..).zip(drawn).filter_map(|(at, own)| Some((at, own?)));
                for (at, own) in placed {
                    places.push(at);
                    pictures.push(own);
                }
            }
        }
        let mean = Signature::mean(&pictures, &target.readings[0].signature);
        let probes = places.into_iter().zip(pictures.into_iter().map(|own| own.apart_from(&mean)));
        let readings = target.readings.iter().map(|own| own.signature.clone().apart_from(&mean));
        let (probes, readings) = (probes.collect(), readings.collect());
        Ok(Self { sketcher, target, others, probes, readings, levels: Vec::new() })
    }

    /// The level with so many shapes.
    pub fn level(&mut self, shapes: u64) -> Result<&Level, Error> {
        let at = self.levels.iter().position(|level| level.shapes == shapes);
        if at.is_none() {
            self.levels.push(self.measure(shapes)?);
        }
        Ok(&self.levels[at.unwrap_or(self.levels.len() - 1)])
    }

    fn measure(&self, shapes: u64) -> Result<Level, Error> {
        let target = self.target;
        let look = |own: Sketch| (own.is_whole, target.signature(&target.plane(own.bitmap)));
        // The later levels only rank a few codes, and their sketches cost the most.
        let count = if shapes > FIRST_SHAPES.1 { OTHERS / 2 } else { OTHERS };
        let drawn = self.sketcher.each(&self.others[..count], shapes, look)?;
        let signatures: Vec<Signature> = drawn.iter().flatten().map(|own| own.1.clone()).collect();
        let mean = Signature::mean(&signatures, &target.readings[0].signature);
        let others: Vec<Residual> =
            signatures.into_iter().map(|own| own.apart_from(&mean)).collect();
        let rank = |(at, picture): &(usize, Residual)| {
            let Some(Some((is_whole, own))) = drawn.get(*at) else { return OTHERS };
            let scorer = Scorer::new(picture.clone(), &others);
            let own = scorer.score(&own.clone().apart_from(&mean));
            // Sketches that are the same tell nothing, unless their pictures are the same too.
            let has_twin = self.probes.iter().filter(|probe| probe.1 == *picture).count() > 1;
            let scores = others.iter().map(|other| scorer.score(other));
            match (is_whole, has_twin) {
                (true, _) if shapes >= SHARP_SHAPES => 0,
                (false, false) => scores.filter(|&other| other >= own).count().saturating_sub(1),
                _ => scores.filter(|&other| other > own).count(),
            }
        };
        let ranks: Vec<usize> = self.probes.iter().map(rank).collect();
        let share_before = |place: usize| {
            ranks.iter().filter(|&&rank| rank < place).count() as f64 / ranks.len().max(1) as f64
        };
        let scorers = self.readings.iter().map(|own| Scorer::new(own.clone(), &others)).collect();
        Ok(Level { shapes, mean, scorers, recall: (share_before(2), share_before(OTHERS / 8)) })
    }

    /// The shapes with which each pass over all codes starts. The last is the first number that tells
    /// the variations apart.
    pub fn passes(&mut self) -> Result<Vec<u64>, Error> {
        let mut shapes = FIRST_SHAPES.0;
        while shapes < FIRST_SHAPES.1 {
            let (first, near) = self.level(shapes)?.recall;
            if first >= 0.85 && near >= 0.99 {
                break;
            }
            shapes *= 2;
        }
        let mut quick = None;
        for fewer in [shapes / 8, shapes / 4].into_iter().filter(|_| shapes > QUICK_SHAPES) {
            if quick.is_none() && self.level(fewer)?.recall.1 >= 0.6 {
                quick = Some(fewer);
            }
        }
        Ok(quick.into_iter().chain([shapes]).collect())
    }

    /// Sorts generators into groups that draw nearly the same from each code, as their sketches with so
    /// many shapes show. Versions that share their random numbers do so for most designs.
    pub fn families(
        &mut self,
        generators: &[Generator],
        shapes: u64,
    ) -> Result<Vec<Vec<Generator>>, Error> {
        if let [only] = generators {
            return Ok(vec![vec![*only]]);
        }
        let (sketcher, target) = (self.sketcher, self.target);
        let mean = &self.level(shapes)?.mean;
        let look = |own: Sketch| target.signature(&target.plane(own.bitmap)).apart_from(mean);
        let mut families: Vec<(Vec<Generator>, Vec<Residual>)> = Vec::new();
        for &generator in generators {
            let drawn = sketcher.each(&spread(generator)[..PROBES], shapes, look)?;
            let own: Vec<Residual> = drawn.into_iter().flatten().collect();
            match families.iter_mut().find(|(_, theirs)| are_paired(&own, theirs)) {
                Some((family, _)) => family.push(generator),
                None => families.push((vec![generator], own)),
            }
        }
        Ok(families.into_iter().map(|(family, _)| family).collect())
    }
}

/// Whether each of the probes in one list is more like its own place in the other than any other place.
fn are_paired(first: &[Residual], second: &[Residual]) -> bool {
    let is_paired = |(own, partner): (&Residual, &Residual)| {
        let scorer = Scorer::new(own.clone(), second);
        let paired = scorer.score(partner);
        second.iter().filter(|other| scorer.score(other) >= paired).count() == 1
    };
    first.len() == PROBES && second.len() == PROBES && first.iter().zip(second).all(is_paired)
}
