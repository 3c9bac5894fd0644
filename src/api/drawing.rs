//! An expanded design, ready to be painted or written.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use fearless_simd::Level;

use super::blank::{Visibility, cut_short};
use super::close_up::expand_still;
use super::early::EarlyPicture;
use super::job::Job;
use super::options::Painter;
use super::painter::second_painter;
use super::recipe::{FrameChoice, Recipe};
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, Problem};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::monitor::Monitor;
use crate::base::threads;
use crate::base::tuning::LEAST_BATCH_BYTES;
use crate::expand::{Expansion, blame};
use crate::raster::{BandPainter, Picture, Repeated};
use crate::scene::{Repeats, ShapeIndex, View, Viewport};
use crate::vm::Detail;

/// Which of a scene's shapes a drawing shows.
pub(crate) enum Selection {
    /// So many from the start of the finishing order.
    First(usize),
    These(Vec<ShapeIndex>),
}

/// What a drawing shows.
pub(crate) struct Content {
    pub expansion: Arc<Expansion>,
    pub selection: Selection,
    pub viewport: Viewport,
    /// Which frame it is, if it is one.
    pub frame: Option<FrameChoice>,
    /// The limits on painting it, with the memory of its shapes set aside.
    pub budget: Budget,
}

/// The finished shapes of a still picture or of one frame. Painting happens when pixels or a file
/// are asked for.
pub struct Drawing {
    pub(crate) job: Arc<Job>,
    pub(crate) content: Content,
    pub(super) repeats: Option<Repeats>,
    recipe: Recipe,
    pub(super) pixels: OnceLock<Picture>,
    /// That of the shapes which were painted during expansion, and are gone.
    early_visibility: Visibility,
    /// The bytes of its pixels, if they were painted during expansion.
    early_bytes: usize,
    /// Whether any work on it has failed for memory.
    has_run_out_of_memory: AtomicBool,
    /// What writing it as SVG has found, and as PDF.
    pub(super) vector_warnings: [OnceLock<Vec<Problem>>; 2],
}

impl fmt::Debug for Drawing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Drawing")
            .field("size", &self.size())
            .field("shapes", &self.shapes())
            .finish_non_exhaustive()
    }
}

impl Drawing {
    /// Expands a still picture, with this detail if it is a close-up.
    pub(crate) fn still(job: Arc<Job>, detail: Detail) -> Result<Self, Error> {
        let finish = |expansion: Expansion, early| {
            let content = Content {
                selection: Selection::First(expansion.scene.order.len()),
                viewport: expansion.scene.bounds.frame(),
                frame: None,
                budget: job.budget.holding(expansion.scene.memory()),
                expansion: Arc::new(expansion),
            };
            Self::new(job.clone(), content)?.on_top_of(early)
        };
        job.run(|| expand_still(&job, detail, finish))
    }

    /// Paints its shapes over those that came early, if any did.
    fn on_top_of(mut self, early: EarlyPicture) -> Result<Self, Failure> {
        self.early_visibility = early.visibility;
        let paint = || early.finish(self.view(), self.budget());
        let painted = self.budget().timed(|timings| &mut timings.paint, paint);
        let busiest = self.content.expansion.busiest;
        if let Some(pixels) =
            painted.map_err(|failure| blame(failure, &self.job.program, busiest))?
        {
            self.early_bytes = pixels.bytes().len();
            self = self.with_pixels(pixels);
        }
        Ok(self)
    }

    /// A drawing that nothing has been painted of.
    pub(crate) fn new(job: Arc<Job>, content: Content) -> Result<Self, Failure> {
        let mut recipe = job.design.recipe(&job.options);
        recipe.frame = content.frame;
        if let Some(shapes) = content.expansion.stopped_after {
            recipe.stop_after(shapes);
        }
        let view = View::new(&content.expansion.scene, &[], content.viewport);
        let repeats = job.repeats().map(|counts| Repeats::new(&view, counts)).transpose()?;
        Ok(Self {
            job,
            content,
            repeats,
            recipe,
            pixels: OnceLock::new(),
            early_visibility: Visibility::default(),
            early_bytes: 0,
            has_run_out_of_memory: false.into(),
            vector_warnings: Default::default(),
        })
    }

