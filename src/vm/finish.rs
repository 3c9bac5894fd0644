//! Finishing a primitive: its symmetric copies, their boxes, and their way into the store.

use super::core::Core;
use super::finisher::Admission;
use super::sink::{Candidate, Note, Sink};
use crate::base::error::Failure;
use crate::base::tuning::FINISH_COST;
use crate::model::geometry::{Affine, Rect};
use crate::model::primitive::Primitive;
use crate::program::Measure;
use crate::scene::{Finished, Form};

impl Core<'_> {
    /// Finishes the child as a primitive.
    #[inline(always)]
    pub fn finish_primitive(
        &mut self,
        primitive: Primitive,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        if self.finisher.is_plain && primitive != Primitive::Fill {
            self.finish_copy(primitive, self.child.matrix, sink)
        } else {
            self.finish_primitive_slowly(primitive, sink)
        }
    }

    /// Finishes a primitive that may be `FILL`, have symmetric copies, or be for an old generator.
    /// It is kept out of the run loop.
    #[inline(never)]
    pub fn finish_primitive_slowly(
        &mut self,
        primitive: Primitive,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        if self.finisher.measure != Measure::BoxWithMargin {
            return self.finish_old_primitive(primitive, sink);
        }
        if primitive == Primitive::Fill {
            sink.count();
            let mut fill = self.finished(primitive, Affine::IDENTITY, f64::INFINITY);
            if self.passes_review(&mut fill, Rect::EMPTY, sink)? {
                sink.keep(self.writer.add(&fill, &self.child, false)?);
            }
            return Ok(());
        }
        (0..self.copies()).try_for_each(|copy| {
            self.finish_copy(primitive, self.symmetric(copy, self.child.matrix), sink)
        })
    }

    /// The child as a finished primitive.
    #[inline(always)]
    pub fn finished(&mut self, primitive: Primitive, matrix: Affine, box_area: f64) -> Finished {
        Finished {
            form: Form::Primitive(primitive),
            matrix,
            color: self.finisher.color(self.child.color),
            blend: self.child.blend,
            box_area,
            continues: false,
        }
    }

    /// Whether a finished primitive with this box is to be stored. Only a sink that traces says no.
    #[inline(always)]
    fn passes_review(
        &self,
        shape: &mut Finished,
        bounds: Rect,
        sink: &mut impl Sink,
    ) -> Result<bool, Failure> {
        if !sink.traces() {
            return Ok(true);
        }
        sink.review(Candidate { shape, figure: None, bounds, state: &self.child })
    }

    /// How many copies the symmetry makes of each shape.
    pub fn copies(&self) -> usize {
        self.finisher.symmetry.len().max(1)
    }

    /// The matrix of one of the symmetric copies.
    #[inline]
    pub fn symmetric(&self, copy: usize, matrix: Affine) -> Affine {
        self.finisher.symmetry.get(copy).map_or(matrix, |&symmetry| symmetry * matrix)
    }

    /// Counts one copy of a primitive, and stores it unless it is dropped.
    #[inline(always)]
    fn finish_copy(
        &mut self,
        primitive: Primitive,
        matrix: Affine,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        let bounds = primitive.bounds(&matrix);
        let enlargement = sink.bounds().framing.enlargement;
        sink.note(Note::Primitive(primitive, matrix));
        if self.finisher.admit(&bounds, bounds.area(), enlargement, sink) == Admission::Kept {
            let mut shape = self.finished(primitive, matrix, bounds.area());
            if self.passes_review(&mut shape, bounds, sink)? {
                let is_wide = self.finisher.is_wide(&matrix, &bounds);
                sink.keep(self.writer.add(&shape, &self.child, is_wide)?);
            }
        }
        self.charge(FINISH_COST, sink)
    }
}
