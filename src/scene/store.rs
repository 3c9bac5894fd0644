//! Where finished shapes and their figures are kept.
//!
//! Each thread writes chunks of its own, so a shape is written once and never moved. Only its index
//! passes through the ordered commit. Indexes differ from run to run; what they lead to does not.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use super::figure::{Figure, FigureId, Outline, Style};
use crate::adjustment::State;
use crate::color::{Blend, Rgba};
use crate::error::Failure;
use crate::geometry::{Affine, Point, point};
use crate::primitive::Primitive;

const SHAPE_BITS: u32 = 14;
const FIGURE_BITS: u32 = 12;
/// A shape's last word holds its blend mode in this many bits, and its form in the others.
const BLEND_BITS: u32 = 4;

/// A chunk's number, and below it a place in that chunk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShapeIndex(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Primitive(Primitive),
    Path(FigureId),
}

/// A primitive, or one command of a path.
#[derive(Clone, Copy, Debug)]
pub struct Finished {
    /// Double precision, since a small shape can lie far from the origin.
    origin: Point,
    /// The bits of four `f32`. Where those are too coarse: [`Finished::WIDE`], then a figure of two points.
    axes: [u32; 4],
    pub color: Rgba,
    /// The upper half of its box's area. The sign is set on each command of a path but the first.
    area: u32,
    form_and_blend: u32,
}

const _: () = assert!(size_of::<Finished>() == 48);

impl Finished {
    const WIDE: u32 = u32::MAX;

    #[inline(always)]
    pub fn new(form: Form, matrix: &Affine, color: Rgba, blend: Blend, box_area: f64) -> Self {
        let form = match form {
            Form::Primitive(primitive) => primitive as u32,
            Form::Path(FigureId(id)) => id,
        };
        let axes =
            [matrix.x_axis.x, matrix.x_axis.y, matrix.y_axis.x, matrix.y_axis.y].map(|entry| (entry as f32).to_bits());
        Self {
            origin: matrix.origin,
            axes,
            color,
            area: (box_area.to_bits() >> 32) as u32,
            form_and_blend: form << BLEND_BITS | blend as u32,
        }
    }

    /// Marks it as a later command of the same path as the shape before it.
    pub fn continuing(self) -> Self {
        Self { area: self.area | 1 << 31, ..self }
    }

    pub fn continues(&self) -> bool {
        self.area >> 31 == 1
    }

    #[inline(always)]
    pub fn box_area(&self) -> f64 {
        f64::from_bits(u64::from(self.area) << 32).abs()
    }

    #[inline(always)]
    pub fn form(&self) -> Form {
        let form = self.form_and_blend >> BLEND_BITS;
        Primitive::NAMED
            .get(form as usize)
            .map_or(Form::Path(FigureId(form)), |&(primitive, _)| Form::Primitive(primitive))
    }

    #[inline(always)]
    pub fn blend(&self) -> Blend {
        Blend::from_index((self.form_and_blend % (1 << BLEND_BITS)) as usize).unwrap_or_default()
    }
}

/// What is kept beside each shape, only where the design or the output needs it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    pub z: bool,
    pub life: bool,
}

#[derive(Debug, Default)]
struct ShapeChunk {
    shapes: Vec<Finished>,
    z: Vec<f64>,
    lives: Vec<(f64, f64)>,
}

#[derive(Debug, Default)]
struct FigureChunk {
    /// Each figure's style, and where its verbs and its points end.
    ends: Vec<(Style, u32, u32)>,
    geometry: Outline,
}

impl FigureChunk {
    /// With the limit on one path's points, this keeps the ends within 32 bits.
    const POINTS: usize = 1 << 20;

    #[inline(always)]
    fn start(&self, index: usize) -> (usize, usize) {
        index.checked_sub(1).map_or((0, 0), |previous| (self.ends[previous].1 as usize, self.ends[previous].2 as usize))
    }

    #[inline(always)]
    fn get(&self, index: usize) -> (Figure<'_>, Style) {
        let ((first_verb, first_point), (style, verbs, points)) = (self.start(index), self.ends[index]);
        (
            Figure {
                verbs: &self.geometry.verbs[first_verb..verbs as usize],
                points: &self.geometry.points[first_point..points as usize],
            },
            style,
        )
    }

    fn memory(&self) -> usize {
        self.geometry.memory() + size_of_val(&self.ends[..])
    }
}

/// What the writers of one scene share: the next chunk numbers, and a count of the bytes in use.
#[derive(Debug, Default)]
pub struct Ration {
    shape_chunks: AtomicU32,
    figure_chunks: AtomicU32,
    bytes: AtomicUsize,
}

impl Ration {
    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    pub fn take(&self, bytes: usize) {
        self.bytes.fetch_add(bytes, Relaxed);
    }

    pub fn give_back(&self, bytes: usize) {
        self.bytes.fetch_sub(bytes, Relaxed);
    }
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
    ration: &'a Ration,
    extras: Extras,
    open: ShapeChunk,
    /// The index of the next shape. At a chunk's boundary, a new chunk is due.
    next: u32,
    shapes: Vec<(u32, ShapeChunk)>,
    figures: Vec<(u32, FigureChunk)>,
}

impl<'a> Writer<'a> {
    pub fn new(ration: &'a Ration, extras: Extras) -> Self {
        Self { ration, extras, open: ShapeChunk::default(), next: 0, shapes: Vec::new(), figures: Vec::new() }
    }

