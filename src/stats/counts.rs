//! The counts of one picture.

use super::locations::locate_all;
use crate::api::job::Job;
use crate::base::diagnostic::{Location, Span};
use crate::base::error::{Error, ErrorKind};
use crate::base::unicode::compatibility_form;
use crate::expand::trace::{Ledger, Tally, Trace};
use crate::program::Body;
use crate::random::Chance;

/// What one rule or path has done.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// Its shape's name, with any namespace.
    pub shape: String,
    /// Where it starts.
    pub location: Location,
    /// Whether it is a path. What a path draws counts for it, and not for the rule that calls it.
    pub is_path: bool,
    /// Whether it stands in an imported file.
    pub is_imported: bool,
    /// How often it ran.
    pub runs: u64,
    /// Its own primitives that are painted, with each copy of a symmetry.
    pub drawn: u64,
    /// The primitives and the shapes that it called, and that are below the minimum size.
    pub too_small: u64,
    /// Those that are transparent, have no area, or are not alive.
    pub invisible: u64,
    /// Those that lie outside the picture.
    pub outside: u64,
    /// Its share of the work of running rules and of painting, from 0 to 1. That is estimated from
    /// counts, and so is the same on any machine.
    pub work: f64,
}

/// The box around all of a design's shapes, in the design's own units, in which y points up.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The least x.
    pub left: f64,
    /// The greatest x.
    pub right: f64,
    /// The least y.
    pub bottom: f64,
    /// The greatest y.
    pub top: f64,
}

/// What has become of one primitive, path or shape with rules.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub name: String,
    pub shows: bool,
    /// The calls of it that went no further.
    pub lost: Tally,
}

/// What each rule of a design does in one picture. It displays as the table of `cfdg stats`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stats {
    /// Every rule and path in reading order, with those that never ran.
    pub rules: Vec<Rule>,
    /// The picture's width and height in pixels.
    pub size: (u32, u32),
    /// How many shapes are painted.
    pub drawn: u64,
    /// The bounds of all shapes, whether or not they show, if there are any.
    pub bounds: Option<Bounds>,
    /// The maximum of shapes, if it ended the design while shapes were still waiting.
    pub cut_short_at: Option<u64>,
    /// The number of shapes at which it was interrupted or told to stop, if it was.
    pub stopped_after: Option<u64>,
    /// The mistake or the limit that ended the design, if one did. The counts go up to there, and
    /// some shapes may count as drawn that the whole picture would have left out.
    pub failure: Option<Error>,
    pub(super) chance: Chance,
    pub(super) shapes: Vec<Shape>,
}

/// A ledger's rules and paths, in reading order.
fn rules(job: &Job, ledger: &Ledger) -> Vec<Rule> {
    let (program, sources) = (&*job.program, &job.unit().sources);
    let mut rows: Vec<_> = ledger.rows.iter().filter_map(|row| Some((row.shape?, row))).collect();
    // The bodies are compiled in reading order.
    rows.sort_by_key(|(_, row)| row.end);
    let spans: Vec<Span> = rows.iter().map(|(_, row)| program.spans[row.end.index()]).collect();
    let all_work = rows.iter().map(|(_, row)| row.tally.work).sum::<u64>().max(1);
    let placed = rows.into_iter().zip(locate_all(sources, &spans)).zip(&spans);
    let rules = placed.map(|(((shape, row), location), span)| {
        let shape = &program.shapes[shape.index()];
        let Tally { drawn, too_small, invisible, outside, work } = row.tally;
        Rule {
            shape: shape.name.clone(),
            location,
            is_path: matches!(shape.body, Body::Path { .. }),
            is_imported: sources.get(span.file).imported_at.is_some(),
            runs: row.runs,
            drawn,
            too_small,
            invisible,
            outside,
            work: work as f64 / all_work as f64,
        }
    });
    rules.collect()
}

impl Stats {
    pub(super) fn new(job: &Job, trace: Trace, size: (u32, u32)) -> Self {
        let Trace { ledger, cut_short_at, stopped_after, failure, .. } = trace;
        let shapes = job.program.shapes.iter().zip(&ledger.shows).zip(&ledger.lost_calls);
        let shapes =
            shapes.map(|((shape, &shows), &lost)| Shape { name: shape.name.clone(), shows, lost });
        let extent = Some(ledger.extent).filter(|extent| !extent.is_empty());
        Self {
            rules: rules(job, &ledger),
            size,
            drawn: ledger.rows.iter().map(|row| row.tally.drawn).sum(),
            bounds: extent.map(|own| Bounds {
                left: own.min.x,
                right: own.max.x,
                bottom: own.min.y,
                top: own.max.y,
            }),
            cut_short_at,
            stopped_after,
            failure: failure.map(|failure| job.explain(failure)),
            chance: job.options.chance.clone(),
            shapes: shapes.collect(),
        }
    }

    /// Whether a primitive, a path or a shape is in the picture, itself or through the shapes that
    /// it calls. It gives none if the design has no shape of that name.
    pub fn shows(&self, shape: &str) -> Option<bool> {
        let key = compatibility_form(shape);
        self.shapes.iter().find(|own| own.name == key).map(|own| own.shows)
    }

    /// Whether its [`failure`](Self::failure) is a limit on time, memory or work, and no mistake.
    pub fn has_met_limit(&self) -> bool {
        self.failure.as_ref().is_some_and(|failure| {
            let names_work = |clause: &String| clause.contains("{max_work}");
            let mut advice = failure.diagnostics().iter().flat_map(|own| own.advice.clauses());
            matches!(failure.kind(), ErrorKind::Timeout | ErrorKind::Memory)
                || advice.any(|clause| names_work(&clause))
        })
    }
}
