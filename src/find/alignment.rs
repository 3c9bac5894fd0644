//! Laying a drawing exactly over a picture, and comparing their detail.

use super::grid::{Grid, correlation, dot, squared_distance};
use super::plane::{Anchor, Plane};
use crate::model::geometry::{Rect, point};

/// The cells along the longer side at each level of alignment. No level is finer than the picture.
const LEVELS: [usize; 6] = [12, 24, 48, 96, 192, 384];
/// Each way to start is followed through so many levels, and only the best goes on.
const TRIAL_LEVELS: usize = 3;
/// The levels at which a preview is compared, and a drawing at size.
pub const PREVIEW_LEVELS: usize = 5;
pub const ALL_LEVELS: usize = LEVELS.len();

const ANCHORS: [Anchor; 3] = [Anchor::Canvas, Anchor::Extent, Anchor::Moments];

/// A part of a picture at one fineness.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub tone: Grid,
    pub detail: Grid,
}

impl Sample {
    fn of(plane: &Plane, window: Rect, cells: (usize, usize)) -> Self {
        let tone = plane.sample(window, cells).softened();
        Self { detail: tone.detail(), tone }
    }

    /// The squared difference in tone, from 0 for the same to about 1 for strangers.
    pub fn tone_error(&self, other: &Self) -> f64 {
        let (a, b) = (&self.tone.values, &other.tone.values);
        squared_distance(a, b) / (dot(a, a) + dot(b, b) + 1e-9)
    }
}

/// A drawing, where it lies over the picture.
#[derive(Clone, Debug)]
pub struct Overlay {
    /// The part of the drawing that shows what the template does.
    window: Rect,
    pub sample: Sample,
    /// Of its detail with the picture's.
    pub correlation: f64,
}

/// The picture, ready for drawings to be laid over it.
pub struct Template {
    /// The ink and some room around it.
    window: Rect,
    anchors: [Rect; ANCHORS.len()],
    levels: Vec<Sample>,
}

impl Template {
    pub fn new(plane: &Plane) -> Self {
        let (ink, canvas) = (plane.window(Anchor::Extent), plane.canvas());
        let Rect { min, max } = ink.padded(ink.size() * 0.1);
        let window = Rect {
            min: point(min.x.max(0.0).floor(), min.y.max(0.0).floor()),
            max: point(max.x.min(canvas.max.x).ceil(), max.y.min(canvas.max.y).ceil()),
        };
        let size = window.size();
        let longer = size.x.max(size.y);
        let count = LEVELS.iter().take_while(|&&cells| (cells as f64) < longer).count() + 1;
        let level = |&cells: &usize| {
            let scale = (cells as f64 / longer).min(1.0);
            let side = |pixels: f64| ((pixels * scale).round() as usize).max(4);
            Sample::of(plane, window, (side(size.x), side(size.y)))
        };
        let levels = LEVELS.iter().take(count).map(level).collect();
        Self { window, anchors: ANCHORS.map(|anchor| plane.window(anchor)), levels }
    }

    /// The picture at the finest of so many levels.
    pub fn sample(&self, levels: usize) -> &Sample {
        &self.levels[levels.min(self.levels.len()) - 1]
    }

    fn overlay(&self, plane: &Plane, window: Rect, level: usize) -> Overlay {
        let own = &self.levels[level].detail;
        let sample = Sample::of(plane, window, (own.width, own.height));
        Overlay { window, correlation: correlation(&own.values, &sample.detail.values), sample }
    }

    /// The window of a drawing in which one of its anchors lies as the picture's does.
    fn start(&self, plane: &Plane, anchor: usize) -> Rect {
        let (own, theirs) = (self.anchors[anchor], plane.window(ANCHORS[anchor]));
        let scale = (theirs.size().x + theirs.size().y) / (own.size().x + own.size().y);
        let centre = theirs.centre() + (self.window.centre() - own.centre()) * scale;
        Rect::around(centre, self.window.size() * (scale / 2.0))
    }

    /// How alike a drawing is as it lies on its canvas.
    pub fn correlation_in_place(&self, plane: &Plane) -> f64 {
        self.overlay(plane, self.start(plane, 0), self.levels.len() - 1).correlation
    }

    /// Aligns a drawing at the coarse levels.
    pub fn align_roughly(&self, plane: &Plane) -> Overlay {
        let last = TRIAL_LEVELS.min(self.levels.len()) - 1;
        let from = |anchor: usize| {
            let start = self.start(plane, anchor);
            // A coarse level can lead a good start astray, so each level may take that up again.
            (1..=last).fold(
                self.refine(plane, self.overlay(plane, start, 0), 0),
                |before, level| {
                    let [kept, fresh] =
                        [before.window, start].map(|at| self.overlay(plane, at, level));
                    self.refine(plane, better(kept, fresh), level)
                },
            )
        };
        (1..ANCHORS.len()).map(from).fold(from(0), better)
    }

