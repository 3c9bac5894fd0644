//! What a choice has kept and dropped, as callers are told it.

use std::fmt;

use super::choose::{Outcome, choose};
use super::store::Store;
use super::tester::{Report, Tester};
use super::trial::{Candidates, MOST_TRIAL_SHAPES, Verdict};
use crate::api::design::Design;
use crate::api::options::Options;
use crate::api::recipe::FrameChoice;
use crate::base::diagnostic::{Diagnostic, Problem};
use crate::base::error::{Error, ErrorKind};
use crate::collection::html::counted;
use crate::collection::series::Series;
use crate::random::Chance;

/// The pictures that were kept of one design. It displays as a sentence with its counts.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choice {
    /// The code or the seed of each: the nearest first, or else in the order of the series.
    pub chances: Vec<Chance>,
    /// How many pictures there were to choose among.
    pub tried: usize,
    /// How many were dropped because they are blank.
    pub blank: usize,
    /// Because they fail, or meet a limit.
    pub failed: usize,
    /// Because a maximum of shapes ends them.
    pub cut_short: usize,
    /// That fewer were kept than asked for, or that a limit of this machine had a say.
    pub warnings: Vec<Diagnostic>,
    /// The label of the first that failed.
    first_failed: Option<String>,
    /// The indexes of those that were kept.
    pub(crate) chosen: Vec<usize>,
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "kept {} of {}", self.chances.len(), counted(self.tried as u64, "picture"))?;
        let failed = self.first_failed.as_ref().map(|label| format!("failed, such as {label}"));
        let reasons = [
            (self.blank, "blank"),
            (self.cut_short, "cut short"),
            (self.failed, failed.as_deref().unwrap_or("failed")),
        ];
        let mut joint = "; dropped";
        for (count, reason) in reasons.into_iter().filter(|(count, _)| *count > 0) {
            write!(f, "{joint} {count} {reason}")?;
            joint = ",";
        }
        Ok(())
    }
}

impl Choice {
    /// Chooses among some pictures.
    ///
    /// # Errors
    /// As [`choose`], or if every picture is blank, endless or fails.
    pub(super) fn among(
        candidates: Candidates,
        store: Option<&Store>,
        report: Report,
    ) -> Result<Self, Error> {
        let outcome = choose(Tester { candidates, store, prefix: "" }, report)?;
        let count = |verdict| outcome.verdicts.iter().filter(|own| own.1 == verdict).count();
        if outcome.chosen.is_empty() && count(Verdict::Unwanted) == 0 {
            return Err(why_none(candidates, &outcome));
        }
        let first = (candidates.options)(candidates.run).chance;
        let chance = |&index: &usize| candidates.series.candidate(index, &first).chance;
        Ok(Self {
            chances: outcome.chosen.iter().map(chance).collect(),
            tried: outcome.verdicts.len(),
            blank: count(Verdict::Blank),
            failed: count(Verdict::Failed) + count(Verdict::OverLimit),
            cut_short: if outcome.keeps_cut_short { 0 } else { count(Verdict::CutShort) },
            warnings: warnings(candidates, &outcome).into_iter().map(Into::into).collect(),
            first_failed: first_with(&outcome, Verdict::Failed).map(|at| label(candidates, at)),
            chosen: outcome.chosen,
        })
    }
}

/// A picture's label, which may be shown on a terminal.
fn label(candidates: Candidates, index: usize) -> String {
    candidates.label(index).replace(char::is_control, " ")
}

fn first_with(outcome: &Outcome, verdict: Verdict) -> Option<usize> {
    outcome.verdicts.iter().position(|own| own.1 == verdict)
}

