//! The frames of an animation.
//!
//! # The model
//!
//! Most designs are expanded once. A time line then says which of the finished shapes each frame
//! shows: the first so many if the design grows, or those that are alive if it has `time` terms. A
//! design that calls `ftime()` or `frame()` gives other shapes in each frame, so it is expanded
//! again for each. Unless its size is fixed, all its frames are also expanded beforehand, to find
//! one framing that holds them.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::blank::cut_short;
use super::drawing::{Content, Drawing, Selection};
use super::job::Job;
use super::options::{Options, Painter};
use super::recipe::FrameChoice;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, Problem};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::limits;
use crate::base::monitor::Monitor;
use crate::base::threads;
use crate::base::tuning::FRAMES_PER_THREAD;
use crate::expand::Expansion;
use crate::model::geometry::Rect;
use crate::scene::Timeline;
use crate::vm::Request;

/// How a design is cut into frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Animation {
    /// How many frames there are.
    pub frames: u32,
    /// Frames a second, for films.
    pub fps: u16,
    /// Whether the framing follows the shapes of each frame.
    pub zoom: bool,
    /// How many times a GIF plays; 0 is for ever.
    pub plays: u16,
}

impl Animation {
    /// This many frames, at 15 a second, without zoom.
    pub fn new(frames: u32) -> Self {
        Self { frames, fps: 15, zoom: false, plays: 0 }
    }

    /// Names one of its frames, counted from 1, as a [`Recipe`](crate::Recipe) does.
    pub fn frame(self, number: u32) -> FrameChoice {
        FrameChoice { number, frames: self.frames, zoom: self.zoom }
    }

    /// Checks the ranges. [`Design::animate`](crate::Design::animate) does so first.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] if there are too many frames, or too many a second.
    pub fn validate(&self) -> Result<(), Error> {
        if (1..=limits::FRAMES).contains(&self.frames) && (1..=1000).contains(&self.fps) {
            return Ok(());
        }
        Err(Error::plain(
            ErrorKind::Options,
            format!("an animation has 1 to {} frames, at 1 to 1000 a second", limits::FRAMES),
        ))
    }

    /// As [`Animation::validate`], and checks that it goes with these options.
    pub(crate) fn validate_for(&self, options: &Options) -> Result<(), Error> {
        if self.zoom && options.crop {
            let message = "an animation cannot both zoom and be cropped, since its frames would differ in size";
            return Err(Error::plain(ErrorKind::Options, message));
        }
        self.validate()
    }
}

/// Where the shapes of each frame come from.
enum FrameSource {
    /// One expansion serves every frame.
    Shared {
        expansion: Arc<Expansion>,
        timeline: Timeline,
        /// With zoom, the bounds of each frame.
        zoomed: Option<Vec<Rect>>,
    },
    /// The design is expanded again for each frame.
    PerFrame {
        /// The time at which the animation starts, and at which it ends.
        span: (f64, f64),
        /// The bounds that hold all frames.
        drawn: Rect,
    },
}

impl FrameSource {
    /// Expands the design once.
    fn shared(job: &Job, animation: Animation) -> Result<Self, Failure> {
        let finish = |expansion: Expansion, _| {
            let scene = &expansion.scene;
            let budget = job.budget.holding(scene.memory());
            let timeline = Timeline::new(scene, animation.frames, &budget)?;
            let zoomed = animation
                .zoom
                .then(|| timeline.zoomed_bounds(scene, &budget.holding(timeline.memory())))
                .transpose()?;
            Ok(Self::Shared { expansion: Arc::new(expansion), timeline, zoomed })
        };
        let request = Request { is_animated: true, ..job.request() };
        job.expand(request, &job.budget, job.frame_means(1), finish)
    }

