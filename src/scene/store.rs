//! Where finished shapes and their figures are kept.
//!
//! Each thread writes chunks of its own, so a shape is written once and never moved. Only its index
//! passes through the ordered commit. Indexes differ from run to run; what they lead to does not.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::figure::{Figure, FigureId, Style};
use super::figure_chunk::FigureChunk;
use super::packed::{FORM_BITS, Finished, Form, Packed, PackedList};
use crate::base::error::Failure;
use crate::base::memory::MemoryCounter;

use crate::base::tuning::PREFETCH_DISTANCE;
use crate::model::adjustment::State;
use crate::model::geometry::Affine;

/// Chunks are small enough to come from the memory that the queue has given back.
const SHAPE_BITS: u32 = 11;
const FIGURE_BITS: u32 = FigureChunk::BITS;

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
struct ShapeChunk {
    shapes: PackedList,
    deep_colors: Vec<[u8; 4]>,
    z: Vec<f64>,
    lives: Vec<(f64, f64)>,
}

impl ShapeChunk {
    fn memory(&self) -> usize {
        self.shapes.memory()
            + self.deep_colors.capacity() * 4
            + self.z.capacity() * 8
            + self.lives.capacity() * 16
    }
}

/// The next chunk numbers, which the writers of one scene share.
#[derive(Debug, Default)]
pub struct ChunkIds {
    shape_chunks: AtomicU32,
    figure_chunks: AtomicU32,
    /// The bytes of all chunks so far, whether or not they are still kept.
    pub stored: MemoryCounter,
}

/// A figure as the writer that stored it finds it again.
#[derive(Clone, Copy, Debug)]
pub struct LocalFigure {
    chunk: usize,
    pub id: FigureId,
}

/// One thread's share of the store.
#[derive(Debug)]
pub struct Writer<'a> {
    chunk_ids: &'a ChunkIds,
    memory: &'a MemoryCounter,
    extras: Extras,
    open: ShapeChunk,
    /// The index of the next shape. At a chunk's boundary, a new chunk is due.
    next: u32,
    shapes: Vec<(u32, ShapeChunk)>,
    figures: Vec<(u32, FigureChunk)>,
}

impl<'a> Writer<'a> {
    pub fn new(chunk_ids: &'a ChunkIds, memory: &'a MemoryCounter, extras: Extras) -> Self {
        Self {
            chunk_ids,
            memory,
            extras,
            open: ShapeChunk::default(),
            next: 0,
            shapes: Vec::new(),
            figures: Vec::new(),
        }
    }

    /// An empty writer for the same scene.
    pub fn fork(&self) -> Self {
        Self::new(self.chunk_ids, self.memory, self.extras)
    }

    /// `state` gives the z offset and the life. A wide shape's matrix is kept in full.
    #[inline(always)]
    pub fn add(
        &mut self,
        shape: &Finished,
        state: &State,
        is_wide: bool,
    ) -> Result<ShapeIndex, Failure> {
        let mut packed = Packed::new(shape);
        if is_wide {
            let Affine { x_axis, y_axis, origin } = shape.matrix;
            let matrix = self.add_figure(
                Figure { verbs: &[], points: &[x_axis, y_axis, origin] },
                Style::NonZero,
            )?;
            packed.axes = [Packed::WIDE, matrix.id.0, 0, 0];
        }
        if self.next.is_multiple_of(1 << SHAPE_BITS) {
            self.open_chunk()?;
        }
        let grown = self.open.shapes.push(packed);
        if grown > 0 {
            self.count(grown);
        }
        if self.extras.deep_color {
            self.open.deep_colors.push(shape.color.0.map(|channel| (channel >> 8) as u8));
        }
        if self.extras.z {
            self.open.z.push(state.z.offset);
        }
        if self.extras.life {
            self.open.lives.push((state.time.birth, state.time.death));
        }
        self.next += 1;
        Ok(ShapeIndex(self.next - 1))
    }

    fn count(&self, bytes: usize) {
        self.memory.add(bytes);
        self.chunk_ids.stored.add(bytes);
    }

    fn seal(&mut self) {
        if self.next > 0 {
            self.shapes.push(((self.next - 1) >> SHAPE_BITS, std::mem::take(&mut self.open)));
            self.next = 0;
        }
    }

    #[cold]
    fn open_chunk(&mut self) -> Result<(), Failure> {
        let shapes = self.open.shapes.successor(1 << SHAPE_BITS);
        self.seal();
        let number = self.chunk_ids.shape_chunks.fetch_add(1, Relaxed);
        if number >= u32::MAX >> SHAPE_BITS {
            return Err(Failure::render("a picture cannot hold more than four billion shapes"));
        }
        let room = |is_kept: bool| usize::from(is_kept) << SHAPE_BITS;
        let Extras { z, life, deep_color } = self.extras;
        self.open = ShapeChunk {
            shapes,
            deep_colors: Vec::with_capacity(room(deep_color)),
            z: Vec::with_capacity(room(z)),
            lives: Vec::with_capacity(room(life)),
        };
        self.count(self.open.memory());
        self.next = number << SHAPE_BITS;
        Ok(())
    }

