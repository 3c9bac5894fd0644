//! Finishing a shape as the versions before 3.1 did: in a box with no margin, and with their own
//! [`Measure`] of its area.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

use super::core::Core;
use super::finisher::Admission;
use super::sink::{Candidate, Note, Sink};
use crate::base::error::Failure;
use crate::base::tuning::FINISH_COST;
use crate::model::adjustment::State;
use crate::model::geometry::{Affine, Rect};
use crate::model::primitive::Primitive;
use crate::program::Measure;
use crate::scene::{Finished, Form, LocalFigure};

/// A number as single precision holds it.
fn single(number: f64) -> f64 {
    f64::from(number as f32)
}

/// The area inside a primitive. That of a circle is the area of the octagon in its box.
fn inner_area(primitive: Primitive) -> f64 {
    match primitive {
        Primitive::Square | Primitive::Fill => 1.0,
        Primitive::Triangle => 3f64.sqrt() / 4.0,
        Primitive::Circle => FRAC_1_SQRT_2,
    }
}

impl Core<'_> {
    /// A matrix as Context Free 2.2 stored it. A close-up would show that rounding, and so has none.
    fn stored(&self, matrix: Affine) -> Affine {
        match self.finisher.measure {
            Measure::Matrix if !self.finisher.is_close_up => {
                Affine::from_array(matrix.to_array().map(single))
            }
            _ => matrix,
        }
    }

    /// The child's state at this z, as the version stored it.
    fn state_at(&self, z: f64) -> State {
        let mut state = self.child;
        state.z.offset = if self.finisher.measure == Measure::Matrix { single(z) } else { z };
        state
    }

    /// Stores a primitive or one command of a path, unless a sink that traces turns it down.
    fn store(
        &mut self,
        mut shape: Finished,
        figure: Option<LocalFigure>,
        (bounds, state): (Rect, &State),
        sink: &mut impl Sink,
    ) -> Result<Admission, Failure> {
        if sink.traces() {
            let figure = figure.map(|figure| self.writer.figure(figure));
            if !sink.review(Candidate { shape: &mut shape, figure, bounds, state })? {
                return Ok(Admission::Dropped);
            }
        }
        let is_wide = !bounds.is_empty() && self.finisher.is_wide(&shape.matrix, &bounds);
        sink.keep(self.writer.add(&shape, state, is_wide)?);
        Ok(Admission::Kept)
    }

    /// Finishes the child as a primitive, with its symmetric copies.
    #[inline(never)]
    pub fn finish_old_primitive(
        &mut self,
        primitive: Primitive,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        let (measure, state) = (self.finisher.measure, self.state_at(self.child.z.offset));
        if primitive == Primitive::Fill {
            let area = if measure == Measure::Matrix { self.child.matrix.area() } else { 1.0 };
            let fill = self.finished(primitive, Affine::IDENTITY, area);
            sink.count();
            return self.store(fill, None, (Rect::EMPTY, &state), sink).map(drop);
        }
        for copy in 0..self.copies() {
            let matrix = self.stored(self.symmetric(copy, self.child.matrix));
            let bounds = primitive.bare_bounds(&matrix);
            let area = match measure {
                Measure::BoxWithMargin | Measure::Box => bounds.area(),
                Measure::Outline => matrix.area() * inner_area(primitive),
                Measure::Matrix => matrix.area(),
            };
            sink.note(Note::Primitive(primitive, matrix));
            let enlargement = sink.bounds().framing.path_enlargement();
            if self.finisher.admit(&bounds, area, enlargement, sink) == Admission::Kept {
                let shape = self.finished(primitive, matrix, area);
                self.store(shape, None, (bounds, &state), sink)?;
            }
            self.charge(FINISH_COST, sink)?;
        }
        Ok(())
    }

    /// Finishes one symmetric copy of the running path. It is kept if any of its commands is.
    #[inline(never)]
    pub fn finish_old_path_copy(
        &mut self,
        copy: usize,
        sink: &mut impl Sink,
    ) -> Result<Admission, Failure> {
        let count = self.paths.commands.len();
        if self.finisher.measure != Measure::Matrix {
            return self.finish_commands(0..count, copy, sink);
        }
        (0..count).try_fold(Admission::Dropped, |so_far, index| {
            let own = self.finish_commands(index..index + 1, copy, sink)?;
            Ok(if own == Admission::Kept { own } else { so_far })
        })
    }

    /// Finishes these commands as one shape.
    fn finish_commands(
        &mut self,
        commands: Range<usize>,
        copy: usize,
        sink: &mut impl Sink,
    ) -> Result<Admission, Failure> {
        let (mut bounds, mut area, mut work) = (Rect::EMPTY, 0.0, FINISH_COST);
        let mut state = self.state_at(self.child.z.offset);
        for index in commands.clone() {
            let command = self.paths.commands[index];
            let matrix = self.stored(self.symmetric(copy, command.matrix));
            self.reserve_stroke(command.figure, sink)?;
            let (figure, style) = self.writer.figure(command.figure);
            bounds = bounds.union(self.paths.stroker.bounds(figure, style.pen(), &matrix));
            work += figure.points.len() + FINISH_COST;
            match self.finisher.measure {
                Measure::BoxWithMargin | Measure::Box => area = bounds.area(),
                Measure::Outline => {
                    area += self.paths.stroker.area(figure, style.pen()) * matrix.area()
                }
                Measure::Matrix => (area, state) = (command.area, self.state_at(command.z)),
            }
        }
        sink.note(Note::Path(bounds));
        let enlargement = sink.bounds().framing.path_enlargement();
        let mut admission = self.finisher.admit(&bounds, area, enlargement, sink);
        let kept = if admission == Admission::Kept { commands.clone() } else { 0..0 };
        for index in kept {
            let command = self.paths.commands[index];
            let shape = Finished {
                form: Form::Path(command.figure.id),
                matrix: self.stored(self.symmetric(copy, command.matrix)),
                color: command.color,
                blend: command.blend,
                box_area: area,
                continues: index > commands.start,
            };
            admission = self.store(shape, Some(command.figure), (bounds, &state), sink)?;
        }
        self.charge(work, sink).map(|()| admission)
    }
}
