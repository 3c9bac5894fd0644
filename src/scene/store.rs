//! Where finished shapes and their figures are kept.
//!
//! Each thread writes chunks of its own, so a shape is written once and never moved. Only its index
//! passes through the ordered commit. Indexes differ from run to run; what they lead to does not.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::figure::{Figure, FigureId, Style};
use super::figure_chunk::FigureChunk;
use crate::base::error::Failure;
use crate::base::memory::MemoryCounter;
use crate::base::prefetch::prefetch;
use crate::base::tuning::PREFETCH_DISTANCE;
use crate::model::adjustment::State;
use crate::model::color::{Blend, Rgba};
use crate::model::geometry::Affine;
use crate::model::primitive::Primitive;

/// Chunks are small enough to come from the memory that the queue has given back.
const SHAPE_BITS: u32 = 11;
const FIGURE_BITS: u32 = FigureChunk::BITS;
/// A shape's last word holds its blend mode in this many bits, and its form in the others.
const BLEND_BITS: u32 = 4;

/// A chunk's number, and below it a place in that chunk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShapeIndex(pub u32);

/// The geometry of a finished shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Primitive(Primitive),
    Path(FigureId),
}

/// A primitive, or one command of a path.
#[derive(Clone, Copy, Debug)]
pub struct Finished {
    pub form: Form,
    /// From its own space to the world.
    pub matrix: Affine,
    pub color: Rgba,
    pub blend: Blend,
    /// Of the box around the whole shape, all commands of a path together.
    pub box_area: f64,
    /// Whether it is a later command of the same path as the shape before it.
    pub continues: bool,
}

/// A [`Finished`] as it is stored.
#[derive(Clone, Copy, Debug)]
struct Packed {
    /// The bits of four `f32`. Where those are too coarse: [`Packed::WIDE`], then a figure whose
    /// points are the matrix.
    axes: [u32; 4],
    /// The upper 48 bits of two doubles, since a small shape can lie far from the origin.
    origin: ([u32; 2], [u16; 2]),
    /// The lower byte of each channel.
    color: [u8; 4],
    /// The upper 32 bits of a double, whose sign says whether it continues.
    box_area: u32,
    form_and_blend: u32,
}

const _: () = assert!(size_of::<Packed>() == 40);

impl Packed {
    const WIDE: u32 = u32::MAX;

    #[inline(always)]
    fn new(shape: &Finished) -> Self {
        let form = match shape.form {
            Form::Primitive(primitive) => primitive as u32,
            Form::Path(FigureId(id)) => id,
        };
        let [a, b, c, d, x, y] = shape.matrix.to_array();
        let (x, y) = (x.to_bits() + (1 << 15), y.to_bits() + (1 << 15));
        Self {
            axes: [a, b, c, d].map(|entry| (entry as f32).to_bits()),
            origin: ([(x >> 32) as u32, (y >> 32) as u32], [(x >> 16) as u16, (y >> 16) as u16]),
            color: shape.color.0.map(|channel| channel as u8),
            box_area: (shape.box_area.to_bits() >> 32) as u32 | u32::from(shape.continues) << 31,
            form_and_blend: form << BLEND_BITS | shape.blend as u32,
        }
    }

    /// `upper` holds the upper byte of each channel.
    #[inline(always)]
    fn unpack(&self, upper: [u8; 4]) -> Finished {
        let [a, b, c, d] = self.axes.map(|bits| f64::from(f32::from_bits(bits)));
        let origin = |axis: usize| {
            f64::from_bits(
                u64::from(self.origin.0[axis]) << 32 | u64::from(self.origin.1[axis]) << 16,
            )
        };
        let form = self.form_and_blend >> BLEND_BITS;
        Finished {
            form: Primitive::NAMED
                .get(form as usize)
                .map_or(Form::Path(FigureId(form)), |&(primitive, _)| Form::Primitive(primitive)),
            matrix: Affine::from_array([a, b, c, d, origin(0), origin(1)]),
            color: Rgba(std::array::from_fn(|channel| {
                u16::from_le_bytes([self.color[channel], upper[channel]])
            })),
            blend: Blend::from_index((self.form_and_blend % (1 << BLEND_BITS)) as usize)
                .unwrap_or_default(),
            box_area: f64::from_bits(u64::from(self.box_area) << 32).abs(),
            continues: self.box_area >> 31 == 1,
        }
    }
}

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
    shapes: Vec<Packed>,
    deep_colors: Vec<[u8; 4]>,
    z: Vec<f64>,
    lives: Vec<(f64, f64)>,
}

