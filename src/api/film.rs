//! Writing all frames of an animation as one file.

use std::io::Write;
use std::ops::RangeInclusive;

use super::animation::Reel;
use super::drawing::Drawing;
use super::frames::{Frame, Sequence};
use super::memory_file::write_to_memory;
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::threads;
use crate::base::tuning::GIF_FRAME_CACHE;
use crate::encode::tags::Tags;
use crate::encode::{Codec, Format, gif, movie, png, still};
use crate::raster::Picture;

/// What is shown each frame of a film with its number, on any thread, and perhaps twice.
pub(crate) type Observer<'a> = &'a (dyn Fn(u32, &Drawing) -> Result<(), Error> + Sync);

/// The numbers as which one picture plays. The last frame has several if the film rests on it.
type Numbers = RangeInclusive<u32>;

/// A film that is being written. `done` is told the number of each frame as it goes in.
struct Film<'a> {
    reel: &'a Reel,
    budget: &'a Budget,
    /// That of its first frame, which all must have.
    size: (u32, u32),
    writer: &'a mut (dyn Write + Send),
    done: &'a mut (dyn FnMut(u32) + Send),
    observe: Observer<'a>,
}

impl Reel {
    /// Writes all frames as one film, and calls `done` with the number of each as it goes in.
    ///
    /// # Errors
    /// If the format is no [film](Format::is_film), a frame or the writer fails, or `ffmpeg` is
    /// missing or fails.
    pub fn write(
        &self,
        format: Format,
        mut writer: impl Write + Send,
        mut done: impl FnMut(u32) + Send,
    ) -> Result<(), Error> {
        self.write_observed(format, &mut writer, &mut done, &|_, _| Ok(()))
    }

    /// The bytes of the film's file, which count against
    /// [`Options::max_memory`](crate::Options::max_memory).
    ///
    /// # Errors
    /// As [`Reel::write`], and [`ErrorKind::Memory`] if the file does not fit.
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>, Error> {
        write_to_memory(&self.budget, &mut |budget, file| {
            self.write_within(format, budget, file, &mut |_| {}, &|_, _| Ok(()))
        })
    }

    /// As [`Reel::write`], and shows each frame to `observe`.
    pub(crate) fn write_observed(
        &self,
        format: Format,
        writer: &mut (dyn Write + Send),
        done: &mut (dyn FnMut(u32) + Send),
        observe: Observer,
    ) -> Result<(), Error> {
        self.write_within(format, &self.budget, writer, done, observe)
    }

    /// As [`Reel::write_observed`], within a budget.
    fn write_within(
        &self,
        format: Format,
        budget: &Budget,
        writer: &mut (dyn Write + Send),
        done: &mut (dyn FnMut(u32) + Send),
        observe: Observer,
    ) -> Result<(), Error> {
        if !format.is_film() {
            return Err(Error::plain(
                ErrorKind::Options,
                format!("`.{}` holds one frame, not a film", format.extension()),
            ));
        }
        let (size, mut recipe) =
            self.frame(1).map(|first| (first.size(), first.recipe().clone()))?;
        recipe.fps = Some(self.animation.fps);
        still::check_size(format, size, self.job.format().bytes())?;
        let film = Film { reel: self, budget, size, writer, done, observe };
        if format.uses_plays() {
            recipe.plays = self.animation.plays;
        }
        let tags = &recipe.tags(&self.job.options, format)?;
        let write = || match format.codec() {
            Some(codec) => film.write_movie(format, codec, tags),
            None if format == Format::Gif => film.write_gif(tags),
            None => film.write_apng(tags),
        };
        budget.call(|| threads::install(self.job.options.threads, write))
    }

    /// Counts the colours of all frames. It keeps their pixels too, if so many bytes are set aside for
    /// that.
    fn survey_colors(
        &self,
        size: (u32, u32),
        budget: &Budget,
        cache: Option<usize>,
        observe: Observer,
    ) -> Result<(gif::Histogram, Vec<(Numbers, Picture)>), Error> {
        /// A histogram has at most so many colours, each of which takes up to this much of its tree.
        const MOST_COLORS: usize = 1 << 15;
        const COLOR_BYTES: usize = 100;
        let colors = (size.0 as usize).saturating_mul(size.1 as usize).min(MOST_COLORS);
        let limits = (&budget.holding(cache.unwrap_or(0)), colors * COLOR_BYTES);
        let (mut histogram, mut kept) = (gif::Histogram::default(), Vec::new());
        let count = |picture: &Picture, budget: &Budget| {
            Ok((gif::Histogram::of(picture, budget)?, cache.map(|_| picture.clone())))
        };
        self.encode_frames(size, limits, observe, count, |numbers, (colors, picture)| {
            histogram.merge(colors);
            kept.extend(picture.map(|picture| (numbers, picture)));
            Ok(())
        })?;
        Ok((histogram, kept))
    }

