//! The best codes so far, which are drawn at size and judged.

use super::alignment::{ALL_LEVELS, PREVIEW_LEVELS};
use super::bitmap::Bitmap;
use super::calibration::MOST_SHAPES;
use super::meter::bounded;
use super::outcome::Candidate;
use super::sketch::{Entry, Sketch, Sketcher};
use super::target::{Comparison, Target};
use super::verdict::{LEAST_LIKENESS, Verdict, is_exact, judge};
use crate::api::design::Design;
use crate::api::options::Options;
use crate::base::error::Error;
use crate::collection::parallel::side_by_side;
use crate::random::Generator;

/// How many codes are kept: the best, and its rivals.
const LEADERS: usize = 6;
/// The sizes at which a picture that was shrunk may have been drawn. The size decides which shapes are
/// too small, and so the tone and even the bounds.
const USUAL_SIDES: [f64; 8] = [300.0, 400.0, 500.0, 600.0, 800.0, 1000.0, 1500.0, 2000.0];
/// The likeness at which no larger size is tried for judging, and for the command of a match.
const FIT_TO_JUDGE: f64 = 0.9;
const FIT_TO_PRINT: f64 = 0.98;
/// No drawing is made with a longer side.
const LONGEST_SIDE: f64 = 2400.0;

/// A code with the likeness of its preview.
#[derive(Clone, Copy)]
struct Leader {
    entry: Entry,
    likeness: f64,
    reading: usize,
    fingerprint: u64,
}

/// One way to draw a code at size.
#[derive(Clone, Copy, PartialEq)]
struct Attempt {
    entry: Entry,
    reading: usize,
    enlargement: f64,
    border: f64,
}

/// An attempt that has been drawn.
#[derive(Clone)]
struct Drawn {
    attempt: Attempt,
    comparison: Comparison,
    /// The correlation without any alignment.
    in_place: f64,
}

pub struct Finals<'a> {
    design: &'a Design,
    sketcher: &'a Sketcher,
    target: &'a Target,
    limits: &'a Options,
    /// The best first. No two have the same code or the same preview.
    leaders: Vec<Leader>,
    /// The leaders as they were last drawn at size, the best first.
    drawn: Vec<Drawn>,
}

impl<'a> Finals<'a> {
    pub fn new(
        design: &'a Design,
        sketcher: &'a Sketcher,
        target: &'a Target,
        limits: &'a Options,
    ) -> Self {
        Self { design, sketcher, target, limits, leaders: Vec::new(), drawn: Vec::new() }
    }

    fn previews(&self, entries: &[Entry], shapes: u64) -> Result<Vec<Leader>, Error> {
        let look = |Sketch { bitmap, .. }| {
            let fingerprint = bitmap.fingerprint();
            let compared = self.target.compare(&self.target.plane(bitmap), None, PREVIEW_LEVELS);
            (compared.likeness, compared.reading, fingerprint)
        };
        let looked = self.sketcher.each(entries, shapes, look)?.into_iter().zip(entries);
        let leader = |(own, &entry): (Option<_>, _)| {
            own.map(|(likeness, reading, fingerprint)| Leader {
                entry,
                likeness,
                reading,
                fingerprint,
            })
        };
        Ok(looked.filter_map(leader).collect())
    }

    /// Previews these codes, and keeps those that are among the best.
    pub fn admit(&mut self, entries: &[Entry]) -> Result<(), Error> {
        let mut all = self.previews(entries, MOST_SHAPES)?;
        all.splice(..0, self.leaders.drain(..));
        all.sort_by(|a, b| b.likeness.total_cmp(&a.likeness));
        for new in all {
            let is_same = |own: &Leader| {
                own.entry.code == new.entry.code || own.fingerprint == new.fingerprint
            };
            if self.leaders.len() < LEADERS && !self.leaders.iter().any(is_same) {
                self.leaders.push(new);
            }
        }
        Ok(())
    }

