//! The frames of an animation, and films made of them.

use std::fmt;
use std::io::Write;
use std::sync::Arc;

use rayon::prelude::*;

use crate::api::drawing::{Drawing, Selection};
use crate::api::job::Job;
use crate::api::recipe::FrameChoice;
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::limits;
use crate::encode::{Format, gif, movie, png, still};
use crate::expand::Expansion;
use crate::model::geometry::Rect;
use crate::raster::{BandPainter, IncrementalPainter, Picture};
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
}

impl Animation {
    /// This many frames, at 15 a second, without zoom.
    pub fn new(frames: u32) -> Self {
        Self { frames, fps: 15, zoom: false }
    }
}

enum FrameSource {
    /// One expansion serves every frame. With zoom, each has bounds of its own.
    Once { expansion: Arc<Expansion>, timeline: Timeline, zoomed: Option<Vec<Rect>> },
    /// The design calls `ftime()` or `frame()`. One framing holds all frames.
    Again { span: (f64, f64), drawn: Rect },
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
    job: Arc<Job>,
    animation: Animation,
    source: FrameSource,
}

impl fmt::Debug for Reel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Reel").field("animation", &self.animation).finish_non_exhaustive()
    }
}

/// Expands a design that is expanded again for each frame. Frames are counted from 0 here.
fn expand_frame(
    job: &Job,
    (start, end): (f64, f64),
    frames: u32,
    index: u32,
    ways: usize,
) -> Result<Expansion, Failure> {
    let time = start + (end - start) / f64::from(frames) * (f64::from(index) + 0.5);
    let last = if job.program.settings.is_looped { frames } else { frames - 1 };
    job.expand(
        &Request {
            is_animated: true,
            moment: Some((time, f64::from(index) / f64::from(last.max(1)))),
            ..job.request()
        },
        ways,
    )
}

impl Reel {
    pub(crate) fn new(job: Arc<Job>, animation: Animation) -> Result<Self, Error> {
        let Animation { frames, fps, zoom } = animation;
        if !(1..=limits::FRAMES).contains(&frames) || !(1..=1000).contains(&fps) {
            return Err(Error::plain(
                ErrorKind::Options,
                format!("an animation has 1 to {} frames, at 1 to 1000 a second", limits::FRAMES),
            ));
        }
        if zoom && job.options.crop {
            return Err(Error::plain(
                ErrorKind::Options,
                "an animation cannot both zoom and be cropped, since its frames would differ in size",
            ));
        }
        let source = job.run(|| {
            if !job.program.features.frames {
                let expansion = job.expand(&Request { is_animated: true, ..job.request() }, 1)?;
                let timeline = Timeline::new(&expansion.scene, frames);
                let zoomed = zoom.then(|| timeline.zoomed_bounds(&expansion.scene));
                return Ok(FrameSource::Once { expansion: Arc::new(expansion), timeline, zoomed });
            }
            let (span, ways) =
                (job.globals()?.time.unwrap_or((0.0, 1.0)), rayon::current_num_threads().min(frames as usize));
            let mut drawn = Rect::EMPTY;
            if job.program.settings.size.is_none() {
                // The first frame says whether a tile fixes the framing, which spares running them all twice.
                let first = expand_frame(&job, span, frames, 0, 1)?.scene.bounds;
                let rest = (1..if first.framing.is_fixed() { 1 } else { frames }).into_par_iter();
                let all: Vec<_> =
                    rest.map(|index| Ok(expand_frame(&job, span, frames, index, ways)?.scene.bounds.drawn)).collect();
                drawn = all
                    .into_iter()
                    .try_fold(first.drawn, |union, next: Result<Rect, Failure>| next.map(|next| union.union(next)))?;
            }
            Ok(FrameSource::Again { span, drawn })
        })?;
        Ok(Self { job, animation, source })
    }

    /// `ways` frames are being made at once.
    fn drawing(&self, number: u32, ways: usize) -> Result<Drawing, Failure> {
        let Animation { frames, zoom, .. } = self.animation;
        let Some(index) = number.checked_sub(1).filter(|&index| index < frames) else {
            return Err(Failure::new(
                ErrorKind::Options,
                crate::base::diagnostic::Problem::error(None, format!("the animation has frames 1 to {frames}")),
            ));
        };
        let (expansion, selection, drawn) = match &self.source {
            FrameSource::Once { expansion, timeline, zoomed } => {
                let scene = &expansion.scene;
                let selection = if scene.shapes.extras().life {
                    Selection::These(timeline.shapes(scene, index))
                } else {
                    Selection::First(timeline.grown(index))
                };
                (
                    expansion.clone(),
                    selection,
                    zoomed.as_ref().map_or(scene.bounds.drawn, |zoomed| zoomed[index as usize]),
                )
            }
            &FrameSource::Again { span, drawn } => {
                let expansion = expand_frame(&self.job, span, frames, index, ways)?;
                let shapes = Timeline::within(&expansion.scene, span, frames).shapes(&expansion.scene, index);
                (Arc::new(expansion), Selection::These(shapes), drawn)
            }
        };
        let frame = expansion.scene.bounds.framing.frame(drawn);
        Drawing::new(self.job.clone(), expansion, selection, frame, Some(FrameChoice { number, frames, zoom }))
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
        matches!(&self.source, FrameSource::Once { expansion, zoomed: None, .. } if !expansion.scene.shapes.extras().life && !expansion.scene.shapes.extras().z)
            && self.job.options.tile.is_none()
    }

