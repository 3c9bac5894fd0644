//! The shapes near a pixel, kept while the framing is still open.
//!
//! Which place of the world a pixel shows is known only when all shapes are there. But large shapes
//! come first, so the framing soon settles. The list has every shape that meets a window around the
//! pixel's place so far, and narrows that window whenever it is full. If the pixel ends up inside
//! the window, the rules need not run again.

use super::finder::{Finder, Maker, Mark};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::tuning::SHORTLIST_BYTES;
use crate::expand::trace::{Ledger, Observer};
use crate::model::geometry::{Point, Rect, point};
use crate::model::primitive::Primitive;
use crate::scene::{Bounds, Finished, Form, Outline, Style, Viewport};
use crate::vm::Candidate;

/// A shape is painted at most about this many pixels beyond its box.
const SPARE_PIXELS: f64 = 2.0;

/// A shape in the window.
struct Entry {
    shape: Finished,
    figure: Option<(Outline, Style)>,
    bounds: Rect,
    z: f64,
    maker: Maker,
}

impl Entry {
    /// The bytes that it takes, with room for the list to double.
    fn memory(&self) -> usize {
        2 * size_of::<Self>() + self.figure.as_ref().map_or(0, |(outline, _)| outline.memory())
    }
}

fn meets(shape: &Finished, bounds: Rect, window: Rect) -> bool {
    bounds.meets(&window) || shape.form == Form::Primitive(Primitive::Fill)
}

/// The part of the world within so many pixels of the pixel with this top left corner.
fn around_pixel(frame: &Viewport, corner: Point, pixels: f64) -> Rect {
    frame.reframed(corner, 1, 1).in_world(pixels)
}

/// Every shape that meets a window.
pub struct Shortlist {
    /// The pixel's top left corner.
    corner: Point,
    /// It is empty once the list has been given up.
    window: Rect,
    entries: Vec<Entry>,
    bytes: usize,
    most_bytes: usize,
}

impl Shortlist {
    /// For the pixel with this top left corner. A frieze, whose copies come from anywhere, gets none.
    pub fn new(corner: Point, bounds: &Bounds, budget: &Budget) -> Self {
        let everywhere = Rect::around(Point::ORIGIN, point(f64::INFINITY, f64::INFINITY));
        let window = if bounds.framing.lattice.is_some() { Rect::EMPTY } else { everywhere };
        let most_bytes = SHORTLIST_BYTES.min(budget.free_memory() / 16);
        Self { corner, window, entries: Vec::new(), bytes: 0, most_bytes }
    }

    /// Whether it has all that can show at a pixel of the finished picture.
    pub fn has_all_at(&self, frame: &Viewport, corner: Point) -> bool {
        !self.window.is_empty() && self.window.contains(&around_pixel(frame, corner, SPARE_PIXELS))
    }

    /// Shows a finder its shapes, in finishing order.
    pub fn offer_to(self, finder: &mut Finder) -> Result<(), Failure> {
        for Entry { shape, figure, bounds, z, maker } in self.entries {
            let figure = figure.as_ref().map(|(outline, style)| (outline.figure(), *style));
            if let Some(rank) = finder.rank(Mark { shape: &shape, figure, bounds, z })? {
                finder.put_on_top(rank, maker);
            }
        }
        Ok(())
    }

    /// Narrows the window until the list is half empty, or gives up if the pixel alone has too many.
    fn narrow(&mut self, bounds: &Bounds, ledger: &mut Ledger) {
        let frame = bounds.frame();
        let size = self.window.size();
        let mut pixels = (size.x.max(size.y) * frame.scale / 2.0).min(frame.size().length());
        while self.bytes > self.most_bytes / 2 {
            pixels *= 0.75;
            let (old, new) = (self.window, around_pixel(&frame, self.corner, pixels));
            let min = point(old.min.x.max(new.min.x), old.min.y.max(new.min.y));
            let max = point(old.max.x.min(new.max.x), old.max.y.min(new.max.y));
            let is_of_use = pixels > SPARE_PIXELS && min.x < max.x && min.y < max.y;
            let window = if is_of_use { Rect { min, max } } else { Rect::EMPTY };
            let leaves =
                |entry: &mut Entry| !(is_of_use && meets(&entry.shape, entry.bounds, window));
            for entry in self.entries.extract_if(.., leaves) {
                self.bytes -= entry.memory();
                ledger.unpin(entry.maker.chain);
            }
            self.window = window;
        }
    }
}

impl Observer for Shortlist {
    fn review(
        &mut self,
        candidate: Candidate,
        so_far: &Bounds,
        ledger: &mut Ledger,
    ) -> Result<bool, Failure> {
        let Candidate { shape, figure, bounds, state } = candidate;
        if self.window.is_empty() || !meets(shape, bounds, self.window) {
            return Ok(false);
        }
        if figure
            .is_some_and(|(own, _)| own.points.len() * Outline::BYTES_PER_POINT > self.most_bytes)
        {
            self.window = Rect::EMPTY;
            return Ok(false);
        }
        let figure = figure.map(|(own, style)| {
            (Outline { verbs: own.verbs.to_vec(), points: own.points.to_vec() }, style)
        });
        let maker = Maker::of(shape, ledger);
        let entry = Entry { shape: *shape, figure, bounds, z: state.z.offset, maker };
        self.bytes += entry.memory();
        self.entries.push(entry);
        if self.bytes > self.most_bytes {
            self.narrow(so_far, ledger);
        }
        Ok(false)
    }
}