    /// How many codes of the next block are worth a preview.
    pub fn places(&self) -> usize {
        if self.leaders.len() < LEADERS { LEADERS } else { LEADERS / 2 }
    }

    /// The best code, if its preview stands out enough to be worth drawing at size before the end.
    pub fn favourite(&self) -> Option<Entry> {
        let first = self.leaders.first()?;
        let next = self.leaders.get(1).map_or(0.0, |next| next.likeness);
        let stands_out = first.likeness - next >= 0.1 || 1.0 - first.likeness < (1.0 - next) / 2.0;
        (stands_out && first.likeness > LEAST_LIKENESS / 2.0).then_some(first.entry)
    }

    /// The options that an attempt comes to.
    fn options(&self, attempt: Attempt) -> Options {
        let (width, height) = self.target.readings[attempt.reading].size;
        let side = |pixels: u32| (f64::from(pixels) * attempt.enlargement).round().max(1.0) as u32;
        Options {
            chance: attempt.entry.code.into(),
            generator: attempt.entry.generator,
            width: side(width),
            height: side(height),
            border: attempt.border,
            ..self.limits.clone()
        }
    }

    /// Draws and compares those that do not fail.
    fn draw(&self, attempts: &[Attempt]) -> Result<Vec<Drawn>, Error> {
        let one = |&attempt: &Attempt, share: &Options| {
            if let Some(known) = self.drawn.iter().find(|own| own.attempt == attempt) {
                return Ok(known.clone());
            }
            let options = bounded(Options {
                pixels_only: true,
                max_memory: share.max_memory,
                max_disk: share.max_disk,
                ..self.options(attempt)
            });
            let plane = self.target.plane(Bitmap::of(self.design.draw(&options)?.pixels()?));
            let comparison = self.target.compare(&plane, Some(attempt.reading), ALL_LEVELS);
            let in_place =
                self.target.readings[attempt.reading].template.correlation_in_place(&plane);
            Ok(Drawn { attempt, comparison, in_place })
        };
        Ok(side_by_side(attempts, self.limits, &|_, _| {}, one)?.into_iter().flatten().collect())
    }

    /// Draws it again ever larger, until it has this likeness or two sizes in a row have not helped.
    fn fit_size(&self, mut best: Drawn, enough: f64) -> Result<Drawn, Error> {
        let (width, height) = self.target.readings[best.attempt.reading].size;
        let least = 1.1 * best.attempt.enlargement;
        let sizes = USUAL_SIDES.map(|side| side / f64::from(width.max(height)));
        let mut misses = 0;
        for enlargement in sizes.into_iter().filter(|&own| own > least) {
            let likeness = best.comparison.likeness;
            if likeness >= enough || misses == 2 {
                break;
            }
            // A larger size must earn its place, as most pictures have not been shrunk.
            let helps = |own: &Drawn| 1.0 - own.comparison.likeness < 0.93 * (1.0 - likeness);
            match self.draw(&[Attempt { enlargement, ..best.attempt }])?.pop().filter(helps) {
                Some(larger) => (best, misses) = (larger, 0),
                None => misses += 1,
            }
        }
        Ok(best)
    }

    /// The best leader that does not fail at the picture's own size.
    fn first_drawn(&self) -> Result<Option<Drawn>, Error> {
        for &Leader { entry, reading, .. } in &self.leaders {
            let (width, height) = self.target.readings[reading].size;
            let enlargement = (LONGEST_SIDE / f64::from(width.max(height))).min(1.0);
            let attempt = Attempt { entry, reading, enlargement, border: self.limits.border };
            if let Some(drawn) = self.draw(&[attempt])?.pop() {
                return Ok(Some(drawn));
            }
        }
        Ok(None)
    }