    /// Makes these frames in parallel, a few at a time so that memory stays bounded. `make` is called with
    /// each on any thread, and `take` with the results in the order of `numbers`.
    ///
    /// # Errors
    /// The first of any frame, of `make`, or of `take`.
    pub fn for_each<T: Send, E: From<Error> + Send>(
        &self,
        numbers: &[u32],
        make: impl Fn(u32, &Drawing) -> Result<T, E> + Sync,
        mut take: impl FnMut(u32, T) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        self.job.install(|| {
            let (budget, options) = (&self.job.budget, &self.job.options);
            let frame_bytes =
                options.width as usize * options.height as usize * self.job.program.settings.format.bytes();
            let room = budget.max_memory() / 2 / frame_bytes / IncrementalPainter::MEMORY_FACTOR;
            let at_once = (4 * rayon::current_num_threads()).min(room).max(1);
            let ways = rayon::current_num_threads().min(at_once).min(numbers.len());
            let mut growth = (self.only_grows() && room > 1 && numbers.len() > 1 && numbers.is_sorted())
                .then_some(Growth { easel: None, painted: 0 });
            for numbers in numbers.chunks(at_once) {
                let grown: Vec<_> = numbers
                    .iter()
                    .map(|&number| growth.as_mut().map(|growth| growth.advance(self.drawing(number, 1)?, &self.job)))
                    .collect();
                let one = |(&number, grown): (&u32, Option<Result<Drawing, Failure>>)| {
                    make(
                        number,
                        &grown
                            .unwrap_or_else(|| self.drawing(number, ways))
                            .map_err(|failure| self.job.explain(failure))?,
                    )
                };
                let made: Vec<Result<T, E>> = numbers.par_iter().zip(grown).with_max_len(1).map(one).collect();
                numbers.iter().zip(made).try_for_each(|(&number, made)| take(number, made?))?;
            }
            Ok(())
        })
    }

    /// Writes all frames as one film, and calls `done` with the number of each as it goes in.
    ///
    /// # Errors
    /// If the format is no [film](Format::is_film), a frame or the writer fails, or `ffmpeg` is missing or fails.
    pub fn write(&self, format: Format, writer: impl Write + Send, done: impl FnMut(u32) + Send) -> Result<(), Error> {
        if !format.is_film() {
            return Err(Error::plain(
                ErrorKind::Options,
                format!("`.{}` holds one frame, not a film", format.extension()),
            ));
        }
        let (first, Animation { frames, fps, .. }) = (self.frame(1)?, self.animation);
        let (size, pixels, recipe) = (first.size(), self.job.program.settings.format, first.recipe().to_json());
        drop(first);
        still::check_size(format, size, pixels)?;
        match format {
            Format::Gif => {
                let mut film = gif::Film::new(writer, size, fps)?;
                self.film(size, |picture| Ok(gif::frame(picture)), |frame| film.add(frame), done)?;
                Ok(film.finish()?)
            }
            Format::Apng => {
                let mut film = png::Animated::new(
                    writer,
                    size,
                    pixels,
                    png::Metadata { recipe: Some(&recipe), dpi: self.job.options.dpi },
                    frames,
                    fps,
                )?;
                self.film(
                    size,
                    |picture| png::compress_frame(picture, &self.job.budget),
                    |pieces| film.add(&pieces),
                    done,
                )?;
                Ok(film.finish()?)
            }
            _ => {
                let mut film = movie::Movie::start(format, size, pixels, fps)?;
                self.film(size, |picture| Ok(movie::frame(picture, format, pixels)), |frame| film.add(&frame), done)?;
                Ok(film.finish(writer)?)
            }
        }
    }

    fn film<T: Send>(
        &self,
        size: (u32, u32),
        encode: impl Fn(&Picture) -> Result<T, Failure> + Sync,
        mut add: impl FnMut(T) -> Result<(), Failure> + Send,
        mut done: impl FnMut(u32) + Send,
    ) -> Result<(), Error> {
        let make = |_, drawing: &Drawing| {
            if drawing.size() != size {
                return Err(Error::plain(
                    ErrorKind::Setting,
                    "the frames of a film must have one size, but `CF::Size` or `CF::Tile` changes its shape",
                ));
            }
            encode(drawing.pixels()?).map_err(Error::from)
        };
        self.for_each(&(1..=self.animation.frames).collect::<Vec<_>>(), make, |number, frame| {
            Ok(add(frame).map(|()| done(number))?)
        })
    }
}

/// A growing design, painted so far.
struct Growth {
    easel: Option<IncrementalPainter>,
    painted: usize,
}

impl Growth {
    /// Paints the shapes that this frame adds, and gives it its pixels.
    fn advance(&mut self, drawing: Drawing, job: &Job) -> Result<Drawing, Failure> {
        let view = drawing.view();
        let new = &view.shapes[std::mem::replace(&mut self.painted, view.shapes.len())..];
        let painter = BandPainter::new(View { shapes: new, ..view }, &job.budget)?;
        let easel = match self.easel.take() {
            Some(mut easel) => easel.add(&painter).map(|()| easel),
            None => IncrementalPainter::new(&painter),
        }?;
        let pixels = self.easel.insert(easel).picture().clone();
        drop(painter);
        Ok(drawing.with_pixels(pixels))
    }
}
