//! Deciding what becomes of a finished shape: whether it counts, and whether it is kept.

use std::sync::Arc;

use super::request::Request;
use super::sieve::Sieve;
use super::sink::{Loss, Note, Sink};
use crate::model::color::{Channels, Depth, Hsba, Rgba};
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::math::greater;
use crate::model::symmetry::Lattice;
use crate::program::{Measure, Program, ShapeId};
use crate::scene::{Framing, Region};

/// What finishing needs to know of the picture.
#[derive(Clone, Debug)]
pub struct Finisher {
    /// The matrices of `CF::Symmetry`, or none.
    pub symmetry: Arc<[Affine]>,
    /// What the minimum size is held against.
    pub measure: Measure,
    /// Whether that is today's measure, and there is no symmetry.
    pub is_plain: bool,
    pub is_close_up: bool,
    /// The lattice of `CF::Tile`, which wallpaper groups need.
    pub lattice: Option<Lattice>,
    /// The bounds of `CF::Size` or of a close-up, outside which shapes are dropped.
    window: Option<Rect>,
    /// What tells which shapes can show in a close-up.
    sieve: Option<Arc<Sieve>>,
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
            measure: program.conventions.measure,
            is_plain: program.conventions.has_margins(),
            is_close_up: false,
            lattice: None,
            window: None,
            sieve: None,
            keeps_small: request.is_animated,
            widest_compact: f64::INFINITY,
            depth,
            turns_grey: own.channels == Channels::Grey && request.format(own) != own,
            last_color: (Hsba::BLACK, Hsba::BLACK.to_rgba(depth)),
        }
    }

    /// Takes in the matrices of `CF::Symmetry`.
    pub fn set_symmetry(&mut self, matrices: &[Affine]) {
        self.symmetry = matrices.into();
        self.is_plain &= matrices.is_empty();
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

    /// Keeps shapes precisely enough for a close-up of this scale. Without a sieve, it keeps all that
    /// the whole picture has, however small.
    pub fn close_in(&mut self, scale: f64, sieve: Option<Sieve>) {
        /// Shapes of a close-up lie far from the origin for their size. The compact form places one
        /// of this many pixels to within a 250th of one, as far away as it is used.
        const COMPACT_PIXELS: f64 = 512.0;
        let everywhere = Rect::around(Point::ORIGIN, point(f64::INFINITY, f64::INFINITY));
        self.widest_compact = COMPACT_PIXELS / scale;
        self.is_close_up = true;
        match &sieve {
            None => self.keeps_small = true,
            Some(Sieve { lattice: None, window, .. }) => self.window = Some(*window),
            // `CF::Size` still decides which shapes a tile has.
            Some(_) => self.window = self.window.or(Some(everywhere)),
        }
        self.sieve = sieve.map(Arc::new);
    }

    /// Whether a shape with rules can lead to nothing that shows in the close-up.
    #[inline(always)]
    pub fn is_out_of_reach(&self, shape: ShapeId, matrix: &Affine) -> bool {
        self.sieve.as_ref().is_some_and(|sieve| !sieve.passes(shape, *matrix, &self.symmetry))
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
    /// outside. The minimum size is held against `area`.
    #[inline(always)]
    pub fn admit(
        &self,
        bounds: &Rect,
        area: f64,
        enlargement: f64,
        sink: &mut impl Sink,
    ) -> Admission {
        let is_finite = bounds.area().is_finite() || bounds.size().is_finite();
        let is_outside = |window: Rect| {
            !window.meets(bounds) || self.sieve.as_ref().is_some_and(|sieve| !sieve.meets(*bounds))
        };
        if !is_finite || self.window.is_some_and(is_outside) {
            sink.note(Note::Dropped(Loss::Outside));
            return Admission::Dropped;
        }
        sink.count();
        let enlarged = bounds.enlarged(enlargement);
        if !sink.bounds().drawn.contains(&enlarged) {
            sink.grow(enlarged);
        }
        if sink.bounds().is_too_small(area) && !self.keeps_small {
            sink.note(Note::Dropped(Loss::TooSmall));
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
