//! An animation, and the order in which its frames play.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::blank::cut_short;
use super::drawing::{Content, Drawing, Selection};
use super::frame_source::{FrameShapes, FrameSource};
use super::job::Job;
use super::morphing::Morpher;
use super::options::{Options, Painter};
use super::recipe::FrameChoice;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, Problem};
use crate::base::error::{Error, ErrorKind};
use crate::base::limits;
use crate::base::monitor::Monitor;
use crate::base::threads;
use crate::source::Imports;

/// How a design is cut into frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Animation {
    /// How many different frames there are.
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

    /// How many frames play with these options: its own, then the repeats of the last for
    /// [`Options::hold`], and then those on the way back for [`Options::bounce`].
    pub fn length(&self, options: &Options) -> u32 {
        let back = if options.bounce { self.frames.saturating_sub(2) } else { 0 };
        self.frames.saturating_add(self.repeats(options)).saturating_add(back)
    }

    /// How many more times its last frame plays.
    fn repeats(&self, options: &Options) -> u32 {
        (options.hold * f64::from(self.fps)).round() as u32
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
        self.validate()?;
        Self { frames: self.length(options), ..*self }.validate()
    }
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
    pub(crate) fn new(
        job: Arc<Job>,
        animation: Animation,
        imports: Arc<dyn Imports>,
    ) -> Result<Self, Error> {
        animation.validate_for(&job.options)?;
        let morpher = Morpher::new(&job, imports)?;
        let job = morpher.job_at(0.0, &job.budget)?;
        let source = FrameSource::new(&job, morpher, animation.frames, animation.zoom)?;
        let budget = job.budget.holding(source.memory());
        budget.pause();
        let cut_short_at = match &source {
            FrameSource::Shared { expansion, .. } => expansion.cut_short_at,
            FrameSource::PerFrame(_) => None,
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
    ) -> Result<Drawing, Error> {
        let length = self.length();
        if !(1..=length).contains(&number) {
            let message = format!("the animation has frames 1 to {length}");
            return Err(Error::plain(ErrorKind::Options, message));
        }
        budget.check()?;
        let index = self.index(number);
        let finish = |FrameShapes { job, expansion, selection, drawn, budget }: FrameShapes| {
            self.cut_short_at.fetch_min(expansion.cut_short_at.unwrap_or(u64::MAX), Relaxed);
            let budget = budget.holding(match &selection {
                Selection::These(shapes) => size_of_val(&shapes[..]),
                Selection::First(_) => 0,
            });
            let viewport = expansion.scene.bounds.framing.frame(drawn);
            let frame = Some(self.animation.frame(index + 1));
            Drawing::new(job.clone(), Content { expansion, selection, viewport, frame, budget })
        };
        self.source.with_shapes(&self.job, index, (budget, ways), finish)
    }

    /// How many frames it plays, as [`Animation::length`] says.
    pub fn length(&self) -> u32 {
        self.animation.length(&self.job.options)
    }

    /// The numbers of the last frame and of the repeats with which it rests.
    pub(super) fn rest(&self) -> RangeInclusive<u32> {
        self.animation.frames..=self.animation.frames + self.animation.repeats(&self.job.options)
    }

    /// Which of the different frames, counted from 0, plays as this number.
    pub(super) fn index(&self, number: u32) -> u32 {
        let (last, end) = self.rest().into_inner();
        number.min(last).saturating_sub(1).saturating_sub(number.saturating_sub(end))
    }

    /// One frame, exactly as the whole run gives it.
    ///
    /// # Errors
    /// If there is no such frame, or the design fails in it.
    pub fn frame(&self, number: u32) -> Result<Drawing, Error> {
        let draw = || self.drawing(number, &self.budget, 1);
        self.budget.call(|| threads::install(self.job.options.threads, draw))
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