impl ShapeChunk {
    fn memory(&self) -> usize {
        self.shapes.capacity() * size_of::<Packed>()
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
        self.open.shapes.push(packed);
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

    fn seal(&mut self) {
        if !self.open.shapes.is_empty() {
            self.shapes.push(((self.next - 1) >> SHAPE_BITS, std::mem::take(&mut self.open)));
        }
    }

    #[cold]
    fn open_chunk(&mut self) -> Result<(), Failure> {
        self.seal();
        let number = self.chunk_ids.shape_chunks.fetch_add(1, Relaxed);
        if number >= u32::MAX >> SHAPE_BITS {
            return Err(Failure::render("a picture cannot hold more than four billion shapes"));
        }
        let room = |is_kept: bool| usize::from(is_kept) << SHAPE_BITS;
        let Extras { z, life, deep_color } = self.extras;
        self.open = ShapeChunk {
            shapes: Vec::with_capacity(room(true)),
            deep_colors: Vec::with_capacity(room(deep_color)),
            z: Vec::with_capacity(room(z)),
            lives: Vec::with_capacity(room(life)),
        };
        self.memory.add(self.open.memory());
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
        if chunk.memory() > before {
            self.memory.add(chunk.memory() - before);
        }
        Ok(LocalFigure {
            chunk: last,
            id: FigureId(*number << FIGURE_BITS | (chunk.len() as u32 - 1)),
        })
    }

    #[cold]
    fn open_figure_chunk(&mut self) -> Result<(), Failure> {
        let number = self.chunk_ids.figure_chunks.fetch_add(1, Relaxed) + 1;
        if number >= 1 << (32 - BLEND_BITS - FIGURE_BITS) {
            return Err(Failure::render(
                "a picture cannot hold more than 268 million different paths",
            ));
        }
        let chunk = self.figures.last_mut().map_or_else(FigureChunk::default, |(_, last)| {
            let before = last.memory();
            let next = last.successor();
            self.memory.release(before - last.memory());
            next
        });
        self.memory.add(chunk.memory());
        self.figures.push((number, chunk));
        Ok(())
    }

    pub fn figure(&self, figure: LocalFigure) -> (Figure<'_>, Style) {
        self.figures[figure.chunk].1.get((figure.id.0 % (1 << FIGURE_BITS)) as usize)
    }

    /// Takes back this figure and those after it, where that is cheap.
    pub fn forget_from(&mut self, figure: LocalFigure) {
        if let [(_, chunk)] = &mut self.figures[figure.chunk..] {
            chunk.truncate((figure.id.0 % (1 << FIGURE_BITS)) as usize);
        }
    }
}

/// All that the writers wrote.
#[derive(Debug, Default)]
pub struct Shapes {
    extras: Extras,
    shapes: Vec<ShapeChunk>,
    figures: Vec<FigureChunk>,
}

impl Shapes {
    pub fn gather<'a>(writers: impl IntoIterator<Item = Writer<'a>>) -> Self {
        fn file<T: Default>(chunks: &mut Vec<T>, (number, chunk): (u32, T)) {
            chunks.resize_with(chunks.len().max(number as usize + 1), T::default);
            chunks[number as usize] = chunk;
        }
        let mut all = Self::default();
        for mut writer in writers {
            writer.seal();
            all.extras = writer.extras;
            writer.shapes.into_iter().for_each(|chunk| file(&mut all.shapes, chunk));
            writer.figures.into_iter().for_each(|chunk| file(&mut all.figures, chunk));
        }
        all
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
        let packed = &chunk.shapes[place];
        let mut shape = packed.unpack(chunk.deep_colors.get(place).copied().unwrap_or_default());
        if packed.axes[0] == Packed::WIDE
            && let [x_axis, y_axis, origin] = *self.figure(FigureId(packed.axes[1])).0.points
        {
            shape.matrix = Affine { x_axis, y_axis, origin };
        }
        shape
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
            let (chunk, place) = self.shapes.locate(later);
            // A shape may reach into the cache line of the next.
            prefetch(&chunk.shapes, place);
            prefetch(&chunk.shapes, place + 1);
        }
        Some(self.shapes.get(*self.indexes.split_off_first()?))
    }
}
