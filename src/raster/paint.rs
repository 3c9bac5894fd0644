//! Painting the shapes of one band, each in the way that suits it.
//!
//! Shapes are first *placed*, a batch at a time, and then painted. Apart, each half is short enough for
//! the processor to overlap the roots and divisions of one shape with those of the next.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f32x16};

use super::blend::Ink;
use super::canvas::{Canvas, premultiply};
use super::coverage::{Coverage, paint_run};
use super::flatten::Flattener;
use super::outline::{PolygonBuilder, swell};
use super::{BandPainter, STRIP, general, small};
use crate::base::error::Failure;
use crate::model::color::Channels;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::primitive::Primitive;
use crate::scene::{FigureId, Finished, Form, ShapeIndex, Style, View, Viewport, pen_reach};

/// Few enough for the first-level cache, and for a limit to be noticed at once even where each fills the band.
const BATCH: usize = 64;

/// Buffers that a thread keeps from band to band.
#[derive(Debug, Default)]
pub struct PaintBuffers {
    coverage: Coverage,
    polygon_builder: PolygonBuilder,
    flattener: Flattener,
    order: Vec<ShapeIndex>,
    batch: Vec<Placed>,
}

/// One copy of a shape, in the pixels of a band.
#[derive(Clone, Debug)]
struct Placed {
    matrix: Affine,
    ink: Ink,
    columns: Range<usize>,
    method: Method,
}

#[derive(Clone, Debug)]
enum Method {
    Fill,
    Stencil { corners: u32, rows: Range<u32> },
    Polygon { corners: usize },
    Path { figure: FigureId, size: Point },
}

impl BandPainter<'_> {
    pub(super) fn paint_band(
        &self,
        band: usize,
        canvas: &mut Canvas,
        buffers: &mut PaintBuffers,
    ) -> Result<(), Failure> {
        let (frame, top) = (self.view.frame, band * self.strips_per_band * STRIP);
        let rows = (self.strips_per_band * STRIP).min(frame.height as usize - top);
        // Framed so that the band is the whole picture.
        let view = View { frame: frame.reframed(point(0.0, top as f64), frame.width, rows as u32), ..self.view };
        let (mut order, mut batch) = (std::mem::take(&mut buffers.order), std::mem::take(&mut buffers.batch));
        self.bins.list(band, self.view.shapes, &mut order);
        view.scene.sort_by_z(&mut order);
        let mut context = BandContext { view, strips: rows.div_ceil(STRIP), canvas, buffers };
        let mut flush = |batch: &mut Vec<Placed>| {
            match view.scene.format.channels {
                Channels::Grey => dispatch!(self.level, simd => context.paint_all::<_, 1>(simd, batch)),
                Channels::Rgb => dispatch!(self.level, simd => context.paint_all::<_, 3>(simd, batch)),
                Channels::Rgba => dispatch!(self.level, simd => context.paint_all::<_, 4>(simd, batch)),
            }
            batch.clear();
            self.budget.check()
        };
        for shape in view.scene.shapes.visit(&order) {
            let shape = &shape;
            let (matrix, format) = (view.matrix(shape), view.scene.format);
            let ink = Ink {
                color: premultiply(shape.color, format),
                full: f32::from(format.depth.full()),
                blend: shape.blend,
            };
            let reach = view.reach(shape, &matrix);
            if let Some(copies) = view.copies_of(shape) {
                for offset in copies.offsets(reach, view.picture())? {
                    let matrix = Affine { origin: matrix.origin + offset, ..matrix };
                    batch.extend(place(shape, matrix, ink, reach.moved(offset), &view.frame));
                    if batch.len() == BATCH {
                        flush(&mut batch)?;
                    }
                }
            } else if let Some(placed) = place(shape, matrix, ink, reach, &view.frame) {
                batch.push(placed);
                if batch.len() == BATCH {
                    flush(&mut batch)?;
                }
            }
        }
        flush(&mut batch)?;
        (buffers.order, buffers.batch) = (order, batch);
        Ok(())
    }
}