    /// Takes the pixels of its shapes, which were painted elsewhere.
    pub(crate) fn with_pixels(self, pixels: Picture) -> Self {
        Self { pixels: self.surround().onto(pixels).into(), ..self }
    }

    /// Its shapes and its framing.
    pub(crate) fn view(&self) -> View<'_> {
        let scene = &self.content.expansion.scene;
        let shapes = match &self.content.selection {
            Selection::First(count) => &scene.order[..*count],
            Selection::These(shapes) => shapes,
        };
        View::new(scene, shapes, self.content.viewport)
    }

    /// The limits on painting and writing it.
    pub(crate) fn budget(&self) -> &Budget {
        &self.content.budget
    }

    /// Starts the time limit again and follows another monitor, for a drawing that is kept and
    /// written later, or again after a cancel.
    pub fn restart(&mut self, monitor: Monitor) {
        self.content.budget.restart(monitor);
    }

    /// Width and height in pixels, with any bleed and crop marks.
    pub fn size(&self) -> (u32, u32) {
        let viewport = self.content.viewport;
        self.repeats
            .map_or((viewport.width, viewport.height), |repeats| (repeats.width, repeats.height))
    }

    /// How many shapes the design finished.
    pub fn shapes(&self) -> u64 {
        self.content.expansion.scene.finished
    }

    /// Whether [`Monitor::finish_early`](crate::Monitor::finish_early) or
    /// [`Options::stop_after`](crate::Options::stop_after) cut it short.
    pub fn is_stopped(&self) -> bool {
        self.content.expansion.stopped_after.is_some()
    }

    /// The maximum of shapes, if [`Options::max_shapes`](crate::Options::max_shapes) or
    /// `CF::MaxShapes` ended the design while shapes were still waiting to be drawn.
    pub fn cut_short_at(&self) -> Option<u64> {
        self.content.expansion.cut_short_at
    }

    /// What draws this picture again.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// Warnings about the picture, as opposed to the design's text: that it is blank, and why; that
    /// it was [cut short](Drawing::cut_short_at); and, once it has been written as SVG or PDF, what
    /// that cannot hold or viewers draw wrongly.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let view = self.view();
        // A frame of an animation may well be blank.
        let blank = self
            .recipe
            .frame
            .is_none()
            .then(|| self.early_visibility.including(&view).warning(view.scene, &self.job.program))
            .flatten();
        let found = blank.into_iter().chain(self.cut_short_at().map(cut_short));
        found.map(Diagnostic::from).chain(self.vector_diagnostics()).collect()
    }

    /// The warnings from writing it as SVG or PDF, if it has been.
    pub(crate) fn vector_diagnostics(&self) -> Vec<Diagnostic> {
        self.vector_warnings
            .iter()
            .filter_map(OnceLock::get)
            .flatten()
            .cloned()
            .map(Diagnostic::from)
            .collect()
    }

    /// Whether any work on it has failed for memory.
    pub(super) fn has_run_out_of_memory(&self) -> bool {
        self.has_run_out_of_memory.load(Relaxed)
    }

    /// Notes the error of some work on it.
    pub(super) fn note(&self, error: &Error) {
        self.has_run_out_of_memory.fetch_or(error.kind() == ErrorKind::Memory, Relaxed);
    }

    /// Runs work that paints or writes it, and that starts again with fewer threads if the memory is
    /// too little.
    pub(super) fn run<T>(
        &self,
        budget: &Budget,
        mut work: impl FnMut(&Budget) -> Result<T, Failure>,
    ) -> Result<T, Error> {
        let expansion = &self.content.expansion;
        let may_have_surplus = !expansion.is_plain && !budget.is_shared();
        let mut attempt = || match threads::stepping_back(budget, &mut work) {
            // The surplus cannot be freed, and must not be why this fails.
            Err(failure) if failure.is_memory() && may_have_surplus => {
                let surplus = self.most_surplus().min(budget.max_memory() / 4);
                threads::at_most(1, || work(&budget.releasing(surplus)))
            }
            outcome => outcome,
        };
        let blamed = |failure| blame(failure, &self.job.program, expansion.busiest);
        let outcome = budget.call(|| self.job.run(|| attempt().map_err(blamed)));
        outcome.inspect_err(|error| self.note(error))
    }

    /// The most bytes that it takes beyond what it would if one thread had made it, with no disk and no
    /// early painting.
    fn most_surplus(&self) -> usize {
        let scene = &self.content.expansion.scene;
        let reading = scene.spilled().map_or(0, |_| 2 * LEAST_BATCH_BYTES);
        scene.most_surplus() + reading + self.early_bytes
    }

    /// Sorts its shapes into bands, ready to be painted.
    pub(super) fn band_painter(&self, budget: &Budget) -> Result<BandPainter<'_>, Failure> {
        budget.timed(|timings| &mut timings.paint, || BandPainter::new(self.view(), budget))
    }

    /// Paints the design once, without repeats.
    fn paint_once(&self, budget: &Budget) -> Result<Picture, Failure> {
        match self.job.options.painter {
            Painter::Exact => {
                let Viewport { width, height, .. } = self.content.viewport;
                let bytes_each = self.view().scene.format.bytes();
                Picture::check_memory((width, height), bytes_each + Picture::COPY_BYTES, budget)?;
                let painter = self
                    .band_painter(&budget.holding(width as usize * height as usize * bytes_each))?;
                budget.timed(|timings| &mut timings.paint, || Picture::gather(&painter, budget))
            }
            Painter::Skia => {
                let paint = second_painter()?;
                budget.timed(|timings| &mut timings.paint, || paint(self.view(), budget))
            }
        }
    }

    /// Paints one tile, and lays it out.
    pub(super) fn repeated(&self, repeats: Repeats, budget: &Budget) -> Result<Repeated, Failure> {
        Ok(Repeated::new(self.paint_once(budget)?, self.view().scene.background, repeats))
    }

    /// The whole picture, which is painted if it has not been.
    pub(super) fn paint(&self, budget: &Budget) -> Result<&Picture, Failure> {
        if let Some(pixels) = self.pixels.get() {
            return Ok(pixels);
        }
        let pixels = match self.repeats {
            Some(repeats) => {
                let repeated = self.repeated(repeats, budget)?;
                Picture::gather(&repeated, &budget.holding(repeated.memory()))?
            }
            None => self.surround().onto(self.paint_once(budget)?),
        };
        Ok(self.pixels.get_or_init(|| pixels))
    }

    /// Paints the whole picture into memory, once.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn pixels(&self) -> Result<&Picture, Error> {
        self.run(self.budget(), |budget| self.paint(budget))
    }

    /// How many of its shapes with rules other threads expanded ahead of their turn. It is no part of
    /// the API: it lets a test show that they did.
    #[doc(hidden)]
    pub fn expanded_ahead(&self) -> u64 {
        self.content.expansion.expanded_ahead
    }

    /// The pixels at each SIMD level that this processor has, after the level's name. It is no part
    /// of the API: a unit test in its place would have the whole renderer built twice.
    #[doc(hidden)]
    pub fn pixels_at_each_simd_level(&self) -> Result<Vec<(&'static str, Picture)>, Error> {
        let best = Level::new();
        let levels = [
            ("baseline", Some(Level::baseline())),
            ("best", Some(best)),
            #[cfg(target_arch = "x86_64")]
            ("SSE4.2", best.as_sse4_2().map(Level::Sse4_2)),
            #[cfg(target_arch = "x86_64")]
            ("AVX2", best.as_avx2().map(Level::Avx2)),
            #[cfg(target_arch = "aarch64")]
            ("NEON", best.as_neon().map(Level::Neon)),
        ];
        self.run(self.budget(), |budget| {
            let paint = |(name, level)| {
                Ok((name, Picture::gather(&self.band_painter(budget)?.at_level(level), budget)?))
            };
            levels.into_iter().filter_map(|(name, level)| Some((name, level?))).map(paint).collect()
        })
    }
}
