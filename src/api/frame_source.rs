//! Where the shapes of each frame come from.
//!
//! Most designs are expanded once. A time line then says which of the finished shapes each frame
//! shows: the first so many if the design grows, or those that are alive if it has `time` terms.
//!
//! A design that calls `ftime()` or `frame()` gives other shapes in each frame, and so does a morph or
//! a flight. It is then expanded again for each. Unless its size is fixed, its frames are also
//! expanded beforehand, to find one framing that holds them.

use std::sync::Arc;

use super::close_up::{Whole, has_span_of_shapes};
use super::drawing::Selection;
use super::job::Job;
use super::morphing::Morpher;
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::threads;
use crate::base::tuning::FRAMES_PER_THREAD;
use crate::expand::Expansion;
use crate::model::geometry::Rect;
use crate::scene::Timeline;
use crate::vm::{Detail, Request};

/// The shapes of one frame.
pub struct FrameShapes<'a> {
    pub job: &'a Arc<Job>,
    pub expansion: Arc<Expansion>,
    pub selection: Selection,
    /// The bounds that it is framed by.
    pub drawn: Rect,
    /// The limits, with the memory of the expansion set aside.
    pub budget: &'a Budget,
}

/// What gives the frames of an animation their shapes.
pub enum FrameSource {
    /// One expansion serves every frame.
    Shared {
        expansion: Arc<Expansion>,
        timeline: Timeline,
        /// With zoom, the bounds of each frame.
        zoomed: Option<Vec<Rect>>,
    },
    /// The design is expanded again for each frame.
    PerFrame(Box<PerFrame>),
}

/// What the frames have in common, if each has an expansion of its own.
pub struct PerFrame {
    morpher: Morpher,
    frames: u32,
    /// The time at which the animation starts, and at which it ends.
    span: (f64, f64),
    /// The bounds that hold all frames.
    drawn: Rect,
}

impl FrameSource {
    /// Does the work that so many frames share.
    pub fn new(job: &Job, morpher: Morpher, frames: u32, zooms: bool) -> Result<Self, Error> {
        if !job.program.features.frames && !job.options.moves() {
            return job.run(|| Self::shared(job, frames, zooms));
        }
        let span = job.run(|| job.globals())?.time.unwrap_or((0.0, 1.0));
        let mut source = PerFrame { morpher, frames, span, drawn: Rect::EMPTY };
        threads::install(job.options.threads, || {
            source.survey(job)?;
            source.check_flight(job)
        })?;
        Ok(Self::PerFrame(Box::new(source)))
    }

    /// Expands the design once.
    fn shared(job: &Job, frames: u32, zooms: bool) -> Result<Self, Failure> {
        let (budget, means) = (&job.budget, job.frame_means(1));
        let request = Request { is_animated: true, ..job.request() };
        let closer =
            |view| Whole::of(job, &request, None, budget, means).map(|whole| (view, whole));
        let closer = job.options.view.map(closer).transpose()?;
        let finish = |expansion: Expansion, _| {
            let scene = &expansion.scene;
            let budget = job.budget.holding(scene.memory());
            let span = closer.and_then(|(_, whole)| whole.span);
            let span = span.map_or_else(|| Timeline::span(scene, &budget), Ok)?;
            let timeline = Timeline::within(scene, span, frames, &budget)?;
            let zoomed = (zooms && closer.is_none())
                .then(|| timeline.zoomed_bounds(scene, &budget.holding(timeline.memory())))
                .transpose()?;
            Ok(Self::Shared { expansion: Arc::new(expansion), timeline, zoomed })
        };
        match closer {
            Some((view, whole)) => whole.expand_closer(
                job,
                (view.from, Detail::Sifted),
                request,
                (budget, means),
                finish,
            ),
            None => job.expand(request, budget, means, finish),
        }
    }

    /// Bytes held for as long as the animation is.
    pub fn memory(&self) -> usize {
        match self {
            Self::Shared { expansion, timeline, .. } => {
                expansion.scene.memory() + timeline.memory()
            }
            Self::PerFrame(_) => 0,
        }
    }

    /// Hands `finish` the shapes of the frame with this index, while `ways` are being made at once.
    pub fn with_shapes<T>(
        &self,
        job: &Arc<Job>,
        index: u32,
        (budget, ways): (&Budget, usize),
        finish: impl Fn(FrameShapes) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let (expansion, timeline, zoomed) = match self {
            Self::Shared { expansion, timeline, zoomed } => (expansion.clone(), timeline, zoomed),
            Self::PerFrame(source) => {
                let job = source.morpher.job_at(source.share(index), budget)?;
                let made = source.expand(&job, index, (budget, ways), finish);
                return made.map_err(|failure| job.explain(failure));
            }
        };
        let scene = &expansion.scene;
        let selection = match scene.shapes.extras().life {
            true => timeline.shapes(scene, index, budget).map(Selection::These),
            false => Ok(Selection::First(timeline.grown(index))),
        };
        let drawn = zoomed.as_ref().map_or(scene.bounds.drawn, |zoomed| zoomed[index as usize]);
        selection
            .and_then(|selection| finish(FrameShapes { job, expansion, selection, drawn, budget }))
            .map_err(|failure| job.explain(failure))
    }
}