    /// Paints and encodes every frame on any thread, and adds the results in order. Each of
    /// those may hold `result_bytes` beside a copy of the pixels.
    fn encode_frames<T: Send>(
        &self,
        size: (u32, u32),
        (budget, result_bytes): (&Budget, usize),
        observe: Observer,
        encode: impl Fn(&Picture, &Budget) -> Result<T, Failure> + Sync,
        mut add: impl FnMut(Numbers, T) -> Result<(), Failure> + Send,
    ) -> Result<(), Error> {
        let (last, end) = self.rest().into_inner();
        let numbers: Vec<u32> = (1..=last).chain(end + 1..=self.length()).collect();
        let plays_as = |number: u32| number..=if number == last { end } else { number };
        let make = |Frame { number, drawing, .. }: Frame| {
            if drawing.size() != size {
                let message = "the frames of a film must have one size, but `CF::Size` or `CF::Tile` changes its shape";
                let error = Error::plain(ErrorKind::Setting, message);
                return Err(error.advise("{fit} gives them all the size that you ask for"));
            }
            if drawing.job.format() != self.job.format() {
                let message = "the frames of a film must have one kind of pixel, but a morph changes their depth or their channels";
                return Err(Error::plain(ErrorKind::Setting, message));
            }
            plays_as(number).try_for_each(|number| observe(number, drawing))?;
            drawing.run(drawing.budget(), |budget| {
                let pixels = drawing.paint(budget)?;
                encode(pixels, &budget.holding(pixels.bytes().len()))
            })
        };
        self.make_frames(
            Sequence { numbers: &numbers, budget, result_bytes },
            make,
            |number, frame| Ok(add(plays_as(number), frame)?),
        )
    }
}

/// Adds an encoded frame once for each of its numbers.
fn add_each<T: Clone>(
    numbers: Numbers,
    frame: T,
    budget: &Budget,
    done: &mut (dyn FnMut(u32) + Send),
    mut add: impl FnMut(T) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let frames = std::iter::repeat_n(frame, numbers.clone().count());
    numbers.zip(frames).try_for_each(|(number, frame)| {
        budget.check()?;
        add(frame).map(|()| done(number))
    })
}

impl Film<'_> {
    /// The palette needs the colours of all frames, so they are gone through twice.
    fn write_gif(self, tags: &Tags) -> Result<(), Error> {
        let Self { reel, budget, size, writer, done, observe } = self;
        let pixels = u64::from(size.0) * u64::from(size.1) * u64::from(reel.length());
        let all_bytes = pixels * reel.job.format().bytes() as u64;
        let room = GIF_FRAME_CACHE.min(budget.free_memory() / 8);
        let cache = Some(all_bytes as usize).filter(|_| all_bytes <= room as u64);
        let survey = |cache| reel.survey_colors(size, budget, cache, observe);
        let (histogram, kept) = match survey(cache) {
            // Keeping the frames only saves time.
            Err(error) if error.kind() == ErrorKind::Memory && cache.is_some() => survey(None),
            outcome => outcome,
        }?;

        let palette = gif::Palette::new(&histogram, budget)?;
        let mut film =
            gif::Film::new(writer, size, &palette, reel.animation.fps, reel.animation.plays, tags)?;
        let encode = |picture: &Picture, budget: &Budget| gif::frame(picture, &palette, budget);
        let mut add = |numbers, frame| add_each(numbers, frame, budget, done, |own| film.add(own));
        if !kept.is_empty() {
            let encode_all = || {
                threads::try_map(kept.into_iter(), |(numbers, picture)| {
                    encode(&picture, budget).map(|frame| (numbers, frame))
                })
            };
            let frames: Vec<_> = reel.job.run(encode_all)?;
            frames.into_iter().try_for_each(|(numbers, frame)| add(numbers, frame))?;
        } else {
            reel.encode_frames(size, (budget, 0), observe, encode, add)?;
        }
        if let Some(warning) = gif::pace_warning(reel.length(), reel.animation.fps) {
            reel.warning.get_or_init(|| warning);
        }
        Ok(film.finish()?)
    }

    /// Each frame is compressed on its own.
    fn write_apng(self, tags: &Tags) -> Result<(), Error> {
        let Self { reel, budget, size, writer, done, observe } = self;
        let metadata = png::Metadata { tags: Some(tags), dpi: reel.job.options.dpi };
        let pixels = reel.job.format();
        let mut film =
            png::Animated::new(writer, size, pixels, metadata, reel.length(), reel.animation.fps)?;
        reel.encode_frames(size, (budget, 0), observe, png::compress_frame, |numbers, pieces| {
            add_each(numbers, &pieces, budget, done, |own| film.add(own))
        })?;
        Ok(film.finish()?)
    }

    /// The frames go to `ffmpeg` as raw pixels.
    fn write_movie(self, format: Format, codec: Codec, tags: &Tags) -> Result<(), Error> {
        let Self { reel, budget, size, writer, done, observe } = self;
        let pixels = reel.job.format();
        let encoding =
            movie::Encoding { fps: reel.animation.fps, quality: reel.job.options.quality, tags };
        let mut film = movie::Movie::start(format, codec, size, pixels, &encoding)?;
        let encode =
            |picture: &Picture, budget: &Budget| movie::frame(picture, format, pixels, budget);
        reel.encode_frames(size, (budget, 0), observe, encode, |numbers, frame| {
            add_each(numbers, frame, budget, done, |own| film.add(own, budget))
        })?;
        Ok(film.finish(budget, writer)?)
    }
}
