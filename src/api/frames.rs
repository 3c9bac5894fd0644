//! Making many frames of an animation, a few at a time.
//!
//! Frames are made side by side, each with a share of the memory. Where each only adds shapes on top
//! of the one before, the canvas is kept and only the new shapes are painted. A frame for which that
//! leaves too little memory is made again alone, and those after it go on with fewer beside them.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::animation::Reel;
use super::drawing::Drawing;
use super::memory_file::MemoryFile;
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::threads;
use crate::base::tuning::FRAMES_PER_THREAD;
use crate::encode::Format;
use crate::raster::{BandPainter, IncrementalPainter};
use crate::scene::View;

/// One frame, as it is handed to the work that makes something of it.
pub(super) struct Frame<'a> {
    pub number: u32,
    pub drawing: &'a Drawing,
    /// The bytes that its result may hold while it waits for its turn. There is no such limit if the
    /// frame is made alone, after all those before it were taken.
    pub room: Option<usize>,
}

/// The frames to make, and what is known of the work on them.
pub(super) struct Sequence<'a> {
    pub numbers: &'a [u32],
    pub budget: &'a Budget,
    /// What a frame's result may hold beside a copy or two of its pixels.
    pub result_bytes: usize,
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
    fn advance(&mut self, drawing: Drawing, budget: &Budget) -> Result<Drawing, Failure> {
        let view = drawing.view();
        let added = &view.shapes[std::mem::replace(&mut self.painted, view.shapes.len())..];
        let bands = BandPainter::new(View::new(view.scene, added, view.frame), budget)?;
        let painter = self.painter.get_or_insert_with(|| IncrementalPainter::new(&bands));
        painter.add(&bands)?;
        let pixels = painter.picture().clone();
        drop(bands);
        Ok(drawing.with_pixels(pixels))
    }
}

impl Reel {
    /// Makes these frames in parallel, a few at a time so that memory stays bounded. `make` is
    /// called with each on any thread, and `take` with the results in the order of `numbers`.
    ///
    /// If `make` fails after its drawing has run out of its share of the memory, it is called again
    /// for that frame, with all of the memory.
    ///
    /// # Errors
    /// The first of any frame, of `make`, or of `take`.
    pub fn for_each<T: Send, E: From<Error> + Send>(
        &self,
        numbers: &[u32],
        make: impl Fn(u32, &Drawing) -> Result<T, E> + Sync,
        take: impl FnMut(u32, T) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let sequence = Sequence { numbers, budget: &self.budget, result_bytes: 0 };
        self.make_frames(sequence, |frame| make(frame.number, frame.drawing), take)
    }

    /// Writes the files of these frames one after another, within the memory limit. `done` is called
    /// with each frame once its file is made, on any thread and in any order.
    ///
    /// # Errors
    /// As [`Drawing::write`], for the first frame that fails.
    pub fn write_frames(
        &self,
        numbers: &[u32],
        format: Format,
        writer: impl Write + Send,
        done: impl Fn(u32, &Drawing) + Sync,
    ) -> Result<(), Error> {
        let writer = Mutex::new(writer);
        let writer = || writer.lock().unwrap_or_else(PoisonError::into_inner);
        let make = |Frame { number, drawing, room }: Frame| {
            let bytes = match room {
                None => drawing.write(format, &mut *writer()).map(|()| Vec::new())?,
                Some(room) => {
                    let mut file = MemoryFile::new(room, room);
                    let written = drawing.write(format, &mut file);
                    let too_long = || Error::from(self.budget.out_of_memory());
                    let bytes = file.into_bytes().ok_or_else(too_long);
                    let bytes = bytes.inspect_err(|error| drawing.note(error))?;
                    written.map(|()| bytes)?
                }
            };
            done(number, drawing);
            Ok(bytes)
        };
        let sequence = Sequence { numbers, budget: &self.budget, result_bytes: 0 };
        self.make_frames(sequence, make, |_, bytes| Ok::<_, Error>(writer().write_all(&bytes)?))?;
        Ok(writer().flush()?)
    }