impl PerFrame {
    /// How far through the animation the frame with this index is, from 0 to 1.
    fn share(&self, index: u32) -> f64 {
        f64::from(index) / f64::from((self.frames - 1).max(1))
    }

    /// The request for the frame with this index. A design that says nothing of time is whole in each.
    fn request(&self, job: &Job, index: u32) -> Request {
        let (Self { frames, span: (start, end), .. }, features) = (self, job.program.features);
        let time = start + (end - start) / f64::from(*frames) * (f64::from(index) + 0.5);
        let last = if job.program.settings.is_looped { *frames } else { frames - 1 };
        let moment = Some((time, f64::from(index) / f64::from(last.max(1))));
        Request { is_animated: features.frames || features.time, moment, ..job.request() }
    }

    /// Finds the framing and the span that hold all frames, unless the design fixes them.
    fn survey(&mut self, job: &Job) -> Result<(), Error> {
        let needs_span = has_span_of_shapes(job);
        if job.program.settings.size.is_some() && !needs_span {
            return Ok(());
        }
        let measure = |index: u32, ways: usize| {
            let budget = &job.budget.shared(ways);
            budget.check()?;
            let job = self.morpher.job_at(self.share(index), budget)?;
            Whole::measure(&job, self.request(&job, index), budget, job.frame_means(ways))
                .map_err(|failure| job.explain(failure))
        };
        // The first frame says whether a tile fixes the framing, which spares running them all
        // twice. A flight alone has the same whole picture in each.
        let Whole { framing, mut drawn, mut span, .. } = measure(0, 1)?;
        let varies = job.program.features.frames || !job.options.morph.is_empty();
        let mut others =
            if varies && (needs_span || !framing.is_fixed()) { 1..self.frames } else { 0..0 };
        let mut ways = threads::count().min(self.frames as usize);
        // The frames go in batches, so that no list grows with their number.
        while !others.is_empty() {
            let batch = others.clone().take(if ways > 1 { FRAMES_PER_THREAD * ways } else { 1 });
            let all: Vec<Whole> = match threads::try_map(batch, |index| measure(index, ways)) {
                Err(error) if Error::kind(&error) == ErrorKind::Memory && ways > 1 => {
                    ways /= 2;
                    continue;
                }
                outcome => outcome?,
            };
            others.start += all.len() as u32;
            for own in all {
                drawn = drawn.union(own.drawn);
                span = span.zip(own.span).map(|(all, own)| (all.0.min(own.0), all.1.max(own.1)));
            }
        }
        (self.drawn, self.span) = (drawn, span.unwrap_or(self.span));
        Ok(())
    }

    /// Refuses a flight that ends too close, before any frame is drawn.
    fn check_flight(&self, job: &Job) -> Result<(), Error> {
        let Some(view) = job.options.view.filter(|view| view.is_flight()) else { return Ok(()) };
        let (last, budget) = (self.frames - 1, &job.budget);
        let job = self.morpher.job_at(self.share(last), budget)?;
        Whole::of(&job, &self.request(&job, last), Some(self.drawn), budget, job.frame_means(1))
            .and_then(|whole| whole.viewport(view.to).and(whole.viewport(view.from)))
            .map(drop)
            .map_err(|failure| job.explain(failure))
    }

    /// Expands one frame while `ways` are being expanded at once, as [`Job::expand`] does.
    fn expand<T>(
        &self,
        job: &Arc<Job>,
        index: u32,
        (budget, ways): (&Budget, usize),
        finish: impl Fn(FrameShapes) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let (request, means) = (self.request(job, index), job.frame_means(ways));
        let select = |expansion: Expansion, _| {
            // Frames that an interrupt cut short would be thinner than the others.
            if budget.should_finish_early() {
                return Err(Failure::cancelled());
            }
            let (scene, budget) = (&expansion.scene, &budget.holding(expansion.scene.memory()));
            let selection = if scene.shapes.extras().life {
                let timeline = Timeline::within(scene, self.span, self.frames, budget)?;
                Selection::These(timeline.shapes(
                    scene,
                    index,
                    &budget.holding(timeline.memory()),
                )?)
            } else {
                Selection::First(scene.order.len())
            };
            let expansion = Arc::new(expansion);
            finish(FrameShapes { job, expansion, selection, drawn: self.drawn, budget })
        };
        let Some(view) = job.options.view else {
            return job.expand(request, budget, means, select);
        };
        let whole = Whole::of(job, &request, Some(self.drawn), budget, means)?;
        let closer = (view.at(self.share(index)), Detail::Sifted);
        whole.expand_closer(job, closer, request, (budget, means), select)
    }
}