    /// An empty writer for the same scene.
    pub fn fork(&self) -> Self {
        Self::new(self.ration, self.extras)
    }

    /// `state` gives the z offset and the life. With `wide`, that matrix is kept in full.
    #[inline(always)]
    pub fn add(&mut self, mut shape: Finished, state: &State, wide: Option<&Affine>) -> Result<ShapeIndex, Failure> {
        if let Some(matrix) = wide {
            let axes =
                self.add_figure(Figure { verbs: &[], points: &[matrix.x_axis, matrix.y_axis] }, Style::NonZero)?;
            shape.axes = [Finished::WIDE, axes.id.0, 0, 0];
        }
        if self.next.is_multiple_of(1 << SHAPE_BITS) {
            self.open_chunk()?;
        }
        self.open.shapes.push(shape);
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
        let number = self.ration.shape_chunks.fetch_add(1, Relaxed);
        if number >= u32::MAX >> SHAPE_BITS {
            return Err(Failure::render("a picture cannot hold more than four billion shapes"));
        }
        let room = |is_kept: bool| usize::from(is_kept) << SHAPE_BITS;
        let Extras { z, life } = self.extras;
        self.open = ShapeChunk {
            shapes: Vec::with_capacity(room(true)),
            z: Vec::with_capacity(room(z)),
            lives: Vec::with_capacity(room(life)),
        };
        self.ration.take(room(true) * size_of::<Finished>() + room(z) * 8 + room(life) * 16);
        self.next = number << SHAPE_BITS;
        Ok(())
    }

    pub fn add_figure(&mut self, figure: Figure, style: Style) -> Result<LocalFigure, Failure> {
        let is_full = |(_, chunk): &(u32, FigureChunk)| {
            chunk.ends.len() == 1 << FIGURE_BITS || chunk.geometry.points.len() >= FigureChunk::POINTS
        };
        if self.figures.last().is_none_or(is_full) {
            self.open_figure_chunk()?;
        }
        let last = self.figures.len() - 1;
        let (number, chunk) = &mut self.figures[last];
        let before = chunk.geometry.memory();
        chunk.geometry.verbs.extend_from_slice(figure.verbs);
        chunk.geometry.points.extend_from_slice(figure.points);
        chunk.ends.push((style, chunk.geometry.verbs.len() as u32, chunk.geometry.points.len() as u32));
        if chunk.geometry.memory() > before {
            self.ration.take(chunk.geometry.memory() - before);
        }
        Ok(LocalFigure { chunk: last, id: FigureId(*number << FIGURE_BITS | (chunk.ends.len() as u32 - 1)) })
    }

    #[cold]
    fn open_figure_chunk(&mut self) -> Result<(), Failure> {
        let number = self.ration.figure_chunks.fetch_add(1, Relaxed) + 1;
        if number >= 1 << (32 - BLEND_BITS - FIGURE_BITS) {
            return Err(Failure::render("a picture cannot hold more than 268 million different paths"));
        }
        // The next chunk will most likely need what the last one did.
        let (verbs, points) = self.figures.last().map_or((0, 0), |(_, last)| last.start(last.ends.len()));
        let geometry = Outline { verbs: Vec::with_capacity(verbs), points: Vec::with_capacity(points) };
        let ends = Vec::with_capacity(1 << FIGURE_BITS);
        self.ration.take(geometry.memory() + (size_of::<(Style, u32, u32)>() << FIGURE_BITS));
        self.figures.push((number, FigureChunk { ends, geometry }));
        Ok(())
    }

    pub fn figure(&self, figure: LocalFigure) -> (Figure<'_>, Style) {
        self.figures[figure.chunk].1.get((figure.id.0 % (1 << FIGURE_BITS)) as usize)
    }

    /// Takes back this figure and those after it, where that is cheap.
    pub fn forget_from(&mut self, figure: LocalFigure) {
        if let [(_, chunk)] = &mut self.figures[figure.chunk..] {
            let index = (figure.id.0 % (1 << FIGURE_BITS)) as usize;
            let (verbs, points) = chunk.start(index);
            chunk.ends.truncate(index);
            chunk.geometry.verbs.truncate(verbs);
            chunk.geometry.points.truncate(points);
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
    pub fn get(&self, index: ShapeIndex) -> &Finished {
        let (chunk, place) = self.locate(index);
        &chunk.shapes[place]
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

    /// From the shape's own space to the world.
    #[inline(always)]
    pub fn matrix(&self, shape: &Finished) -> Affine {
        if shape.axes[0] == Finished::WIDE {
            let axes = self.figure(FigureId(shape.axes[1])).0.points;
            return Affine { x_axis: axes[0], y_axis: axes[1], origin: shape.origin };
        }
        let [a, b, c, d] = shape.axes.map(|bits| f64::from(f32::from_bits(bits)));
        Affine { x_axis: point(a, b), y_axis: point(c, d), origin: shape.origin }
    }

    pub fn memory(&self) -> usize {
        let of_shapes = |chunk: &ShapeChunk| {
            size_of_val(&chunk.shapes[..]) + size_of_val(&chunk.z[..]) + size_of_val(&chunk.lives[..])
        };
        self.shapes.iter().map(of_shapes).chain(self.figures.iter().map(FigureChunk::memory)).sum()
    }
}
