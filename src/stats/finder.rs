//! Telling which of a picture's shapes is on top at one pixel.

use super::picture::{Members, Subject, in_pixels};
use crate::api::blank::Visibility;
use crate::base::error::Failure;
use crate::expand::trace::{Ledger, Observer, Pin, finished_shape};
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::primitive::Primitive;
use crate::program::ShapeId;
use crate::raster::Probe;
use crate::scene::{Bounds, Figure, Finished, Form, Style};
use crate::vm::Candidate;

/// A shape that covers less of the pixel than this counts only if none covers as much.
const LEAST_COVER: f64 = 0.1;
/// Less than this is rounding.
const NO_COVER: f64 = 1e-4;

/// What a shape paints, and where.
#[derive(Clone, Copy)]
pub struct Mark<'a> {
    pub shape: &'a Finished,
    pub figure: Option<(Figure<'a>, Style)>,
    pub bounds: Rect,
    pub z: f64,
}

/// A primitive or a path, and the calls that made it.
pub struct Maker {
    pub shape: Option<ShapeId>,
    pub chain: Pin,
}

impl Maker {
    /// That of the shape that is being finished.
    pub fn of(shape: &Finished, ledger: &mut Ledger) -> Self {
        Self { shape: finished_shape(shape.form, ledger), chain: ledger.pin() }
    }
}

/// Whether a shape covers enough of the pixel, and its z. Of equal ones, the later is on top.
pub type Rank = (bool, f64);

/// Keeps the topmost shape at a pixel so far.
pub struct Finder<'a> {
    subject: &'a Subject<'a>,
    members: Members<'a>,
    pixel: Rect,
    probe: Probe,
    best: Option<(Rank, Maker)>,
}

impl<'a> Finder<'a> {
    /// For the pixel with this top left corner.
    pub fn new(subject: &'a Subject<'a>, corner: Point) -> Self {
        let pixel = Rect { min: corner, max: corner + point(1.0, 1.0) };
        Self { subject, members: subject.members, pixel, probe: Probe::default(), best: None }
    }

    /// The most that one of a shape's copies covers of the pixel.
    fn cover(&mut self, Mark { shape, figure, bounds, .. }: Mark) -> Result<f64, Failure> {
        let (pixel, Subject { view, budget, .. }) = (self.pixel, self.subject);
        if shape.form == Form::Primitive(Primitive::Fill) {
            return Ok(1.0);
        }
        // Primitives are painted a little larger than their boxes.
        let reach = in_pixels(&view.frame, bounds).padded(point(1.0, 1.0));
        let mut cover_at = |offset: Point| {
            let matrix = view.matrix(shape);
            let matrix = Affine { origin: matrix.origin + offset - pixel.min, ..matrix };
            match shape.form {
                Form::Primitive(primitive) => Ok(self.probe.primitive(primitive, &matrix)),
                Form::Path(_) => {
                    figure.map_or(Ok(0.0), |own| self.probe.figure(own, &matrix, budget))
                }
            }
        };
        match view.copies() {
            Some(copies) => copies
                .offsets(reach, pixel)?
                .try_fold(0.0, |most: f64, offset| Ok(most.max(cover_at(offset)?))),
            None if reach.meets(&pixel) => cover_at(Point::ORIGIN),
            None => Ok(0.0),
        }
    }

    /// The rank of the next shape, if it is on top of all so far.
    pub fn rank(&mut self, mark: Mark) -> Result<Option<Rank>, Failure> {
        if !self.subject.view.is_large_enough(mark.shape) {
            return Ok(None);
        }
        let cover = self.cover(mark)?;
        let rank = (cover >= LEAST_COVER, mark.z);
        let is_on_top = cover > NO_COVER
            && self.best.as_ref().is_none_or(|(best, _)| rank >= *best)
            && Visibility::of_ink(mark.shape, mark.figure) == Visibility::Visible;
        Ok(is_on_top.then_some(rank))
    }

    /// Takes a shape as the topmost, and gives the one before.
    pub fn put_on_top(&mut self, rank: Rank, maker: Maker) -> Option<Maker> {
        self.best.replace((rank, maker)).map(|(_, maker)| maker)
    }

    /// The topmost shape, if any is at the pixel.
    pub fn into_best(self) -> Option<Maker> {
        self.best.map(|(_, maker)| maker)
    }
}

impl Observer for Finder<'_> {
    fn review(
        &mut self,
        candidate: Candidate,
        _: &Bounds,
        ledger: &mut Ledger,
    ) -> Result<bool, Failure> {
        let Candidate { shape, figure, bounds, state } = candidate;
        if self.members.has_next()
            && let Some(rank) = self.rank(Mark { shape, figure, bounds, z: state.z.offset })?
            && let Some(below) = self.put_on_top(rank, Maker::of(shape, ledger))
        {
            ledger.unpin(below.chain);
        }
        Ok(false)
    }
}
