//! One SVG element for each shape.

use super::survey::{SharedFigures, figure_hash};
use super::viewers::Hazards;
use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;
use crate::encode::text::{Text, decimals};
use crate::encode::vector::{
    BOX_DECIMALS, FIGURE_SIZE, REDRAWN_DECIMALS, Redrawer, error_for, own_space, size_in_pixels,
};
use crate::model::color::{Blend, Channels, Rgba};
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Point, Rect};
use crate::model::primitive::{Primitive, SQUARE_CORNERS, TRIANGLE_CORNERS};
use crate::scene::{Figure, Finished, Form, Patch, Style, Verb, View};

/// What the groups around a shape do for it.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    /// The blend mode that a mask or filter applies.
    pub layer: Option<Blend>,
    /// Whether a group states its fill.
    pub is_grouped: bool,
}

/// Writes shapes as elements, and defines each figure that several of them share once.
pub struct Elements<'a> {
    view: &'a View<'a>,
    shared_figures: SharedFigures,
    /// How many figures have been defined.
    defined: usize,
    redrawer: Redrawer<'a>,
    pacer: Pacer<'a>,
    pub hazards: Hazards,
}

impl<'a> Elements<'a> {
    pub fn new(
        view: &'a View<'a>,
        shared_figures: SharedFigures,
        hazards: Hazards,
        budget: &'a Budget,
    ) -> Self {
        let (redrawer, pacer) = (Redrawer::new(view, budget), budget.pacer());
        Self { view, shared_figures, defined: 0, redrawer, pacer, hazards }
    }

    /// Writes a box in the colour of the background, unless that is clear.
    pub fn background(&self, area: Rect, text: &mut Text) {
        if self.view.scene.background.0[3] > 0 {
            self.patch((area, self.view.scene.background), text);
        }
    }

    /// Writes a box of one colour.
    pub fn patch(&self, (area, color): Patch, text: &mut Text) {
        rectangle(text, area);
        self.paint("fill", color, text);
        text.add("/>\n");
    }

    /// The colour and opacity of `fill` or `stroke`.
    fn paint(&self, role: &str, color: Rgba, text: &mut Text) {
        let format = self.view.scene.format;
        let full = u32::from(format.depth.full());
        let [red, green, blue, _] =
            if format.channels == Channels::Grey { [color.grey(); 4] } else { color.0 }
                .map(|value| (u32::from(value) * 255 + full / 2) / full);
        if [red, green, blue] != [0; 3] || role != "fill" {
            let is_short = [red, green, blue].iter().all(|value| value % 17 == 0);
            let digits = if is_short {
                format!("{:x}{:x}{:x}", red / 17, green / 17, blue / 17)
            } else {
                format!("{red:02x}{green:02x}{blue:02x}")
            };
            text.add(" ").add(role).add("=\"#").add(&digits).add("\"");
        }
        if u32::from(color.0[3]) < full {
            text.attribute(
                &format!("{role}-opacity"),
                f64::from(color.0[3]) / f64::from(full),
                1 + 2 * format.depth.bytes(),
            );
        }
    }

    /// Opens a group that states a fill, unless the default serves.
    pub fn open_group(&self, color: Rgba, layer: Option<Blend>, text: &mut Text) -> bool {
        let is_needed = layer != Some(Blend::Clear)
            && color != Rgba([0, 0, 0, self.view.scene.format.depth.full()]);
        if is_needed {
            text.add("<g");
            self.paint("fill", color, text);
            text.add(">\n");
        }
        is_needed
    }

