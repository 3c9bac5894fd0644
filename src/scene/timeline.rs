//! Which shapes each frame of an animation shows, and how zooming frames them.

use std::ops::Range;

use super::store::{Form, ShapeIndex};
use super::{Scene, Stroker};
use crate::model::geometry::Rect;

/// The frames in which each shape of a scene is alive.
pub struct Timeline {
    frames: u32,
    /// When each frame starts, and when the last one ends.
    edges: Vec<f64>,
    /// Beside the scene's order. Frames are counted from 0.
    alive: Vec<Range<u32>>,
}

impl Timeline {
    /// A scene that kept no lives grows: each shape is born at the running sum of the boxes' areas.
    pub fn new(scene: &Scene, frames: u32) -> Self {
        let mut total = 0.0;
        let mut life = |&index: &ShapeIndex| {
            let shape = scene.shapes.get(index);
            if !shape.continues && shape.box_area.is_finite() {
                total += shape.box_area;
            }
            scene.shapes.life(index).unwrap_or((total, f64::INFINITY))
        };
        let lives: Vec<(f64, f64)> = scene.order.iter().map(&mut life).collect();
        let moments = lives.iter().flat_map(|&(birth, death)| [birth, death]).filter(|moment| moment.is_finite());
        let widened = || moments.fold(scene.start_life, |(start, end), moment| (start.min(moment), end.max(moment)));
        let span = if scene.shapes.extras().life { scene.time.unwrap_or_else(widened) } else { (0.0, total) };
        Self::over(lives, span, frames)
    }

    /// For a scene that is one frame of a design that is expanded again for each.
    pub fn within(scene: &Scene, span: (f64, f64), frames: u32) -> Self {
        Self::over(scene.order.iter().map(|&index| scene.shapes.life(index).unwrap_or(span)).collect(), span, frames)
    }

    fn over(lives: Vec<(f64, f64)>, (start, end): (f64, f64), frames: u32) -> Self {
        // The last edge is the span's own end, so that rounding cannot lose the last shapes.
        let edges: Vec<f64> = (0..frames)
            .map(|frame| start + (end - start) / f64::from(frames) * f64::from(frame))
            .chain([end])
            .collect();
        let (starts, ends) = (&edges[..frames as usize], &edges[1..]);
        let alive = |(birth, death)| {
            ends.partition_point(|&end| end < birth) as u32..starts.partition_point(|&start| start <= death) as u32
        };
        Self { frames, alive: lives.into_iter().map(alive).collect(), edges }
    }

    /// The shapes of one frame, in finishing order.
    pub fn shapes(&self, scene: &Scene, frame: u32) -> Vec<ShapeIndex> {
        scene
            .order
            .iter()
            .zip(&self.alive)
            .filter(|(_, alive)| alive.contains(&frame))
            .map(|(&index, _)| index)
            .collect()
    }

    /// How many shapes a frame of a growing scene shows. They are the first so many.
    pub fn grown(&self, frame: u32) -> usize {
        self.alive.partition_point(|alive| alive.start <= frame)
    }

    /// The bounds of each frame under `-z`: those of its own shapes, eased from the last frame backward.
    pub fn zoomed_bounds(&self, scene: &Scene) -> Vec<Rect> {
        /// 0.5^(1/10): the next frame's share, which halves every ten frames.
        const EASING: f64 = 0.933_032_991_536_807_4;
        let mut bounds = vec![Rect::EMPTY; self.frames as usize];
        let mut lasting = bounds.clone();
        let mut stroker = Stroker::default();
        for (&index, alive) in scene.order.iter().zip(&self.alive).filter(|(_, alive)| !alive.is_empty()) {
            let own = Self::true_box(scene, index, &mut stroker);
            // One that is born just as a frame ends shows in it, but is framed only from the next.
            let next = alive.start + 1;
            let is_late = scene.shapes.life(index).is_some_and(|(birth, _)| birth == self.edges[next as usize]);
            let alive = if is_late && next < alive.end { next..alive.end } else { alive.clone() };
            // A shape that never dies is entered once, and carried forward below.
            let frames = if alive.end == self.frames {
                &mut lasting[alive.start as usize..][..1]
            } else {
                &mut bounds[alive.start as usize..alive.end as usize]
            };
            frames.iter_mut().for_each(|frame| *frame = frame.union(own));
        }
        let mut so_far = Rect::EMPTY;
        for (frame, born) in bounds.iter_mut().zip(lasting) {
            so_far = so_far.union(born);
            *frame = frame.union(so_far);
        }
        let mut next = Rect::EMPTY;
        for own in bounds.iter_mut().rev() {
            if !own.is_empty() {
                let ease = |own, next| own * (1.0 - EASING) + next * EASING;
                next = if next.is_empty() {
                    *own
                } else {
                    Rect { min: ease(own.min, next.min), max: ease(own.max, next.max) }
                };
            }
            *own = next;
        }
        bounds
    }

    fn true_box(scene: &Scene, index: ShapeIndex, stroker: &mut Stroker) -> Rect {
        let shape = scene.shapes.get(index);
        let matrix = shape.matrix;
        match shape.form {
            Form::Primitive(primitive) => primitive.bounds(&matrix),
            Form::Path(id) => {
                let (figure, style) = scene.shapes.figure(id);
                stroker.bounds(figure, style.pen(), &matrix)
            }
        }
    }
}
