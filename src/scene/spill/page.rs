//! The bytes of a page. No file outlives its process, so they have no version.
//!
//! A page is a list of records. Each has a [`Packed`] shape and its place in the run. Then come,
//! where there are any, its deep colour, its z, its wide matrix, and a figure that the page has not
//! had before. Figures are numbered within the page.

use std::collections::HashMap;

use super::sorting::{SortedShape, world_reach};
use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;
use crate::base::prefetch::prefetch;
use crate::base::tuning::{PAGE_BYTES, PAGE_SHAPES, PREFETCH_DISTANCE};
use crate::model::adjustment::{State, Z};
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Rect, point};
use crate::model::primitive::Primitive;
use crate::scene::figure::{Figure, FigureId, Outline, Pen, Style, Verb};
use crate::scene::packed::{Finished, Form, Packed};
use crate::scene::store::{Extras, ShapeIndex, Shapes, Writer};

/// The number of a page's first figure. Those below it mean the primitives.
const FIRST_FIGURE: u32 = Primitive::NAMED.len() as u32;
const VERBS: [Verb; 5] = [Verb::Move, Verb::Line, Verb::Quad, Verb::Cubic, Verb::Close];

/// A page can be one huge figure. While it is restored, that is held as read, as decoded and as
/// stored.
pub const FIGURE_COPIES: usize = 3;

/// The first byte of a figure, which tells its style.
const NON_ZERO: u8 = 0;
const EVEN_ODD: u8 = 1;
const STROKE: u8 = 2;
/// The style of a stroke whose outline is stored after it.
const OUTLINE: u8 = 3;

/// Turns stored shapes into pages.
pub struct PageWriter<'a> {
    shapes: &'a Shapes,
    budget: &'a Budget,
    /// The pages so far.
    pub bytes: Vec<u8>,
    /// The number that each figure has in the current page.
    numbers: HashMap<FigureId, u32>,
}

impl<'a> PageWriter<'a> {
    pub fn new(shapes: &'a Shapes, budget: &'a Budget) -> Self {
        Self { shapes, budget, bytes: Vec::new(), numbers: HashMap::new() }
    }

    /// Adds a page of the first few of these shapes of a run, and gives their number and reach.
    pub fn add_page(
        &mut self,
        run: &[ShapeIndex],
        sorted: &[SortedShape],
        pacer: &mut Pacer,
    ) -> Result<(usize, Rect), Failure> {
        self.numbers.clear();
        let start = self.bytes.len();
        let mut reach = Rect::EMPTY;
        let mut longest = 0;
        let mut count = 0;
        // A large figure does not end the page, since the next shapes may well share it.
        while count < sorted.len().min(PAGE_SHAPES)
            && self.bytes.len() - start < PAGE_BYTES + 2 * longest
        {
            // Reaching a shape takes two loads, its index and then itself, so the index is asked for first.
            if let Some(later) = sorted.get(count + 2 * PREFETCH_DISTANCE) {
                prefetch(run, later.place() as usize);
            }
            if let Some(later) = sorted.get(count + PREFETCH_DISTANCE) {
                self.shapes.prefetch(run[later.place() as usize]);
            }
            let place = sorted[count].place();
            let index = run[place as usize];
            let shape = self.shapes.get(index);
            let before = self.bytes.len();
            self.add_record(shape, index, place)?;
            reach = reach.union(world_reach(self.shapes, &shape, pacer)?);
            longest = longest.max(self.bytes.len() - before);
            count += 1;
        }
        Ok((count, reach))
    }

