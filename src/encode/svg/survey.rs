//! What must be known of all shapes before the first is written.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use super::viewers::has_cut_mitre;
use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;
use crate::encode::vector::size_in_pixels;
use crate::model::color::{Blend, Rgba};
use crate::scene::{Figure, Finished, Form, PaintingOrder, Style, View};

/// Up to this many `CF::Plus` and `CF::Xor` shapes each get a filter of their own, which is exact.
/// Viewers cannot nest many more.
const MOST_FILTERS: usize = 100;
/// The text of one point at its longest, with room for the buffer to double. A path is written
/// whole.
const POINT_TEXT_BYTES: usize = 48;
/// What an entry takes in a table of figures, with room for that to grow.
const USAGE_BYTES: usize = 3 * size_of::<(u64, Usage)>();

/// Shapes that CSS has no blend mode for, and that therefore act on a group of all that lies under
/// them.
#[derive(Clone)]
pub struct Layer {
    pub shapes: Range<usize>,
    pub blend: Blend,
}

/// How a figure is used.
pub struct Usage {
    /// Counted as far as it matters whether there is more than one.
    uses: usize,
    /// The size in pixels of its largest use, which sets the precision of its definition.
    pub largest: f64,
    /// The number in its identifier, once it is defined.
    pub number: Option<usize>,
}

/// The figures that are used more than once. They go by [`figure_hash`], since which shapes share a
/// stored one depends on the threads.
pub type SharedFigures = HashMap<u64, Usage>;

/// What tells one figure with its style from another.
pub fn figure_hash(figure: Figure, style: Style) -> u64 {
    let mut hasher = DefaultHasher::new();
    let pen = style.pen().map(|pen| (pen.width.to_bits(), pen.flags.to_number().to_bits()));
    (figure.verbs, style == Style::EvenOdd, pen).hash(&mut hasher);
    figure.points.iter().for_each(|p| (p.x.to_bits(), p.y.to_bits()).hash(&mut hasher));
    hasher.finish()
}

/// The shapes of a picture, as a whole.
#[derive(Default)]
pub struct Survey {
    pub shapes: usize,
    pub layers: Vec<Layer>,
    /// A bit for each shape, which is set if it has the colour of the one before.
    same_colors: Vec<u64>,
    pub shared_figures: SharedFigures,
    pub has_cut_mitres: bool,
}

impl Survey {
    /// Goes through the shapes once, or more often if their figures do not fit the memory.
    pub fn new(order: &PaintingOrder, budget: &Budget) -> Result<Self, Failure> {
        let mut survey = Self::default();
        let mut census = Census::new(budget);
        let mut filters = 0;
        let mut last_color: Option<Rgba> = None;
        order.for_each(&mut |view, shape| {
            survey.add_color(last_color.replace(shape.color) == Some(shape.color));
            filters += usize::from(matches!(shape.blend, Blend::Plus | Blend::Xor));
            survey.add_blend(shape.blend, filters <= MOST_FILTERS);
            survey.shapes += 1;
            if let (Form::Path(id), false) = (shape.form, survey.has_cut_mitres) {
                let (figure, style) = view.scene.shapes.drawn_figure(id);
                let scale = view.matrix(shape).area().sqrt();
                survey.has_cut_mitres =
                    style.pen().is_some_and(|pen| has_cut_mitre(figure, pen, pen.width * scale));
            }
            census.count(view, shape)
        })?;
        while census.next_pass() {
            order.for_each(&mut |view, shape| census.count(view, shape))?;
        }
        survey.shared_figures = census.shared;
        survey.settle_layers(filters <= MOST_FILTERS);
        Ok(survey)
    }

    /// Whether the shape with this number has the colour of the one before.
    pub fn repeats_color(&self, number: usize) -> bool {
        self.same_colors.get(number / 64).is_some_and(|bits| bits >> (number % 64) & 1 == 1)
    }

    /// Notes whether the next shape has the colour of the last.
    fn add_color(&mut self, is_same: bool) {
        self.same_colors.resize(self.shapes / 64 + 1, 0);
        self.same_colors[self.shapes / 64] |= u64::from(is_same) << (self.shapes % 64);
    }

    /// Adds the next shape to the layers, with neighbours of one mode together.
    fn add_blend(&mut self, blend: Blend, may_be_exact: bool) {
        if !(matches!(blend, Blend::Clear | Blend::Xor) || (blend == Blend::Plus && may_be_exact)) {
            return;
        }
        match self.layers.last_mut() {
            Some(last) if last.shapes.end == self.shapes && last.blend == blend => {
                last.shapes.end += 1
            }
            _ => self.layers.push(Layer { shapes: self.shapes..self.shapes + 1, blend }),
        }
    }

    /// Gives each shape with a filter its own layer, or else leaves `CF::Plus` to CSS.
    fn settle_layers(&mut self, is_exact: bool) {
        for Layer { shapes, blend } in std::mem::take(&mut self.layers) {
            match blend {
                Blend::Plus | Blend::Xor if is_exact => {
                    self.layers.extend(shapes.map(|at| Layer { shapes: at..at + 1, blend }))
                }
                Blend::Plus => {}
                _ => self.layers.push(Layer { shapes, blend }),
            }
        }
    }
}

/// Counts the uses of figures. If they are too many for the memory, each pass over the shapes
/// counts those in one range of hashes.
struct Census<'a> {
    budget: &'a Budget,
    pacer: Pacer<'a>,
    /// The range of this pass runs from `low` to `low + span`.
    low: u64,
    span: u64,
    counted: HashMap<u64, Usage>,
    shared: SharedFigures,
}

impl<'a> Census<'a> {
    fn new(budget: &'a Budget) -> Self {
        let (counted, shared) = Default::default();
        Self { budget, pacer: budget.pacer(), low: 0, span: u64::MAX, counted, shared }
    }

    /// Counts the copies of a shape, if it is a path whose hash is in the range of this pass.
    fn count(&mut self, view: &View, shape: &Finished) -> Result<(), Failure> {
        let Form::Path(id) = shape.form else { return self.pacer.step(1) };
        let (figure, style) = view.scene.shapes.drawn_figure(id);
        let reach = view.drawn_reach(shape, &mut self.pacer)?;
        let hash = figure_hash(figure, style);
        if hash.wrapping_sub(self.low) > self.span {
            return Ok(());
        }
        let usage =
            self.counted.entry(hash).or_insert(Usage { uses: 0, largest: 0.0, number: None });
        usage.uses += view.offsets_of(shape, reach)?.take(2).count();
        usage.largest = usage.largest.max(size_in_pixels(figure, style, &view.matrix(shape)));
        if self.counted.len() * USAGE_BYTES > self.budget.free_memory() / 2 {
            self.span /= 2;
            self.counted.retain(|hash, _| hash - self.low <= self.span);
        }
        let entries = self.counted.len() + self.shared.len();
        self.budget.check_memory(entries * USAGE_BYTES + figure.points.len() * POINT_TEXT_BYTES)
    }

    /// Ends a pass, and tells whether another is needed.
    fn next_pass(&mut self) -> bool {
        self.shared.extend(self.counted.drain().filter(|(_, usage)| usage.uses > 1));
        let next = (self.low + self.span).checked_add(1);
        self.low = next.unwrap_or(0);
        next.is_some()
    }
}
