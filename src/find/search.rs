//! The order in which a search tries things, and when it ends.

use super::calibration::{Calibration, spread};
use super::finals::Finals;
use super::names::codes_in;
use super::outcome::{Clue, Outcome};
use super::randomness::is_random;
use super::sieve::Sieve;
use super::sketch::{Entry, Sketcher};
use super::sought::Sought;
use super::stated::try_recipe;
use super::target::Target;
use super::verdict::Verdict;
use crate::api::design::Design;
use crate::api::options::Options;
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind};
use crate::base::monitor::Monitor;
use crate::collection::shard::Shard;
use crate::random::{Chance, Generator, Variation};

/// Not every code of seven letters exists.
const MOST_LETTERS: u8 = 6;
/// The codes of the first block, which give a code from the file's name its rivals, and of the others.
const FIRST_BLOCK: usize = 256;
const BLOCK: usize = 4608;
/// The least and the most pixels at which a picture is taken to have been drawn, until it is confirmed.
const LIKELY_SIDE: (u32, u32) = (400, 1000);
/// The shapes of the drawing that shows a design's background.
const SPECIMEN_SHAPES: u64 = 32_000;
/// How many codes are shown when none matches.
const NEAREST: usize = 3;

/// Which codes to try for a picture. Start from [`Search::default`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search {
    /// Try every code of up to so many letters, from 1 to 6. The default is 3.
    pub letters: u8,
    /// Try only this generator, and not each that fits the design.
    pub generator: Option<Generator>,
    /// Try only this share of the codes.
    pub shard: Shard,
    /// Only their limits, threads and monitor count. The time limit is for each picture.
    pub options: Options,
}

impl Default for Search {
    fn default() -> Self {
        Self { letters: 3, generator: None, shard: Shard::default(), options: Options::default() }
    }
}

/// Told how many sketches are done, and how many there are at most.
type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