    #[inline(always)]
    fn add_record(
        &mut self,
        mut shape: Finished,
        index: ShapeIndex,
        place: u32,
    ) -> Result<(), Failure> {
        let mut new_figure = None;
        if let Form::Path(id) = shape.form {
            let next = FIRST_FIGURE + self.numbers.len() as u32;
            let number = *self.numbers.entry(id).or_insert(next);
            new_figure = (number == next).then_some(id);
            shape.form = Form::Path(FigureId(number));
        }
        let mut packed = Packed::new(&shape);
        let is_wide = self.shapes.wide_matrix(index).is_some();
        if is_wide {
            packed.axes[0] = Packed::WIDE;
        }
        self.bytes.extend_from_slice(packed.to_words().map(u32::to_le_bytes).as_flattened());
        self.bytes.extend_from_slice(&place.to_le_bytes());
        if self.shapes.extras().deep_color {
            self.bytes.extend(shape.color.0.map(|channel| (channel >> 8) as u8));
        }
        if self.shapes.extras().z {
            self.add_numbers([self.shapes.z(index)]);
        }
        if is_wide {
            self.add_numbers(shape.matrix.to_array());
        }
        new_figure.map_or(Ok(()), |id| self.add_figure(id))
    }

    #[inline]
    fn add_numbers<const N: usize>(&mut self, numbers: [f64; N]) {
        self.bytes.extend_from_slice(numbers.map(f64::to_le_bytes).as_flattened());
    }

    /// A figure that could not be read back within half of the memory is refused. Painting it needs
    /// the other half.
    fn add_figure(&mut self, id: FigureId) -> Result<(), Failure> {
        let (figure, style) = self.shapes.figure(id);
        self.budget.check_memory(size_of_val(figure.points).saturating_mul(2 * FIGURE_COPIES))?;
        self.bytes.push(match style {
            Style::NonZero => NON_ZERO,
            Style::EvenOdd => EVEN_ODD,
            Style::Stroke(_) => STROKE,
            Style::OutlineOf(_) => OUTLINE,
        });
        let (drawn, drawn_style) = self.shapes.drawn_figure(id);
        if let Some(pen) = drawn_style.pen() {
            self.add_numbers([pen.width, pen.flags.to_number()]);
        }
        self.add_geometry(drawn);
        if matches!(style, Style::OutlineOf(_)) {
            self.add_geometry(figure);
        }
        Ok(())
    }

    fn add_geometry(&mut self, figure: Figure) {
        for count in [figure.verbs.len(), figure.points.len()] {
            self.bytes.extend_from_slice(&(count as u32).to_le_bytes());
        }
        self.bytes.extend(figure.verbs.iter().map(|&verb| verb as u8));
        figure.points.iter().for_each(|p| self.add_numbers([p.x, p.y]));
    }
}

/// The bytes of a page that are still to be read.
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    #[inline]
    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    #[inline]
    fn word(&mut self) -> Option<u32> {
        self.array().map(u32::from_le_bytes)
    }

    #[inline]
    fn numbers<const N: usize>(&mut self) -> Option<[f64; N]> {
        let numbers = self.0.split_off(..8 * N)?.as_chunks().0;
        Some(std::array::from_fn(|at| f64::from_le_bytes(numbers[at])))
    }

    fn geometry(&mut self) -> Option<Geometry<'a>> {
        let (verbs, points) = (self.word()? as usize, self.word()? as usize);
        Some(Geometry {
            verbs: self.0.split_off(..verbs)?,
            points: self.0.split_off(..16 * points)?,
        })
    }

    fn figure(&mut self) -> Option<StoredFigure<'a>> {
        let [tag] = self.array()?;
        let style = match tag {
            NON_ZERO => Style::NonZero,
            EVEN_ODD => Style::EvenOdd,
            _ => {
                let [width, flags] = self.numbers()?;
                Style::Stroke(Pen { width, flags: Flags::from_number(flags) })
            }
        };
        let drawn = self.geometry()?;
        let outline = if tag == OUTLINE { Some(self.geometry()?) } else { None };
        Some(StoredFigure { style, drawn, outline, id: None })
    }
}

/// The bytes of a figure's verbs and points.
#[derive(Clone, Copy)]
struct Geometry<'a> {
    verbs: &'a [u8],
    points: &'a [u8],
}

impl Geometry<'_> {
    fn decode(self, outline: &mut Outline) -> Figure<'_> {
        outline.clear();
        outline.verbs.extend(self.verbs.iter().map(|&verb| VERBS[usize::from(verb) % VERBS.len()]));
        let pairs = self.points.as_chunks().0.as_chunks().0.iter();
        outline
            .points
            .extend(pairs.map(|&[x, y]| point(f64::from_le_bytes(x), f64::from_le_bytes(y))));
        outline.figure()
    }
}

