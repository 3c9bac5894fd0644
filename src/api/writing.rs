//! Writing a drawing as a file.

use std::io::Write;
use std::path::Path;

use super::drawing::Drawing;
use super::memory_file::{MemoryFile, Resumable, write_to_memory};
use super::options::{Options, Painter};
use super::placement::Placement;
use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::base::error::{Error, ErrorKind, Failure};
use crate::encode::tags::Tags;
use crate::encode::vector::Page;
use crate::encode::{Format, gif, jpeg, pdf, png, still, svg, tiff};
use crate::model::background::Background;
use crate::raster::{Bands, Picture};

/// What writes a drawing in one format.
type Encoder = fn(&Drawing, &Tags, &Budget, &mut (dyn Write + Send)) -> Result<(), Failure>;
/// What writes a page as shapes, and gives warnings about that.
type VectorEncoder = fn(&Page, &Budget, &mut dyn Write) -> Result<Vec<Problem>, Failure>;

/// The encoder of a format that holds one picture.
// This and its callers are inlined, so that a program which names its formats does not carry the
// other encoders.
#[inline(always)]
fn encoder(format: Format) -> Result<Encoder, Error> {
    Ok(match format {
        Format::Svg => |drawing, tags, budget, writer| {
            drawing.write_vectors(Format::Svg, svg::write, tags, budget, writer)
        },
        Format::Pdf => |drawing, tags, budget, writer| {
            drawing.write_vectors(Format::Pdf, pdf::write, tags, budget, writer)
        },
        Format::Jpeg => |drawing, tags, budget, writer| {
            let Options { quality, dpi, .. } = drawing.job.options;
            drawing.write_whole(budget, |pixels| {
                jpeg::write(pixels, quality, dpi, tags, budget, writer)
            })
        },
        Format::WebP => |drawing, tags, budget, writer| {
            drawing.write_whole(budget, |pixels| still::webp(pixels, tags, budget, writer))
        },
        Format::Gif => |drawing, tags, budget, writer| {
            drawing.write_whole(budget, |pixels| gif::still(pixels, tags, budget, writer))
        },
        Format::Tiff => {
            |drawing, tags, budget, writer| drawing.write_bands(Format::Tiff, tags, budget, writer)
        }
        Format::Png | Format::Apng => {
            |drawing, tags, budget, writer| drawing.write_bands(Format::Png, tags, budget, writer)
        }
        Format::Mp4 | Format::Mov | Format::ProRes | Format::WebM => {
            let message = format!("`.{}` is a movie, which needs an animation", format.extension());
            return Err(Error::plain(ErrorKind::Options, message));
        }
    })
}

impl Drawing {
    /// Writes the picture. PNG, TIFF, SVG and PDF are streamed, and never need it whole in memory.
    ///
    /// # Errors
    /// If a limit is reached, the format cannot hold the picture, or the writer fails.
    #[inline(always)]
    pub fn write(&self, format: Format, mut writer: impl Write + Send) -> Result<(), Error> {
        self.write_with(format, encoder(format)?, self.budget(), &mut writer)
    }

    /// The bytes of the picture's file, which count against [`Options::max_memory`].
    ///
    /// # Errors
    /// As [`Drawing::write`], and [`ErrorKind::Memory`] if the file does not fit.
    #[inline(always)]
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>, Error> {
        self.bytes_with(format, encoder(format)?)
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

    /// As [`Drawing::to_bytes`], with the format's encoder.
    fn bytes_with(&self, format: Format, encode: Encoder) -> Result<Vec<u8>, Error> {
        let mut write =
            |budget: &Budget, file: &mut MemoryFile| self.write_with(format, encode, budget, file);
        write_to_memory(self.budget(), &mut write).inspect_err(|error| self.note(error))
    }

    /// As [`Drawing::write`], with the format's encoder and within a budget.
    fn write_with(
        &self,
        format: Format,
        encode: Encoder,
        budget: &Budget,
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
        let tags = self.recipe().tags(&self.job.options, format)?;
        let mut writer = Resumable::new(writer);
        self.run(budget, |budget| {
            let pixel_bytes = tiff::pixel_bytes(self.view().scene.format, tags.profile());
            still::check_size(format, self.size(), pixel_bytes)?;
            encode(self, &tags, budget, writer.rewind())?;
            Ok(writer.flush()?)
        })
    }

    /// Writes a PNG or a TIFF, from the pixels if they are painted already.
    fn write_bands(
        &self,
        format: Format,
        tags: &Tags,
        budget: &Budget,
        writer: &mut (dyn Write + Send),
    ) -> Result<(), Failure> {
        match (self.pixels.get(), self.repeats, self.job.options.painter) {
            (None, Some(repeats), _) => {
                let repeated = self.repeated(repeats, budget)?;
                self.stream(&repeated, format, tags, &budget.holding(repeated.memory()), writer)
            }
            (None, None, Painter::Exact) => {
                let painter = self.band_painter(budget)?;
                let budget = budget.holding(painter.memory());
                self.stream(&self.surround().over(painter), format, tags, &budget, writer)
            }
            _ => {
                let pixels = self.paint(budget)?;
                self.stream(pixels, format, tags, &budget.holding(pixels.bytes().len()), writer)
            }
        }
    }

    /// Writes a PNG or a TIFF band by band.
    fn stream(
        &self,
        bands: &impl Bands,
        format: Format,
        tags: &Tags,
        budget: &Budget,
        writer: &mut (dyn Write + Send),
    ) -> Result<(), Failure> {
        let dpi = self.job.options.dpi;
        if format == Format::Tiff {
            return tiff::write(bands, dpi, tags, budget, writer);
        }
        png::write(bands, png::Metadata { tags: Some(tags), dpi }, budget, writer)
    }

    /// Writes an SVG or a PDF, and keeps the warnings about it.
    fn write_vectors(
        &self,
        format: Format,
        encode: VectorEncoder,
        tags: &Tags,
        budget: &Budget,
        writer: &mut (dyn Write + Send),
    ) -> Result<(), Failure> {
        let Placement { view, sheet, millimetres } = self.placement();
        let is_bare = self.job.options.background == Some(Background::None);
        let page = Page { view, sheet, is_bare, millimetres, tags, repeats: self.repeats };
        let budget = budget.holding(self.pixels.get().map_or(0, |pixels| pixels.bytes().len()));
        let write = || encode(&page, &budget, writer);
        let warnings = budget.timed(|timings| &mut timings.encode, write)?;
        self.vector_warnings[usize::from(format == Format::Pdf)].get_or_init(|| warnings);
        Ok(())
    }

    /// Writes a format whose encoder needs all the pixels at once.
    fn write_whole(
        &self,
        budget: &Budget,
        encode: impl FnOnce(&Picture) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let pixels = self.paint(budget)?;
        // The pixels may have been painted earlier, under another budget.
        Picture::check_memory(
            pixels.size(),
            pixels.format().bytes() + Picture::COPY_BYTES,
            budget,
        )?;
        budget.timed(|timings| &mut timings.encode, || encode(pixels))
    }
}
