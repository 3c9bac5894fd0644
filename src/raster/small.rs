//! Primitives of a few pixels, which are most shapes of most designs.
//!
//! A vector holds a block of four columns of four rows, and every edge is tried against every
//! pixel. That does more arithmetic than following the edges would, but has no branch to
//! mispredict.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x16};

use super::bands::STRIP;
use super::blend::{Ink, cover};
use super::canvas::{Canvas, Lane};
use super::coverage::{LEAST_SLOPE, Pieces};
use super::extremes::Extremes;
use super::unroll::unrolled;
use crate::model::geometry::{Affine, Point};

const BLOCK: usize = 4;
/// The widest shape that is painted here.
pub const MAX_COLUMNS: u32 = 3 * BLOCK as u32;
pub const MAX_CORNERS: usize = 16;

const ROWS: [f32; 16] = [0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3., 0., 1., 2., 3.];
const RIGHT_SIDES: [f32; 16] = [1., 1., 1., 1., 2., 2., 2., 2., 3., 3., 3., 3., 4., 4., 4., 4.];

/// A polygon of up to 16 corners, one edge to a lane.
#[derive(Clone, Copy, Debug)]
pub struct Stencil {
    edges: usize,
    /// The x and y of each edge's start, and those of its end.
    ends: [Lane; 4],
}

impl Stencil {
    pub fn new(corners: &[Point]) -> Self {
        let lane = |shift: usize, part: fn(Point) -> f64| {
            Lane(std::array::from_fn(|edge| part(corners[(edge + shift) % corners.len()]) as f32))
        };
        Self {
            edges: corners.len(),
            ends: [lane(0, |p| p.x), lane(0, |p| p.y), lane(1, |p| p.x), lane(1, |p| p.y)],
        }
    }

    /// `matrix` leads to pixels from the band's top and the first of `columns`. The shape must lie
    /// within `columns`, but not within `rows`.
    #[inline(always)]
    pub fn paint<S: Simd, const C: usize>(
        &self,
        simd: S,
        canvas: &mut Canvas,
        ink: &Ink,
        matrix: &Affine,
        columns: Range<usize>,
        rows: Range<usize>,
    ) {
        let [a, b, c, d, x, y] = matrix.to_array().map(|entry| entry as f32);
        let [u0, v0, u1, v1] = [
            self.ends[0].load(simd),
            self.ends[1].load(simd),
            self.ends[2].load(simd),
            self.ends[3].load(simd),
        ];
        let (x0, y0, x1, y1) =
            (u0 * a + v0 * c + x, u0 * b + v0 * d + y, u1 * a + v1 * c + x, u1 * b + v1 * d + y);
        let drop = y1 - y0;
        let slope = (x1 - x0) / drop.abs().simd_lt(1e-9).select(f32x16::splat(simd, 1.0), drop);
        let bend = (0.5 / slope.abs().max(LEAST_SLOPE)).copysign(drop);
        let edges = Edges {
            count: self.edges,
            x: x0.to_array(),
            from: y0.to_array(),
            to: y1.to_array(),
            slope: slope.to_array(),
            bend: bend.to_array(),
        };
        match columns.len().div_ceil(BLOCK) {
            1 => edges.paint::<S, C, 1>(simd, canvas, ink, columns.start, rows),
            2 => edges.paint::<S, C, 2>(simd, canvas, ink, columns.start, rows),
            _ => edges.paint::<S, C, 3>(simd, canvas, ink, columns.start, rows),
        }
    }
}

/// The edges of one small polygon, with an array for each of their numbers.
struct Edges {
    count: usize,
    x: [f32; 16],
    from: [f32; 16],
    to: [f32; 16],
    slope: [f32; 16],
    bend: [f32; 16],
}

impl Edges {
    /// For a shape that is `BLOCKS` blocks wide.
    #[inline(always)]
    fn paint<S: Simd, const C: usize, const BLOCKS: usize>(
        &self,
        simd: S,
        canvas: &mut Canvas,
        ink: &Ink,
        left: usize,
        rows: Range<usize>,
    ) {
        let zero = f32x16::splat(simd, 0.0);
        let mut next = rows.start;
        while next < rows.end {
            // A block stays within its strip, so it may have to start on rows that are done.
            let strip = next / STRIP;
            let top = (next % STRIP).min(STRIP - BLOCK);
            let block_rows = f32x16::load_array(simd, ROWS) + (strip * STRIP + top) as u32 as f32;
            let is_due = block_rows.simd_ge(next as u32 as f32);
            next = strip * STRIP + top + BLOCK;

            // The shape's area in each row, left of each column's right side.
            let mut areas = [zero; BLOCKS];
            for edge in 0..self.count.min(16) {
                let Pieces { height, lowest, width } = Pieces::new(
                    block_rows,
                    self.x[edge],
                    self.from[edge],
                    self.to[edge],
                    self.slope[edge],
                );
                for (block, area) in areas.iter_mut().enumerate() {
                    let past = (f32x16::load_array(simd, RIGHT_SIDES) + (block * BLOCK) as f32
                        - lowest)
                        .at_least(0.0);
                    let sloped = past.at_most(width);
                    *area += sloped * sloped * self.bend[edge] + height * (past - sloped);
                }
            }
            let mut before = zero;
            let blocks =
                canvas.columns::<C>(strip, left..left + BLOCKS * BLOCK).as_chunks_mut::<BLOCK>().0;
            for block in 0..BLOCKS {
                let own = areas[block] - before.slide::<12>(areas[block]);
                paint_block(
                    simd,
                    ink,
                    cover(is_due.select(own, zero), false),
                    &mut blocks[block],
                    top,
                );
                before = areas[block];
            }
        }
    }
}

#[inline(always)]
fn paint_block<S: Simd, const C: usize>(
    simd: S,
    ink: &Ink,
    cover: f32x16<S>,
    columns: &mut [[Lane; C]; BLOCK],
    top: usize,
) {
    let rows = top.min(STRIP - BLOCK)..top.min(STRIP - BLOCK) + BLOCK;
    let mut pixels = [cover; C];
    unrolled!(channel < C, {
        let [a, b, c, d] = &*columns;
        let left = f32x4::from_slice(simd, &a[channel].0[rows.clone()])
            .combine(f32x4::from_slice(simd, &b[channel].0[rows.clone()]));
        let right = f32x4::from_slice(simd, &c[channel].0[rows.clone()])
            .combine(f32x4::from_slice(simd, &d[channel].0[rows.clone()]));
        pixels[channel] = left.combine(right);
    });
    let pixels = ink.apply(simd, &ink.covered(cover), pixels);
    unrolled!(channel < C, {
        let (left, right) = pixels[channel].split();
        let (a, b) = left.split();
        let (c, d) = right.split();
        a.store_slice(&mut columns[0][channel].0[rows.clone()]);
        b.store_slice(&mut columns[1][channel].0[rows.clone()]);
        c.store_slice(&mut columns[2][channel].0[rows.clone()]);
        d.store_slice(&mut columns[3][channel].0[rows.clone()]);
    });
}