/// The error for a series of which no picture is of any use.
fn why_none(candidates: Candidates, outcome: &Outcome) -> Error {
    let failed = first_with(outcome, Verdict::Failed).or(first_with(outcome, Verdict::OverLimit));
    let cause =
        failed.and_then(|at| candidates.test(outcome.verdicts[at].0, at, candidates.run).err());
    let none = |reason: &str| {
        Error::plain(ErrorKind::Render, format!("there is nothing to pick: every picture {reason}"))
    };
    match cause {
        Some(cause) => cause,
        None if failed.is_some() => none("is blank, is cut short or meets a limit"),
        None if first_with(outcome, Verdict::CutShort).is_none() => {
            none("is blank").hint("draw one of them alone to be told why")
        }
        None => none(&format!("is blank, or has over {MOST_TRIAL_SHAPES} shapes even when small"))
            .advise("{max_shapes} sets another maximum"),
    }
}

fn warnings(candidates: Candidates, outcome: &Outcome) -> Vec<Problem> {
    let (kept, wanted) = (outcome.chosen.len(), candidates.series.picks());
    let mut warnings = Vec::new();
    if let Some(first) = first_with(outcome, Verdict::OverLimit) {
        let count = outcome.verdicts.iter().filter(|own| own.1 == Verdict::OverLimit).count();
        let message = format!(
            "a limit on time, memory or disk dropped {}, such as {}, so another run may choose others",
            counted(count as u64, "picture"),
            label(candidates, first)
        );
        let warning = Problem::warning(None, message).advise("{timeout} sets the time");
        warnings.push(warning.advise("{max_memory} sets the memory"));
    }
    if outcome.keeps_cut_short && wanted.is_some() {
        let message =
            "every picture is cut short by a maximum of shapes, so none is dropped for that";
        warnings.push(Problem::warning(None, message));
    }
    let shortage = match wanted {
        _ if kept == 0 => Some("the shapes that are asked for rule out every picture".to_owned()),
        Some(wanted) if kept < wanted => Some(format!(
            "only {} can be picked, and not {wanted}",
            counted(kept as u64, "picture")
        )),
        _ => None,
    };
    let advised = |message| Problem::warning(None, message).advise("try more, with {variations}");
    warnings.extend(shortage.map(advised));
    if outcome.repeats > 0 {
        let message = match kept - outcome.repeats {
            1 => "all of its pictures look the same".to_owned(),
            looks => format!("its pictures have only {looks} looks, so some picks are alike"),
        };
        warnings.push(Problem::warning(None, message));
    }
    warnings
}

impl Design {
    /// Chooses among its variations as a [gallery](crate::gallery) does, but stores nothing and
    /// draws none at its full size. The series counts up from the options' code or seed, and
    /// `progress` is told how many pictures have been tried, and how many there are.
    ///
    /// ```
    /// let design = cfdg::Design::parse("shape Dot rule 9 { SQUARE [] } rule { CIRCLE [] }")?;
    /// let mut series = cfdg::Series::default();
    /// (series.variations, series.pick, series.with) = (50, Some(1), vec!["CIRCLE".into()]);
    ///
    /// let mut options = cfdg::Options::default();
    /// options.chance = design.pick(&options, &series, None, |_, _| {})?.chances.remove(0);
    /// assert_eq!(design.stats(&options)?.shows("CIRCLE"), Some(true));
    /// # Ok::<(), cfdg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the series is wrong, has sweeps or names a shape that the design lacks, every picture is
    /// blank or fails, or the run is cancelled.
    pub fn pick(
        &self,
        options: &Options,
        series: &Series,
        frame: Option<FrameChoice>,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<Choice, Error> {
        series.validate()?;
        if !series.sweeps.is_empty() {
            let message = "only a gallery or a suite chooses among swept values";
            return Err(Error::plain(ErrorKind::Options, message));
        }
        let job = self.job(options)?;
        for name in series.with.iter().chain(&series.without) {
            job.program.shape_named(name)?;
        }
        let redefine = &|_: &[String], _: &Options| Ok(self.clone());
        let candidates = Candidates {
            design: self,
            redefine,
            series,
            options: &Options::clone,
            run: options,
            frame,
        };
        Choice::among(candidates, None, &progress)
    }
}