    /// Writes one copy of a shape, whose figure is in this view. `matrix` and `reach` are those of
    /// the copy.
    pub fn shape(
        &mut self,
        view: &View,
        shape: &Finished,
        (matrix, reach): (Affine, Rect),
        Surroundings { layer, is_grouped }: Surroundings,
        text: &mut Text,
    ) -> Result<(), Failure> {
        let full = u32::from(self.view.scene.format.depth.full());
        self.hazards.has_faint_shapes |=
            shape.color.0[3] > 0 && u32::from(shape.color.0[3]) * 510 < full;
        self.hazards.has_plus_lighter |= shape.blend == Blend::Plus && layer.is_none();
        let style = match self.redrawer.redraw(view, shape, &matrix, reach)? {
            Some((figure, style)) => {
                self.pacer.step(figure.points.len())?;
                if figure.drawn_contours().next().is_none() {
                    return Ok(());
                }
                outline(text.add("<path"), figure, style, &Affine::IDENTITY, REDRAWN_DECIMALS);
                style
            }
            None => match shape.form {
                Form::Primitive(primitive) => {
                    self.primitive(primitive, &matrix, text);
                    Style::NonZero
                }
                Form::Path(id) => {
                    let (figure, style) = view.scene.shapes.drawn_figure(id);
                    self.pacer.step(figure.points.len())?;
                    self.path(figure, style, &matrix, text);
                    style
                }
            },
        };
        let role = if style.pen().is_some() { "stroke" } else { "fill" };
        if role == "stroke" || !is_grouped {
            // In a mask, black hides.
            let color = if layer == Some(Blend::Clear) {
                Rgba([0, 0, 0, self.view.scene.format.depth.full()])
            } else {
                shape.color
            };
            self.paint(role, color, text);
        }
        if let Some(mode) = css_blend(shape.blend).filter(|_| layer.is_none()) {
            text.add(" style=\"mix-blend-mode:").add(mode).add("\"");
        }
        text.add("/>\n");
        Ok(())
    }

    /// Writes a primitive's element up to its colour.
    fn primitive(&self, primitive: Primitive, matrix: &Affine, text: &mut Text) {
        let precision = decimals(error_for(matrix.area().sqrt()));
        let mut polygon = |corners: &[Point]| {
            text.add("<path d=\"M").point(matrix.apply(corners[0]), precision).add("l");
            for pair in corners.windows(2) {
                text.point(matrix.apply_linear(pair[1] - pair[0]), precision);
            }
            text.add("z\"");
        };
        match primitive {
            Primitive::Square => polygon(&SQUARE_CORNERS),
            Primitive::Triangle => polygon(&TRIANGLE_CORNERS),
            Primitive::Fill => rectangle(text, self.view.picture()),
            Primitive::Circle if matrix.is_similarity() => {
                text.add("<circle")
                    .attribute("cx", matrix.origin.x, precision)
                    .attribute("cy", matrix.origin.y, precision)
                    .attribute("r", matrix.x_axis.length() / 2.0, precision);
            }
            Primitive::Circle => transform(text.add("<circle r=\".5\""), matrix, 1.0),
        }
    }

    /// Writes a path's element up to its colour.
    fn path(&mut self, figure: Figure, style: Style, matrix: &Affine, text: &mut Text) {
        let (centre, size) = own_space(figure, style);
        let usage = self.shared_figures.get_mut(&figure_hash(figure, style));
        if !size.is_normal()
            || (usage.is_none() && (style.pen().is_none() || matrix.is_similarity()))
        {
            let thinnest =
                style.pen().map_or(size, |pen| pen.width * 10.0).min(size) * matrix.area().sqrt();
            outline(text.add("<path"), figure, style, matrix, decimals(error_for(thinnest)));
            return;
        }
        let to_own = Affine::scale(FIGURE_SIZE / size, FIGURE_SIZE / size)
            * Affine::translate(centre * -1.0);
        let largest = usage
            .as_ref()
            .map_or_else(|| size_in_pixels(figure, style, matrix), |usage| usage.largest);
        let precision = decimals(error_for(largest) / largest * FIGURE_SIZE);
        if let Some(usage) = usage {
            let number = *usage.number.get_or_insert_with(|| {
                self.defined += 1;
                outline(
                    text.add(&format!("<defs><path id=\"p{}\"", self.defined)),
                    figure,
                    style,
                    &to_own,
                    precision,
                );
                text.add("/></defs>\n");
                self.defined
            });
            self.hazards.uses += 1;
            text.add(&format!("<use xlink:href=\"#p{number}\""));
        } else {
            outline(text.add("<path"), figure, style, &to_own, precision);
        }
        transform(
            text,
            &(*matrix
                * Affine::translate(centre)
                * Affine::scale(size / FIGURE_SIZE, size / FIGURE_SIZE)),
            FIGURE_SIZE,
        );
    }
}

