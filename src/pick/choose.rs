//! Choosing among the pictures of one series.
//!
//! All are tried small, with as little detail as still tells them apart. Those that come out on top
//! are then checked at their full size, and the choice is made again without any that fail there.

use std::collections::HashSet;

use super::select::{Spread, most_like};
use super::signature::Signature;
use super::small::LEVELS;
use super::store::BLOCK;
use super::tester::{Report, Tester};
use super::trial::{Candidates, Test, Trial, Verdict};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::collection::series::Series;
use crate::random::Chance;

/// What a candidate takes until the choice is made: its trial, and its places in the lists.
const BYTES_PER_CANDIDATE: u64 = 400;
/// How many pictures show which level of detail a design needs.
const SAMPLES: usize = 4;
/// A distance that is too small to matter.
const NEGLIGIBLE: u32 = 60;

/// What has become of a series.
pub struct Outcome {
    /// The indexes of the pictures that are kept: the nearest first, or else in their own order.
    pub chosen: Vec<usize>,
    /// For each picture, the last test that it was put to and what that found.
    pub verdicts: Vec<(Test, Verdict)>,
    /// Whether all were cut short, and so were not dropped for that.
    pub keeps_cut_short: bool,
    /// How many were picked to differ, and yet look just like an earlier one.
    pub repeats: usize,
}

/// Chooses among a series that [asks for that](Series::chooses).
///
/// # Errors
/// If the trials do not fit in the memory or cannot be stored, there is no picture to be near, or
/// the run is cancelled.
pub fn choose(tester: Tester, report: Report) -> Result<Outcome, Error> {
    let Candidates { series, run, .. } = tester.candidates;
    let count = series.candidates();
    if (count as u64).saturating_mul(BYTES_PER_CANDIDATE) > run.max_memory / 2 {
        let limit = run.max_memory >> 20;
        let message = format!("{count} trials do not fit in the memory limit of {limit} MB");
        return Err(
            Error::plain(ErrorKind::Memory, message).advise("try fewer, or raise {max_memory}")
        );
    }
    let all: Vec<usize> = (0..count).collect();
    let Some(wanted) = series.picks() else {
        let trials = tester.test(Test::Shapes, &all, report)?;
        let is_kept =
            |&at: &usize| matches!(trials[at].verdict, Verdict::Passed | Verdict::CutShort);
        return Ok(Outcome {
            chosen: all.into_iter().filter(is_kept).collect(),
            verdicts: trials.iter().map(|trial| (Test::Shapes, trial.verdict)).collect(),
            keeps_cut_short: true,
            repeats: 0,
        });
    };
    let look = Test::Look(level(tester)?);
    let targets = series.near.is_some().then(|| targets(tester, look)).transpose()?;
    let trials = tester.test(look, &all, report)?;
    let verdicts = trials.iter().map(|trial| (look, trial.verdict)).collect();
    let mut picker = Picker { tester, report, trials, targets, verdicts, wanted };
    let mut chosen = picker.pick(Verdict::Passed)?;
    let keeps_cut_short = chosen.is_empty() && !picker.open(Verdict::CutShort).is_empty();
    if keeps_cut_short {
        chosen = picker.pick(Verdict::CutShort)?;
    }
    let mut repeats = 0;
    if picker.targets.is_none() {
        chosen.sort_unstable();
        let looks: HashSet<_> = chosen.iter().map(|&at| &picker.trials[at].signature).collect();
        repeats = chosen.len() - looks.len();
    }
    Ok(Outcome { chosen, verdicts: picker.verdicts, keeps_cut_short, repeats })
}

/// The quickest level at which some pictures are much nearer to their large selves than to each
/// other.
fn level(tester: Tester) -> Result<usize, Error> {
    let series = tester.candidates.series;
    let (count, best) = (series.candidates(), LEVELS.len() - 1);
    if count <= 4 * SAMPLES {
        return Ok(best);
    }
    // The samples differ in their swept values too, and stay the same if more variations are tried.
    let swept = count / series.chances();
    let step = (swept + swept / SAMPLES).min(count / SAMPLES);
    let samples: Vec<usize> = (0..SAMPLES).map(|sample| sample * step).collect();
    let at = |level| tester.test(Test::Look(level), &samples, &|_, _| {});
    let large = at(best)?;
    let looks: Vec<&Signature> = large.iter().filter_map(|own| own.signature.as_ref()).collect();
    let others = looks.iter().cycle().skip(1);
    let apart: u32 = looks.iter().zip(others).map(|(own, other)| own.distance(other)).sum();
    let allowed = (apart / 2).max(NEGLIGIBLE * looks.len() as u32);
    let first = usize::from(at(1)?.iter().all(|trial| trial.is_light));
    for level in first..best {
        let loss = |(small, large): (&Trial, &Trial)| {
            Some(small.signature.as_ref()?.distance(large.signature.as_ref()?))
        };
        if at(level)?.iter().zip(&large).filter_map(loss).sum::<u32>() <= allowed {
            return Ok(level);
        }
    }
    Ok(best)
}

