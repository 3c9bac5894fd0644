//! Deciding what becomes of a finished shape: whether it counts, and whether it is kept.

use std::sync::Arc;

use super::request::Request;
use super::sink::Sink;
use crate::model::color::{Channels, Depth, Hsba, Rgba};
use crate::model::geometry::{Affine, Point, Rect};
use crate::model::math::greater;
use crate::model::symmetry::Lattice;
use crate::program::Program;
use crate::scene::{Framing, Region};

/// What finishing needs to know of the picture.
#[derive(Clone, Debug)]
pub struct Finisher {
    /// The matrices of `CF::Symmetry`, or none.
    pub symmetry: Arc<[Affine]>,
    /// The lattice of `CF::Tile`, which wallpaper groups need.
    pub lattice: Option<Lattice>,
    /// The bounds of `CF::Size`, outside which shapes are dropped.
    window: Option<Rect>,
    /// Whether shapes that are too small to paint are kept. An animation's timing and zoom need
    /// them.
    keeps_small: bool,
    /// A shape larger than this would be visibly off with its matrix in single precision.
    widest_compact: f64,
    depth: Depth,
    /// Whether the design is grey, in a picture that has colour only for its background.
    turns_grey: bool,
    /// The colour that was converted last, which the next shape mostly shares.
    last_color: (Hsba, Rgba),
}

/// What becomes of a finished shape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Admission {
    Dropped,
    Kept,
}

impl Finisher {
    /// A finisher with no symmetry and no framing yet.
    pub fn new(program: &Program, request: &Request) -> Self {
        let own = program.settings.format;
        let depth = own.depth;
        Self {
            symmetry: Arc::new([]),
            lattice: None,
            window: None,
            keeps_small: request.is_animated,
            widest_compact: f64::INFINITY,
            depth,
            turns_grey: own.channels == Channels::Grey && request.format(own) != own,
            last_color: (Hsba::BLACK, Hsba::BLACK.to_rgba(depth)),
        }
    }

    /// Takes in the tile, the window and the scale that a framing fixes.
    pub fn set_framing(&mut self, framing: &Framing) {
        /// Single precision places the edge of a shape of this many pixels to within a 500th of
        /// one.
        const COMPACT_PIXELS: f64 = 32768.0;
        self.lattice = framing.lattice;
        self.widest_compact = match framing.region {
            Region::Free if framing.enlargement < 0.1 => 0.0,
            Region::Free => f64::INFINITY,
            _ => COMPACT_PIXELS / framing.largest_scale(),
        };
        if let Region::Fixed { size, drops: true } = framing.region {
            self.window = Some(Rect::around(Point::ORIGIN, size * 0.5).padded(framing.overhang()));
        }
    }

    /// A colour in RGB, which is converted only if it differs from the last.
    #[inline(always)]
    pub fn color(&mut self, color: Hsba) -> Rgba {
        let differences = color
            .0
            .iter()
            .zip(self.last_color.0.0)
            .fold(0, |all, (new, old)| all | new.to_bits() ^ old.to_bits());
        if differences != 0 {
            self.last_color = (color, color.to_rgba(self.depth));
            if self.turns_grey {
                let grey = self.last_color.1.grey();
                self.last_color.1.0[..3].fill(grey);
            }
        }
        self.last_color.1
    }

    /// Counts a shape with this box, and lets the enlarged box widen the bounds, unless it lies
    /// outside.
    #[inline(always)]
    pub fn admit(&self, bounds: &Rect, enlargement: f64, sink: &mut impl Sink) -> Admission {
        let area = bounds.area();
        let is_finite = area.is_finite() || bounds.size().is_finite();
        if !is_finite || self.window.is_some_and(|window| !window.meets(bounds)) {
            return Admission::Dropped;
        }
        sink.count();
        let enlarged = bounds.enlarged(enlargement);
        if !sink.bounds().drawn.contains(&enlarged) {
            sink.grow(enlarged);
        }
        if sink.bounds().is_too_small(area) && !self.keeps_small {
            Admission::Dropped
        } else {
            Admission::Kept
        }
    }

    /// Whether the store's compact form would visibly move a shape with this box.
    #[inline]
    pub fn is_wide(&self, matrix: &Affine, bounds: &Rect) -> bool {
        let largest_of = |p: Point| greater(p.x.abs(), p.y.abs());
        let size = largest_of(bounds.size());
        let largest = greater(largest_of(matrix.x_axis), largest_of(matrix.y_axis));
        // A figure far from its own origin magnifies the rounding of the axes. The origin has 13
        // bits more than they have.
        let offset = largest_of(bounds.centre() - matrix.origin);
        let distance = largest_of(matrix.origin);
        (size + offset >= self.widest_compact)
            | (offset > 1e3 * size)
            | (distance > 1e6 * size)
            | !(1e-30..1e30).contains(&largest)
    }
}
