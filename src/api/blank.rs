//! Telling an artist why a picture is blank, or cut short.

use crate::base::budget::Budget;
use crate::base::diagnostic::{Problem, Topic};
use crate::model::color::Blend;
use crate::program::{Body, Program};
use crate::scene::{Batches, Figure, Finished, Form, Region, Scene, Style, View};

/// How near a shape comes to being seen, or the nearest of several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Visibility {
    #[default]
    TooSmall,
    /// It is squashed to a line, or is a stroke with no width or no length.
    NoArea,
    /// It is a path that lies on a straight line, and is filled.
    FilledLine,
    Transparent,
    AsBackground,
    Visible,
}

impl Visibility {
    /// That of a shape that is large enough, whatever lies below it. A path comes with its figure.
    pub fn of_ink(shape: &Finished, figure: Option<(Figure, Style)>) -> Self {
        let paints_nothing = |(figure, style): (Figure, Style)| {
            style
                .pen()
                .is_some_and(|pen| pen.width == 0.0 || figure.drawn_contours().next().is_none())
        };
        if figure.is_some_and(|(figure, style)| style.pen().is_none() && figure.is_flat()) {
            Self::FilledLine
        } else if shape.matrix.area() == 0.0 || figure.is_some_and(paints_nothing) {
            Self::NoArea
        } else if shape.color.0[3] == 0 && shape.blend != Blend::Clear {
            Self::Transparent
        } else {
            Self::Visible
        }
    }

    /// That of one shape on the background of a view.
    fn of(shape: &Finished, figure: Option<(Figure, Style)>, view: &View) -> Self {
        let Scene { background, format, .. } = view.scene;
        let is_as_background = shape.color.0[..3] == background.0[..3]
            && background.0[3] == format.depth.full()
            && shape.blend == Blend::Normal;
        match Self::of_ink(shape, figure) {
            Self::FilledLine => Self::FilledLine,
            _ if !view.is_large_enough(shape) => Self::TooSmall,
            Self::Visible if is_as_background => Self::AsBackground,
            own => own,
        }
    }

    /// The greatest of this and of a view's shapes.
    pub fn including(mut self, view: &View) -> Self {
        let mut is_visible = |shape: &Finished, figure: Option<(Figure, Style)>| {
            self = self.max(Self::of(shape, figure, view));
            self == Self::Visible
        };
        let is_found = match Batches::of(view, &Budget::unlimited()) {
            // Painting reports a file that cannot be read.
            Some(batches) => batches.any(is_visible).unwrap_or(true),
            None => view.scene.shapes.visit(view.shapes).any(|shape| match shape.form {
                Form::Path(id) => is_visible(&shape, Some(view.scene.shapes.drawn_figure(id))),
                Form::Primitive(_) => is_visible(&shape, None),
            }),
        };
        if is_found { Self::Visible } else { self }
    }

    /// The warning for a picture that shows nothing but its background.
    pub fn warning(self, scene: &Scene, program: &Program) -> Option<Problem> {
        let has_paths = program.shapes.iter().any(|shape| matches!(shape.body, Body::Path { .. }));
        let drops = matches!(scene.bounds.framing.region, Region::Fixed { drops: true, .. });
        let (reason, hint) = match self {
            Self::Visible => return None,
            Self::AsBackground => (
                "every shape has the background's colour",
                "shapes start black; `b 1` makes them bright, and `sat 1` gives them their hue",
            ),
            Self::Transparent => (
                "every shape is transparent",
                "`a -1` makes a shape vanish, and so does an alpha below 1/510 without `CF::ColorDepth = 16`",
            ),
            Self::FilledLine => (
                "a path is filled, but is a straight line with no inside",
                "end the path with `STROKE []` to draw its line",
            ),
            Self::NoArea => (
                "no shape has both a width and a length",
                "look for a size of 0, or for a `STROKE` of width 0",
            ),
            Self::TooSmall if scene.bounds.framing.close_up.is_some() => (
                "no shape that is large enough lies in this view",
                "give {view} a lower zoom or another place, whose fractions count from the top left",
            ),
            // A level or upright line has a box with no area, so it is dropped as too small.
            Self::TooSmall if scene.finished > 0 && has_paths => (
                "every shape is smaller than the minimum size",
                "a path that is a straight line needs `STROKE []`; otherwise make the picture larger, or lower {minimum_size} or `CF::MinimumSize`",
            ),
            Self::TooSmall if scene.finished > 0 => (
                "every shape is smaller than the minimum size",
                "make the picture larger, or lower {minimum_size} or `CF::MinimumSize`",
            ),
            Self::TooSmall if drops => (
                "no shape lies within `CF::Size`, or each is smaller than the minimum size",
                "fit `CF::Size` to the shapes, and check that a rule draws a primitive or a path",
            ),
            Self::TooSmall => (
                "no shape was drawn",
                "a rule must come to `CIRCLE`, `SQUARE`, `TRIANGLE` or a path",
            ),
        };
        Some(Problem::warning(None, format!("the picture is blank: {reason}")).advise(hint))
    }
}

/// The warning for a picture or a film that this maximum of shapes has cut short.
pub fn cut_short(max_shapes: u64) -> Problem {
    let message = format!("the design was cut short at the maximum of {max_shapes} shapes");
    Problem::warning(None, message)
        .advise("`CF::MaxShapes` in the design sets the maximum")
        .advise("{max_shapes} wins over that")
        .about(Topic::CutShort)
}
