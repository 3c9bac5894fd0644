//! The frames of an animation.
//!
//! # The model
//!
//! Most designs are expanded once. A time line then says which of the finished shapes each frame
//! shows: the first so many if the design grows, or those that are alive if it has `time` terms. A
//! design that calls `ftime()` or `frame()` gives other shapes in each frame, so it is expanded
//! again for each. Unless its size is fixed, all its frames are also expanded beforehand, to find
//! one framing that holds them.
//!
//! Frames are made a few at a time, in parallel. Where each only adds shapes on top of the one
//! before, the canvas is kept and only the new shapes are painted.

use std::fmt;
use std::sync::{Arc, OnceLock};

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
use crate::raster::{BandPainter, IncrementalPainter};
use crate::scene::{Timeline, View};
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
    fn shared(job: &Job, animation: Animation) -> Result<Self, Failure> {
        let expansion =
            job.expand(&Request { is_animated: true, ..job.request() }, &job.budget, 1, None)?;
        let scene = &expansion.scene;
        let budget = job.budget.holding(scene.memory());
        let timeline = Timeline::new(scene, animation.frames, &budget)?;
        let zoomed = animation
            .zoom
            .then(|| timeline.zoomed_bounds(scene, &budget.holding(timeline.memory())))
            .transpose()?;
        Ok(Self::Shared { expansion: Arc::new(expansion), timeline, zoomed })
    }

    fn per_frame(job: &Job, frames: u32) -> Result<Self, Failure> {
        let span = job.globals()?.time.unwrap_or((0.0, 1.0));
        if job.program.settings.size.is_some() {
            return Ok(Self::PerFrame { span, drawn: Rect::EMPTY });
        }
        // The first frame says whether a tile fixes the framing, which spares running them all
        // twice.
        let first = expand_frame(job, span, frames, 0, &job.budget, 1)?.scene.bounds;
        let others = if first.framing.is_fixed() { 0..0 } else { 1..frames };
        let ways = threads::count().min(frames as usize);
        let budget = job.budget.shared(ways);
        let bounds_of = |index: u32| {
            Ok(expand_frame(job, span, frames, index, &budget, ways)?.scene.bounds.drawn)
        };
        let mut drawn = first.drawn;
        // The frames go in batches, so that no list grows with their number.
        let batch = FRAMES_PER_THREAD * ways;
        for start in others.step_by(batch) {
            let bounds = threads::try_map((start..frames).take(batch), bounds_of)?;
            drawn = bounds.into_iter().fold(drawn, Rect::union);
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

/// Expands the frame with this index, which counts from 0, while `ways` frames are being expanded
/// at once.
fn expand_frame(
    job: &Job,
    (start, end): (f64, f64),
    frames: u32,
    index: u32,
    budget: &Budget,
    ways: usize,
) -> Result<Expansion, Failure> {
    budget.check()?;
    let time = start + (end - start) / f64::from(frames) * (f64::from(index) + 0.5);
    let last = if job.program.settings.is_looped { frames } else { frames - 1 };
    let moment = Some((time, f64::from(index) / f64::from(last.max(1))));
    let expansion =
        job.expand(&Request { is_animated: true, moment, ..job.request() }, budget, ways, None)?;
    // Frames that an interrupt cut short would be thinner than the others.
    if budget.should_finish_early() { Err(Failure::cancelled()) } else { Ok(expansion) }
}

/// An animation that is ready to give its frames, which are numbered from 1.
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
}

impl fmt::Debug for Reel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Reel").field("animation", &self.animation).finish_non_exhaustive()
    }
}

impl Reel {
    pub(crate) fn new(job: Arc<Job>, animation: Animation) -> Result<Self, Error> {
        animation.validate_for(&job.options)?;
        let source = job.run(|| match job.program.features.frames {
            true => FrameSource::per_frame(&job, animation.frames),
            false => FrameSource::shared(&job, animation),
        })?;
        let budget = job.budget.holding(source.memory());
        Ok(Self { job, animation, source, budget, warning: OnceLock::new() })
    }

