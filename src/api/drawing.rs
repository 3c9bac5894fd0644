//! An expanded design, ready to be painted or written.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::api::job::Job;
use crate::api::recipe::{FrameChoice, Recipe};
use crate::base::diagnostic::{Diagnostic, Problem};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::output::write_atomically;
use crate::encode::{Format, gif, png, still, svg};
use crate::expand::{Expansion, blame};
use crate::model::color::Blend;
use crate::model::geometry::point;
use crate::raster::{BandPainter, Bands, Picture};
use crate::scene::{Region, Repeats, ShapeIndex, View, Viewport};

/// Which of a scene's shapes a drawing shows.
pub(crate) enum Selection {
    First(usize),
    These(Vec<ShapeIndex>),
}

/// The finished shapes of a still picture or of one frame. Painting happens when pixels or a file are asked for.
pub struct Drawing {
    job: Arc<Job>,
    expansion: Arc<Expansion>,
    selection: Selection,
    frame: Viewport,
    repeats: Option<Repeats>,
    recipe: Recipe,
    pixels: OnceLock<Picture>,
}

impl fmt::Debug for Drawing {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Drawing").field("size", &self.size()).field("shapes", &self.shapes()).finish_non_exhaustive()
    }
}

impl Drawing {
    pub(crate) fn still(job: Arc<Job>) -> Result<Self, Error> {
        job.run(|| {
            let expansion = job.expand(&job.request(), 1)?;
            let (all, frame) = (Selection::First(expansion.scene.order.len()), expansion.scene.bounds.frame());
            Self::new(job.clone(), Arc::new(expansion), all, frame, None)
        })
    }

    pub(crate) fn new(
        job: Arc<Job>,
        expansion: Arc<Expansion>,
        selection: Selection,
        frame: Viewport,
        choice: Option<FrameChoice>,
    ) -> Result<Self, Failure> {
        let mut recipe = job.design.recipe(&job.options);
        recipe.frame = choice;
        if expansion.is_interrupted {
            recipe.stop_at(expansion.scene.finished);
        }
        let view = View { scene: &expansion.scene, shapes: &[], frame };
        let repeats = job.options.tile.map(|counts| Repeats::new(&view, counts)).transpose()?;
        Ok(Self { job, expansion, selection, frame, repeats, recipe, pixels: OnceLock::new() })
    }

    /// Takes pixels that were painted elsewhere.
    pub(crate) fn with_pixels(self, pixels: Picture) -> Self {
        Self { pixels: pixels.into(), ..self }
    }