/// A figure of the page that is being read.
struct StoredFigure<'a> {
    style: Style,
    drawn: Geometry<'a>,
    outline: Option<Geometry<'a>>,
    /// Its id in the store, once a shape has needed it.
    id: Option<FigureId>,
}

/// One shape of a page.
pub struct Record {
    /// The shape. If it is a path, its figure has a number within the page.
    pub shape: Finished,
    is_wide: bool,
    /// Its place in the run.
    pub place: u32,
    pub z: f64,
    /// The bytes of its figure, if it has one.
    pub figure_bytes: usize,
}

impl Record {
    /// What a record takes in a page, at least.
    pub fn least_bytes(Extras { z, deep_color, .. }: Extras) -> usize {
        size_of::<Packed>() + size_of::<u32>() + 8 * usize::from(z) + 4 * usize::from(deep_color)
    }
}

/// Gives the records of a page, and puts those that are wanted back into memory.
pub struct PageReader<'a> {
    cursor: Cursor<'a>,
    extras: Extras,
    figures: Vec<StoredFigure<'a>>,
    outline: Outline,
}

impl<'a> PageReader<'a> {
    pub fn new(bytes: &'a [u8], extras: Extras) -> Self {
        Self { cursor: Cursor(bytes), extras, figures: Vec::new(), outline: Outline::default() }
    }

    #[inline(always)]
    pub fn next_record(&mut self) -> Option<Record> {
        let cursor = &mut self.cursor;
        let bytes: [u8; size_of::<Packed>()] = cursor.array()?;
        let words = std::array::from_fn(|at| u32::from_le_bytes(bytes.as_chunks().0[at]));
        let packed = Packed::from_words(words);
        let place = cursor.word()?;
        let mut shape =
            packed.unpack(if self.extras.deep_color { cursor.array()? } else { [0; 4] });
        let [z] = if self.extras.z { cursor.numbers()? } else { [0.0] };
        let is_wide = packed.axes[0] == Packed::WIDE;
        if is_wide {
            shape.matrix = Affine::from_array(cursor.numbers()?);
        }
        let mut figure_bytes = 0;
        if let Form::Path(FigureId(number)) = shape.form {
            let number = (number - FIRST_FIGURE) as usize;
            if number == self.figures.len() {
                self.figures.push(cursor.figure()?);
            }
            let StoredFigure { drawn, outline, .. } = self.figures.get(number)?;
            figure_bytes = drawn.points.len() + outline.map_or(0, |outline| outline.points.len());
        }
        Some(Record { shape, is_wide, place, z, figure_bytes })
    }

    /// The figure of a record of this page as the design drew it, if it is a path.
    pub fn drawn_figure(&mut self, record: &Record) -> Option<(Figure<'_>, Style)> {
        let Form::Path(FigureId(number)) = record.shape.form else { return None };
        let figure = &self.figures[(number - FIRST_FIGURE) as usize];
        Some((figure.drawn.decode(&mut self.outline), figure.style))
    }

    /// Stores a record of this page, with its figure.
    #[inline(always)]
    pub fn restore(&mut self, record: &Record, writer: &mut Writer) -> Result<ShapeIndex, Failure> {
        let mut shape = record.shape;
        if let Form::Path(FigureId(number)) = shape.form {
            shape.form = Form::Path(self.restore_figure((number - FIRST_FIGURE) as usize, writer)?);
        }
        let state = State { z: Z { offset: record.z, scale: 1.0 }, ..State::START };
        writer.add(&shape, &state, record.is_wide)
    }

    fn restore_figure(&mut self, number: usize, writer: &mut Writer) -> Result<FigureId, Failure> {
        let figure = &mut self.figures[number];
        if let Some(id) = figure.id {
            return Ok(id);
        }
        let mut id = writer.add_figure(figure.drawn.decode(&mut self.outline), figure.style)?.id;
        if let Some(outline) = figure.outline {
            id = writer.add_figure(outline.decode(&mut self.outline), Style::OutlineOf(id))?.id;
        }
        Ok(*figure.id.insert(id))
    }
}