    /// Finds the framing that holds all frames, unless the design fixes it.
    fn per_frame(job: &Job, frames: u32) -> Result<Self, Failure> {
        let span = job.globals()?.time.unwrap_or((0.0, 1.0));
        if job.program.settings.size.is_some() {
            return Ok(Self::PerFrame { span, drawn: Rect::EMPTY });
        }
        let bounds_of = |index: u32, ways: usize| {
            let moment = moment(job, span, frames, index);
            expand_frame(job, moment, &job.budget.shared(ways), ways, |own| Ok(own.scene.bounds))
        };
        // The first frame says whether a tile fixes the framing, which spares running them all
        // twice.
        let first = bounds_of(0, 1)?;
        let mut others = if first.framing.is_fixed() { 0..0 } else { 1..frames };
        let mut ways = threads::count().min(frames as usize);
        let mut drawn = first.drawn;
        // The frames go in batches, so that no list grows with their number.
        while !others.is_empty() {
            let batch = others.clone().take(if ways > 1 { FRAMES_PER_THREAD * ways } else { 1 });
            match threads::try_map(batch, |index| bounds_of(index, ways)) {
                Err(failure) if failure.is_memory() && ways > 1 => ways /= 2,
                Err(failure) => return Err(failure),
                Ok(all) => {
                    others.start += all.len() as u32;
                    drawn = all.into_iter().fold(drawn, |drawn, own| drawn.union(own.drawn));
                }
            }
        }
        Ok(Self::PerFrame { span, drawn })
    }

    /// Bytes held for as long as the animation is.
    fn memory(&self) -> usize {
        match self {
            Self::Shared { expansion, timeline, .. } => {
                expansion.scene.memory() + timeline.memory()
            }
            Self::PerFrame { .. } => 0,
        }
    }
}

/// The values of `ftime()` and `frame()` in the frame with this index, which counts from 0.
fn moment(job: &Job, (start, end): (f64, f64), frames: u32, index: u32) -> (f64, f64) {
    let time = start + (end - start) / f64::from(frames) * (f64::from(index) + 0.5);
    let last = if job.program.settings.is_looped { frames } else { frames - 1 };
    (time, f64::from(index) / f64::from(last.max(1)))
}

/// Expands one frame while `ways` are being expanded at once, as [`Job::expand`] does.
fn expand_frame<T>(
    job: &Job,
    moment: (f64, f64),
    budget: &Budget,
    ways: usize,
    finish: impl Fn(Expansion) -> Result<T, Failure>,
) -> Result<T, Failure> {
    budget.check()?;
    let request = Request { is_animated: true, moment: Some(moment), ..job.request() };
    job.expand(request, budget, job.frame_means(ways), |expansion, _| {
        // Frames that an interrupt cut short would be thinner than the others.
        if budget.should_finish_early() { Err(Failure::cancelled()) } else { finish(expansion) }
    })
}

/// An animation that is ready to give its frames, which are numbered from 1.
///
/// Its [time limit](Options::timeout) is for all work on it and on its frames together. The time
/// between two calls does not count.
///
/// ```
/// use cfdg::{Animation, Design, Format, Options};
///
/// let design = Design::parse("shape Row { loop 8 [x 1.2] SQUARE [] }")?;
/// let reel = design.animate(&Options::default(), Animation::new(4))?;
/// assert_ne!(reel.frame(1)?.pixels()?, reel.frame(4)?.pixels()?);
///
/// let mut gif = Vec::new();
/// reel.write(Format::Gif, &mut gif, |_frame| {})?;
/// # Ok::<(), cfdg::Error>(())
/// ```
pub struct Reel {
    pub(super) job: Arc<Job>,
    pub(super) animation: Animation,
    source: FrameSource,
    /// The job's limits, with the memory of the source set aside.
    pub(super) budget: Budget,
    /// What writing it as a film has found.
    pub(super) warning: OnceLock<Problem>,
    /// The least maximum of shapes that has cut a frame short, or else the largest number.
    cut_short_at: AtomicU64,
}

impl fmt::Debug for Reel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Reel").field("animation", &self.animation).finish_non_exhaustive()
    }
}

