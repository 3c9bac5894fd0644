//! The operators that draw a page's shapes.

use std::collections::BTreeMap;

use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::encode::icc::Profile;
use crate::encode::text::{Text, decimals};
use crate::encode::vector::{
    BOX_DECIMALS, FIGURE_SIZE, Page, REDRAWN_DECIMALS, Redrawer, Strip, error_for, own_space,
};
use crate::model::color::{Blend, Channels, Rgba};
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Point, Rect, point};
use crate::model::primitive::{Primitive, SQUARE_CORNERS, TRIANGLE_CORNERS};
use crate::scene::{Curve, Figure, Finished, Form, Outline, Pen, Style, Verb, View};

/// The name of the image that lies under the shapes.
pub const BACKDROP: &str = "Backdrop";
/// The text of one point at its longest, raised to a cubic's and with room for the buffer to
/// double. A path is written whole.
const POINT_TEXT_BYTES: usize = 96;

/// An opacity with a blend mode, which a page can set only by name.
pub struct Transparency {
    pub alpha: f32,
    pub blend: Blend,
}

impl Transparency {
    /// The name of the one with this number.
    pub fn name(number: usize) -> String {
        format!("T{number}")
    }
}

/// A page's operators, while they are being written.
pub struct Content<'a> {
    view: &'a View<'a>,
    /// What its colours are converted to.
    profile: Option<&'a Profile>,
    /// Those that have not been taken yet.
    pub text: Text,
    /// The circle of diameter 1 in four arcs, and in eight for large ones.
    circles: [Outline; 2],
    /// The number of each of `states`, by its alpha and blend mode.
    numbers: BTreeMap<(u16, u8), usize>,
    states: Vec<Transparency>,
    /// The number of the state that is set.
    state: Option<usize>,
    /// The colours that are set for fills, and for strokes.
    colors: [Option<[u16; 3]>; 2],
    /// Whether a shape is so faint that it shows only at 16 bits.
    pub has_faint_shapes: bool,
    /// Whether a shape lets what lies under it show.
    pub has_translucent_shapes: bool,
}

/// A circle of diameter 1 in so many arcs.
fn circle(arcs: u32) -> Outline {
    let turn = |step: u32| std::f64::consts::TAU * f64::from(step % arcs) / f64::from(arcs);
    let radius = |step: u32| Affine::rotate(turn(step)).apply(point(0.5, 0.0));
    let mut outline = Outline::default();
    outline.push(Verb::Move, [radius(0)]);
    for step in 0..arcs {
        outline.push(Verb::Cubic, Curve::arc(Point::ORIGIN, radius(step), radius(step + 1)));
    }
    outline
}

/// Adds points in a form that PDF takes, which has no exponent.
fn add_points(text: &mut Text, points: impl IntoIterator<Item = Point>, decimals: usize) {
    /// Below this, a number with nine decimals is written without one.
    const LARGEST: f64 = 9e8;
    for p in points {
        invariant!(p.x.abs() < LARGEST && p.y.abs() < LARGEST, "{p:?} was not clipped");
        text.point(p, decimals.min(9));
    }
}

impl<'a> Content<'a> {
    /// Starts a page of this size in its own units, on which the picture's pixels are the space.
    pub fn new(page: &'a Page<'a>, (width, height): (f64, f64)) -> Self {
        let (view, edges) = (&page.view, page.edges());
        let pixels = edges.size();
        let profile = page.tags.profile();
        let mut text = Text::default();
        let axes = [point(width / pixels.x, 0.0), point(0.0, -height / pixels.y)];
        let origin = point(0.0, height) - axes[0] * edges.min.x - axes[1] * edges.min.y;
        add_points(&mut text, axes.into_iter().chain([origin]), 9);
        text.add(" cm ").number(Pen::MITER_LIMIT, 0).add(" M\n");
        Self {
            view,
            profile,
            text,
            circles: [circle(4), circle(8)],
            numbers: BTreeMap::new(),
            states: Vec::new(),
            state: None,
            colors: [None; 2],
            has_faint_shapes: false,
            has_translucent_shapes: false,
        }
    }

    /// The states that the operators name, by their numbers.
    pub fn into_states(self) -> Vec<Transparency> {
        self.states
    }

