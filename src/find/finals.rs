//! The best codes so far, which are drawn at size and judged.

use super::alignment::{ALL_LEVELS, PREVIEW_LEVELS};
use super::bitmap::Bitmap;
use super::calibration::MOST_SHAPES;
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
/// A variation that runs away is stopped here, and compared as it is.
pub const SHAPES_AT_SIZE: u64 = 12_000_000;
/// How many times larger than the picture its original may have been drawn. The size decides which
/// shapes are too small, and so the tone and even the bounds.
const ENLARGEMENTS: [f64; 6] = [1.0, 1.5, 2.0, 3.0, 4.0, 6.0];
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
            let options = Options {
                stop_after: Some(SHAPES_AT_SIZE),
                pixels_only: true,
                max_memory: share.max_memory,
                max_disk: share.max_disk,
                ..self.options(attempt)
            };
            let plane = self.target.plane(Bitmap::of(self.design.draw(&options)?.pixels()?));
            let comparison = self.target.compare(&plane, Some(attempt.reading), ALL_LEVELS);
            let in_place =
                self.target.readings[attempt.reading].template.correlation_in_place(&plane);
            Ok(Drawn { attempt, comparison, in_place })
        };
        Ok(side_by_side(attempts, self.limits, &|_, _| {}, one)?.into_iter().flatten().collect())
    }

    /// Draws a leader ever larger, while that makes it more like the picture.
    fn fit_size(&self, leader: Leader) -> Result<Option<Drawn>, Error> {
        let (width, height) = self.target.readings[leader.reading].size;
        let most = LONGEST_SIDE / f64::from(width.max(height));
        let larger = ENLARGEMENTS.into_iter().skip(1).filter(|&own| own <= most);
        let (mut best, mut last) = (None::<Drawn>, f64::MIN);
        for enlargement in [most.min(1.0)].into_iter().chain(larger) {
            let Leader { entry, reading, .. } = leader;
            let attempt = Attempt { entry, reading, enlargement, border: self.limits.border };
            let Some(own) = self.draw(&[attempt])?.pop() else { break };
            let likeness = own.comparison.likeness;
            // A larger size must earn its place, as most pictures have not been shrunk.
            if best
                .as_ref()
                .is_none_or(|best| 1.0 - likeness < 0.9 * (1.0 - best.comparison.likeness))
            {
                best = Some(own);
            }
            let is_hopeless = enlargement >= 2.0 && likeness < LEAST_LIKENESS / 2.0;
            if likeness > 0.995 || likeness < last - 0.002 || is_hopeless {
                break;
            }
            last = likeness;
        }
        Ok(best)
    }

    /// Draws the leaders at the size that suits the best, and judges the one that is then most alike.
    pub fn judge(&mut self) -> Result<Verdict, Error> {
        let mut fitted = None;
        for &leader in &self.leaders {
            if fitted.is_none() {
                fitted = self.fit_size(leader)?;
            }
        }
        let Some(fitted) = fitted else { return Ok(Verdict::NoMatch) };
        let (attempt, is_exact) = (fitted.attempt, is_exact(&fitted.comparison));
        self.drawn.push(fitted);
        let contenders = self.leaders.iter().filter(|own| !is_exact || own.entry == attempt.entry);
        let attempts: Vec<Attempt> =
            contenders.map(|leader| Attempt { entry: leader.entry, ..attempt }).collect();
        self.drawn = self.draw(&attempts)?;
        self.drawn.sort_by(|a, b| b.comparison.likeness.total_cmp(&a.comparison.likeness));
        let comparisons: Vec<&Comparison> = self.drawn.iter().map(|own| &own.comparison).collect();
        Ok(judge(self.target, comparisons[0], &comparisons[1..]))
    }

    /// Gives the best the generator and the border that put it where the picture has it. Some generators
    /// share their random numbers, and differ only in framing. The earliest wins a tie.
    pub fn polish(&mut self, generators: &[Generator]) -> Result<(), Error> {
        let Some(mut best) = self.drawn.first().cloned() else { return Ok(()) };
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
        let merit = |own: &Drawn| own.comparison.likeness + 0.1 * own.in_place.max(0.5);
        for border in [found.border, 1.0, 0.0] {
            let attempts: Vec<Attempt> =
                twins.iter().map(|&entry| Attempt { entry, border, ..found }).collect();
            for own in self.draw(&attempts)?.into_iter().rev() {
                let lead = if border == found.border { -1e-4 } else { 0.01 };
                if merit(&own) > merit(&best) + lead {
                    best = own;
                }
            }
            if best.in_place > best.comparison.likeness - 0.05 {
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