impl Reel {
    /// Does the work that all frames share.
    pub(crate) fn new(job: Arc<Job>, animation: Animation) -> Result<Self, Error> {
        animation.validate_for(&job.options)?;
        let source = job.run(|| match job.program.features.frames {
            true => FrameSource::per_frame(&job, animation.frames),
            false => FrameSource::shared(&job, animation),
        })?;
        let budget = job.budget.holding(source.memory());
        budget.pause();
        let cut_short_at = match &source {
            FrameSource::Shared { expansion, .. } => expansion.cut_short_at,
            FrameSource::PerFrame { .. } => None,
        };
        let cut_short_at = cut_short_at.unwrap_or(u64::MAX).into();
        Ok(Self { job, animation, source, budget, warning: OnceLock::new(), cut_short_at })
    }

    /// As [`Drawing::cut_short_at`], for any of the frames that have been made.
    pub fn cut_short_at(&self) -> Option<u64> {
        Some(self.cut_short_at.load(Relaxed)).filter(|&shapes| shapes < u64::MAX)
    }

    /// Warnings about the frames and films that have been made of it, such as that they were
    /// [cut short](Reel::cut_short_at), or that GIF cannot play so fast.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let found =
            self.cut_short_at().map(cut_short).into_iter().chain(self.warning.get().cloned());
        found.map(Diagnostic::from).collect()
    }

    /// As [`Drawing::restart`], for the frames and films that are made from now on.
    pub fn restart(&mut self, monitor: Monitor) {
        self.budget.restart(monitor);
        self.budget.pause();
    }

    /// Makes one frame within its share of the limits, while `ways` are being made at once.
    pub(super) fn drawing(
        &self,
        number: u32,
        budget: &Budget,
        ways: usize,
    ) -> Result<Drawing, Failure> {
        let frames = self.animation.frames;
        let Some(index) = number.checked_sub(1).filter(|&index| index < frames) else {
            let problem = Problem::error(None, format!("the animation has frames 1 to {frames}"));
            return Err(Failure::new(ErrorKind::Options, problem));
        };
        budget.check()?;
        let finish = |expansion: Arc<Expansion>, selection, drawn, budget: &Budget| {
            self.cut_short_at.fetch_min(expansion.cut_short_at.unwrap_or(u64::MAX), Relaxed);
            let budget = budget.holding(match &selection {
                Selection::These(shapes) => size_of_val(&shapes[..]),
                Selection::First(_) => 0,
            });
            let viewport = expansion.scene.bounds.framing.frame(drawn);
            let frame = Some(self.animation.frame(number));
            Drawing::new(
                self.job.clone(),
                Content { expansion, selection, viewport, frame, budget },
            )
        };
        match &self.source {
            FrameSource::Shared { expansion, timeline, zoomed } => {
                let scene = &expansion.scene;
                let selection = match scene.shapes.extras().life {
                    true => Selection::These(timeline.shapes(scene, index, budget)?),
                    false => Selection::First(timeline.grown(index)),
                };
                let drawn =
                    zoomed.as_ref().map_or(scene.bounds.drawn, |zoomed| zoomed[index as usize]);
                finish(expansion.clone(), selection, drawn, budget)
            }
            &FrameSource::PerFrame { span, drawn } => {
                let moment = moment(&self.job, span, frames, index);
                expand_frame(&self.job, moment, budget, ways, |expansion| {
                    let (scene, budget) =
                        (&expansion.scene, budget.holding(expansion.scene.memory()));
                    let timeline = Timeline::within(scene, span, frames, &budget)?;
                    let shapes =
                        timeline.shapes(scene, index, &budget.holding(timeline.memory()))?;
                    finish(Arc::new(expansion), Selection::These(shapes), drawn, &budget)
                })
            }
        }
    }

    /// One frame, exactly as the whole run gives it.
    ///
    /// # Errors
    /// If there is no such frame, or the design fails in it.
    pub fn frame(&self, number: u32) -> Result<Drawing, Error> {
        self.budget.call(|| self.job.run(|| self.drawing(number, &self.budget, 1)))
    }

    /// Whether each frame is the one before with more shapes on top.
    pub(super) fn only_grows(&self) -> bool {
        let FrameSource::Shared { expansion, zoomed: None, .. } = &self.source else {
            return false;
        };
        let extras = expansion.scene.shapes.extras();
        !extras.life
            && !extras.z
            && self.job.repeats().is_none()
            && self.job.options.painter == Painter::Exact
    }
}
