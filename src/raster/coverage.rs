//! Exact coverage of any polygon: each edge adds the signed area to its right, column by column.

use std::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::bands::STRIP;
use super::blend::{CoveredInk, Ink, cover};
use super::canvas::{Canvas, Lane};
use super::extremes::Extremes;
use super::unroll::unrolled;
use crate::model::geometry::{Point, Rect, point};
use crate::model::math::{greater, lesser};

/// Strips in the tallest band.
pub const MAX_STRIPS: usize = 4;

const ROWS: [f32; STRIP] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];

/// The part of an edge within each lane's row.
///
/// With `lowest` its least x and `width` its extent along x, the signed area between it and the
/// vertical at `x` is `bend · t² + height · (d − t)`, where `d = max(x − lowest, 0)` and
/// `t = min(d, width)`.
#[derive(Clone, Copy)]
pub struct Pieces<S: Simd> {
    pub height: f32x16<S>,
    pub lowest: f32x16<S>,
    pub width: f32x16<S>,
}

impl<S: Simd> Pieces<S> {
    /// For the edge from `(x, from)` to the height `to`, which runs `slope` along x for each unit
    /// down.
    #[inline(always)]
    pub fn new(rows: f32x16<S>, x: f32, from: f32, to: f32, slope: f32) -> Self {
        let start = from - rows;
        let (enters, leaves) =
            (start.at_least(0.0).at_most(1.0), (to - rows).at_least(0.0).at_most(1.0));
        let height = leaves - enters;
        let run = height * slope;
        Self { height, lowest: (enters - start) * slope + x + run.at_most(0.0), width: run.abs() }
    }
}

/// An upright edge's slope counts as this, which keeps `bend` finite and errs by less than a
/// millionth.
pub const LEAST_SLOPE: f32 = 1e-6;

/// The change of coverage from column to column, for one shape in one band. It is all zero between
/// shapes.
#[derive(Debug, Default)]
pub struct Coverage {
    deltas: Vec<Lane>,
    has_edge: Vec<bool>,
    /// The shape's columns, and the first of them in the canvas.
    width: usize,
    left: usize,
    rows: f64,
    /// For each strip, the columns with edges.
    extents: [(usize, usize); MAX_STRIPS],
}

impl Coverage {
    /// Edges reach two columns past the last, where they are cleared but not painted.
    const SPARE: usize = 3;

    /// Starts a shape that lies in these columns. Its points are then given from the first of them,
    /// and from the band's top.
    #[inline(always)]
    pub fn begin(&mut self, columns: Range<usize>, strips: usize) -> Rect {
        self.left = columns.start;
        self.width = columns.len();
        self.rows = (strips * STRIP) as f64;
        self.extents = [(usize::MAX, 0); MAX_STRIPS];
        let needed = strips * (self.width + Self::SPARE);
        if self.deltas.len() < needed {
            self.deltas.resize(needed, Lane::default());
            self.has_edge.resize(needed, false);
        }
        Rect { min: Point::ORIGIN, max: self.size() }
    }

    /// The shape's columns and the band's rows.
    fn size(&self) -> Point {
        point(self.width as f64, self.rows)
    }

    /// Adds the edges between these points, and from the last back to the first.
    #[inline(always)]
    pub fn add_polygon<S: Simd>(&mut self, simd: S, points: &[Point]) {
        if let Some(&last) = points.last() {
            self.add_edges(simd, last, points);
        }
    }

    /// Adds the edges from one point through these, and gives the last.
    #[inline(always)]
    pub fn add_edges<S: Simd>(&mut self, simd: S, mut from: Point, points: &[Point]) -> Point {
        let size = self.size();
        for &to in points {
            let (top, bottom) =
                (greater(lesser(from.y, to.y), 0.0), lesser(greater(from.y, to.y), size.y));
            if top < bottom {
                if lesser(from.x, to.x) >= 0.0 && greater(from.x, to.x) <= size.x {
                    self.add_edge(simd, from, to);
                } else {
                    for pair in clip(from, to, size).windows(2) {
                        self.add_edge(simd, pair[0], pair[1]);
                    }
                }
            }
            from = to;
        }
        from
    }

