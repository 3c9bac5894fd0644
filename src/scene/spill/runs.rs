//! What is kept in memory of the shapes on disk.

use super::page::PageWriter;
use super::sorting::{SortedShape, sort};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::files::SpillFile;
use crate::base::threads;
use crate::base::tuning::{
    LONGEST_RUN, PAGES_PER_GROUP, RUN_SHAPES_PER_ROW, SHORTEST_RUN, SPILL_WRITE_BYTES,
};
use crate::model::geometry::Rect;
use crate::scene::store::{Extras, ShapeIndex, Shapes};

/// A shape's place in the painting order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// The [`sort_key`] of its z.
    pub z: u64,
    /// How many shapes were finished before it.
    pub number: u64,
}

impl Rank {
    /// Later than any shape.
    pub const LAST: Self = Self { z: u64::MAX, number: u64::MAX };
}

/// An integer that orders as the number does, with both zeros equal.
#[inline]
pub fn sort_key(z: f64) -> u64 {
    let bits = (z + 0.0).to_bits();
    if z < 0.0 { !bits } else { bits | 1 << 63 }
}

/// Where some shapes are, in the world and in the file.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    pub reach: Rect,
    pub offset: u64,
    pub bytes: u32,
    pub shapes: u32,
}

/// The pages of one stretch of the finishing order.
#[derive(Debug)]
pub struct Run {
    /// How many shapes were finished before it.
    pub first: u64,
    pages: Vec<Page>,
    /// The reach of each [`PAGES_PER_GROUP`] pages together.
    groups: Vec<Rect>,
}

impl Run {
    /// Writes a stretch of the finishing order.
    fn write(
        file: &SpillFile,
        shapes: &Shapes,
        stretch: &[ShapeIndex],
        first: u64,
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let mut pacer = budget.pacer();
        let sorted = sort(shapes, stretch, &mut pacer)?;
        let mut pages: Vec<Page> = Vec::new();
        let mut written = 0;
        let mut writer = PageWriter::new(shapes, budget);
        for class in sorted.chunk_by(SortedShape::has_size_of) {
            let mut rest = class;
            while !rest.is_empty() {
                let offset = writer.bytes.len();
                let (count, reach) = writer.add_page(stretch, rest, &mut pacer)?;
                rest = &rest[count..];
                let bytes = (writer.bytes.len() - offset) as u32;
                pages.push(Page { reach, offset: offset as u64, bytes, shapes: count as u32 });
                if writer.bytes.len() >= SPILL_WRITE_BYTES || rest.is_empty() {
                    let start = file.append(&writer.bytes)?;
                    pages[written..].iter_mut().for_each(|page| page.offset += start);
                    written = pages.len();
                    writer.bytes.clear();
                }
            }
        }
        pages.shrink_to_fit();
        let reach =
            |pages: &[Page]| pages.iter().fold(Rect::EMPTY, |all, page| all.union(page.reach));
        Ok(Self { first, groups: pages.chunks(PAGES_PER_GROUP).map(reach).collect(), pages })
    }

    /// The pages with a reach that is wanted. What holds a wanted box must be wanted too.
    pub fn pages(&self, is_wanted: impl Fn(&Rect) -> bool + Copy) -> impl Iterator<Item = &Page> {
        let groups = self.pages.chunks(PAGES_PER_GROUP).zip(&self.groups);
        let wanted = groups.filter(move |(_, reach)| is_wanted(reach)).flat_map(|(pages, _)| pages);
        wanted.filter(move |page| is_wanted(&page.reach))
    }
}

/// The shapes of a scene, in a file.
#[derive(Debug)]
pub struct Spill {
    pub file: SpillFile,
    /// In finishing order.
    pub runs: Vec<Run>,
    pub extras: Extras,
    shapes: u64,
    /// The most shapes of a run.
    run_length: usize,
}

impl Spill {
    /// For a picture of at most so many rows.
    pub fn new(file: SpillFile, rows: usize) -> Self {
        let run_length = (rows * RUN_SHAPES_PER_ROW).clamp(SHORTEST_RUN, LONGEST_RUN);
        Self { file, runs: Vec::new(), extras: Extras::default(), shapes: 0, run_length }
    }

    /// Adds shapes that come next in the finishing order, on the threads of the current pool.
    pub fn add(
        &mut self,
        shapes: &Shapes,
        order: &[ShapeIndex],
        budget: &Budget,
    ) -> Result<(), Failure> {
        // With more threads, the runs would be too short to be worth sorting.
        let ways = threads::count().clamp(2, 8);
        let length = order.len().div_ceil(ways).clamp(1, self.run_length);
        let write = |(number, stretch): (usize, &[ShapeIndex])| {
            Run::write(&self.file, shapes, stretch, self.shapes + (number * length) as u64, budget)
        };
        let runs = threads::try_map(order.chunks(length).enumerate(), write)?;
        self.runs.extend(runs);
        self.extras = shapes.extras();
        self.shapes += order.len() as u64;
        Ok(())
    }

    /// Bytes held in memory.
    pub fn memory(&self) -> usize {
        self.runs.iter().map(|run| size_of_val(&run.pages[..]) + size_of_val(&run.groups[..])).sum()
    }
}
