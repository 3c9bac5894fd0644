//! Which shapes each band must paint.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::base::threads;

use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;
use crate::model::geometry::{Rect, point};
use crate::scene::{Finished, Form, ShapeIndex, Style, View, pen_reach};

/// Shapes that one task sorts. A place among them fits 16 bits.
const PIECE: usize = 1 << 15;

/// A path in more bands than this is listed only in those that its contours reach.
const FEW_BANDS: usize = 3;
/// Nor is it if it has more steps than this, since its contours then mostly leave no gap.
const FEW_VERBS: usize = 64;

/// The shapes of one stretch of the finishing order, band after band.
struct Piece {
    /// Those of band `n` run from `ends[n]` to `ends[n + 1]`.
    ends: Vec<usize>,
    /// Each shape's place in the stretch.
    shapes: Vec<u16>,
}

/// The shapes of a view, sorted by the bands that they reach into.
pub struct Bins(Vec<Piece>);

impl Piece {
    fn memory(&self) -> usize {
        size_of_val(&self.ends[..]) + size_of_val(&self.shapes[..])
    }
}

impl Bins {
    /// `band_rows` is a power of two.
    pub fn new(view: &View, band_rows: usize, budget: &Budget) -> Result<Self, Failure> {
        let bands = (view.frame.height as usize).div_ceil(band_rows);
        let memory = AtomicUsize::new(0);
        let sort = |shapes: &[ShapeIndex]| {
            budget.check()?;
            let mut pacer = budget.pacer();
            let mut spans: Vec<(Range<u16>, u16)> = Vec::with_capacity(shapes.len());
            let mut parts = Vec::new();
            // Each span adds one at its start and takes one at its end, so that a running sum
            // counts each band.
            let mut steps = vec![0isize; bands + 1];
            for (shape, place) in view.scene.shapes.visit(shapes).zip(0..) {
                let mut add = |span: Range<u16>| {
                    steps[usize::from(span.start)] += 1;
                    steps[usize::from(span.end)] -= 1;
                    spans.push((span, place));
                };
                let span = bands_of(view, &shape, band_rows, &mut pacer)?;
                if span.len() > FEW_BANDS && split_by_contours(view, &shape, band_rows, &mut parts)
                {
                    parts.drain(..).for_each(add);
                } else {
                    add(span);
                }
            }
            let mut count = 0;
            let mut total = 0;
            let mut next: Vec<usize> = Vec::with_capacity(bands + 1);
            for step in steps {
                next.push(total);
                count += step;
                total += count as usize;
            }
            let bytes = total * size_of::<u16>() + size_of_val(&next[..]);
            budget.check_memory(memory.fetch_add(bytes, Relaxed) + bytes)?;
            let mut piece = Piece { ends: next.clone(), shapes: vec![0; total] };
            for (span, shape) in spans {
                for place in &mut next[span.start.into()..span.end.into()] {
                    piece.shapes[*place] = shape;
                    *place += 1;
                }
            }
            Ok(piece)
        };
        threads::try_map(view.shapes.chunks(PIECE), sort).map(Self)
    }

    /// Bytes held.
    pub fn memory(&self) -> usize {
        self.0.iter().map(Piece::memory).sum()
    }

    /// The most shapes that one band has.
    pub fn longest_list(&self) -> usize {
        let bands = self.0.first().map_or(0, |piece| piece.ends.len() - 1);
        let count =
            |band: usize| self.0.iter().map(|piece| piece.ends[band + 1] - piece.ends[band]).sum();
        (0..bands).map(count).max().unwrap_or(0)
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

/// The bands that a shape and its copies reach into. The limit on a picture's side keeps the number
/// of bands within 16 bits.
#[inline(always)]
pub fn bands_of(
    view: &View,
    shape: &Finished,
    band_rows: usize,
    pacer: &mut Pacer,
) -> Result<Range<u16>, Failure> {
    let picture = view.picture();
    if !view.is_large_enough(shape) {
        return Ok(0..0);
    }
    let mut reach = view.reach(shape, &view.matrix(shape), pacer)?;
    if let Some(copies) = view.copies_of(shape) {
        let include = |all: Rect, offset| pacer.step(1).map(|()| all.union(reach.moved(offset)));
        reach = copies.offsets(reach, picture)?.try_fold(Rect::EMPTY, include)?;
    }
    Ok(bands_in(view, reach, band_rows))
}

#[inline]
fn bands_in(view: &View, reach: Rect, band_rows: usize) -> Range<u16> {
    let band =
        |y: f64| ((y as u32).min(view.frame.height - 1) >> band_rows.trailing_zeros()) as u16;
    if reach.meets(&view.picture()) { band(reach.min.y)..band(reach.max.y) + 1 } else { 0..0 }
}

/// Fills `parts` with the separate stretches of bands that a path's contours reach into, if it is a
/// short path that is not repeated.
fn split_by_contours(
    view: &View,
    shape: &Finished,
    band_rows: usize,
    parts: &mut Vec<Range<u16>>,
) -> bool {
    let (Form::Path(id), None) = (shape.form, view.copies()) else { return false };
    let (figure, style) = view.scene.shapes.figure(id);
    // An even-odd figure may be painted through a mask of its whole box.
    if figure.verbs.len() > FEW_VERBS || style == Style::EvenOdd {
        return false;
    }
    let matrix = view.matrix(shape);
    // The painter looks at a contour in another space, and so rounds its box in another way.
    let margin = pen_reach(figure, style.pen(), &matrix) + point(1.0, 1.0);
    parts.extend(figure.contours().map(|contour| {
        let hull = Rect::of(contour.points.iter().map(|&p| matrix.apply(p)));
        bands_in(view, hull.padded(margin), band_rows)
    }));
    parts.sort_unstable_by_key(|part| part.start);
    parts.dedup_by(|later, earlier| {
        let overlaps = later.start <= earlier.end;
        earlier.end = if overlaps { earlier.end.max(later.end) } else { earlier.end };
        overlaps
    });
    true
}