    /// For an edge whose x lies within the shape's columns.
    #[inline(always)]
    fn add_edge<S: Simd>(&mut self, simd: S, from: Point, to: Point) {
        let top = greater(lesser(from.y, to.y), 0.0);
        let bottom = lesser(greater(from.y, to.y), self.rows);
        let along = to - from;
        if !(1e-9..).contains(&(bottom - top)) {
            return;
        }
        let slope = along.x / along.y;
        let bend = lesser(0.5 * (along.y / along.x).abs(), 0.5 / f64::from(LEAST_SLOPE))
            .copysign(along.y) as f32;
        let rows = f32x16::load_array(simd, ROWS);
        let stride = self.width + Self::SPARE;
        let mut strip = top as u32 as usize / STRIP;
        while ((strip * STRIP) as u32 as f64) < bottom {
            let ceiling = f64::from((strip * STRIP) as u32);
            let within = |y: f64| lesser(greater(y, ceiling), ceiling + STRIP as f64);
            let (enters, leaves) = (within(from.y), within(to.y));
            let (x_in, x_out) =
                (from.x + (enters - from.y) * slope, from.x + (leaves - from.y) * slope);
            let first = (lesser(x_in, x_out) as u32 as usize).min(self.width);
            let last = (greater(x_in, x_out) as u32 as usize).clamp(first, self.width) + 1;
            let Pieces { height, lowest, width } = Pieces::new(
                rows,
                (x_in - f64::from(first as u32)) as f32,
                (enters - ceiling) as f32,
                (leaves - ceiling) as f32,
                slope as f32,
            );

            let cells = strip * stride + first..strip * stride + last + 1;
            let Some((beyond, crossed)) = self.deltas[cells.clone()].split_last_mut() else {
                return;
            };
            let zero = f32x16::splat(simd, 0.0);
            let mut past = 1.0 - lowest;
            let mut sloped_before = zero;
            let mut covered_before = zero;
            for (delta, has_edge) in crossed.iter_mut().zip(&mut self.has_edge[cells.clone()]) {
                // The difference of the areas up to this column's two sides, factored so that
                // nothing large cancels.
                let sloped = past.at_least(0.0).at_most(width);
                let covered = (sloped - sloped_before) * (sloped + sloped_before) * bend
                    + height * (past - width).at_least(0.0).at_most(1.0);
                delta.store(delta.load(simd) + (covered - covered_before));
                past += 1.0;
                sloped_before = sloped;
                covered_before = covered;
                *has_edge = true;
            }
            beyond.store(beyond.load(simd) + (height - covered_before));
            self.has_edge[cells.end - 1] = true;
            let extent = &mut self.extents[strip];
            *extent = (extent.0.min(first), extent.1.max(last + 1));
            strip += 1;
        }
    }

    /// Paints what was added, and clears it.
    #[inline(always)]
    pub fn paint<S: Simd, const C: usize>(
        &mut self,
        simd: S,
        canvas: &mut Canvas,
        ink: &Ink,
        is_even_odd: bool,
    ) {
        for (strip, &(first, end)) in
            self.extents.iter().enumerate().filter(|(_, (first, end))| first < end)
        {
            let cells = strip * (self.width + Self::SPARE) + first
                ..strip * (self.width + Self::SPARE) + end;
            let deltas = &mut self.deltas[cells.clone()];
            let has_edge = &mut self.has_edge[cells];
            // The last cell only brings the sum back to zero.
            let painted = (end - 1).min(self.width) - first;
            let columns: &mut [[Lane; C]] = if painted > 0 {
                canvas.columns(strip, self.left + first..self.left + first + painted)
            } else {
                &mut []
            };
            let zero = f32x16::splat(simd, 0.0);
            let mut at = 0;
            let mut area = zero;
            while at < painted {
                area += deltas[at].load(simd);
                deltas[at].store(zero);
                has_edge[at] = false;
                let cover = cover(area, is_even_odd);
                let covered = ink.covered(cover);
                paint_column(simd, ink, &covered, &mut columns[at]);
                at += 1;
                if !has_edge[at] {
                    // The coverage stays as it is up to the next edge.
                    let run = has_edge[at..painted]
                        .iter()
                        .position(|&has_edge| has_edge)
                        .unwrap_or(painted - at);
                    paint_run(simd, ink, &covered, cover, &mut columns[at..at + run]);
                    at += run;
                }
            }
            for (delta, has_edge) in deltas[painted..].iter_mut().zip(&mut has_edge[painted..]) {
                delta.store(zero);
                *has_edge = false;
            }
        }
    }
}

#[inline(always)]
pub fn paint_column<S: Simd, const C: usize>(
    simd: S,
    ink: &Ink,
    covered: &CoveredInk<S, C>,
    column: &mut [Lane; C],
) {
    let mut pixels = [column[0].load(simd); C];
    unrolled!(channel < C, {
        pixels[channel] = column[channel].load(simd);
    });
    let pixels = ink.apply(simd, covered, pixels);
    unrolled!(channel < C, {
        column[channel].store(pixels[channel]);
    });
}

#[inline(always)]
pub fn paint_run<S: Simd, const C: usize>(
    simd: S,
    ink: &Ink,
    covered: &CoveredInk<S, C>,
    cover: f32x16<S>,
    columns: &mut [[Lane; C]],
) {
    if cover.simd_eq(0.0).all_true() {
        return;
    }
    if ink.is_opaque() && cover.simd_eq(1.0).all_true() {
        for column in columns {
            unrolled!(channel < C, {
                column[channel].store(covered.over(channel, f32x16::splat(simd, 0.0)));
            });
        }
        return;
    }
    for column in columns {
        paint_column(simd, ink, covered, column);
    }
}

/// An edge cut to the rows from 0 to `size.y`, with what lies left or right of the columns pressed
/// onto their sides. That keeps the coverage, and brings every coordinate within single precision.
#[inline(never)]
fn clip(from: Point, to: Point, size: Point) -> [Point; 4] {
    let along = to - from;
    let at_height = |p: Point| {
        let y = lesser(greater(p.y, 0.0), size.y);
        point(p.x + (y - p.y) / along.y * along.x, y)
    };
    let (from, to) = (at_height(from), at_height(to));
    let pressed = |x: f64| lesser(greater(x, 0.0), size.x);
    let crossing = |end: Point| {
        let share = lesser(greater((pressed(end.x) - from.x) / (to.x - from.x), 0.0), 1.0);
        point(
            pressed(end.x),
            if pressed(end.x) == end.x { end.y } else { from.y + share * (to.y - from.y) },
        )
    };
    [point(pressed(from.x), from.y), crossing(from), crossing(to), point(pressed(to.x), to.y)]
}
