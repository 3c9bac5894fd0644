//! Calling a shape: its state, the test that it is sound, and its way to the queue or the store.

use super::core::Core;
use super::finisher::Finisher;
use super::record::{ArgSource, Call};
use super::sink::{Loss, Note, Sink};
use crate::base::error::Failure;
use crate::model::adjustment::{PlainAdjustment, State};
use crate::program::{Body, PlainCall, PlainCallee, RoutineId, ShapeId};

/// A path that a rule has called, with the routine that holds its code.
#[derive(Clone, Copy)]
pub struct PathCall {
    pub shape: ShapeId,
    pub routine: RoutineId,
}

impl Core<'_> {
    /// The current state, adjusted.
    #[inline(always)]
    pub fn adjusted(&self, adjustment: &PlainAdjustment) -> State {
        adjustment.applied_to(&self.current.state, self.features.color, self.features.z)
    }

    /// Makes calls whose first instruction is `next`, and leaves that just past the last one made.
    #[inline(always)]
    pub fn make_plain_calls(
        &mut self,
        calls: &[PlainCall],
        registers: &[f64],
        next: &mut usize,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        for call in calls {
            *next += call.length as usize;
            sink.note(Note::Instruction(*next - 1));
            self.stream.mix_tag(call.tag);
            self.stream.step();
            if let Some(branch) = call.reseed {
                self.stream.set_state(self.current.place.branch(branch).0);
            }
            let child = self.adjusted(&call.adjustment);
            if !self.is_alive(&child)? {
                sink.note(match call.callee {
                    PlainCallee::Rules { shape, .. } => Note::CallLost(shape, Loss::NeverAlive),
                    PlainCallee::Primitive(_) => Note::Dropped(Loss::NeverAlive),
                });
                continue;
            }
            match call.callee {
                PlainCallee::Rules { shape, args } => {
                    let list = &self.program.lists[args.index()];
                    let args = ArgSource::Registers { list, registers };
                    let seed = self.stream.child_seed();
                    let work =
                        queue(&Call { shape, seed, state: &child, args }, &self.finisher, sink)?;
                    self.fuel.left -= work;
                }
                PlainCallee::Primitive(primitive) => {
                    self.child = child;
                    self.finish_primitive(primitive, sink)?;
                }
            }
        }
        Ok(())
    }

    /// Queues or finishes the child. If it is a path, it gives that for the caller to run.
    #[inline(always)]
    pub fn call_shape(
        &mut self,
        shape: ShapeId,
        args: ArgSource,
        seed: u64,
        sink: &mut impl Sink,
    ) -> Result<Option<PathCall>, Failure> {
        if !self.is_alive(&self.child)? {
            sink.note(Note::CallLost(shape, Loss::NeverAlive));
            return Ok(None);
        }
        match self.program.shapes[shape.index()].body {
            Body::Rules(_) => {
                let work =
                    queue(&Call { shape, seed, state: &self.child, args }, &self.finisher, sink)?;
                self.charge(work as usize, sink)?;
            }
            Body::Primitive(primitive) => self.finish_primitive_slowly(primitive, sink)?,
            Body::Path { routine, .. } => return Ok(Some(PathCall { shape, routine })),
            Body::Undefined(_) => return Err(self.undefined(shape)),
        }
        Ok(None)
    }

    /// The failure for a call of a shape that has no rules.
    #[cold]
    pub fn undefined(&self, shape: ShapeId) -> Failure {
        let shape = &self.program.shapes[shape.index()];
        let failure = Failure::render(format!("the shape `{}` has no rules", shape.name));
        if let Body::Undefined(Some(hint)) = &shape.body { failure.hint(hint) } else { failure }
    }

    /// Whether the child's time span is not empty. It fails if the child's state is not finite.
    #[inline]
    pub fn is_alive(&self, child: &State) -> Result<bool, Failure> {
        let others = (child.z.scale + child.time.scale) * 0.0 + child.z.offset * 0.0;
        let has_finite_matrix = child.matrix.is_finite();
        if has_finite_matrix && child.color.is_finite() && others == 0.0 {
            let has_no_life = child.time.birth > child.time.death;
            return Ok(!has_no_life);
        }
        Err(self.not_finite(has_finite_matrix))
    }

    /// The failure for a child whose state is not finite. If its parent was huge already, growth is
    /// the cause.
    #[cold]
    fn not_finite(&self, has_finite_matrix: bool) -> Failure {
        const HUGE: f64 = 1e150;
        let is_huge = self.current.state.matrix.to_array().iter().any(|entry| entry.abs() > HUGE);
        if is_huge && !has_finite_matrix {
            return self.program.overgrown(self.fuel.shape);
        }
        Failure::render("this shape's size, place or colour is infinite or not a number")
            .hint("look for a division by zero, or the root or logarithm of a negative number")
    }
}

/// Queues a shape unless it is too small or out of a close-up's reach, and gives the work that its
/// arguments took.
#[inline(always)]
fn queue(call: &Call, finisher: &Finisher, sink: &mut impl Sink) -> Result<i64, Failure> {
    let area = call.state.matrix.area();
    let is_too_small = sink.bounds().is_too_small(area);
    if is_too_small || finisher.is_out_of_reach(call.shape, &call.state.matrix) {
        let loss = if is_too_small { Loss::TooSmall } else { Loss::Outside };
        sink.note(Note::CallLost(call.shape, loss));
        return Ok(0);
    }
    sink.queue(area, call).map(|()| call.args.len() as i64)
}
