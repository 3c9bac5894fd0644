//! Which shapes each frame of an animation shows, and how zooming frames them.

use std::ops::Range;

use super::finished::Scene;
use super::packed::Form;
use super::store::ShapeIndex;
use super::stroke::Stroker;
use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;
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
    /// A scene's whole span. A scene that kept no lives grows: each shape is born at the running sum
    /// of the boxes' areas.
    pub fn span(scene: &Scene, budget: &Budget) -> Result<(f64, f64), Failure> {
        let mut pacer = budget.pacer();
        let mut span = scene.start_life;
        let mut total_area = 0.0;
        for (birth, death) in lives(scene) {
            pacer.step(1)?;
            total_area = birth;
            for moment in [birth, death].into_iter().filter(|moment| moment.is_finite()) {
                span = (span.0.min(moment), span.1.max(moment));
            }
        }
        Ok(if scene.shapes.extras().life { scene.time.unwrap_or(span) } else { (0.0, total_area) })
    }

    /// Cuts this span into frames.
    pub fn within(
        scene: &Scene,
        span: (f64, f64),
        frames: u32,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        budget.check_memory(
            scene.order.len() * size_of::<Range<u32>>() + frames as usize * size_of::<f64>(),
        )?;
        let edges: Vec<f64> = (0..=frames).map(|frame| edge(span, frames, frame)).collect();
        let (starts, ends) = (&edges[..frames as usize], &edges[1..]);
        let mut pacer = budget.pacer();
        let mut alive = Vec::with_capacity(scene.order.len());
        for (birth, death) in lives(scene) {
            pacer.step(1)?;
            alive.push(
                ends.partition_point(|&end| end < birth) as u32
                    ..starts.partition_point(|&start| start <= death) as u32,
            );
        }
        Ok(Self { frames, alive, edges })
    }

    /// Bytes held.
    pub fn memory(&self) -> usize {
        size_of_val(&self.alive[..]) + size_of_val(&self.edges[..])
    }

    /// The shapes of one frame, in finishing order.
    pub fn shapes(
        &self,
        scene: &Scene,
        frame: u32,
        budget: &Budget,
    ) -> Result<Vec<ShapeIndex>, Failure> {
        let count = self.alive.iter().filter(|alive| alive.contains(&frame)).count();
        budget.check_memory(count * size_of::<ShapeIndex>())?;
        let mut shapes = Vec::with_capacity(count);
        let all = scene.order.iter().zip(&self.alive);
        shapes.extend(all.filter(|(_, alive)| alive.contains(&frame)).map(|(&index, _)| index));
        Ok(shapes)
    }

    /// How many shapes a frame of a growing scene shows. They are the first so many.
    pub fn grown(&self, frame: u32) -> usize {
        self.alive.partition_point(|alive| alive.start <= frame)
    }

    /// The bounds of each frame under `-z`: those of its own shapes, eased from the last frame
    /// backward.
    pub fn zoomed_bounds(&self, scene: &Scene, budget: &Budget) -> Result<Vec<Rect>, Failure> {
        /// 0.5^(1/10): the next frame's share, which halves every ten frames.
        const EASING: f64 = 0.933_032_991_536_807_4;
        budget.check_memory(2 * self.frames as usize * size_of::<Rect>())?;
        let mut pacer = budget.pacer();
        let mut bounds = vec![Rect::EMPTY; self.frames as usize];
        let mut lasting = bounds.clone();
        let mut stroker = Stroker::default();
        for (&index, alive) in
            scene.order.iter().zip(&self.alive).filter(|(_, alive)| !alive.is_empty())
        {
            let own = Self::true_box(scene, index, &mut stroker, &mut pacer)?;
            // One that is born just as a frame ends shows in it, but is framed only from the next.
            let next = alive.start + 1;
            let is_late = scene
                .shapes
                .life(index)
                .is_some_and(|(birth, _)| birth == self.edges[next as usize]);
            let alive = if is_late && next < alive.end { next..alive.end } else { alive.clone() };
            // A shape that never dies is entered once, and carried forward below.
            let frames = if alive.end == self.frames {
                &mut lasting[alive.start as usize..][..1]
            } else {
                &mut bounds[alive.start as usize..alive.end as usize]
            };
            pacer.step(frames.len())?;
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
        Ok(bounds)
    }

    /// The box of a shape in the world, not enlarged.
    fn true_box(
        scene: &Scene,
        index: ShapeIndex,
        stroker: &mut Stroker,
        pacer: &mut Pacer,
    ) -> Result<Rect, Failure> {
        let shape = scene.shapes.get(index);
        Ok(match shape.form {
            Form::Primitive(primitive) if scene.bounds.framing.has_margins => {
                primitive.bounds(&shape.matrix)
            }
            Form::Primitive(primitive) => primitive.bare_bounds(&shape.matrix),
            Form::Path(id) => {
                let (figure, style) = scene.shapes.drawn_figure(id);
                pacer.step(figure.points.len())?;
                stroker.bounds(figure, style.pen(), &shape.matrix)
            }
        })
    }
}

/// When a frame starts. The last edge is the span's own end, so that rounding cannot lose the last
/// shapes.
fn edge((start, end): (f64, f64), frames: u32, frame: u32) -> f64 {
    if frame == frames { end } else { start + (end - start) / f64::from(frames) * f64::from(frame) }
}

/// The birth and death of each shape, in finishing order.
fn lives(scene: &Scene) -> impl Iterator<Item = (f64, f64)> {
    let mut total_area = 0.0;
    scene.order.iter().map(move |&index| {
        scene.shapes.life(index).unwrap_or_else(|| {
            let shape = scene.shapes.get(index);
            if !shape.continues && shape.box_area.is_finite() {
                total_area += shape.box_area;
            }
            (total_area, f64::INFINITY)
        })
    })
}