    /// Warnings about the films that have been written from it, such as that GIF cannot play so
    /// fast.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.warning.get().cloned().map(Diagnostic::from).into_iter().collect()
    }

    /// As [`Drawing::restart`], for the frames and films that are made from now on.
    pub fn restart(&mut self, monitor: Monitor) {
        self.budget.restart(monitor);
    }

    /// Makes one frame, while `ways` are being made at once.
    fn drawing(&self, number: u32, ways: usize) -> Result<Drawing, Failure> {
        let frames = self.animation.frames;
        let Some(index) = number.checked_sub(1).filter(|&index| index < frames) else {
            let problem = Problem::error(None, format!("the animation has frames 1 to {frames}"));
            return Err(Failure::new(ErrorKind::Options, problem));
        };
        let mut budget = self.budget.shared(ways);
        budget.check()?;
        let (expansion, selection, drawn) = match &self.source {
            FrameSource::Shared { expansion, timeline, zoomed } => {
                let scene = &expansion.scene;
                let selection = match scene.shapes.extras().life {
                    true => Selection::These(timeline.shapes(scene, index)),
                    false => Selection::First(timeline.grown(index)),
                };
                let drawn =
                    zoomed.as_ref().map_or(scene.bounds.drawn, |zoomed| zoomed[index as usize]);
                (expansion.clone(), selection, drawn)
            }
            &FrameSource::PerFrame { span, drawn } => {
                let expansion = expand_frame(&self.job, span, frames, index, &budget, ways)?;
                budget = budget.holding(expansion.scene.memory());
                let shapes = Timeline::within(&expansion.scene, span, frames, &budget)?
                    .shapes(&expansion.scene, index);
                (Arc::new(expansion), Selection::These(shapes), drawn)
            }
        };
        let viewport = expansion.scene.bounds.framing.frame(drawn);
        let frame = Some(self.animation.frame(number));
        Drawing::new(self.job.clone(), Content { expansion, selection, viewport, frame, budget })
    }

    /// One frame, exactly as the whole run gives it.
    ///
    /// # Errors
    /// If there is no such frame, or the design fails in it.
    pub fn frame(&self, number: u32) -> Result<Drawing, Error> {
        self.job.run(|| self.drawing(number, 1))
    }

    /// Whether each frame is the one before with more shapes on top.
    fn only_grows(&self) -> bool {
        let FrameSource::Shared { expansion, zoomed: None, .. } = &self.source else {
            return false;
        };
        let extras = expansion.scene.shapes.extras();
        !extras.life
            && !extras.z
            && self.job.repeats().is_none()
            && self.job.options.painter == Painter::Exact
    }

    /// How many frames, each with its working copies, fit in half of the memory.
    fn frames_that_fit(&self) -> u64 {
        let options = &self.job.options;
        let (across, down) = self.job.repeats().unwrap_or((1, 1));
        let bytes_each =
            self.job.program.settings.format.bytes() * IncrementalPainter::MEMORY_FACTOR;
        let factors = [options.width, options.height, across, down, bytes_each as u32];
        factors
            .into_iter()
            .fold(self.budget.free_memory() as u64 / 2, |room, factor| room / u64::from(factor))
    }

    /// Makes these frames in parallel, a few at a time so that memory stays bounded. `make` is
    /// called with each on any thread, and `take` with the results in the order of `numbers`.
    ///
    /// # Errors
    /// The first of any frame, of `make`, or of `take`.
    pub fn for_each<T: Send, E: From<Error> + Send>(
        &self,
        numbers: &[u32],
        make: impl Fn(u32, &Drawing) -> Result<T, E> + Sync,
        mut take: impl FnMut(u32, T) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let mut make_all = || -> Result<(), E> {
            let room = self.frames_that_fit();
            let at_once = room.clamp(1, (FRAMES_PER_THREAD * threads::count()) as u64) as usize;
            let ways = threads::count().min(at_once).min(numbers.len());
            let can_grow =
                self.only_grows() && room > 1 && numbers.len() > 1 && numbers.is_sorted();
            let mut growth = can_grow.then(Growth::default);
            for batch in numbers.chunks(at_once) {
                // Growing frames are painted one after another, and only then handed to the
                // threads.
                let mut grow =
                    |number| growth.as_mut().map(|growth| growth.advance(self.drawing(number, 1)?));
                let grown: Vec<Option<Result<Drawing, Failure>>> =
                    batch.iter().map(|&number| grow(number)).collect();
                let make_one = |(&number, grown): (&u32, Option<Result<Drawing, Failure>>)| {
                    let drawing = grown.unwrap_or_else(|| self.drawing(number, ways));
                    make(number, &drawing.map_err(|failure| self.job.explain(failure))?)
                };
                let made: Vec<Result<T, E>> = threads::map(batch.iter().zip(grown), make_one);
                batch.iter().zip(made).try_for_each(|(&number, made)| take(number, made?))?;
            }
            Ok(())
        };
        self.job.run(|| Ok(make_all()))?
    }
}

/// A growing design, painted so far.
#[derive(Default)]
struct Growth {
    painter: Option<IncrementalPainter>,
    /// How many shapes it has painted.
    painted: usize,
}

impl Growth {
    /// Paints the shapes that this frame adds, and gives the frame its pixels.
    fn advance(&mut self, drawing: Drawing) -> Result<Drawing, Failure> {
        let view = drawing.view();
        let added = &view.shapes[std::mem::replace(&mut self.painted, view.shapes.len())..];
        let bands = BandPainter::new(View::new(view.scene, added, view.frame), drawing.budget())?;
        let painter = self.painter.get_or_insert_with(|| IncrementalPainter::new(&bands));
        painter.add(&bands)?;
        let pixels = painter.picture().clone();
        drop(bands);
        Ok(drawing.with_pixels(pixels))
    }
}