/// The pictures to be near: one for each set of swept values.
fn targets(tester: Tester, look: Test) -> Result<Vec<Trial>, Error> {
    let Candidates { series, options, run, .. } = tester.candidates;
    let mut one = Series { sweeps: series.sweeps.clone(), ..Series::default() };
    match series.target(&options(run).chance)? {
        Some(Chance::Seed(seed)) => one.seeds.push(seed),
        Some(Chance::Variation(code)) => one.codes.push(code),
        None => {}
    }
    let candidates = Candidates { series: &one, ..tester.candidates };
    let all: Vec<usize> = (0..one.candidates()).collect();
    let trials = Tester { candidates, prefix: "near-", ..tester }.test(look, &all, &|_, _| {})?;
    if trials.iter().any(|trial| trial.signature.is_some()) {
        return Ok(trials);
    }
    let what =
        if candidates.test(look, 0, run)?.verdict == Verdict::Blank { "blank" } else { "endless" };
    let message = format!("`{}` is {what}, so no picture is like it", candidates.label(0));
    Err(Error::plain(ErrorKind::Render, message).advise("give {near} another"))
}

/// The state of a choice, once all pictures have been tried small.
struct Picker<'a> {
    tester: Tester<'a>,
    report: Report<'a>,
    trials: Vec<Trial>,
    targets: Option<Vec<Trial>>,
    verdicts: Vec<(Test, Verdict)>,
    wanted: usize,
}

impl Picker<'_> {
    /// The pictures that have passed so far, or have this verdict.
    fn open(&self, allowed: Verdict) -> Vec<(usize, &Signature)> {
        let is_open = |index: usize| [Verdict::Passed, allowed].contains(&self.verdicts[index].1);
        let all = self.trials.iter().enumerate().filter(|(index, _)| is_open(*index));
        all.filter_map(|(index, trial)| Some((index, trial.signature.as_ref()?))).collect()
    }

    /// The best of the open pictures.
    fn best(&self, allowed: Verdict) -> Result<Vec<usize>, Error> {
        let mut open = self.open(allowed);
        if let Some(targets) = &self.targets {
            open.sort_by_cached_key(|(index, own)| {
                let target = targets[index % targets.len()].signature.as_ref();
                target.map_or(u32::MAX, |target| target.distance(own))
            });
        }
        if self.targets.is_some() || open.len() <= self.wanted {
            return Ok(open.iter().take(self.wanted).map(|(index, _)| *index).collect());
        }
        let monitor = &self.tester.candidates.run.monitor;
        let spread = Spread::new(open.iter().map(|(_, own)| *own).collect()).take(self.wanted);
        let index = |place: usize| match monitor.is_cancelled() {
            true => Err(Failure::cancelled().into()),
            false => Ok(open[place].0),
        };
        spread.map(index).collect()
    }

    /// Tests those of some pictures at their full size that have not been.
    fn check(&mut self, mut indexes: Vec<usize>) -> Result<(), Error> {
        indexes.retain(|&index| self.verdicts[index].0 != Test::Shapes);
        indexes.sort_unstable();
        let report: Report = if indexes.len() > BLOCK { self.report } else { &|_, _| {} };
        // Few trials are held at a time, since each has room for a signature.
        for (part, done) in indexes.chunks(BLOCK).zip((0..).step_by(BLOCK)) {
            let report = |more, _| report(done + more, indexes.len());
            for (&index, trial) in part.iter().zip(self.tester.test(Test::Shapes, part, &report)?) {
                self.verdicts[index] = (Test::Shapes, trial.verdict);
            }
        }
        Ok(())
    }

    /// The best pictures that hold at their full size.
    fn pick(&mut self, allowed: Verdict) -> Result<Vec<usize>, Error> {
        let mut suspects = 2usize;
        loop {
            let best = self.best(allowed)?;
            self.check(best.clone())?;
            let is_out = |&&at: &&usize| ![Verdict::Passed, allowed].contains(&self.verdicts[at].1);
            let rejected =
                best.iter().find(is_out).and_then(|&at| self.trials[at].signature.as_ref());
            let Some(rejected) = rejected else { return Ok(best) };
            // Those that look like it probably fail too. Checking twice as many of them each time
            // keeps the rounds few.
            suspects = suspects.saturating_mul(2);
            let mut open = self.open(allowed);
            open.retain(|(index, _)| self.verdicts[*index].0 != Test::Shapes);
            let (indexes, looks): (Vec<usize>, Vec<&Signature>) = open.into_iter().unzip();
            let alike = most_like(rejected, &looks, suspects);
            self.check(alike.into_iter().map(|place| indexes[place]).collect())?;
        }
    }
}