    /// Draws what a sheet has around the view, and keeps what follows within its window.
    pub fn sheet(&mut self, page: &Page, has_backdrop: bool) {
        let Some(sheet) = page.sheet else { return };
        for (area, color) in page.underlay(has_backdrop) {
            self.set_ink(color, Blend::Normal, false);
            self.rectangle(area, "f");
        }
        self.rectangle(sheet.window, "W n");
    }

    /// Draws the background, or the image that holds it, and keeps what follows within a strip.
    pub fn background(&mut self, has_backdrop: bool, strip: Option<Strip>) {
        let whole = [self.view.picture()];
        let plain: &[Rect] = match &strip {
            _ if !has_backdrop => &whole,
            Some(strip) => &strip.beside,
            None => &[],
        };
        for &area in plain.iter().filter(|_| self.view.scene.background.0[3] > 0) {
            self.set_ink(self.view.scene.background, Blend::Normal, false);
            self.rectangle(area, "f");
        }
        if let Some(strip) = strip {
            self.rectangle(strip.inside, "W n");
        }
        if has_backdrop {
            let size = self.view.frame.size();
            let matrix = [point(size.x, 0.0), point(0.0, -size.y), point(0.0, size.y)];
            add_points(self.text.add("q "), matrix, 0);
            self.text.add(" cm /").add(BACKDROP).add(" Do Q\n");
        }
    }

    /// Adds a box, and the operators that fill it or clip to it.
    fn rectangle(&mut self, area: Rect, operators: &str) {
        self.text
            .point(area.min, BOX_DECIMALS)
            .point(area.size(), BOX_DECIMALS)
            .add(" re ")
            .add(operators)
            .add("\n");
    }

    /// Sets the colour, the opacity and the blend mode, as far as they are not set already.
    fn set_ink(&mut self, color: Rgba, blend: Blend, is_stroke: bool) {
        let format = self.view.scene.format;
        let full = f64::from(format.depth.full());
        let Rgba([red, green, blue, alpha]) = color;
        let rgb =
            if format.channels == Channels::Grey { [color.grey(); 3] } else { [red, green, blue] };
        if self.colors[usize::from(is_stroke)].replace(rgb) != Some(rgb) {
            let decimals = 2 + 2 * format.depth.bytes();
            if let Some(profile) = self.profile {
                let color =
                    profile.color(rgb.map(|value| value * (u16::MAX / format.depth.full())));
                for &value in &color[..profile.channels()] {
                    self.text.number(f64::from(value) / 65535.0, decimals);
                }
            } else {
                for value in rgb {
                    self.text.number(f64::from(value) / full, decimals);
                }
            }
            let is_cmyk = self.profile.is_some_and(|profile| profile.is_cmyk);
            let operators = if is_cmyk { [" k ", " K "] } else { [" rg ", " RG "] };
            self.text.add(operators[usize::from(is_stroke)]);
        }
        let number = *self.numbers.entry((alpha, blend as u8)).or_insert_with(|| {
            self.states.push(Transparency { alpha: (f64::from(alpha) / full) as f32, blend });
            self.states.len() - 1
        });
        if self.state.replace(number) != Some(number) {
            self.text.add("/").add(&Transparency::name(number)).add(" gs ");
        }
    }

    /// Draws one copy of a shape, whose figure is in this view. `matrix` and `reach` are those of
    /// the copy.
    pub fn shape(
        &mut self,
        view: &View,
        shape: &Finished,
        (matrix, reach): (Affine, Rect),
        redrawer: &mut Redrawer,
        budget: &Budget,
        pacer: &mut Pacer,
    ) -> Result<(), Failure> {
        /// The diameter in pixels from which four arcs stray visibly from a circle.
        const LARGE_CIRCLE: f64 = 100.0;
        // Viewers round an opacity down to 8 bits.
        let (alpha, full) = (shape.color.0[3], view.scene.format.depth.full());
        self.has_translucent_shapes |= (1..full).contains(&alpha);
        self.has_faint_shapes |= (1..full / 255).contains(&alpha);
        if let Some((figure, style)) = redrawer.redraw(view, shape, &matrix, reach)? {
            if figure.drawn_contours().next().is_some() {
                self.set_ink(shape.color, shape.blend, style.pen().is_some());
                self.text.add("q ");
                draw_path(&mut self.text, figure, style, &Affine::IDENTITY, REDRAWN_DECIMALS);
            }
            return pacer.step(figure.points.len());
        }
        let primitive = match shape.form {
            Form::Primitive(primitive) => primitive,
            Form::Path(id) => {
                let (figure, style) = view.scene.shapes.drawn_figure(id);
                pacer.step(figure.points.len())?;
                budget.check_memory(figure.points.len() * POINT_TEXT_BYTES)?;
                self.set_ink(shape.color, shape.blend, style.pen().is_some());
                draw_figure(&mut self.text, figure, style, &matrix);
                return Ok(());
            }
        };
        self.set_ink(shape.color, shape.blend, false);
        match primitive {
            Primitive::Fill => self.rectangle(self.view.picture(), "f"),
            Primitive::Circle => {
                let circle = &self.circles[usize::from(matrix.reach().length() > LARGE_CIRCLE)];
                draw_figure(&mut self.text, circle.figure(), Style::NonZero, &matrix);
            }
            Primitive::Square => draw_polygon(&mut self.text, &SQUARE_CORNERS, &matrix),
            Primitive::Triangle => draw_polygon(&mut self.text, &TRIANGLE_CORNERS, &matrix),
        }
        Ok(())
    }
}

