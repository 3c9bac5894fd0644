//! One picture of a scene: which shapes, at what framing, and at which offsets of a tile.

use super::figure::{Figure, Style};
use super::finished::Scene;
use super::framing::Viewport;
use super::packed::{Finished, Form};
use super::spill::Rank;
use super::store::ShapeIndex;
use super::stroke::figure_reach;
use crate::base::budget::Pacer;
use crate::base::error::Failure;
use crate::base::limits;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::math::{floor, greater, lesser};
use crate::model::primitive::{Primitive, TRIANGLE_CORNERS};

/// The shapes of one picture, and its framing.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub scene: &'a Scene,
    /// In finishing order.
    pub shapes: &'a [ShapeIndex],
    /// Of a scene whose shapes are on disk, it shows those up to this one.
    pub(super) last: Rank,
    pub frame: Viewport,
}

impl<'a> View<'a> {
    pub fn new(scene: &'a Scene, shapes: &'a [ShapeIndex], frame: Viewport) -> Self {
        Self { scene, shapes, last: Rank::LAST, frame }
    }

    #[inline]
    pub fn picture(&self) -> Rect {
        Rect { min: Point::ORIGIN, max: self.frame.size() }
    }

    #[inline]
    pub fn is_large_enough(&self, shape: &Finished) -> bool {
        let minimum = self.scene.bounds.framing.minimum_size;
        shape.box_area * (self.frame.scale * self.frame.scale) >= minimum * minimum
    }

    /// From the shape's own space to pixels.
    #[inline]
    pub fn matrix(&self, shape: &Finished) -> Affine {
        self.frame.place(&shape.matrix)
    }

    /// A box in pixels that holds all that the shape paints, cheap and a little too large.
    #[inline(always)]
    pub fn reach(
        &self,
        shape: &Finished,
        matrix: &Affine,
        pacer: &mut Pacer,
    ) -> Result<Rect, Failure> {
        // Swelling adds up to 18 %, and at most 0.9 pixels to each axis.
        let dilated = |half: Point| {
            point(lesser(half.x * 1.18, half.x + 1.0), lesser(half.y * 1.18, half.y + 1.0))
        };
        let spread = || {
            point(
                matrix.x_axis.x.abs() + matrix.y_axis.x.abs(),
                matrix.x_axis.y.abs() + matrix.y_axis.y.abs(),
            )
        };
        Ok(match shape.form {
            Form::Primitive(Primitive::Circle) => {
                Rect::around(matrix.origin, dilated(matrix.reach() * 0.5))
            }
            Form::Primitive(Primitive::Square) => {
                Rect::around(matrix.origin, dilated(spread() * 0.5))
            }
            Form::Primitive(Primitive::Triangle) => {
                let half = spread() * TRIANGLE_CORNERS[0].y;
                Rect::of(TRIANGLE_CORNERS.map(|corner| matrix.apply(corner)))
                    .padded(dilated(half) - half)
            }
            Form::Primitive(Primitive::Fill) => self.picture(),
            Form::Path(id) => paced_reach(self.scene.shapes.figure(id), matrix, pacer)?,
        })
    }

    /// As [`View::reach`], but of a path as the design drew it, which is the same on any number of
    /// threads.
    pub fn drawn_reach(&self, shape: &Finished, pacer: &mut Pacer) -> Result<Rect, Failure> {
        pacer.step(1)?;
        match shape.form {
            Form::Path(id) => {
                paced_reach(self.scene.shapes.drawn_figure(id), &self.matrix(shape), pacer)
            }
            Form::Primitive(_) => self.reach(shape, &self.matrix(shape), pacer),
        }
    }

    /// The offsets at which a shape with this reach shows in the picture. Without a tile there is
    /// at most one.
    pub fn offsets_of(
        &self,
        shape: &Finished,
        reach: Rect,
    ) -> Result<impl Iterator<Item = Point> + use<>, Failure> {
        let tiled = self
            .copies_of(shape)
            .map(|copies| copies.offsets(reach, self.picture()))
            .transpose()?;
        let alone = (tiled.is_none() && reach.meets(&self.picture())).then_some(Point::ORIGIN);
        Ok(tiled.into_iter().flatten().chain(alone))
    }

    /// The lattice on which a shape repeats. `FILL` covers the picture once.
    #[inline]
    pub fn copies_of(&self, shape: &Finished) -> Option<Copies> {
        self.copies().filter(|_| shape.form != Form::Primitive(Primitive::Fill))
    }

    /// The lattice in pixels, if the design is tiled.
    #[inline]
    pub fn copies(&self) -> Option<Copies> {
        let lattice = self.scene.bounds.framing.lattice?;
        Some(Copies {
            u: self.frame.offset_in_pixels(lattice.u),
            v: self.frame.offset_in_pixels(lattice.v),
        })
    }
}

#[inline(always)]
fn paced_reach(
    (figure, style): (Figure, Style),
    matrix: &Affine,
    pacer: &mut Pacer,
) -> Result<Rect, Failure> {
    pacer.step(figure.points.len())?;
    Ok(figure_reach(figure, style.pen(), matrix))
}

/// A lattice in pixels: `u` leads right and `v` up. At least one lies along its axis; a frieze
/// lacks one.
#[derive(Clone, Copy, Debug)]
pub struct Copies {
    pub u: Point,
    pub v: Point,
}

impl Copies {
    /// The offsets at which a box meets a window.
    ///
    /// # Errors
    /// If there could be more than the limit.
    #[inline(always)]
    pub fn offsets(
        self,
        reach: Rect,
        window: Rect,
    ) -> Result<impl Iterator<Item = Point>, Failure> {
        let wanted = Rect { min: window.min - reach.max, max: window.max - reach.min };
        // The slanted vector is stepped first, since it alone moves across the other's axis.
        let is_transposed = self.v.x.abs() < self.u.y.abs();
        let turn = move |p: Point| if is_transposed { point(p.y, p.x) } else { p };
        let (level, slanted) =
            if is_transposed { (turn(self.v), turn(self.u)) } else { (self.u, self.v) };
        let (low, high) = (turn(wanted.min), turn(wanted.max));
        let count =
            |extent: f64, step: f64| if step == 0.0 { 1.0 } else { extent / step.abs() + 1.0 };
        let copies = count(high.x - low.x, level.x) * count(high.y - low.y, slanted.y);
        if !(0.0..=limits::TILE_COPIES as f64).contains(&copies) {
            return Err(too_many_copies());
        }
        Ok(multiples(low.y, high.y, slanted.y).flat_map(move |row| {
            let start = slanted * row;
            multiples(low.x - start.x, high.x - start.x, level.x)
                .map(move |column| turn(start + level * column))
        }))
    }
}

#[cold]
fn too_many_copies() -> Failure {
    Failure::render(format!(
        "a shape repeats more than {} times in the picture",
        limits::TILE_COPIES
    ))
    .hint("make `CF::Tile` larger, or the shape smaller")
}

/// The whole numbers whose multiple of `step` lies from `low` to `high`. With no step, that is at
/// most zero.
#[inline]
fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let (first, last) = match step {
        0.0 => (0.0, if low <= 0.0 && high >= 0.0 { 0.0 } else { -1.0 }),
        ..0.0 => (-floor(-high / step), floor(low / step)),
        _ => (-floor(-low / step), floor(high / step)),
    };
    (0..greater(last - first + 1.0, 0.0).min(limits::TILE_COPIES as f64) as u32)
        .map(move |index| first + f64::from(index))
}
