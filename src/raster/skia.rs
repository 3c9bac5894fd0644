//! The second painter, which hands every shape to tiny-skia.
//!
//! It is plain on purpose: one thread, the whole picture in memory, and no code shared with the
//! exact painter's coverage, stroking or blending. So each checks the other on whole pictures.

use tiny_skia::{BlendMode, Color, FillRule, Paint, Path, Pixmap, Transform};

use super::general;
use super::outline::{PolygonBuilder, dilate};
use super::picture::Picture;
use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::base::error::{ErrorKind, Failure};
use crate::model::color::{Blend, Channels, Depth, PixelFormat, Rgba};
use crate::model::geometry::{Affine, Point, Rect};
use crate::model::primitive::Primitive;
use crate::scene::{Figure, Finished, Form, PaintingOrder, Pen, Style, Verb, View};

/// The furthest that a shape may reach from the picture's corner, in pixels. tiny-skia works in
/// single precision, which there has steps of an eighth of a pixel.
const FURTHEST: f64 = 1e6;
/// The most points of a path. tiny-skia cannot be stopped inside one, so a limit would go
/// unnoticed.
const MOST_POINTS: usize = 20_000;

fn cannot(what: &str) -> Failure {
    let problem = Problem::error(None, format!("the `skia` painter cannot paint {what}"));
    Failure::new(
        ErrorKind::Render,
        problem.advise("leave out {painter=skia}; the `exact` painter can"),
    )
}

/// Paints a whole view.
pub fn paint(view: View, budget: &Budget) -> Result<Picture, Failure> {
    let format = view.scene.format;
    if format.depth == Depth::Sixteen {
        return Err(cannot("16 bits a channel"));
    }
    let (width, height) = (view.frame.width, view.frame.height);
    Picture::check_memory((width, height), 4 + format.bytes(), budget)?;
    let budget = &budget.holding(width as usize * height as usize * (4 + format.bytes()));
    let mut pixmap = Pixmap::new(width, height).ok_or_else(|| cannot("a picture of this size"))?;
    pixmap.fill(color(view.scene.background, format));

    let mut polygons = PolygonBuilder::default();
    let mut pacer = budget.pacer();
    PaintingOrder::new(&view, budget)?.for_each(&mut |view, shape| {
        let reach = view.drawn_reach(shape, &mut pacer)?;
        for offset in view.offsets_of(shape, reach)? {
            budget.check()?;
            if !Rect::around(Point::ORIGIN, Point { x: FURTHEST, y: FURTHEST })
                .contains(&reach.moved(offset))
            {
                return Err(cannot("a shape that reaches a million pixels beyond the picture"));
            }
            let matrix = Affine::translate(offset) * view.matrix(shape);
            if let Some((path, rule)) = outline(view, shape, &matrix, &mut polygons)? {
                pixmap.fill_path(&path, &ink(shape, format), rule, Transform::identity(), None);
            }
        }
        Ok(())
    })?;
    let mut bytes = Vec::with_capacity(pixmap.pixels().len() * format.bytes());
    for row in pixmap.pixels().chunks(width as usize) {
        pacer.step(row.len())?;
        for pixel in row.iter().map(|pixel| pixel.demultiply()) {
            bytes.extend(
                &[pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()][..format.bytes()],
            );
        }
    }
    Ok(Picture::new(width, height, format, bytes))
}

/// What is filled for a shape, in pixels. There is nothing for one that has no extent.
fn outline(
    view: &View,
    shape: &Finished,
    matrix: &Affine,
    polygons: &mut PolygonBuilder,
) -> Result<Option<(Path, FillRule)>, Failure> {
    let (path, style) = match shape.form {
        Form::Primitive(Primitive::Fill) => {
            let whole = tiny_skia::Rect::from_xywh(
                0.0,
                0.0,
                view.frame.width as f32,
                view.frame.height as f32,
            );
            (whole.map(tiny_skia::PathBuilder::from_rect), Style::NonZero)
        }
        Form::Primitive(primitive) => {
            let (dilated, corners) = dilate(primitive, matrix);
            polygons.primitive(corners, &dilated, &view.picture());
            let mut verbs = vec![Verb::Move];
            verbs.resize(polygons.points.len(), Verb::Line);
            (
                general::path(
                    Figure { verbs: &verbs, points: &polygons.points },
                    &Affine::IDENTITY,
                ),
                Style::NonZero,
            )
        }
        Form::Path(id) => match view.scene.shapes.drawn_figure(id) {
            (figure, _) if figure.points.len() > MOST_POINTS => {
                return Err(cannot(&format!("a path of more than {MOST_POINTS} points")));
            }
            (figure, Style::Stroke(pen)) => (stroke(figure, pen, matrix), Style::NonZero),
            (figure, style) => (general::path(figure, matrix), style),
        },
    };
    Ok(path.map(|path| {
        (path, if style == Style::EvenOdd { FillRule::EvenOdd } else { FillRule::Winding })
    }))
}

/// The outline of a stroke, in pixels. The pen is round in the figure's own space, so the figure is
/// stroked there, but centred and scaled to pixels, which tiny-skia's tolerances are made for.
fn stroke(figure: Figure, pen: Pen, matrix: &Affine) -> Option<Path> {
    let scale = matrix.x_axis.length().max(matrix.y_axis.length());
    let centre = Rect::of(figure.points.iter().copied()).centre();
    let scaled = Affine::scale(scale, scale) * Affine::translate(centre * -1.0);
    let style = general::stroke_style(Pen { width: pen.width * scale, ..pen });
    let stroked = general::path(figure, &scaled)?.stroke(&style, 4.0)?;
    let [a, b, c, d, x, y] = (*matrix * scaled.inverse()).to_array().map(|entry| entry as f32);
    stroked.transform(Transform::from_row(a, b, c, d, x, y))
}

fn color(color: Rgba, format: PixelFormat) -> Color {
    let [red, green, blue, _] =
        if format.channels == Channels::Grey { [color.grey(); 4] } else { color.0 };
    Color::from_rgba8(red as u8, green as u8, blue as u8, color.0[3] as u8)
}

fn ink(shape: &Finished, format: PixelFormat) -> Paint<'static> {
    let mut paint = Paint { anti_alias: true, force_hq_pipeline: true, ..Paint::default() };
    paint.set_color(color(shape.color, format));
    paint.blend_mode = match shape.blend {
        Blend::Normal => BlendMode::SourceOver,
        Blend::Clear => BlendMode::Clear,
        Blend::Xor => BlendMode::Xor,
        Blend::Plus => BlendMode::Plus,
        Blend::Multiply => BlendMode::Multiply,
        Blend::Screen => BlendMode::Screen,
        Blend::Overlay => BlendMode::Overlay,
        Blend::Darken => BlendMode::Darken,
        Blend::Lighten => BlendMode::Lighten,
        Blend::ColorDodge => BlendMode::ColorDodge,
        Blend::ColorBurn => BlendMode::ColorBurn,
        Blend::HardLight => BlendMode::HardLight,
        Blend::SoftLight => BlendMode::SoftLight,
        Blend::Difference => BlendMode::Difference,
        Blend::Exclusion => BlendMode::Exclusion,
    };
    paint
}