impl Search {
    /// Tries the picture's recipe, the codes in its name and then all others, until one is confirmed.
    /// The outcome is the same on any number of threads.
    ///
    /// `progress` is told how many steps are done, and how many there are at most.
    /// [`Monitor::finish_early`] ends the search with the best so far.
    ///
    /// # Errors
    /// If a value is out of range, the generator does not fit the design, the design fails for every
    /// code that is sampled, or the monitor is cancelled. A variation that fails is only counted.
    pub fn run(
        &self,
        design: &Design,
        sought: &Sought,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Outcome, Error> {
        self.search(design, sought, &progress)
    }

    fn search(
        &self,
        design: &Design,
        sought: &Sought,
        progress: Progress,
    ) -> Result<Outcome, Error> {
        if !(1..=MOST_LETTERS).contains(&self.letters) {
            let message = format!("`letters` must be from 1 to {MOST_LETTERS}");
            return Err(Error::plain(ErrorKind::Options, message));
        }
        let limits = self.limits(sought);
        let mut newest_first = self.generator.map_or_else(|| design.generators(), |own| vec![own]);
        if newest_first.is_empty() {
            // Compiling for it then gives the reason, such as a limit.
            newest_first.push(Generator::Standard);
        }
        let generators = likeliest_first(newest_first.clone());
        let mut sketcher = Sketcher::new(design, &generators, &limits)?;
        let is_random = !design.unit().static_samples.is_empty() || is_random(sketcher.program());
        let mut outcome = Outcome { is_random, ..Outcome::default() };
        if let Some(recipe) = &sought.recipe
            && let Some(found) = try_recipe(design, sought, recipe, &limits)?
        {
            return Ok(Outcome {
                found: Some(found),
                clue: Some(Clue::Recipe),
                tried: 1,
                ..outcome
            });
        }
        let samples = spread(generators[0]);
        let specimen = sketcher
            .specimen(&samples[..if is_random { samples.len() } else { 1 }], SPECIMEN_SHAPES)?;
        if sought.bitmap.is_blank() {
            return Ok(Outcome { is_blank: true, ..outcome });
        }
        let budget = Budget::start(limits.monitor.clone(), None, limits.max_memory);
        let target = Target::new(sought, &specimen, &budget)?;
        let mut finals = Finals::new(design, &sketcher, &target, &limits);
        let named = if is_random { codes_in(&sought.name) } else { Vec::new() };
        let verdict = if is_random {
            finals.admit(&entries(
                stated_code(sought).into_iter().chain(named.clone()),
                &generators,
            ))?;
            let calibration = Calibration::new(&sketcher, &target, generators[0])?;
            let monitor = &self.options.monitor;
            let sieve = Sieve { sketcher: &sketcher, target: &target, calibration, monitor };
            self.try_all(sieve, &mut finals, &generators, &mut outcome, progress)?
        } else {
            outcome.tried = generators.len();
            finals.admit(&entries([Variation::A], &generators))?;
            finals.judge()?
        };
        if verdict == Verdict::NoMatch {
            outcome.nearest = finals.candidates().into_iter().take(NEAREST).collect();
            return Ok(outcome);
        }
        finals.polish(&newest_first)?;
        let found = finals.candidates().into_iter().next();
        let is_named = |chance: &Chance| named.iter().any(|&code| *chance == code.into());
        let clue = found.as_ref().filter(|own| is_named(&own.chance)).map(|_| Clue::Name);
        Ok(Outcome { found, clue, ..outcome })
    }

    /// The options of every drawing. Its monitor follows a cancel, but does not finish early, since
    /// the best so far must still be drawn whole.
    fn limits(&self, sought: &Sought) -> Options {
        let users = self.options.monitor.clone();
        let monitor = Monitor::with_listener(move |own, progress| {
            users.report(progress);
            if users.is_cancelled() {
                own.cancel();
            }
        });
        let side = sought.size.0.max(sought.size.1).clamp(LIKELY_SIDE.0, LIKELY_SIDE.1);
        let Options { threads, timeout, max_memory, max_disk, max_work, ref temp_dir, .. } =
            self.options;
        let temp_dir = temp_dir.clone();
        let limited = Options {
            threads,
            timeout,
            max_memory,
            max_disk,
            max_work,
            temp_dir,
            ..Options::default()
        };
        Options { width: side, height: side, monitor, ..limited }
    }

    /// The numbers of this shard's codes.
    fn numbers(&self) -> impl ExactSizeIterator<Item = u32> {
        let count = (0..self.letters).fold(0, |shorter, _| 26 * (shorter + 1));
        self.shard.places(count).map(|place| place as u32 + 1)
    }

    /// Sifts block after block, until one code is certain or all have been tried.
    fn try_all(
        &self,
        mut sieve: Sieve,
        finals: &mut Finals,
        generators: &[Generator],
        outcome: &mut Outcome,
        progress: Progress,
    ) -> Result<Verdict, Error> {
        let passes = sieve.calibration.passes()?;
        let families = sieve.calibration.families(generators, passes[passes.len() - 1])?;
        let sketched: Vec<Generator> = families.iter().map(|family| family[0]).collect();
        let family_of = |entry: &Entry| {
            families.iter().find(|own| own[0] == entry.generator).map_or(&[][..], Vec::as_slice)
        };
        // A step is one sketch of the first pass.
        let steps = |shapes: u64| (shapes / passes[0]) as usize;
        let each_pass = self.numbers().len() * sketched.len();
        let total = passes
            .iter()
            .map(|&shapes| each_pass.saturating_mul(steps(shapes)))
            .fold(0, usize::saturating_add);
        let (mut done, mut judged) = (0usize, None);
        for &shapes in &passes {
            let (mut tried, mut failed) = (0, 0);
            for block in self.blocks(&sketched) {
                let report =
                    |seen: usize| progress(done.saturating_add(seen * steps(shapes)), total);
                let sifted = sieve.sift(&block, shapes, finals.places(), &report)?;
                done = done.saturating_add(block.len() * steps(shapes));
                tried +=
                    block[..sifted.tried].iter().map(|own| family_of(own).len()).sum::<usize>();
                failed += sifted.failed;
                if tried >= outcome.tried {
                    (outcome.tried, outcome.failed) = (tried, failed);
                }
                let with_kin = |own: &Entry| entries([own.code], family_of(own));
                finals.admit(&sifted.survivors.iter().flat_map(with_kin).collect::<Vec<_>>())?;
                if self.options.monitor.should_finish_early() {
                    outcome.is_stopped = true;
                    return finals.judge();
                }
                if let Some(favourite) = finals.favourite()
                    && judged.replace(favourite) != Some(favourite)
                    && finals.judge()? == Verdict::Certain
                {
                    return Ok(Verdict::Certain);
                }
            }
        }
        finals.judge()
    }

    /// Every code with each generator in turn. Longer codes come after all those of three letters.
    fn blocks(&self, generators: &[Generator]) -> impl Iterator<Item = Vec<Entry>> {
        const THREE_LETTERS: u32 = 18_278;
        let ranges = [false, true]
            .into_iter()
            .flat_map(|is_long| generators.iter().map(move |&generator| (is_long, generator)));
        let mut all = ranges.flat_map(|(is_long, generator)| {
            let numbers = self.numbers().skip_while(move |&own| is_long && own <= THREE_LETTERS);
            let numbers = numbers.take_while(move |&own| is_long || own <= THREE_LETTERS);
            numbers.filter_map(Variation::new).map(move |code| Entry { code, generator })
        });
        let sizes = [FIRST_BLOCK].into_iter().chain(std::iter::repeat(BLOCK));
        sizes
            .map(move |size| all.by_ref().take(size).collect::<Vec<_>>())
            .take_while(|own| !own.is_empty())
    }
}

/// Each of these codes with each generator.
fn entries(codes: impl IntoIterator<Item = Variation>, generators: &[Generator]) -> Vec<Entry> {
    let with_each = |code| generators.iter().map(move |&generator| Entry { code, generator });
    codes.into_iter().flat_map(with_each).collect()
}

/// The code of a recipe, which may be right even where its other settings no longer are.
fn stated_code(sought: &Sought) -> Option<Variation> {
    match sought.recipe.as_ref()?.chance() {
        Chance::Variation(code) => Some(*code),
        Chance::Seed(_) => None,
    }
}

/// The likeliest first. Most designs that Context Free 2.2 can read were drawn with it.
fn likeliest_first(mut generators: Vec<Generator>) -> Vec<Generator> {
    generators.sort_by_key(|generator| match generator {
        Generator::V22 => 0,
        Generator::Standard => 1,
        Generator::V308 => 2,
        Generator::V309 => 3,
        Generator::V340 => 4,
        Generator::V22PowerPc => 5,
    });
    generators
}
