//! Painting the shapes of one band, each in the way that suits it.
//!
//! Shapes are first *placed*, a batch at a time, and then painted. Apart, each half is short enough
//! for the processor to overlap the roots and divisions of one shape with those of the next.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use tiny_skia::Mask;

use super::bands::STRIP;
use super::blend::Ink;
use super::canvas::{Canvas, premultiply};
use super::coverage::{Coverage, paint_run};
use super::flatten::Flattener;
use super::outline::{PolygonBuilder, dilate};
use super::{general, small};
use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;
use crate::base::tuning::{EDGE_COST, ITEMS_PER_CHECK, PAINT_BATCH};
use crate::model::color::Channels;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::primitive::Primitive;
use crate::scene::{
    Figure, FigureId, Finished, Form, Pen, ShapeIndex, Style, View, Viewport, pen_reach,
};

/// Buffers that a thread keeps from band to band.
#[derive(Debug, Default)]
pub struct PaintBuffers {
    coverage: Coverage,
    polygon_builder: PolygonBuilder,
    flattener: Flattener,
    /// The shapes of the band, in painting order.
    pub order: Vec<ShapeIndex>,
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

/// The way in which a shape is painted.
#[derive(Clone, Debug)]
enum Method {
    /// The whole band.
    Fill,
    /// A primitive of a few pixels, within these rows.
    Stencil { corners: u32, rows: Range<u32> },
    /// A larger primitive.
    Polygon { corners: usize },
    /// A path, which is about this many pixels wide and high.
    Path { figure: FigureId, size: Point },
}

/// The pixels that a shape covers in its columns of a band.
enum Covered {
    Nothing,
    All,
    Mask(Mask),
    /// Those inside the edges that were added to the [`Coverage`].
    Edges {
        is_even_odd: bool,
    },
}

/// Paints a view that is one band high, and whose shapes are in painting order.
pub fn paint_band(
    view: View,
    level: Level,
    canvas: &mut Canvas,
    buffers: &mut PaintBuffers,
    budget: &Budget,
) -> Result<(), Failure> {
    let mut batch = std::mem::take(&mut buffers.batch);
    let strips = (view.frame.height as usize).div_ceil(STRIP);
    let mut context = BandContext { view, strips, canvas, buffers, budget, pacer: budget.pacer() };
    let mut flush = |batch: &mut Vec<Placed>, next: &[ShapeIndex]| {
        match view.scene.format.channels {
            Channels::Grey => {
                dispatch!(level, simd => context.paint_all::<_, 1>(simd, batch, next))
            }
            Channels::Rgb => dispatch!(level, simd => context.paint_all::<_, 3>(simd, batch, next)),
            Channels::Rgba => {
                dispatch!(level, simd => context.paint_all::<_, 4>(simd, batch, next))
            }
        }?;
        batch.clear();
        budget.check()
    };
    let mut pacer = budget.pacer();
    let format = view.scene.format;
    let mut rest = view.shapes;
    rest.iter().take(PAINT_BATCH).for_each(|&index| view.scene.shapes.prefetch(index));
    while let Some(&index) = rest.split_off_first() {
        let shape = &view.scene.shapes.get(index);
        let matrix = view.matrix(shape);
        let ink = Ink {
            color: premultiply(shape.color, format),
            full: f32::from(format.depth.full()),
            blend: shape.blend,
        };
        let reach = view.reach(shape, &matrix, &mut pacer)?;
        // The two branches repeat three lines, because a closure that they shared was not inlined.
        if let Some(copies) = view.copies_of(shape) {
            for offset in copies.offsets(reach, view.picture())? {
                let matrix = Affine { origin: matrix.origin + offset, ..matrix };
                batch.extend(place(shape, matrix, ink, reach.moved(offset), &view.frame));
                if batch.len() == PAINT_BATCH {
                    flush(&mut batch, rest)?;
                }
            }
        } else if let Some(placed) = place(shape, matrix, ink, reach, &view.frame) {
            batch.push(placed);
            if batch.len() == PAINT_BATCH {
                flush(&mut batch, rest)?;
            }
        }
    }
    flush(&mut batch, rest)?;
    buffers.batch = batch;
    Ok(())
}

/// Works out a shape's columns and the way to paint it, unless it misses the band.
#[inline(always)]
fn place(
    shape: &Finished,
    matrix: Affine,
    ink: Ink,
    reach: Rect,
    frame: &Viewport,
) -> Option<Placed> {
    let span = |low: f64, high: f64, size: u32| {
        Some(low as u32..((high + 1.0) as u32).min(size)).filter(|span| !span.is_empty())
    };
    let (columns, rows) = (
        span(reach.min.x, reach.max.x, frame.width)?,
        span(reach.min.y, reach.max.y, frame.height)?,
    );
    let (matrix, method) = match shape.form {
        Form::Primitive(Primitive::Fill) => (matrix, Method::Fill),
        Form::Primitive(primitive) => {
            let (matrix, corners) = dilate(primitive, &matrix);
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

/// What painting the shapes of one band needs.
struct BandContext<'a> {
    view: View<'a>,
    strips: usize,
    canvas: &'a mut Canvas,
    buffers: &'a mut PaintBuffers,
    budget: &'a Budget,
    pacer: Pacer<'a>,
}

impl BandContext<'_> {
    /// `C` is the number of channels. The shapes of the next batch are asked for meanwhile, so that
    /// waiting for memory overlaps the painting.
    #[inline(always)]
    fn paint_all<S: Simd, const C: usize>(
        &mut self,
        simd: S,
        batch: &[Placed],
        mut next: &[ShapeIndex],
    ) -> Result<(), Failure> {
        for placed @ Placed { matrix, ink, columns, method } in batch {
            if let Some(&index) = next.split_off_first() {
                self.view.scene.shapes.prefetch(index);
            }
            match method {
                Method::Stencil { corners, rows } => {
                    let rows = rows.start as usize..rows.end as usize;
                    let stencil = self.buffers.polygon_builder.stencil(*corners as usize);
                    stencil.paint::<S, C>(simd, self.canvas, ink, matrix, columns.clone(), rows);
                }
                _ => self.paint_large::<S, C>(simd, placed)?,
            }
        }
        Ok(())
    }

    /// Paints any shape but a stencil. It is kept out of the loop over those.
    #[inline(never)]
    fn paint_large<S: Simd, const C: usize>(
        &mut self,
        simd: S,
        placed: &Placed,
    ) -> Result<(), Failure> {
        let Placed { ink, columns, .. } = placed;
        let covered = self.cover(simd, placed)?;
        simd.vectorize(
            #[inline(always)]
            || match &covered {
                Covered::Nothing => {}
                Covered::All => {
                    let cover = f32x16::splat(simd, 1.0);
                    for strip in 0..self.strips {
                        let columns = self.canvas.columns(strip, columns.clone());
                        paint_run::<S, C>(simd, ink, &ink.covered(cover), cover, columns);
                    }
                }
                Covered::Mask(mask) => {
                    general::paint::<S, C>(simd, self.canvas, ink, mask, columns.clone());
                }
                Covered::Edges { is_even_odd } => {
                    self.buffers.coverage.paint::<S, C>(simd, self.canvas, ink, *is_even_odd);
                }
            },
        );
        Ok(())
    }

    /// Works out what a shape covers. That is the same for any number of channels, so it is compiled
    /// once for all of them.
    #[inline(never)]
    fn cover<S: Simd>(&mut self, simd: S, placed: &Placed) -> Result<Covered, Failure> {
        let Placed { matrix, columns, method, .. } = placed;
        simd.vectorize(
            #[inline(always)]
            || {
                let window = self.buffers.coverage.begin(columns.clone(), self.strips);
                match *method {
                    Method::Fill | Method::Stencil { .. } => Ok(Covered::All),
                    Method::Polygon { corners } => {
                        let PaintBuffers { coverage, polygon_builder, .. } = self.buffers;
                        polygon_builder.primitive(corners, matrix, &window);
                        coverage.add_polygon(simd, &polygon_builder.points);
                        Ok(Covered::Edges { is_even_odd: false })
                    }
                    Method::Path { figure, size } => {
                        let (figure, style) = self.view.scene.shapes.figure(figure);
                        let is_even_odd = style == Style::EvenOdd;
                        if is_even_odd && general::suits(figure, size) {
                            let rows = self.strips * STRIP;
                            let mask = general::even_odd_mask(figure, matrix, columns.len(), rows);
                            return Ok(mask.map_or(Covered::Nothing, Covered::Mask));
                        }
                        self.add_figure(simd, figure, style.pen(), matrix, &window)?;
                        Ok(Covered::Edges { is_even_odd })
                    }
                }
            },
        )
    }

    /// Adds the edges of a filled or stroked figure to the coverage.
    #[inline(always)]
    fn add_figure<S: Simd>(
        &mut self,
        simd: S,
        figure: Figure,
        pen: Option<Pen>,
        matrix: &Affine,
        window: &Rect,
    ) -> Result<(), Failure> {
        let PaintBuffers { coverage, polygon_builder, flattener, .. } = self.buffers;
        let corners = &mut polygon_builder.points;
        // A contour is closed, so one that lies outside the band adds nothing to it.
        let seen = window.padded(pen_reach(figure, pen, matrix));
        let is_seen = |points: &[Point]| {
            points.len() == figure.points.len()
                || Rect::of(points.iter().map(|&p| matrix.apply(p))).meets(&seen)
        };
        for contour in figure.contours().filter(|contour| is_seen(contour.points)) {
            for polygon in flattener.polygons(contour, pen, matrix, window, self.budget)?.contours()
            {
                let Some(mut from) = polygon.points.last().map(|&p| matrix.apply(p)) else {
                    continue;
                };
                // A long polygon goes in pieces, so that it needs no copy and cannot outlast the
                // time limit.
                for piece in polygon.points.chunks(ITEMS_PER_CHECK / EDGE_COST) {
                    corners.clear();
                    corners.extend(piece.iter().map(|&p| matrix.apply(p)));
                    from = coverage.add_edges(simd, from, corners);
                    self.pacer.step(piece.len() * EDGE_COST)?;
                }
            }
        }
        Ok(())
    }
}