/// Writes the clip `edge` around a box, and opens the group that it acts on. The box is a path among
/// the definitions, which no plotter takes for a frame.
pub fn open_window(text: &mut Text, Rect { min, max }: Rect) {
    text.add("<defs><clipPath id=\"edge\"><path d=\"M").point(min, BOX_DECIMALS);
    for (verb, to) in [("H", max.x), ("V", max.y), ("H", min.x)] {
        text.add(verb).number(to, BOX_DECIMALS);
    }
    text.add("z\"/></clipPath></defs>\n");
    text.add("<g clip-path=\"url(#edge)\" style=\"isolation:isolate\">\n");
}

/// Starts the element of a box.
pub fn rectangle(text: &mut Text, area: Rect) {
    text.add("<rect");
    if area.min != Point::ORIGIN {
        text.attribute("x", area.min.x, BOX_DECIMALS).attribute("y", area.min.y, BOX_DECIMALS);
    }
    text.attribute("width", area.size().x, BOX_DECIMALS).attribute(
        "height",
        area.size().y,
        BOX_DECIMALS,
    );
}

/// The attribute that places a shape of about `size` units around its origin.
fn transform(text: &mut Text, matrix: &Affine, size: f64) {
    let error = error_for(matrix.area().sqrt() * size);
    let linear = decimals(2.0 * error / size);
    text.add(" transform=\"matrix(")
        .point(matrix.x_axis, linear)
        .point(matrix.y_axis, linear)
        .point(matrix.origin, decimals(error))
        .add(")\"");
}

/// The attributes that give a figure's image under `matrix`, which is a similarity if it is
/// stroked.
fn outline(text: &mut Text, figure: Figure, style: Style, matrix: &Affine, precision: usize) {
    text.add(" d=\"");
    for (verb, points) in figure.drawn_contours().flat_map(Figure::segments) {
        text.add(match verb {
            Verb::Move => "M",
            Verb::Line => "L",
            Verb::Quad => "Q",
            Verb::Cubic => "C",
            Verb::Close => "Z",
        });
        for &p in points {
            text.point(matrix.apply(p), precision);
        }
    }
    text.add(if style == Style::EvenOdd { "\" fill-rule=\"evenodd\"" } else { "\"" });
    let Some(pen) = style.pen() else { return };
    let width = pen.width * matrix.area().sqrt();
    text.add(" fill=\"none\"").attribute("stroke-width", width, decimals(error_for(width)));
    let choose = |choices: &[(Flags, &'static str)]| {
        choices.iter().find(|(flag, _)| pen.flags.has(*flag)).map(|&(_, name)| name)
    };
    if let Some(cap) = choose(&[(Flags::ROUND_CAP, "round"), (Flags::SQUARE_CAP, "square")]) {
        text.add(" stroke-linecap=\"").add(cap).add("\"");
    }
    if figure.verbs.len() > 2 {
        // A viewer that does not know `miter-clip` falls back to `miter`, whose limit is also 4.
        text.add(" stroke-linejoin=\"")
            .add(
                choose(&[(Flags::ROUND_JOIN, "round"), (Flags::BEVEL_JOIN, "bevel")])
                    .unwrap_or("miter-clip"),
            )
            .add("\"");
    }
}

/// The name of a blend mode in CSS, if it has one and needs it.
fn css_blend(blend: Blend) -> Option<&'static str> {
    Some(match blend {
        Blend::Normal | Blend::Clear | Blend::Xor => return None,
        Blend::Plus => "plus-lighter",
        Blend::Multiply => "multiply",
        Blend::Screen => "screen",
        Blend::Overlay => "overlay",
        Blend::Darken => "darken",
        Blend::Lighten => "lighten",
        Blend::ColorDodge => "color-dodge",
        Blend::ColorBurn => "color-burn",
        Blend::HardLight => "hard-light",
        Blend::SoftLight => "soft-light",
        Blend::Difference => "difference",
        Blend::Exclusion => "exclusion",
    })
}