    /// Draws the leaders at the size that suits the best, and judges the one that is then most alike.
    pub fn judge(&mut self) -> Result<Verdict, Error> {
        let Some(first) = self.first_drawn()? else { return Ok(Verdict::NoMatch) };
        let fitted = self.fit_size(first, FIT_TO_JUDGE)?;
        let (attempt, is_exact) = (fitted.attempt, is_exact(&fitted.comparison));
        self.drawn.push(fitted);
        let contenders = self.leaders.iter().filter(|own| !is_exact || own.entry == attempt.entry);
        let attempts: Vec<Attempt> =
            contenders.map(|leader| Attempt { entry: leader.entry, ..attempt }).collect();
        self.drawn = self.draw(&attempts)?;
        self.drawn.sort_by(|a, b| b.comparison.likeness.total_cmp(&a.comparison.likeness));
        let comparisons: Vec<&Comparison> = self.drawn.iter().map(|own| &own.comparison).collect();
        let verdict = comparisons.split_first().map(|(best, rest)| judge(self.target, best, rest));
        Ok(verdict.unwrap_or(Verdict::NoMatch))
    }

    /// Gives the best the size, the generator and the border that put it where the picture has it. Some generators
    /// share their random numbers, and differ only in framing. The earliest wins a tie.
    pub fn polish(&mut self, generators: &[Generator]) -> Result<(), Error> {
        let Some(first) = self.drawn.first().cloned() else { return Ok(()) };
        let mut best = self.fit_size(first, FIT_TO_PRINT)?;
        self.drawn[0] = best.clone();
        let found = best.attempt;
        let entries: Vec<Entry> =
            generators.iter().map(|&generator| Entry { generator, ..found.entry }).collect();
        let previews = self.previews(&entries, MOST_SHAPES)?;
        let own =
            previews.iter().find(|own| own.entry == found.entry).map_or(0.0, |own| own.likeness);
        let twins: Vec<Entry> = previews
            .iter()
            .filter(|twin| twin.likeness > own - 0.1)
            .map(|twin| twin.entry)
            .collect();
        let merit = |own: &Drawn| {
            let is_standard = own.attempt.entry.generator == Generator::Standard;
            let noise = if is_standard { 0.02 * (1.0 - own.comparison.likeness) } else { 0.0 };
            own.comparison.likeness + noise + 0.1 * own.in_place.max(0.5)
        };
        // A larger size may only have made up for the wrong border.
        let mut sizes = vec![found.enlargement.min(1.0), found.enlargement];
        sizes.dedup();
        for border in [found.border, 1.0, 0.0] {
            let sized = |&entry: &Entry| {
                sizes.iter().map(move |&enlargement| Attempt {
                    entry,
                    border,
                    enlargement,
                    ..found
                })
            };
            let attempts: Vec<Attempt> = twins.iter().flat_map(sized).collect();
            for own in self.draw(&attempts)?.into_iter().rev() {
                let lead = if border == found.border { -1e-4 } else { 0.002 };
                let is_better = match (is_exact(&own.comparison), is_exact(&best.comparison)) {
                    (false, false) => merit(&own) > merit(&best) + lead,
                    (is_exact, _) => is_exact,
                };
                if is_better {
                    best = own;
                }
            }
            // A drawing that is all but the same may become the same with another border.
            let likeness = best.comparison.likeness;
            if is_exact(&best.comparison) || (likeness < 0.99 && best.in_place > likeness - 0.02) {
                break;
            }
        }
        self.drawn[0] = best;
        Ok(())
    }

    /// The leaders as they were last judged, the best first.
    pub fn candidates(&self) -> Vec<Candidate> {
        let candidate = |Drawn { attempt, comparison, .. }: &Drawn| {
            // A picture that is too large to draw for comparing still gets its own size.
            let enlargement = attempt.enlargement.max(1.0);
            let tile = self.target.readings[attempt.reading].tile.filter(|&own| own != (1, 1));
            let options = Options { tile, ..self.options(Attempt { enlargement, ..*attempt }) };
            Candidate::new(self.design.recipe(&options), &options, comparison.likeness)
        };
        self.drawn.iter().map(candidate).collect()
    }
}
