//! Which shapes each band must paint.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use crate::base::error::Failure;
use crate::base::monitor::Budget;
use crate::model::geometry::Rect;
use crate::scene::{Finished, ShapeIndex, View};

/// Shapes that one task sorts. A place among them fits 16 bits.
const PIECE: usize = 1 << 15;

/// The shapes of one stretch of the finishing order, band after band.
struct Piece {
    /// Those of band `n` run from `ends[n]` to `ends[n + 1]`.
    ends: Vec<usize>,
    /// Each shape's place in the stretch.
    shapes: Vec<u16>,
}

pub struct Bins(Vec<Piece>);

impl Bins {
    /// `band_rows` is a power of two, and `memory` is what the render holds already.
    pub fn new(view: &View, band_rows: usize, budget: &Budget, memory: usize) -> Result<Self, Failure> {
        let (bands, memory) = ((view.frame.height as usize).div_ceil(band_rows), AtomicUsize::new(memory));
        let sort = |shapes: &[ShapeIndex]| {
            budget.check()?;
            let mut spans = Vec::with_capacity(shapes.len());
            // Each span adds one at its start and takes one at its end, so that a running sum counts each band.
            let mut steps = vec![0isize; bands + 1];
            for shape in view.scene.shapes.visit(shapes) {
                let span = bands_of(view, &shape, band_rows)?;
                steps[usize::from(span.start)] += 1;
                steps[usize::from(span.end)] -= 1;
                spans.push(span);
            }
            let (mut count, mut total) = (0, 0);
            let mut next: Vec<usize> = Vec::with_capacity(bands + 1);
            for step in steps {
                next.push(total);
                count += step;
                total += count as usize;
            }
            let bytes = total * size_of::<u16>() + size_of_val(&next[..]);
            budget.check_memory(memory.fetch_add(bytes, Relaxed) + bytes)?;
            let mut piece = Piece { ends: next.clone(), shapes: vec![0; total] };
            for (span, shape) in spans.into_iter().zip(0..) {
                for place in &mut next[span.start.into()..span.end.into()] {
                    piece.shapes[*place] = shape;
                    *place += 1;
                }
            }
            Ok(piece)
        };
        view.shapes.par_chunks(PIECE).map(sort).collect::<Result<_, _>>().map(Self)
    }

    pub fn has_shapes(&self, band: usize) -> bool {
        self.0.iter().any(|piece| piece.ends[band] < piece.ends[band + 1])
    }

    /// Lists a band's shapes in finishing order. `all` are those of the view that was sorted.
    pub fn list(&self, band: usize, all: &[ShapeIndex], list: &mut Vec<ShapeIndex>) {
        list.clear();
        for (piece, stretch) in self.0.iter().zip(all.chunks(PIECE)) {
            let places = &piece.shapes[piece.ends[band]..piece.ends[band + 1]];
            list.extend(places.iter().map(|&place| stretch[usize::from(place)]));
        }
    }
}

/// The limit on a picture's side keeps the number of bands within 16 bits.
#[inline(always)]
fn bands_of(view: &View, shape: &Finished, band_rows: usize) -> Result<Range<u16>, Failure> {
    let picture = view.picture();
    if !view.is_large_enough(shape) {
        return Ok(0..0);
    }
    let mut reach = view.reach(shape, &view.matrix(shape));
    if let Some(copies) = view.copies_of(shape) {
        reach = copies.offsets(reach, picture)?.map(|offset| reach.moved(offset)).fold(Rect::EMPTY, Rect::union);
    }
    let band = |y: f64| ((y as u32).min(view.frame.height - 1) >> band_rows.trailing_zeros()) as u16;
    Ok(if reach.meets(&picture) { band(reach.min.y)..band(reach.max.y) + 1 } else { 0..0 })
}
