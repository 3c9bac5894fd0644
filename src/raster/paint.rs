//! Painting the shapes of one band, each in the way that suits it.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};

use super::blend::Ink;
use super::canvas::{Canvas, premultiply};
use super::coverage::{Coverage, paint_run};
use super::flatten::Flattener;
use super::outline::{Tracer, swell};
use super::{Painter, STRIP, general, small};
use crate::color::Channels;
use crate::error::Failure;
use crate::geometry::{Affine, Point, Rect, point};
use crate::primitive::Primitive;
use crate::scene::{FigureId, Finished, Form, ShapeIndex, Style, View};

/// Buffers that a thread keeps from band to band.
#[derive(Debug, Default)]
pub struct Tools {
    coverage: Coverage,
    tracer: Tracer,
    flattener: Flattener,
    order: Vec<ShapeIndex>,
}

/// One band being painted. Its view is framed so that the band is the whole picture.
struct Brush<'a> {
    view: View<'a>,
    strips: usize,
    canvas: &'a mut Canvas,
    tools: &'a mut Tools,
}

impl Painter<'_> {
    pub(super) fn paint_band(&self, band: usize, canvas: &mut Canvas, tools: &mut Tools) -> Result<(), Failure> {
        let (frame, top) = (self.view.frame, band * self.strips_per_band * STRIP);
        let rows = (self.strips_per_band * STRIP).min(frame.height as usize - top);
        let view = View { frame: frame.reframed(point(0.0, top as f64), frame.width, rows as u32), ..self.view };
        let mut order = std::mem::take(&mut tools.order);
        order.clear();
        self.bins.shapes(band).for_each(|shapes| order.extend_from_slice(shapes));
        view.scene.sort_by_z(&mut order);
        let mut brush = Brush { view, strips: rows.div_ceil(STRIP), canvas, tools };
        // Few enough that a limit is noticed at once, even where each shape fills the band.
        for shapes in order.chunks(256) {
            self.watchdog.check()?;
            match view.scene.format.channels {
                Channels::Grey => dispatch!(self.level, simd => brush.paint_all::<_, 1>(simd, shapes)),
                Channels::Rgb => dispatch!(self.level, simd => brush.paint_all::<_, 3>(simd, shapes)),
                Channels::Rgba => dispatch!(self.level, simd => brush.paint_all::<_, 4>(simd, shapes)),
            }?;
        }
        tools.order = order;
        Ok(())
    }
}