    /// The most bytes of a frame's pixels, with their working copies.
    fn frame_bytes(&self) -> usize {
        let options = &self.job.options;
        let (across, down) = self.job.repeats().unwrap_or((1, 1));
        let each = self.job.format().bytes() * IncrementalPainter::MEMORY_FACTOR;
        let page = options.layout().map(|layout| layout.largest_page());
        let (width, height) =
            page.map_or((options.width, options.height), |page| (page.x as u32, page.y as u32));
        let factors = [width, height, across, down];
        factors.into_iter().fold(each, |bytes, factor| bytes.saturating_mul(factor as usize))
    }

    /// As [`Reel::for_each`].
    pub(super) fn make_frames<T: Send, E: From<Error> + Send>(
        &self,
        Sequence { mut numbers, budget, result_bytes }: Sequence,
        make: impl Fn(Frame) -> Result<T, E> + Sync,
        mut take: impl FnMut(u32, T) -> Result<(), E>,
    ) -> Result<(), E> {
        let make_all = || {
            let each = self.frame_bytes().saturating_add(2 * result_bytes);
            let most = numbers.len().min(FRAMES_PER_THREAD * threads::count());
            let mut at_once = (budget.free_memory() / 2 / each).min(most).max(1);
            let can_grow = self.only_grows()
                && at_once > 1
                && numbers.is_sorted_by_key(|&own| self.index(own));
            let mut growth = can_grow.then(Growth::default);
            while let Some(batch) = numbers.split_off(..at_once.min(numbers.len()))
                && !batch.is_empty()
            {
                let made = match at_once {
                    1 => vec![None],
                    _ => self.side_by_side(batch, budget, growth.as_mut(), &make),
                };
                if made.iter().any(Option::is_none) {
                    growth = None;
                    at_once = at_once.min(threads::count()).div_ceil(2);
                }
                for (&number, made) in batch.iter().zip(made) {
                    let alone = || {
                        let drawing = &self.drawing(number, budget, 1)?;
                        make(Frame { number, drawing, room: None })
                    };
                    take(number, made.unwrap_or_else(alone)?)?;
                }
            }
            Ok(())
        };
        budget.call(|| threads::install(self.job.options.threads, make_all))
    }

    /// Makes some frames at once. It gives nothing for one that has run out of memory, or that was not
    /// begun after that.
    fn side_by_side<T: Send, E: From<Error> + Send>(
        &self,
        numbers: &[u32],
        budget: &Budget,
        mut growth: Option<&mut Growth>,
        make: &(impl Fn(Frame) -> Result<T, E> + Sync),
    ) -> Vec<Option<Result<T, E>>> {
        let for_results = budget.free_memory() / 4;
        let for_canvas = if growth.is_some() { self.frame_bytes() } else { 0 };
        let rest = budget.holding(for_results + for_canvas);
        let ways = threads::count().min(numbers.len());
        let share = rest.shared(ways);
        // Growing frames are painted one after another, and only then handed to the threads.
        let grow = |&number: &u32| {
            let canvas = growth.as_deref_mut()?;
            let grown = self.drawing(number, &share, ways).and_then(|own| {
                canvas.advance(own, &rest).map_err(|failure| self.job.explain(failure))
            });
            // A failure may leave the canvas half painted.
            growth.take_if(|_| grown.is_err());
            Some(grown)
        };
        let grown: Vec<Option<Result<Drawing, Error>>> = numbers.iter().map(grow).collect();
        let is_short = AtomicBool::new(false);
        let make_one = |number: u32, grown: Option<Result<Drawing, Error>>| match grown
            .unwrap_or_else(|| self.drawing(number, &share, ways))
        {
            Ok(drawing) => {
                let room = Some(for_results / numbers.len());
                let made = make(Frame { number, drawing: &drawing, room });
                (made.is_ok() || !drawing.has_run_out_of_memory()).then_some(made)
            }
            Err(error) if error.kind() == ErrorKind::Memory => None,
            Err(error) => Some(Err(error.into())),
        };
        threads::map(numbers.iter().zip(grown), |(&number, grown)| {
            let made = (!is_short.load(Relaxed)).then(|| make_one(number, grown)).flatten();
            is_short.fetch_or(made.is_none(), Relaxed);
            made
        })
    }
}