    /// Goes on from the coarse levels, to so many in all.
    pub fn align_finely(&self, plane: &Plane, rough: Overlay, levels: usize) -> Overlay {
        (TRIAL_LEVELS..levels.min(self.levels.len())).fold(rough, |before, level| {
            self.refine(plane, self.overlay(plane, before.window, level), level)
        })
    }

    /// Moves and scales the window while that helps, by the method of Lucas and Kanade.
    fn refine(&self, plane: &Plane, mut best: Overlay, level: usize) -> Overlay {
        let is_coarse = level < TRIAL_LEVELS;
        for _ in 0..if is_coarse { 4 } else { 2 } {
            // Shrinking rounds each side by itself, which stretches a picture by part of a pixel.
            let step = step(&self.levels[level].detail, &best.sample.detail, !is_coarse);
            let Some([right, down, wider, taller]) = step else { break };
            let (size, Grid { width, height, .. }) = (best.window.size(), &best.sample.detail);
            let cell = point(size.x / *width as f64, size.y / *height as f64);
            let centre = best.window.centre() + point(right * cell.x, down * cell.y);
            let half = point(size.x * (1.0 + wider), size.y * (1.0 + taller)) * 0.5;
            let moved = self.overlay(plane, Rect::around(centre, half), level);
            let gain = moved.correlation - best.correlation;
            best = better(best, moved);
            if gain < 1e-3 {
                break;
            }
        }
        best
    }
}

/// The first, unless the second is more alike.
pub fn better(first: Overlay, second: Overlay) -> Overlay {
    if second.correlation > first.correlation + 1e-7 { second } else { first }
}

/// The move in cells and the growth of each side that make `moving` most like `fixed`, to first
/// order. The step is held to about a cell, beyond which the slopes say nothing.
fn step(fixed: &Grid, moving: &Grid, may_stretch: bool) -> Option<[f64; 4]> {
    let Grid { width, height, ref values } = *moving;
    let mut columns = [(); 4].map(|()| vec![0.0f32; values.len()]);
    for (row, start) in (0..values.len()).step_by(width).enumerate() {
        let y = row % height;
        if y == 0 || y == height - 1 {
            continue;
        }
        let from_middle = |at: usize, cells: usize| at as f32 - (cells - 1) as f32 / 2.0;
        for at in start + 1..start + width - 1 {
            let across = (values[at + 1] - values[at - 1]) / 2.0;
            let down = (values[at + width] - values[at - width]) / 2.0;
            let (wider, taller) =
                (across * from_middle(at - start, width), down * from_middle(y, height));
            (columns[0][at], columns[1][at]) = (across, down);
            (columns[2][at], columns[3][at]) =
                if may_stretch { (wider, taller) } else { (wider + taller, 0.0) };
        }
    }
    let [a, b, c, d] = &columns;
    let [gain, right, down, wider, taller] = least_squares([values, a, b, c, d], &fixed.values);
    let taller = if may_stretch { taller } else { wider };
    let held = |value: f64, most: f64| (value / gain).clamp(-most, most);
    let growth = 2.0 / width.max(height) as f64;
    (gain > 1e-6)
        .then(|| [held(right, 1.0), held(down, 1.0), held(wider, growth), held(taller, growth)])
}

/// The weights with which the columns come nearest to the goal. One that adds nothing gets none.
pub fn least_squares<const N: usize>(columns: [&Vec<f32>; N], goal: &[f32]) -> [f64; N] {
    let mut matrix = [[0.0; N]; N];
    for row in 0..N {
        for column in row..N {
            matrix[row][column] = dot(columns[row], columns[column]);
            matrix[column][row] = matrix[row][column];
        }
        matrix[row][row] = matrix[row][row] * (1.0 + 1e-7) + 1e-9;
    }
    let mut weights = columns.map(|column| dot(column, goal));
    // The matrix is positive definite, so elimination needs no pivoting.
    for pivot in 0..N {
        let own = matrix[pivot];
        for row in (0..N).filter(|&row| row != pivot) {
            let factor = matrix[row][pivot] / own[pivot];
            matrix[row].iter_mut().zip(own).for_each(|(value, own)| *value -= factor * own);
            weights[row] -= factor * weights[pivot];
        }
    }
    std::array::from_fn(|at| {
        Some(weights[at] / matrix[at][at]).filter(|own| own.is_finite()).unwrap_or(0.0)
    })
}