    pub fn add_figure(&mut self, figure: Figure, style: Style) -> Result<LocalFigure, Failure> {
        if self.figures.last().is_none_or(|(_, chunk)| chunk.is_full()) {
            self.open_figure_chunk()?;
        }
        let last = self.figures.len() - 1;
        let (number, chunk) = &mut self.figures[last];
        let before = chunk.memory();
        chunk.push(figure, style);
        let id = FigureId(*number << FIGURE_BITS | (chunk.len() as u32 - 1));
        let grown = chunk.memory() - before;
        if grown > 0 {
            self.count(grown);
        }
        Ok(LocalFigure { chunk: last, id })
    }

    #[cold]
    fn open_figure_chunk(&mut self) -> Result<(), Failure> {
        let number = self.chunk_ids.figure_chunks.fetch_add(1, Relaxed) + 1;
        if number >= 1 << (FORM_BITS - FIGURE_BITS) {
            return Err(Failure::render(
                "a picture cannot hold more than 134 million different paths",
            ));
        }
        let chunk = self.figures.last_mut().map_or_else(FigureChunk::default, |(_, last)| {
            let before = last.memory();
            let next = last.successor();
            self.memory.release(before - last.memory());
            next
        });
        self.count(chunk.memory());
        self.figures.push((number, chunk));
        Ok(())
    }

    pub fn figure(&self, figure: LocalFigure) -> (Figure<'_>, Style) {
        self.figures[figure.chunk].1.get((figure.id.0 % (1 << FIGURE_BITS)) as usize)
    }

    /// Hands over all that it has written. No [`LocalFigure`] is valid after this.
    pub fn drain_into(&mut self, all: &mut Shapes) {
        fn file<T: Default>(chunks: &mut Vec<T>, (number, chunk): (u32, T)) {
            chunks.resize_with(chunks.len().max(number as usize + 1), T::default);
            chunks[number as usize] = chunk;
        }
        self.seal();
        all.extras = self.extras;
        self.shapes.drain(..).for_each(|chunk| file(&mut all.shapes, chunk));
        self.figures.drain(..).for_each(|chunk| file(&mut all.figures, chunk));
    }

    /// Takes back this figure and those after it, where that is cheap.
    pub fn forget_from(&mut self, figure: LocalFigure) {
        if let [(_, chunk)] = &mut self.figures[figure.chunk..] {
            chunk.truncate((figure.id.0 % (1 << FIGURE_BITS)) as usize);
        }
    }
}

/// For each chunk, whether it must be kept.
#[derive(Debug, Default)]
pub struct NeededChunks {
    shape_chunks: Vec<bool>,
    figure_chunks: Vec<bool>,
}

/// All that the writers wrote.
#[derive(Debug, Default)]
pub struct Shapes {
    extras: Extras,
    shapes: Vec<ShapeChunk>,
    figures: Vec<FigureChunk>,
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

    /// The chunks that hold these shapes and their figures.
    pub fn chunks_of(&self, needed: impl Iterator<Item = ShapeIndex>) -> NeededChunks {
        let mut shape_chunks = vec![false; self.shapes.len()];
        let mut figure_chunks = vec![false; self.figures.len()];
        for index in needed {
            shape_chunks[(index.0 >> SHAPE_BITS) as usize] = true;
            let mut mark = |FigureId(id)| figure_chunks[(id >> FIGURE_BITS) as usize] = true;
            self.wide_matrix(index).map(&mut mark);
            if let Form::Path(id) = self.get(index).form {
                mark(id);
                if let (_, Style::OutlineOf(stroke)) = self.figure(id) {
                    mark(stroke);
                }
            }
        }
        NeededChunks { shape_chunks, figure_chunks }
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

    #[inline(always)]
    fn locate(&self, index: ShapeIndex) -> (&ShapeChunk, usize) {
        (&self.shapes[(index.0 >> SHAPE_BITS) as usize], (index.0 % (1 << SHAPE_BITS)) as usize)
    }

    #[inline(always)]
    pub fn get(&self, index: ShapeIndex) -> Finished {
        let (chunk, place) = self.locate(index);
        let packed = chunk.shapes.get(place);
        let mut shape = packed.unpack(chunk.deep_colors.get(place).copied().unwrap_or_default());
        if packed.axes[0] == Packed::WIDE
            && let [x_axis, y_axis, origin] = *self.figure(FigureId(packed.axes[1])).0.points
        {
            shape.matrix = Affine { x_axis, y_axis, origin };
        }
        shape
    }

    /// Asks for a shape's memory before it is needed.
    #[inline(always)]
    pub fn prefetch(&self, index: ShapeIndex) {
        let (chunk, place) = self.locate(index);
        chunk.shapes.prefetch(place);
    }

    /// The shapes of a list, each asked for a little before it is given.
    #[inline(always)]
    pub fn visit<'s>(&'s self, indexes: &'s [ShapeIndex]) -> impl Iterator<Item = Finished> {
        Visit { shapes: self, indexes }
    }

    #[inline(always)]
    pub fn z(&self, index: ShapeIndex) -> f64 {
        let (chunk, place) = self.locate(index);
        chunk.z.get(place).copied().unwrap_or_default()
    }

    /// Birth and death, where they were kept.
    pub fn life(&self, index: ShapeIndex) -> Option<(f64, f64)> {
        let (chunk, place) = self.locate(index);
        chunk.lives.get(place).copied()
    }

    #[inline(always)]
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

/// A type of its own, because a closure of this size is not inlined, which makes painting half as
/// slow again.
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
