//! How much of one pixel a shape covers.

use super::flatten::Flattener;
use super::outline::{PolygonBuilder, dilate};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::primitive::Primitive;
use crate::scene::{Figure, Style};

/// The pixel that is measured. A shape is moved so that it lies there.
const PIXEL: Rect = Rect { min: Point::ORIGIN, max: point(1.0, 1.0) };

/// Buffers that are kept from shape to shape.
#[derive(Debug, Default)]
pub struct Probe {
    polygon_builder: PolygonBuilder,
    flattener: Flattener,
}

/// The area of the pixel that lies to the left of an edge, with the sign of its direction.
fn area_left_of(from: Point, to: Point) -> f64 {
    let [top, bottom] = [from.y, to.y].map(|y| y.clamp(0.0, 1.0));
    if top == bottom {
        return 0.0;
    }
    let [a, b] = [top, bottom].map(|y| from.x + (to.x - from.x) * ((y - from.y) / (to.y - from.y)));
    let (low, high) = (a.min(b), a.max(b));
    let [left, right] = [low, high].map(|x| x.clamp(0.0, 1.0));
    let mean = match left == right {
        true => left,
        false => ((right - left) * left.midpoint(right) + (high - right)) / (high - low),
    };
    (bottom - top) * mean
}

/// The area of the pixel inside a polygon, counted as often as that winds around it.
fn wound_area(corners: &[Point], matrix: &Affine) -> f64 {
    let edges = corners.iter().zip(corners.iter().cycle().skip(1));
    edges.map(|(&from, &to)| area_left_of(matrix.apply(from), matrix.apply(to))).sum()
}

impl Probe {
    /// The share of the first pixel that a primitive covers. The matrix leads to pixels.
    pub fn primitive(&mut self, primitive: Primitive, matrix: &Affine) -> f64 {
        if primitive == Primitive::Fill {
            return 1.0;
        }
        let (matrix, corners) = dilate(primitive, matrix);
        self.polygon_builder.primitive(corners, &matrix, &PIXEL);
        wound_area(&self.polygon_builder.points, &Affine::IDENTITY).abs().min(1.0)
    }

    /// As [`Probe::primitive`], for a filled or stroked figure.
    pub fn figure(
        &mut self,
        (figure, style): (Figure, Style),
        matrix: &Affine,
        budget: &Budget,
    ) -> Result<f64, Failure> {
        let mut area = 0.0;
        for contour in figure.contours() {
            let polygons = self.flattener.polygons(contour, style.pen(), matrix, &PIXEL, budget)?;
            area += polygons.contours().map(|own| wound_area(own.points, matrix)).sum::<f64>();
        }
        Ok(match style {
            Style::EvenOdd => 1.0 - (area.abs() % 2.0 - 1.0).abs(),
            _ => area.abs().min(1.0),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polygon_covers_its_area_within_the_pixel() {
        let area = |corners: &[(f64, f64)]| {
            let corners: Vec<Point> = corners.iter().map(|&(x, y)| point(x, y)).collect();
            wound_area(&corners, &Affine::IDENTITY).abs()
        };
        assert_eq!(area(&[(-5.0, -5.0), (5.0, -5.0), (5.0, 5.0), (-5.0, 5.0)]), 1.0);
        assert_eq!(area(&[(-4.0, -4.0), (4.0, 4.0), (-4.0, 4.0)]), 0.5);
        assert_eq!(area(&[(0.25, 0.25), (0.75, 0.25), (0.75, 0.75)]), 0.125);
        assert_eq!(area(&[(-1.0, 0.0), (3.0, 1.0), (-1.0, 1.0)]), 0.625);
        assert_eq!(area(&[(2.0, 0.0), (3.0, 0.5), (2.0, 1.0)]), 0.0);
    }
}
