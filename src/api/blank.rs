//! Telling an artist why a picture is blank.

use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::model::color::Blend;
use crate::scene::{Batches, Finished, Region, View};

/// The warning for a picture that shows nothing but its background.
pub fn why_blank(view: &View) -> Option<Problem> {
    let scene = view.scene;
    let budget = Budget::unlimited();
    let any = |test: &dyn Fn(&Finished) -> bool| {
        let test = |shape: &Finished| view.is_large_enough(shape) && test(shape);
        match Batches::of(view, &budget) {
            // Painting reports a file that cannot be read.
            Some(batches) => batches.any(test).unwrap_or(true),
            None => view.shapes.iter().any(|&index| test(&scene.shapes.get(index))),
        }
    };
    let is_visible = |shape: &Finished| shape.color.0[3] > 0 || shape.blend == Blend::Clear;
    let is_opaque = scene.background.0[3] == scene.format.depth.full();
    let stands_out = |shape: &Finished| {
        shape.color.0[..3] != scene.background.0[..3] || !is_opaque || shape.blend != Blend::Normal
    };
    if any(&|shape| is_visible(shape) && stands_out(shape)) {
        return None;
    }
    let (reason, hint) = if any(&is_visible) {
        (
            "every shape has the background's colour",
            "shapes start black; `b 1` makes them bright, and `sat 1` gives them their hue",
        )
    } else if any(&|_| true) {
        (
            "every shape is transparent",
            "`a -1` makes a shape vanish, and so does an alpha below 1/510 without `CF::ColorDepth = 16`",
        )
    } else if scene.finished > 0 {
        (
            "every shape is smaller than the minimum size",
            "make the picture larger, or lower `-x` or `CF::MinimumSize`",
        )
    } else if matches!(scene.bounds.framing.region, Region::Fixed { drops: true, .. }) {
        (
            "no shape lies within `CF::Size`, or each is smaller than the minimum size",
            "fit `CF::Size` to the shapes, and check that a rule draws a primitive or a path",
        )
    } else {
        ("no shape was drawn", "a rule must come to `CIRCLE`, `SQUARE`, `TRIANGLE` or a path")
    };
    Some(Problem::warning(None, format!("the picture is blank: {reason}")).hint(hint))
}
