//! Storing shapes and figures, in chunks that belong to one thread.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::shapes::{Extras, FIGURE_BITS, SHAPE_BITS, ShapeChunk, ShapeIndex, Shapes};
use crate::base::error::Failure;
use crate::base::memory::MemoryCounter;
use crate::model::adjustment::State;
use crate::model::geometry::Affine;
use crate::scene::figure::{Figure, FigureId, Style};
use crate::scene::figure_chunk::FigureChunk;
use crate::scene::packed::{FORM_BITS, Finished, Form, Packed};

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
        if is_wide || matches!(shape.form, Form::Path(_)) {
            self.open.needs_figures = true;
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
            needs_figures: false,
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