#[inline(always)]
fn place(shape: &Finished, matrix: Affine, ink: Ink, reach: Rect, frame: &Viewport) -> Option<Placed> {
    let span = |low: f64, high: f64, size: u32| {
        Some(low as u32..((high + 1.0) as u32).min(size)).filter(|span| !span.is_empty())
    };
    let (columns, rows) = (span(reach.min.x, reach.max.x, frame.width)?, span(reach.min.y, reach.max.y, frame.height)?);
    let (matrix, method) = match shape.form {
        Form::Primitive(Primitive::Fill) => (matrix, Method::Fill),
        Form::Primitive(primitive) => {
            let (matrix, corners) = swell(primitive, &matrix);
            let fits = (reach.min.x >= 0.0)
                & (reach.max.x < f64::from(columns.start + small::MAX_COLUMNS))
                & (reach.size().y < STRIP as f64);
            (
                matrix,
                if fits & (corners <= small::MAX_CORNERS) {
                    Method::Stencil { corners: corners as u32, rows }
                } else {
                    Method::Polygon { corners }
                },
            )
        }
        Form::Path(figure) => (matrix, Method::Path { figure, size: reach.size() }),
    };
    // Each method counts x from the shape's first column.
    let origin = matrix.origin - point(columns.start.into(), 0.0);
    Some(Placed {
        matrix: Affine { origin, ..matrix },
        ink,
        columns: columns.start as usize..columns.end as usize,
        method,
    })
}

struct BandContext<'a> {
    view: View<'a>,
    strips: usize,
    canvas: &'a mut Canvas,
    buffers: &'a mut PaintBuffers,
}

impl BandContext<'_> {
    #[inline(always)]
    fn paint_all<S: Simd, const C: usize>(&mut self, simd: S, batch: &[Placed]) {
        for placed @ Placed { matrix, ink, columns, method } in batch {
            match method {
                Method::Stencil { corners, rows } => {
                    let rows = rows.start as usize..rows.end as usize;
                    self.buffers.polygon_builder.stencil(*corners as usize).paint::<S, C>(
                        simd,
                        self.canvas,
                        ink,
                        matrix,
                        columns.clone(),
                        rows,
                    );
                }
                _ => self.paint_large::<S, C>(simd, placed),
            }
        }
    }

    /// Kept out of the loop over small shapes.
    #[inline(never)]
    fn paint_large<S: Simd, const C: usize>(&mut self, simd: S, Placed { matrix, ink, columns, method }: &Placed) {
        simd.vectorize(
            #[inline(always)]
            || {
                let PaintBuffers { coverage, polygon_builder, flattener, .. } = self.buffers;
                let window = coverage.begin(columns.clone(), self.strips);
                let mut is_even_odd = false;
                match *method {
                    Method::Fill | Method::Stencil { .. } => {
                        let cover = f32x16::splat(simd, 1.0);
                        for strip in 0..self.strips {
                            paint_run::<S, C>(
                                simd,
                                ink,
                                &ink.covered(cover),
                                cover,
                                self.canvas.columns(strip, columns.clone()),
                            );
                        }
                    }
                    Method::Polygon { corners } => {
                        polygon_builder.primitive(corners, matrix, &window);
                        coverage.add_polygon(simd, &polygon_builder.points);
                    }
                    Method::Path { figure, size } => {
                        let (figure, style) = self.view.scene.shapes.figure(figure);
                        is_even_odd = style == Style::EvenOdd;
                        if is_even_odd && general::suits(figure, size) {
                            if let Some(mask) = general::mask(
                                figure,
                                matrix,
                                columns.len(),
                                self.strips * STRIP,
                                tiny_skia::FillRule::EvenOdd,
                            ) {
                                general::paint::<S, C>(simd, self.canvas, ink, &mask, columns.clone());
                            }
                            return;
                        }
                        // A contour is closed, so one that lies outside the band adds nothing to it.
                        let seen = window.padded(pen_reach(figure, style.pen(), matrix));
                        let is_seen = |points: &[Point]| {
                            points.len() == figure.points.len()
                                || Rect::of(points.iter().map(|&p| matrix.apply(p))).meets(&seen)
                        };
                        for contour in figure.contours().filter(|contour| is_seen(contour.points)) {
                            for polygon in flattener.polygons(contour, style.pen(), matrix, &window).contours() {
                                polygon_builder.points.clear();
                                polygon_builder.points.extend(polygon.points.iter().map(|&p| matrix.apply(p)));
                                coverage.add_polygon(simd, &polygon_builder.points);
                            }
                        }
                    }
                }
                coverage.paint::<S, C>(simd, self.canvas, ink, is_even_odd);
            },
        );
    }
}