/// Fills the image of a polygon.
fn draw_polygon(text: &mut Text, corners: &[Point], matrix: &Affine) {
    let precision = decimals(error_for(matrix.area().sqrt()));
    for (index, &corner) in corners.iter().enumerate() {
        add_points(text, [matrix.apply(corner)], precision);
        text.add(if index == 0 { " m " } else { " l " });
    }
    text.add("f\n");
}

/// Draws a figure in its own space. Its text is then the same for each use, and compresses well.
fn draw_figure(text: &mut Text, figure: Figure, style: Style, matrix: &Affine) {
    let (centre, size) = own_space(figure, style);
    let scale = FIGURE_SIZE / size;
    let to_own = Affine::scale(scale, scale) * Affine::translate(centre * -1.0);
    let placed = *matrix * to_own.inverse();
    // To PDF, a width of zero means the thinnest line that shows.
    let is_hairline = style.pen().is_some_and(|pen| pen.width <= 0.0);
    if is_hairline || !placed.area().is_normal() || figure.drawn_contours().next().is_none() {
        return;
    }
    let error = error_for(placed.area().sqrt() * FIGURE_SIZE);
    add_points(text.add("q "), [placed.x_axis, placed.y_axis], decimals(error / FIGURE_SIZE));
    add_points(text, [placed.origin], decimals(error));
    text.add(" cm ");
    draw_path(text, figure, style, &to_own, decimals(error / placed.reach().length()));
}

/// Paints a figure that `to_own` moves and scales evenly, and restores the state that was saved.
fn draw_path(text: &mut Text, figure: Figure, style: Style, to_own: &Affine, precision: usize) {
    if let Some(pen) = style.pen() {
        set_pen(text, pen, to_own.x_axis.x);
    }
    let mut last = Point::ORIGIN;
    for (verb, points) in figure.drawn_contours().flat_map(Figure::segments) {
        let curve = Curve::through(last, points);
        let points = curve.as_ref().map_or(points, |Curve(cubic)| &cubic[1..]);
        add_points(text, points.iter().map(|&p| to_own.apply(p)), precision);
        last = points.last().copied().unwrap_or(last);
        text.add(match verb {
            Verb::Move => " m ",
            Verb::Line => " l ",
            Verb::Quad | Verb::Cubic => " c ",
            Verb::Close => "h ",
        });
    }
    text.add(match style {
        Style::Stroke(_) => "S Q\n",
        Style::EvenOdd => "f* Q\n",
        Style::NonZero | Style::OutlineOf(_) => "f Q\n",
    });
}

/// Sets a pen, for a figure that is scaled by so much.
fn set_pen(text: &mut Text, pen: Pen, scale: f64) {
    // PDF numbers its caps and joins in this order, after the plain ones.
    let choice = |flags: [Flags; 2]| {
        flags.iter().position(|&flag| pen.flags.has(flag)).map_or(0, |at| at + 1)
    };
    let cap = choice([Flags::ROUND_CAP, Flags::SQUARE_CAP]);
    let join = choice([Flags::ROUND_JOIN, Flags::BEVEL_JOIN]);
    let width = pen.width * scale;
    text.number(width, decimals(error_for(width)).min(9)).add(&format!(" w {cap} J {join} j "));
}
