//! Sorting a run so that each page covers few rows of any picture.

use crate::base::budget::Pacer;
use crate::base::error::Failure;
use crate::model::geometry::{Point, Rect, point};
use crate::model::primitive::Primitive;
use crate::scene::packed::{Finished, Form};
use crate::scene::store::{ShapeIndex, Shapes};
use crate::scene::stroke::figure_reach;

/// A shape's class of size in 3 bits, its height in the world in 29, and its place in the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SortedShape(u64);

impl SortedShape {
    /// `height` and `size` are shares of the run's own height.
    #[inline]
    fn new(height: f64, size: f64, place: u32) -> Self {
        // Each class is four times as large as the one before, and the last is the whole run's size.
        let class = ((size * 16384.0) as u32).clamp(1, 16384).ilog2() / 2;
        let bits = (height as f32).to_bits();
        let ordered = if height < 0.0 { !bits } else { bits | 1 << 31 };
        Self(u64::from(class << 29 | ordered >> 3) << 32 | u64::from(place))
    }

    #[inline]
    pub fn place(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub fn has_size_of(&self, other: &Self) -> bool {
        self.0 >> 61 == other.0 >> 61
    }
}

/// A box in the world that holds all that a shape paints, at any scale.
#[inline(always)]
pub fn world_reach(shapes: &Shapes, shape: &Finished, pacer: &mut Pacer) -> Result<Rect, Failure> {
    /// Along its own axes, no primitive reaches further than this, even when it is dilated.
    const FURTHEST: f64 = 0.7;
    let everywhere = Rect::around(Point::ORIGIN, point(f64::INFINITY, f64::INFINITY));
    let matrix = &shape.matrix;
    pacer.step(1)?;
    let reach = match shape.form {
        Form::Primitive(Primitive::Fill) => everywhere,
        Form::Primitive(_) => {
            let (x, y) = (matrix.x_axis, matrix.y_axis);
            let spread = point(x.x.abs() + y.x.abs(), x.y.abs() + y.y.abs());
            Rect::around(matrix.origin, spread * FURTHEST)
        }
        Form::Path(id) => {
            let (figure, style) = shapes.figure(id);
            pacer.step(figure.points.len())?;
            figure_reach(figure, style.pen(), matrix)
        }
    };
    Ok(if reach.size().is_finite() { reach } else { everywhere })
}

/// Sorts a stretch of the finishing order by size, and then by height.
pub fn sort(
    shapes: &Shapes,
    stretch: &[ShapeIndex],
    pacer: &mut Pacer,
) -> Result<Vec<SortedShape>, Failure> {
    const SAMPLES: usize = 100;
    let mut heights = Vec::new();
    for &index in stretch.iter().step_by(stretch.len().div_ceil(SAMPLES).max(1)) {
        heights.push(world_reach(shapes, &shapes.get(index), pacer)?.centre().y);
    }
    heights.retain(|height| height.is_finite());
    heights.sort_unstable_by(f64::total_cmp);
    // A few shapes that lie far off must not make all the others look alike.
    let percentile =
        |share: usize| heights.get(heights.len() * share / 100).copied().unwrap_or(0.0);
    let middle = percentile(50);
    let scale = 1.0 / (percentile(95) - percentile(5)).max(f64::MIN_POSITIVE);

    let mut sorted = Vec::with_capacity(stretch.len());
    for (shape, place) in shapes.visit(stretch).zip(0..) {
        let reach = world_reach(shapes, &shape, pacer)?;
        sorted.push(SortedShape::new(
            (reach.min.y - middle) * scale,
            reach.size().y * scale,
            place,
        ));
    }
    sorted.sort_unstable();
    Ok(sorted)
}
