//! An expanded design, ready to be painted or written.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use fearless_simd::Level;

use super::blank::Visibility;
use super::early::EarlyPicture;
use super::job::Job;
use super::options::{Options, Painter};
use super::recipe::{FrameChoice, Recipe};
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, Problem};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::monitor::Monitor;
use crate::base::threads::HAS_THREADS;
use crate::encode::vector::Page;
use crate::encode::{Format, gif, pdf, png, still, svg, tiff};
use crate::expand::{Expansion, blame};
use crate::model::geometry::point;
use crate::raster::{BandPainter, Bands, Picture, Repeated, skia};
use crate::scene::{Repeats, ShapeIndex, View, Viewport};
use crate::vm::Request;

/// What writes a drawing in one format.
type Encoder = fn(&Drawing, &mut (dyn Write + Send)) -> Result<(), Failure>;
/// What writes a page as shapes, and gives warnings about that.
type VectorEncoder = fn(&Page, &Budget, &mut dyn Write) -> Result<Vec<Problem>, Failure>;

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
    job: Arc<Job>,
    content: Content,
    repeats: Option<Repeats>,
    recipe: Recipe,
    pixels: OnceLock<Picture>,
    /// That of the shapes which were painted during expansion, and are gone.
    early_visibility: Visibility,
    /// What writing it as SVG has found, and as PDF.
    vector_warnings: [OnceLock<Vec<Problem>>; 2],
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
    /// Expands a still picture.
    pub(crate) fn still(job: Arc<Job>) -> Result<Self, Error> {
        job.run(|| {
            let is_plain = job.options.painter == Painter::Exact && job.repeats().is_none();
            let mut early =
                (HAS_THREADS && job.options.pixels_only && is_plain).then(EarlyPicture::default);
            let request = Request { disk: job.disk(), ..job.request() };
            let expansion =
                job.expand(&request, &job.budget, 1, early.as_mut().map(|early| early as _))?;
            let content = Content {
                selection: Selection::First(expansion.scene.order.len()),
                viewport: expansion.scene.bounds.frame(),
                frame: None,
                budget: job.budget.holding(expansion.scene.memory()),
                expansion: Arc::new(expansion),
            };
            let drawing = Self::new(job.clone(), content)?;
            match early {
                Some(early) => drawing.on_top_of(early),
                None => Ok(drawing),
            }
        })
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
            self.pixels = pixels.into();
        }
        Ok(self)
    }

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
            vector_warnings: Default::default(),
        })
    }

    /// Takes pixels that were painted elsewhere.
    pub(crate) fn with_pixels(self, pixels: Picture) -> Self {
        Self { pixels: pixels.into(), ..self }
    }

    pub(crate) fn view(&self) -> View<'_> {
        let scene = &self.content.expansion.scene;
        let shapes = match &self.content.selection {
            Selection::First(count) => &scene.order[..*count],
            Selection::These(shapes) => shapes,
        };
        View::new(scene, shapes, self.content.viewport)
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.content.budget
    }

    /// Starts the time limit again and follows another monitor, for a drawing that is kept and
    /// written later, or again after a cancel.
    pub fn restart(&mut self, monitor: Monitor) {
        self.content.budget.restart(monitor);
    }

    /// Width and height in pixels.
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

    /// What draws this picture again.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// Warnings about the picture, as opposed to the design's text: that it is blank, and why; and,
    /// once it has been written as SVG or PDF, what that cannot hold or viewers draw wrongly.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let view = self.view();
        // A frame of an animation may well be blank.
        let blank = self
            .recipe
            .frame
            .is_none()
            .then(|| self.early_visibility.including(&view).warning(view.scene))
            .flatten();
        blank.map(Diagnostic::from).into_iter().chain(self.vector_diagnostics()).collect()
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

    fn run<T: Send>(&self, work: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Error> {
        self.job.run(|| {
            work().map_err(|failure| {
                blame(failure, &self.job.program, self.content.expansion.busiest)
            })
        })
    }

    fn band_painter(&self) -> Result<BandPainter<'_>, Failure> {
        self.budget()
            .timed(|timings| &mut timings.paint, || BandPainter::new(self.view(), self.budget()))
    }

    /// Paints the design once, without repeats.
    fn paint_once(&self) -> Result<Picture, Failure> {
        let budget = self.budget();
        match self.job.options.painter {
            Painter::Exact => {
                let painter = self.band_painter()?;
                budget.timed(|timings| &mut timings.paint, || Picture::gather(&painter, budget))
            }
            // The npm package does not offer it, and so does not carry it.
            Painter::Skia if cfg!(target_family = "wasm") => {
                Err(Failure::render("the `skia` painter is not built for WebAssembly"))
            }
            Painter::Skia => {
                budget.timed(|timings| &mut timings.paint, || skia::paint(self.view(), budget))
            }
        }
    }

    fn repeated(&self, repeats: Repeats) -> Result<Repeated, Failure> {
        Ok(Repeated::new(self.paint_once()?, self.view().scene.background, repeats))
    }

    fn paint(&self) -> Result<&Picture, Failure> {
        if let Some(pixels) = self.pixels.get() {
            return Ok(pixels);
        }
        let pixels = match self.repeats {
            Some(repeats) => Picture::gather(&self.repeated(repeats)?, self.budget())?,
            None => self.paint_once()?,
        };
        Ok(self.pixels.get_or_init(|| pixels))
    }

    /// Paints the whole picture into memory, once.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn pixels(&self) -> Result<&Picture, Error> {
        self.run(|| self.paint())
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
        let paint = |(name, level)| {
            Ok((name, Picture::gather(&self.band_painter()?.at_level(level), self.budget())?))
        };
        let present = levels.into_iter().filter_map(|(name, level)| Some((name, level?)));
        self.run(|| present.map(paint).collect())
    }

    /// Writes the picture. PNG, TIFF, SVG and PDF are streamed, and never need it whole in memory.
    ///
    /// # Errors
    /// If a limit is reached, the format cannot hold the picture, or the writer fails.
    // Inlined, so that a program which names its formats does not carry the other encoders.
    #[inline(always)]
    pub fn write(&self, format: Format, mut writer: impl Write + Send) -> Result<(), Error> {
        let encode: Encoder = match format {
            Format::Svg => |drawing, writer| drawing.write_vectors(Format::Svg, svg::write, writer),
            Format::Pdf => |drawing, writer| drawing.write_vectors(Format::Pdf, pdf::write, writer),
            Format::Jpeg => |drawing, writer| {
                let Options { quality, dpi, .. } = drawing.job.options;
                drawing.write_whole(|pixels, recipe, budget| {
                    still::jpeg(pixels, quality, dpi, recipe, budget, writer)
                })
            },
            Format::WebP => |drawing, writer| {
                drawing.write_whole(|pixels, recipe, budget| {
                    still::webp(pixels, recipe, budget, writer)
                })
            },
            Format::Gif => |drawing, writer| {
                drawing.write_whole(|pixels, recipe, budget| {
                    gif::still(pixels, recipe, budget, writer)
                })
            },
            Format::Tiff => |drawing, writer| drawing.write_bands(Format::Tiff, writer),
            Format::Png | Format::Apng => {
                |drawing, writer| drawing.write_bands(Format::Png, writer)
            }
            Format::Mp4 | Format::Mov | Format::ProRes | Format::WebM => {
                let message =
                    format!("`.{}` is a movie, which needs an animation", format.extension());
                return Err(Error::plain(ErrorKind::Options, message));
            }
        };
        self.write_with(format, encode, &mut writer)
    }

    fn write_with(
        &self,
        format: Format,
        encode: Encoder,
        writer: &mut (dyn Write + Send),
    ) -> Result<(), Error> {
        if format.is_vector() && self.job.options.pixels_only {
            let message = "an SVG or PDF holds shapes, but `pixels_only` lets those go";
            return Err(Error::plain(ErrorKind::Options, message));
        }
        if format.is_vector() && self.job.options.painter != Painter::Exact {
            let message = "an SVG or PDF holds shapes and no pixels, so it has no painter";
            let error = Error::plain(ErrorKind::Options, message);
            return Err(error.advise("leave out {painter}, or write {painter=exact}"));
        }
        self.run(|| {
            still::check_size(format, self.size(), self.view().scene.format)?;
            encode(self, writer)?;
            Ok(writer.flush()?)
        })
    }

    /// Writes a PNG or a TIFF, from the pixels if they are painted already.
    fn write_bands(&self, format: Format, writer: &mut (dyn Write + Send)) -> Result<(), Failure> {
        match (self.pixels.get(), self.repeats, self.job.options.painter) {
            (None, Some(repeats), _) => self.stream(&self.repeated(repeats)?, format, writer),
            (None, None, Painter::Exact) => self.stream(&self.band_painter()?, format, writer),
            _ => self.stream(self.paint()?, format, writer),
        }
    }

    /// Writes a PNG or a TIFF band by band.
    fn stream(
        &self,
        bands: &impl Bands,
        format: Format,
        writer: &mut (dyn Write + Send),
    ) -> Result<(), Failure> {
        let dpi = self.job.options.dpi;
        if format == Format::Tiff {
            return tiff::write(bands, dpi, &self.recipe.to_json(), self.budget(), writer);
        }
        png::write(
            bands,
            png::Metadata { recipe: Some(&self.recipe.to_json()), dpi },
            self.budget(),
            writer,
        )
    }

    fn write_vectors(
        &self,
        format: Format,
        encode: VectorEncoder,
        writer: &mut (dyn Write + Send),
    ) -> Result<(), Failure> {
        let mut view = self.view();
        // Vector output repeats a tile by showing more of its lattice.
        if let Some(Repeats { width, height, corner, .. }) = self.repeats {
            view.frame =
                view.frame.reframed(point(-corner.0 as f64, -corner.1 as f64), width, height);
        }
        // The size on paper is that of one tile.
        let Viewport { width, height, .. } = self.content.viewport;
        let tiles = (f64::from(view.frame.width / width), f64::from(view.frame.height / height));
        let millimetres = self.job.options.millimetres((width, height));
        let millimetres = millimetres.map(|(across, down)| (across * tiles.0, down * tiles.1));
        let page =
            Page { view, millimetres, recipe: &self.recipe.to_json(), repeats: self.repeats };
        let write = || encode(&page, self.budget(), writer);
        let warnings = self.budget().timed(|timings| &mut timings.encode, write)?;
        self.vector_warnings[usize::from(format == Format::Pdf)].get_or_init(|| warnings);
        Ok(())
    }

    /// Writes a format whose encoder needs all the pixels at once.
    fn write_whole(
        &self,
        encode: impl FnOnce(&Picture, &str, &Budget) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (pixels, recipe, budget) = (self.paint()?, self.recipe.to_json(), self.budget());
        budget.timed(|timings| &mut timings.encode, || encode(pixels, &recipe, budget))
    }

    /// Writes a file in the format that its extension names, through the design's
    /// [`Guard`](crate::Guard).
    ///
    /// # Errors
    /// As [`Drawing::write`] and [`Guard::write`](crate::Guard::write), or if the extension is
    /// unknown.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let format = Format::from_path(&path)?;
        self.job.design.guard.write(path, |writer| self.write(format, writer))
    }
}
