//! What viewers refuse or draw wrongly, though it is valid SVG.

use crate::base::diagnostic::Problem;
use crate::model::flags::Flags;
use crate::model::geometry::Point;
use crate::scene::{Figure, Pen, Verb};

/// The deepest nesting of elements that librsvg's XML parser takes.
const MOST_LEVELS: usize = 256;
/// The most `<use>` elements that librsvg follows.
const MOST_USES: usize = 500_000;
/// The most elements that librsvg loads.
const MOST_ELEMENTS: usize = 1_000_000;

/// What a document holds that some viewers have trouble with.
#[derive(Debug, Default)]
pub struct Hazards {
    /// The deepest nesting of elements.
    pub levels: usize,
    pub uses: usize,
    pub elements: usize,
    /// Whether `CF::Xor` or `CF::Plus` is a filter.
    pub has_filters: bool,
    /// Whether `CF::Plus` is the CSS mode `plus-lighter`.
    pub has_plus_lighter: bool,
    /// Whether several `CF::Xor` shapes act as one.
    pub has_merged_xor: bool,
    /// Whether a wide stroke has a corner so sharp that its mitre is cut off.
    pub has_cut_mitres: bool,
    /// Whether a shape is so faint that it shows only at 16 bits.
    pub has_faint_shapes: bool,
}

impl Hazards {
    /// A warning for each hazard that the document has.
    pub fn warnings(&self) -> Vec<Problem> {
        let too_many = |count: usize, most: usize, what: &str| {
            (count > most).then(|| {
                format!(
                    "the SVG has {count} {what}, and viewers based on librsvg open at most {most}"
                )
            })
        };
        let misdrawn = |is_there: bool, what: &str| is_there.then(|| format!("the SVG {what}"));
        let messages = [
            too_many(self.levels, MOST_LEVELS, "levels of nested elements"),
            too_many(self.uses, MOST_USES, "`<use>` elements").or(too_many(
                self.elements,
                MOST_ELEMENTS,
                "elements",
            )),
            misdrawn(
                self.has_filters,
                "has filters for `CF::Xor` or `CF::Plus`, which not all viewers draw",
            ),
            misdrawn(
                self.has_plus_lighter,
                "has `plus-lighter` for `CF::Plus`, which most viewers but browsers ignore",
            ),
            misdrawn(
                self.has_merged_xor,
                "has too many `CF::Xor` shapes to be exact, so each run of them acts as one shape",
            ),
            misdrawn(
                self.has_cut_mitres,
                "has sharp corners with cut-off mitres, which most viewers draw as bevels",
            ),
            misdrawn(
                self.has_faint_shapes,
                "has shapes that show only at 16 bits a channel, and viewers have 8",
            ),
        ];
        messages
            .into_iter()
            .flatten()
            .map(|message| Problem::warning(None, message).hint("a PNG shows the same everywhere"))
            .collect()
    }
}

/// Whether a stroke of this width in pixels has a corner between lines that passes the mitre limit
/// visibly.
pub fn has_cut_mitre(figure: Figure, pen: Pen, width: f64) -> bool {
    const VISIBLE_WIDTH: f64 = 4.0;
    let is_sharp = |corner: &[Point]| {
        let (coming, going) = (corner[1] - corner[0], corner[2] - corner[1]);
        let straightness = 1.0 + coming.dot(going) / (coming.length() * going.length());
        straightness * Pen::MITER_LIMIT * Pen::MITER_LIMIT < 2.0
    };
    let has_sharp_corner = |contour: Figure| {
        let mut points = contour.points.to_vec();
        points.dedup();
        if contour.verbs.last() == Some(&Verb::Close) && points.len() > 2 {
            points.extend_from_within(..2);
            points.dedup();
        }
        !contour.has_curves() && points.windows(3).any(is_sharp)
    };
    width >= VISIBLE_WIDTH
        && !pen.flags.has(Flags::ROUND_JOIN | Flags::BEVEL_JOIN)
        && figure.contours().any(has_sharp_corner)
}
