//! Expanding a close-up.
//!
//! A view is given in fractions of the whole picture. So that is framed first, which takes an
//! expansion unless the design fixes its size. The close-up is then expanded at its own scale.
//!
//! The framing depends a little on the picture's size, and a deep zoom enlarges that. So a view may
//! name the size at which the whole picture is framed.

use super::early::EarlyPicture;
use super::job::Job;
use super::view::Viewpoint;
use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::base::error::{ErrorKind, Failure};
use crate::base::limits;
use crate::expand::{self, Expansion, Means};
use crate::model::geometry::{Rect, point};
use crate::model::math;
use crate::scene::{Framing, Timeline, Viewport};
use crate::vm::{CloseUp, Detail, Request};

/// The step between two doubles may be at most this many pixels, anywhere in the whole picture.
const COARSEST_STEP: f64 = 1.0 / 16.0;

/// What is known of the whole picture.
#[derive(Clone, Copy, Debug)]
pub struct Whole {
    pub framing: Framing,
    /// The framing of the close-up, if the view names a size for the whole picture.
    own: Option<Framing>,
    /// The bounds of its shapes, unless the framing is fixed.
    pub drawn: Rect,
    /// The time in which its shapes live, if only they tell that.
    pub span: Option<(f64, f64)>,
    /// Whether a number of shapes ends it, so that it has no more detail to reveal.
    is_cut_short: bool,
}

/// Whether the span of an animation follows from the lives of its shapes.
pub fn has_span_of_shapes(job: &Job) -> bool {
    let features = job.program.features;
    features.time && !features.frames && job.program.settings.time.is_none()
}

/// The request for the whole picture, and the close-up's own framing if that differs.
fn whole_request(
    job: &Job,
    request: Request,
    budget: &Budget,
) -> Result<(Request, Option<Framing>), Failure> {
    let Some((width, height)) = job.options.view.and_then(|view| view.size) else {
        return Ok((request, None));
    };
    let (own, _) = expand::framing(&job.program, &request, budget)?;
    let size = point(width.into(), height.into());
    Ok((Request { size, crops: false, layout: None, ..request }, Some(own)))
}

impl Whole {
    /// Expands the whole picture.
    pub fn measure(
        job: &Job,
        request: Request,
        budget: &Budget,
        means: Means,
    ) -> Result<Self, Failure> {
        let needs_span = request.is_animated && has_span_of_shapes(job);
        let (request, own) = whole_request(job, Request { highlight: None, ..request }, budget)?;
        job.expand(request, budget, Means { early_painting: false, ..means }, |whole, _| {
            // Bounds that an interrupt cut short could not be found again.
            if budget.should_finish_early() {
                return Err(Failure::cancelled());
            }
            Ok(Self {
                framing: whole.scene.bounds.framing,
                own,
                drawn: whole.scene.bounds.drawn,
                span: needs_span.then(|| Timeline::span(&whole.scene, budget)).transpose()?,
                is_cut_short: whole.cut_short_at.or(whole.stopped_after).is_some(),
            })
        })
    }

    /// As [`Whole::measure`], but it expands only if it must. An animation that has found the bounds
    /// and the span of all its frames gives the bounds as `known`.
    pub fn of(
        job: &Job,
        request: &Request,
        known: Option<Rect>,
        budget: &Budget,
        means: Means,
    ) -> Result<Self, Failure> {
        let (of_whole, own) = whole_request(job, request.clone(), budget)?;
        let (framing, max_shapes) = expand::framing(&job.program, &of_whole, budget)?;
        let may_be_cut = max_shapes != limits::SHAPES || request.stop_after.is_some();
        let needs_shapes = !framing.is_fixed() || (request.is_animated && has_span_of_shapes(job));
        let whole = match may_be_cut || (needs_shapes && known.is_none()) {
            true => Self::measure(job, request.clone(), budget, means)?,
            false => Self { framing, own, drawn: Rect::EMPTY, span: None, is_cut_short: false },
        };
        Ok(Self { drawn: known.unwrap_or(whole.drawn), ..whole })
    }

    /// The picture from a viewpoint, unless doubles are too coarse for that.
    pub fn viewport(&self, Viewpoint { place, zoom }: Viewpoint) -> Result<Viewport, Failure> {
        let whole = self.framing.frame(self.drawn);
        let Rect { min, max } = whole.in_world(0.0);
        let furthest = [min.x, min.y, max.x, max.y].into_iter().map(f64::abs).fold(0.0, f64::max);
        let closer = |zoom| {
            let closer = self.framing.closer(self.drawn, place, zoom);
            self.own.map_or(closer, |own| own.showing(self.drawn, closer))
        };
        let exact = COARSEST_STEP / (furthest * f64::EPSILON * closer(1.0).scale);
        // The limit is rounded down to one digit, so that a message can give it as it is.
        let unit = math::pow(10.0, math::floor(math::log10(exact)));
        let most = (math::floor(exact / unit) * unit).max(1.0);
        if zoom <= most {
            return Ok(closer(zoom));
        }
        let message = format!(
            "a zoom of {zoom:e} is beyond what double-precision numbers can place; this picture \
             allows {most:e}"
        );
        let problem = Problem::error(None, message).advise("give {view} a lower zoom");
        Err(Failure::new(ErrorKind::Options, problem))
    }

    /// What to expand for the picture from a viewpoint.
    fn close_up(&self, viewpoint: Viewpoint, detail: Detail) -> Result<CloseUp, Failure> {
        let detail = if self.is_cut_short { Detail::AsWhole } else { detail };
        Ok(CloseUp { viewport: self.viewport(viewpoint)?, detail })
    }

    /// As [`Job::expand`], for the close-up from a viewpoint.
    pub fn expand_closer<T>(
        &self,
        job: &Job,
        (viewpoint, detail): (Viewpoint, Detail),
        mut request: Request,
        (budget, mut means): (&Budget, Means),
        mut finish: impl FnMut(Expansion, EarlyPicture) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        request.close_up = Some(self.close_up(viewpoint, detail)?);
        if self.is_cut_short {
            // Both would take the shapes at the scale of the whole.
            (means.disk, means.early_painting) = (false, false);
        }
        job.expand(request, budget, means, |expansion, early| {
            // A recipe's number of shapes would stop the whole picture too, and so change the view.
            if budget.should_finish_early() {
                Err(Failure::cancelled())
            } else {
                finish(expansion, early)
            }
        })
    }
}

/// Expands a still picture, or its close-up if the options have a view.
pub fn expand_still<T>(
    job: &Job,
    detail: Detail,
    finish: impl FnMut(Expansion, EarlyPicture) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let (request, budget, means) = (job.request(), &job.budget, job.still_means());
    let Some(view) = job.options.view else { return job.expand(request, budget, means, finish) };
    let whole = Whole::of(job, &request, None, budget, means)?;
    whole.expand_closer(job, (view.from, detail), request, (budget, means), finish)
}

/// The request that [`expand_still`] comes to.
pub fn still_request(job: &Job) -> Result<Request, Failure> {
    let request = job.request();
    let Some(view) = job.options.view else { return Ok(request) };
    let whole = Whole::of(job, &request, None, &job.budget, job.still_means())?;
    Ok(Request { close_up: Some(whole.close_up(view.from, Detail::Sifted)?), ..request })
}