impl Brush<'_> {
    #[inline(always)]
    fn paint_all<S: Simd, const C: usize>(&mut self, simd: S, indexes: &[ShapeIndex]) -> Result<(), Failure> {
        const BATCH: usize = 32;
        let (view, format) = (self.view, self.view.scene.format);
        for indexes in indexes.chunks(BATCH) {
            // The shapes lie all over memory. Fetched together, their cache misses overlap.
            let mut shapes = [*view.scene.shapes.get(indexes[0]); BATCH];
            shapes.iter_mut().zip(indexes).for_each(|(shape, &index)| *shape = *view.scene.shapes.get(index));
            for shape in &shapes[..indexes.len()] {
                let ink = Ink {
                    color: premultiply(shape.color, format),
                    full: f32::from(format.depth.full()),
                    blend: shape.blend(),
                };
                let matrix = view.matrix(shape);
                let reach = view.reach(shape, &matrix);
                match view.copies_of(shape) {
                    None => self.paint_copy::<S, C>(simd, shape, &ink, &matrix, &reach),
                    Some(copies) => self.paint_tiled::<S, C>(
                        simd,
                        shape,
                        &ink,
                        &matrix,
                        &reach,
                        copies.offsets(reach, view.picture())?,
                    )?,
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn paint_tiled<S: Simd, const C: usize>(
        &mut self,
        simd: S,
        shape: &Finished,
        ink: &Ink,
        matrix: &Affine,
        reach: &Rect,
        offsets: impl Iterator<Item = Point>,
    ) -> Result<(), Failure> {
        for offset in offsets {
            let matrix = Affine { origin: matrix.origin + offset, ..*matrix };
            simd.vectorize(
                #[inline(always)]
                || self.paint_copy::<S, C>(simd, shape, ink, &matrix, &reach.moved(offset)),
            );
        }
        Ok(())
    }

    #[inline(always)]
    fn paint_copy<S: Simd, const C: usize>(
        &mut self,
        simd: S,
        shape: &Finished,
        ink: &Ink,
        matrix: &Affine,
        reach: &Rect,
    ) {
        let frame = &self.view.frame;
        let span = |low: f64, high: f64, size: u32| low as u32 as usize..((high + 1.0) as u32).min(size) as usize;
        let (columns, rows) =
            (span(reach.min.x, reach.max.x, frame.width), span(reach.min.y, reach.max.y, frame.height));
        if columns.is_empty() || rows.is_empty() {
            return;
        }
        match shape.form() {
            Form::Primitive(Primitive::Fill) => self.fill::<S, C>(simd, ink),
            Form::Primitive(primitive) => {
                let (matrix, corners) = swell(primitive, matrix);
                let is_small = reach.min.x >= 0.0
                    && reach.max.x < f64::from((columns.start + small::MAX_COLUMNS) as u32)
                    && reach.size().y < STRIP as f64;
                match self.tools.tracer.stencil(corners).filter(|_| is_small) {
                    Some(stencil) => stencil.paint::<S, C>(simd, self.canvas, ink, &matrix, columns, rows),
                    None => self.polygon::<S, C>(simd, ink, &matrix, corners, columns),
                }
            }
            Form::Path(figure) => self.path::<S, C>(simd, ink, matrix, figure, reach, columns),
        }
    }

    #[inline(never)]
    fn fill<S: Simd, const C: usize>(&mut self, simd: S, ink: &Ink) {
        simd.vectorize(
            #[inline(always)]
            || {
                let cover = f32x16::splat(simd, 1.0);
                for strip in 0..self.strips {
                    paint_run::<S, C>(
                        simd,
                        ink,
                        &ink.coat(cover),
                        cover,
                        self.canvas.columns(strip, 0..self.view.frame.width as usize),
                    );
                }
            },
        );
    }

    /// Starts the coverage, and gives the matrix and the window in its coordinates.
    #[inline(always)]
    fn begin(&mut self, matrix: &Affine, columns: Range<usize>) -> (Affine, Rect) {
        let origin = matrix.origin - point(f64::from(columns.start as u32), 0.0);
        self.tools.coverage.begin(columns, self.strips);
        (Affine { origin, ..*matrix }, Rect { min: Point::ORIGIN, max: self.tools.coverage.size() })
    }

    #[inline(never)]
    fn polygon<S: Simd, const C: usize>(
        &mut self,
        simd: S,
        ink: &Ink,
        matrix: &Affine,
        corners: usize,
        columns: Range<usize>,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (matrix, window) = self.begin(matrix, columns);
                let Tools { coverage, tracer, .. } = self.tools;
                tracer.primitive(corners, &matrix, &window);
                coverage.add_polygon(simd, &tracer.points);
                coverage.paint::<S, C>(simd, self.canvas, ink, false);
            },
        );
    }

    #[inline(never)]
    fn path<S: Simd, const C: usize>(
        &mut self,
        simd: S,
        ink: &Ink,
        matrix: &Affine,
        figure: FigureId,
        reach: &Rect,
        columns: Range<usize>,
    ) {
        simd.vectorize(
            #[inline(always)]
            || {
                let (matrix, window) = self.begin(matrix, columns.clone());
                let Tools { coverage, tracer, flattener, .. } = self.tools;
                let (figure, style) = self.view.scene.shapes.figure(figure);
                if style == Style::EvenOdd && general::suits(figure, reach) {
                    if let Some(mask) =
                        general::mask(figure, &matrix, columns.len(), self.strips * STRIP, tiny_skia::FillRule::EvenOdd)
                    {
                        general::paint::<S, C>(simd, self.canvas, ink, &mask, columns);
                    }
                    return;
                }
                for contour in flattener.polygons(figure, style.pen(), &matrix, &window).contours() {
                    tracer.points.clear();
                    tracer.points.extend(contour.points.iter().map(|&p| matrix.apply(p)));
                    coverage.add_polygon(simd, &tracer.points);
                }
                coverage.paint::<S, C>(simd, self.canvas, ink, style == Style::EvenOdd);
            },
        );
    }
}
