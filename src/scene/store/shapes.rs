//! The stored shapes and figures of a scene, and how an index leads to one.

use std::ops::Range;

use crate::base::invariant::invariant;
use crate::base::tuning::PREFETCH_DISTANCE;
use crate::model::geometry::Affine;
use crate::scene::figure::{Figure, FigureId, Style};
use crate::scene::figure_chunk::FigureChunk;
use crate::scene::packed::{Finished, Form, Packed, PackedList};

/// Chunks are small enough to come from the memory that the queue has given back.
pub(super) const SHAPE_BITS: u32 = 11;
pub(super) const FIGURE_BITS: u32 = FigureChunk::BITS;

/// A chunk's number, and below it a place in that chunk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShapeIndex(pub u32);

/// What is kept beside each shape, only where the design or the output needs it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    pub z: bool,
    pub life: bool,
    /// The upper bytes of a 16-bit colour.
    pub deep_color: bool,
}

/// A run of stored shapes. The lists after the first are empty unless the design needs them.
#[derive(Debug, Default)]
pub(super) struct ShapeChunk {
    pub shapes: PackedList,
    pub deep_colors: Vec<[u8; 4]>,
    pub z: Vec<f64>,
    pub lives: Vec<(f64, f64)>,
    /// Whether any of its shapes is a path, or has a wide matrix.
    pub needs_figures: bool,
}

impl ShapeChunk {
    pub fn memory(&self) -> usize {
        self.shapes.memory()
            + self.deep_colors.capacity() * 4
            + self.z.capacity() * 8
            + self.lives.capacity() * 16
    }
}

/// For each chunk, whether it must be kept.
#[derive(Debug, Default)]
pub struct NeededChunks {
    shape_chunks: Vec<bool>,
    figure_chunks: Vec<bool>,
}

/// The stored shapes and figures of all threads, by the numbers of their chunks.
#[derive(Debug, Default)]
pub struct Shapes {
    pub(super) extras: Extras,
    pub(super) shapes: Vec<ShapeChunk>,
    pub(super) figures: Vec<FigureChunk>,
}

impl Shapes {
    /// Frees all other chunks.
    pub fn keep_only(&mut self, needed: &NeededChunks) {
        fn free_unless<T: Default>(chunks: &mut [T], are_needed: &[bool]) {
            let unneeded =
                chunks.iter_mut().enumerate().filter(|&(at, _)| are_needed.get(at) != Some(&true));
            unneeded.for_each(|(_, chunk)| *chunk = T::default());
        }
        free_unless(&mut self.shapes, &needed.shape_chunks);
        free_unless(&mut self.figures, &needed.figure_chunks);
    }

    /// The chunks that hold the shapes of these indexes, and their figures.
    pub fn chunks_of(&self, needed: impl Iterator<Item = Range<u32>>) -> NeededChunks {
        let mut shape_chunks = vec![false; self.shapes.len()];
        let mut figure_chunks = vec![false; self.figures.len()];
        for Range { mut start, end } in needed {
            while start < end {
                let chunk = start >> SHAPE_BITS;
                let within = start..end.min((chunk + 1) << SHAPE_BITS);
                start = within.end;
                shape_chunks[chunk as usize] = true;
                if self.shapes[chunk as usize].needs_figures {
                    within.for_each(|at| self.mark_figures(ShapeIndex(at), &mut figure_chunks));
                }
            }
        }
        NeededChunks { shape_chunks, figure_chunks }
    }

    fn mark_figures(&self, index: ShapeIndex, figure_chunks: &mut [bool]) {
        let mut mark = |FigureId(id)| figure_chunks[(id >> FIGURE_BITS) as usize] = true;
        self.wide_matrix(index).into_iter().for_each(&mut mark);
        if let Form::Path(id) = self.get(index).form {
            mark(id);
            if let (_, Style::OutlineOf(stroke)) = self.figure(id) {
                mark(stroke);
            }
        }
    }

    /// The figure that holds a shape's matrix, if that is kept in full.
    #[inline]
    pub fn wide_matrix(&self, index: ShapeIndex) -> Option<FigureId> {
        let (chunk, place) = self.locate(index);
        let axes = chunk.shapes.get(place).axes;
        (axes[0] == Packed::WIDE).then_some(FigureId(axes[1]))
    }

    pub fn extras(&self) -> Extras {
        self.extras
    }

    #[inline]
    fn locate(&self, index: ShapeIndex) -> (&ShapeChunk, usize) {
        (&self.shapes[(index.0 >> SHAPE_BITS) as usize], (index.0 % (1 << SHAPE_BITS)) as usize)
    }

    #[inline(always)]
    pub fn get(&self, index: ShapeIndex) -> Finished {
        let (chunk, place) = self.locate(index);
        let packed = chunk.shapes.get(place);
        let mut shape = packed.unpack(chunk.deep_colors.get(place).copied().unwrap_or_default());
        if packed.axes[0] == Packed::WIDE {
            match *self.figure(FigureId(packed.axes[1])).0.points {
                [x_axis, y_axis, origin] => shape.matrix = Affine { x_axis, y_axis, origin },
                _ => invariant!(false, "a wide matrix is not three points"),
            }
        }
        shape
    }

    /// Asks for a shape's memory before it is needed.
    #[inline]
    pub fn prefetch(&self, index: ShapeIndex) {
        let (chunk, place) = self.locate(index);
        chunk.shapes.prefetch(place);
    }

    /// The shapes of a list, each asked for a little before it is given.
    #[inline]
    pub fn visit<'s>(&'s self, indexes: &'s [ShapeIndex]) -> impl Iterator<Item = Finished> {
        Visit { shapes: self, indexes }
    }

    #[inline]
    pub fn z(&self, index: ShapeIndex) -> f64 {
        let (chunk, place) = self.locate(index);
        chunk.z.get(place).copied().unwrap_or_default()
    }

    /// Birth and death, where they were kept.
    pub fn life(&self, index: ShapeIndex) -> Option<(f64, f64)> {
        let (chunk, place) = self.locate(index);
        chunk.lives.get(place).copied()
    }

    #[inline]
    pub fn figure(&self, FigureId(id): FigureId) -> (Figure<'_>, Style) {
        self.figures[(id >> FIGURE_BITS) as usize].get((id % (1 << FIGURE_BITS)) as usize)
    }

    /// A figure as the design drew it. Whether a stroke is stored as its outline depends on the
    /// threads, and this does not.
    pub fn drawn_figure(&self, id: FigureId) -> (Figure<'_>, Style) {
        match self.figure(id) {
            (_, Style::OutlineOf(stroke)) => self.figure(stroke),
            found => found,
        }
    }

    /// Bytes held.
    pub fn memory(&self) -> usize {
        self.shapes
            .iter()
            .map(ShapeChunk::memory)
            .chain(self.figures.iter().map(FigureChunk::memory))
            .sum()
    }
}

/// The iterator of [`Shapes::visit`]. A closure of this size would not be inlined, and painting would
/// then take half as long again.
struct Visit<'s> {
    shapes: &'s Shapes,
    indexes: &'s [ShapeIndex],
}

impl Iterator for Visit<'_> {
    type Item = Finished;

    #[inline(always)]
    fn next(&mut self) -> Option<Finished> {
        if let Some(&later) = self.indexes.get(PREFETCH_DISTANCE) {
            self.shapes.prefetch(later);
        }
        Some(self.shapes.get(*self.indexes.split_off_first()?))
    }
}
