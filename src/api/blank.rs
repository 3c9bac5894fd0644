//! Telling an artist why a picture is blank.

use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::model::color::Blend;
use crate::scene::{Batches, Finished, Region, Scene, View};

/// How near a shape comes to being seen, or the nearest of several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Visibility {
    #[default]
    TooSmall,
    Transparent,
    AsBackground,
    Visible,
}

impl Visibility {
    fn of(shape: &Finished, view: &View) -> Self {
        let Scene { background, format, .. } = view.scene;
        let is_opaque = background.0[3] == format.depth.full();
        if !view.is_large_enough(shape) {
            Self::TooSmall
        } else if shape.color.0[3] == 0 && shape.blend != Blend::Clear {
            Self::Transparent
        } else if shape.color.0[..3] == background.0[..3]
            && is_opaque
            && shape.blend == Blend::Normal
        {
            Self::AsBackground
        } else {
            Self::Visible
        }
    }

    /// The greatest of this and of a view's shapes.
    pub fn including(mut self, view: &View) -> Self {
        let mut is_visible = |shape: &Finished| {
            self = self.max(Self::of(shape, view));
            self == Self::Visible
        };
        let is_found = match Batches::of(view, &Budget::unlimited()) {
            // Painting reports a file that cannot be read.
            Some(batches) => batches.any(is_visible).unwrap_or(true),
            None => view.scene.shapes.visit(view.shapes).any(|shape| is_visible(&shape)),
        };
        if is_found { Self::Visible } else { self }
    }

    /// The warning for a picture that shows nothing but its background.
    pub fn warning(self, scene: &Scene) -> Option<Problem> {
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
