//! Where tiny-skia takes over: wide strokes of curves, and large even-odd fills.
//!
//! A wide stroke would show the facets of a flattened curve, so tiny-skia offsets the curve itself.
//! Summed areas go wrong in a pixel where edges cross, which is what even-odd figures are made of;
//! tiny-skia applies the rule to each sample. At these sizes its set-up cost and its coarser edges
//! do not matter.

use std::ops::Range;

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use tiny_skia::{
    FillRule, LineCap, LineJoin, Mask, Path, PathBuilder, PathSegment, Stroke, Transform,
};

use super::bands::STRIP;
use super::blend::Ink;
use super::canvas::{Canvas, Lane};
use super::coverage::paint_column;
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::scene::{Figure, Outline, Pen, Verb};

/// Whether tiny-skia should paint a figure of this size in pixels. Fine detail stays with exact
/// areas, which give it the right tone, and so does what outgrows single precision.
pub fn suits(figure: Figure, size: Point) -> bool {
    (256.0..4096.0).contains(&size.x)
        && (256.0..4096.0).contains(&size.y)
        && (figure.verbs.len() * 8) as f64 <= size.x.min(size.y)
}

/// A figure's image, in single precision.
pub fn path(figure: Figure, matrix: &Affine) -> Option<Path> {
    let mut builder = PathBuilder::new();
    for (verb, points) in figure.drawn_contours().flat_map(Figure::segments) {
        let at = |index: usize| matrix.apply(points.get(index).copied().unwrap_or(Point::ORIGIN));
        let [(x0, y0), (x1, y1), (x2, y2)] = [0, 1, 2].map(at).map(|p| (p.x as f32, p.y as f32));
        match verb {
            Verb::Move => builder.move_to(x0, y0),
            Verb::Line => builder.line_to(x0, y0),
            Verb::Quad => builder.quad_to(x0, y0, x1, y1),
            Verb::Cubic => builder.cubic_to(x0, y0, x1, y1, x2, y2),
            Verb::Close => builder.close(),
        }
    }
    builder.finish()
}

/// The coverage of an even-odd figure in a mask of this size. `matrix` leads to the mask's pixels.
pub fn even_odd_mask(figure: Figure, matrix: &Affine, width: usize, height: usize) -> Option<Mask> {
    let mut mask = Mask::new(width as u32, height as u32)?;
    mask.fill_path(&path(figure, matrix)?, FillRule::EvenOdd, true, Transform::identity());
    Some(mask)
}

/// A pen as tiny-skia describes one.
pub fn stroke_style(Pen { width, flags }: Pen) -> Stroke {
    let line_cap = [(Flags::ROUND_CAP, LineCap::Round), (Flags::SQUARE_CAP, LineCap::Square)]
        .into_iter()
        .find(|&(flag, _)| flags.has(flag));
    let line_join = [(Flags::ROUND_JOIN, LineJoin::Round), (Flags::BEVEL_JOIN, LineJoin::Bevel)]
        .into_iter()
        .find(|&(flag, _)| flags.has(flag));
    Stroke {
        width: width as f32,
        miter_limit: Pen::MITER_LIMIT as f32,
        line_cap: line_cap.map_or(LineCap::Butt, |(_, cap)| cap),
        line_join: line_join.map_or(LineJoin::MiterClip, |(_, join)| join),
        dash: None,
    }
}

/// The narrowest pen, in pixels, whose curves tiny-skia strokes.
pub const LEAST_WIDTH: f64 = 8.0;

/// Replaces `outline` by that of a stroke, if tiny-skia should make it. A unit of the figure is
/// `scale` pixels.
pub fn stroke(figure: Figure, pen: Pen, scale: f64, outline: &mut Outline) -> Option<()> {
    /// In pixels. Each band strokes the whole figure, so a long one stays with the flattener, which
    /// skips what is out of sight.
    const MOST_SIZE: f64 = 65536.0;
    const MOST_VERBS: usize = 256;
    if pen.width * scale < LEAST_WIDTH || figure.verbs.len() > MOST_VERBS {
        return None;
    }
    // tiny-skia's tolerances are made for pixels, and its precision for the origin's neighbourhood.
    let hull = Some(Rect::of(figure.points.iter().copied()))
        .filter(|hull| (hull.size().length() + pen.width) * scale < MOST_SIZE)?;
    let to_pixels = Affine::scale(scale, scale) * Affine::translate(hull.centre() * -1.0);
    let stroked = path(figure, &to_pixels)?
        .stroke(&stroke_style(Pen { width: pen.width * scale, ..pen }), 4.0)?;
    let back = |p: tiny_skia::Point| point(p.x.into(), p.y.into()) * (1.0 / scale) + hull.centre();
    outline.clear();
    for segment in stroked.segments() {
        match segment {
            PathSegment::MoveTo(p) => outline.push(Verb::Move, [back(p)]),
            PathSegment::LineTo(p) => outline.push(Verb::Line, [back(p)]),
            PathSegment::QuadTo(a, b) => outline.push(Verb::Quad, [a, b].map(back)),
            PathSegment::CubicTo(a, b, c) => outline.push(Verb::Cubic, [a, b, c].map(back)),
            PathSegment::Close => {}
        }
    }
    Some(())
}

/// Paints through a mask that is as wide as `columns`, and whole strips high.
#[inline(always)]
pub fn paint<S: Simd, const C: usize>(
    simd: S,
    canvas: &mut Canvas,
    ink: &Ink,
    mask: &Mask,
    columns: Range<usize>,
) {
    let width = columns.len();
    for (strip, rows) in mask.data().chunks_exact(STRIP * width).enumerate() {
        for (x, column) in canvas.columns::<C>(strip, columns.clone()).iter_mut().enumerate() {
            let cover: f32x16<S> =
                Lane(std::array::from_fn(|row| f32::from(rows[row * width + x]))).load(simd);
            paint_column(simd, ink, &ink.covered(cover * (1.0 / 255.0)), column);
        }
    }
}