    pub(crate) fn view(&self) -> View<'_> {
        let scene = &self.expansion.scene;
        let shapes = match &self.selection {
            Selection::First(count) => &scene.order[..*count],
            Selection::These(shapes) => shapes,
        };
        View { scene, shapes, frame: self.frame }
    }

    /// Width and height in pixels.
    pub fn size(&self) -> (u32, u32) {
        self.repeats.map_or((self.frame.width, self.frame.height), |repeats| (repeats.width, repeats.height))
    }

    /// How many shapes the design finished.
    pub fn shapes(&self) -> u64 {
        self.expansion.scene.finished
    }

    /// What draws this picture again.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// Warnings about the picture, as opposed to the design's text: so far, that it is blank, and why.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let (view, scene) = (self.view(), &self.expansion.scene);
        let shapes =
            || view.shapes.iter().map(|&index| scene.shapes.get(index)).filter(|shape| view.is_large_enough(shape));
        let visible = || shapes().filter(|shape| shape.color.0[3] > 0 || shape.blend == Blend::Clear);
        let is_opaque = scene.background.0[3] == scene.format.depth.full();
        let (reason, hint) = if self.recipe.frame.is_some()
            || visible().any(|shape| {
                shape.color.0[..3] != scene.background.0[..3] || !is_opaque || shape.blend != Blend::Normal
            }) {
            return Vec::new();
        } else if visible().next().is_some() {
            (
                "every shape has the background's colour",
                "shapes start black; `b 1` makes them bright, and `sat 1` gives them their hue",
            )
        } else if shapes().next().is_some() {
            (
                "every shape is transparent",
                "`a -1` makes a shape vanish, and so does an alpha below 1/510 without `CF::ColorDepth = 16`",
            )
        } else if scene.finished > 0 {
            (
                "every shape is smaller than the minimum size",
                "make the picture larger, or lower `-x` or `CF::MinimumSize`",
            )
        } else if matches!(scene.bounds.framing.region, Region::Fixed { drops: true, .. }) {
            (
                "no shape lies within `CF::Size`, or each is smaller than the minimum size",
                "fit `CF::Size` to the shapes, and check that a rule draws a primitive or a path",
            )
        } else {
            ("no shape was drawn", "a rule must come to `CIRCLE`, `SQUARE`, `TRIANGLE` or a path")
        };
        vec![Problem::warning(None, format!("the picture is blank: {reason}")).hint(hint).into()]
    }

    fn run<T: Send>(&self, work: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Error> {
        self.job.run(|| work().map_err(|failure| blame(failure, &self.job.program, self.expansion.busiest)))
    }

    fn painter(&self) -> Result<BandPainter<'_>, Failure> {
        self.job.budget.timed(|timings| &mut timings.paint, || BandPainter::new(self.view(), &self.job.budget))
    }

    pub(crate) fn paint(&self) -> Result<&Picture, Failure> {
        if let Some(pixels) = self.pixels.get() {
            return Ok(pixels);
        }
        let (painter, budget) = (self.painter()?, &self.job.budget);
        let gather = || match self.repeats {
            Some(repeats) => Picture::gather(&painter.repeated(repeats)?, budget),
            None => Picture::gather(&painter, budget),
        };
        let pixels = budget.timed(|timings| &mut timings.paint, gather)?;
        Ok(self.pixels.get_or_init(|| pixels))
    }

    /// Paints the whole picture into memory, once.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn pixels(&self) -> Result<&Picture, Error> {
        self.run(|| self.paint())
    }

    /// Writes the picture. PNG and SVG are streamed, and never need it whole in memory.
    ///
    /// # Errors
    /// If a limit is reached, the format cannot hold the picture, or the writer fails.
    pub fn write(&self, format: Format, mut writer: impl Write + Send) -> Result<(), Error> {
        if format.needs_ffmpeg() {
            return Err(Error::plain(
                ErrorKind::Options,
                format!("`.{}` is a movie, which needs an animation", format.extension()),
            ));
        }
        let (budget, recipe) = (&self.job.budget, self.recipe.to_json());
        let metadata = png::Metadata { recipe: Some(&recipe), dpi: self.job.options.dpi };
        self.run(|| {
            still::check_size(format, self.size(), self.expansion.scene.format)?;
            match (format, self.pixels.get(), self.repeats) {
                (Format::Png | Format::Apng, Some(pixels), _) => png::write(pixels, metadata, budget, &mut writer),
                (Format::Png | Format::Apng, None, Some(repeats)) => {
                    png::write(&self.painter()?.repeated(repeats)?, metadata, budget, &mut writer)
                }
                (Format::Png | Format::Apng, None, None) => png::write(&self.painter()?, metadata, budget, &mut writer),
                (Format::Svg, ..) => budget.timed(
                    |timings| &mut timings.encode,
                    || svg::write(&self.repeated_view(), &recipe, budget, &mut writer),
                ),
                _ => self.write_whole(format, &mut writer),
            }?;
            Ok(writer.flush()?)
        })
    }

    /// Vector output repeats a tile by showing more of its lattice.
    fn repeated_view(&self) -> View<'_> {
        let Some(Repeats { width, height, corner, .. }) = self.repeats else { return self.view() };
        View { frame: self.frame.reframed(point(-corner.0 as f64, -corner.1 as f64), width, height), ..self.view() }
    }

    fn write_whole(&self, format: Format, writer: impl Write) -> Result<(), Failure> {
        let pixels = self.paint()?;
        let encode = || match format {
            Format::Jpeg => still::jpeg(pixels, self.job.options.quality, writer),
            Format::WebP => still::webp(pixels, writer),
            Format::Tiff => still::tiff(pixels, writer),
            _ => {
                let mut film = gif::Film::new(writer, pixels.size(), 1)?;
                film.add(gif::frame(pixels))?;
                film.finish()
            }
        };
        self.job.budget.timed(|timings| &mut timings.encode, encode)
    }

    /// Writes a file in the format that its extension names, as [`write_atomically`] does.
    ///
    /// # Errors
    /// As [`Drawing::write`], or if the extension is unknown.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let format = Format::from_path(&path)?;
        write_atomically(path, |writer| self.write(format, writer))
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;
    use crate::{Design, Options};

    /// Those that this processor has.
    fn levels() -> Vec<Level> {
        let mut levels = vec![Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(
            [Level::new().as_sse4_2().map(Level::Sse4_2), Level::new().as_avx2().map(Level::Avx2)]
                .into_iter()
                .flatten(),
        );
        levels
    }

    #[test]
    fn every_simd_level_gives_the_same_pixels() {
        let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("goldens").read_dir().unwrap();
        let designs = files.map(|file| file.unwrap().path()).filter(|path| path.extension().unwrap() == "cfdg");
        for path in designs {
            let drawing = Design::load(&path).unwrap().draw(&Options { width: 150, ..Options::default() }).unwrap();
            for level in levels() {
                let found = Picture::gather(&drawing.painter().unwrap().at_level(level), &drawing.job.budget).unwrap();
                assert!(found == *drawing.pixels().unwrap(), "{} at {level:?}", path.display());
            }
        }
    }
}
