//! Reading shapes back from disk in painting order, as many at a time as fit in memory.

use std::ops::{Bound, RangeBounds};

use super::figure::{Figure, Style};
use super::packed::Finished;
use super::spill::{FIGURE_COPIES, Page, PageReader, Rank, Record, Spill, sort_key};
use super::store::{ChunkIds, Shapes, Writer};
use super::view::View;
use crate::base::budget::{Budget, Pacer};
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::base::memory::MemoryCounter;
use crate::base::tuning::{LEAST_BATCH_BYTES, SAMPLES_PER_BATCH};
use crate::model::geometry::{Affine, Rect, point};
use crate::random::Place;

/// What a shape takes in a batch without its figure: stored, ranked and listed, with room for the
/// lists to double.
const SHAPE_BYTES: usize = 128;

/// A page, and the number of its run's first shape.
type RunPage<'a> = (u64, &'a Page);
/// Tells whether a shape of a batch is wanted.
type Filter<'a> = &'a mut dyn FnMut(&View, &Finished, &mut Pacer) -> Result<bool, Failure>;
/// Takes a batch, whose shapes are in painting order, and their ranks.
type Taker<'a> = &'a mut dyn FnMut(&View, &[Rank]) -> Result<(), Failure>;

/// A view whose shapes are on disk.
pub struct Batches<'a> {
    view: View<'a>,
    spill: &'a Spill,
    budget: &'a Budget,
}

impl<'a> Batches<'a> {
    /// None if the view's shapes are in memory. A batch takes about half of the budget's memory.
    #[inline]
    pub fn of(view: &View<'a>, budget: &'a Budget) -> Option<Self> {
        view.scene.spilled().map(|spill| Self { view: *view, spill, budget })
    }

    /// Hands over the shapes that pass a filter, which passes none that misses this part of the
    /// picture.
    pub fn read(&self, window: Rect, filter: Filter, take: Taker) -> Result<(), Failure> {
        let is_wanted = |reach: &Rect| self.may_meet(reach, window);
        // Without z, each run lies on top of those before it.
        let together = if self.spill.extras.z { self.spill.runs.len().max(1) } else { 1 };
        for runs in self.spill.runs.chunks(together) {
            let pages: Vec<RunPage> = runs
                .iter()
                .flat_map(|run| run.pages(is_wanted).map(|page| (run.first, page)))
                .collect();
            let mut after = Bound::Unbounded;
            for last in self.batch_ends(&pages)? {
                let ranks = (after, Bound::Included(last.min(self.view.last)));
                self.load(&pages, ranks, filter, take)?;
                after = Bound::Excluded(last);
            }
        }
        Ok(())
    }

    /// Whether any shape passes a test, which gets a path's figure too.
    pub fn any(
        &self,
        mut test: impl FnMut(&Finished, Option<(Figure, Style)>) -> bool,
    ) -> Result<bool, Failure> {
        let mut is_found = false;
        let mut bytes = Vec::new();
        for page in self.spill.runs.iter().flat_map(|run| run.pages(|_| true)) {
            let mut reader = self.open(page, &mut bytes)?;
            while !is_found && let Some(record) = reader.next_record() {
                is_found = test(&record.shape, reader.drawn_figure(&record));
            }
            if is_found {
                break;
            }
        }
        Ok(is_found)
    }

    /// Whether a box in the world, or a copy of it, may reach into a window of pixels.
    fn may_meet(&self, reach: &Rect, window: Rect) -> bool {
        let place = |corner| self.view.frame.place(&Affine::translate(corner)).origin;
        let pixels = Rect::of([place(reach.min), place(reach.max)]);
        // A shape's own reach is rounded in another way.
        let margin = 1.0 + 1e-9 * (pixels.min.length() + pixels.max.length());
        let pixels = pixels.padded(point(margin, margin));
        match self.view.copies() {
            _ if !pixels.size().is_finite() => true,
            Some(copies) => {
                copies.offsets(pixels, window).map_or(true, |mut all| all.next().is_some())
            }
            None => pixels.meets(&window),
        }
    }

    /// Reads a page into `bytes`.
    fn open<'b>(&self, page: &Page, bytes: &'b mut Vec<u8>) -> Result<PageReader<'b>, Failure> {
        self.budget.check()?;
        self.budget.check_memory(page.bytes as usize)?;
        bytes.resize(page.bytes as usize, 0);
        self.spill.file.read(page.offset, bytes)?;
        Ok(PageReader::new(bytes, self.spill.extras))
    }

    /// The last rank of each batch. Pages that do not fit at once are cut at the ranks of a sample.
    fn batch_ends(&self, pages: &[RunPage]) -> Result<Vec<Rank>, Failure> {
        let room = (self.budget.free_memory() / 2).max(LEAST_BATCH_BYTES);
        let shapes: usize = pages.iter().map(|(_, page)| page.shapes as usize).sum();
        let bytes: usize = pages.iter().map(|(_, page)| page.bytes as usize).sum();
        // The lists that hold figures may double.
        let figure_bytes = 2 * (bytes - shapes * Record::least_bytes(self.spill.extras));
        if shapes * SHAPE_BYTES + figure_bytes <= room {
            return Ok(pages.first().map(|_| Rank::LAST).into_iter().collect());
        }
        // Unless all figures fit in each batch, a shape is taken to bring its own.
        let (room, figure_weight) =
            if figure_bytes < room / 2 { (room - figure_bytes, 0) } else { (room, 2) };
        let stride = room / SAMPLES_PER_BATCH;
        let mut samples = Vec::new();
        let mut bytes = Vec::new();
        for &(first, page) in pages {
            let mut reader = self.open(page, &mut bytes)?;
            while let Some(record) = reader.next_record() {
                // A shape is sampled once for each stride of its bytes, and by chance for the rest.
                let rank = rank(first, &record);
                let chance = Place(rank.number).branch(0).0 as usize % stride;
                let times = (SHAPE_BYTES + figure_weight * record.figure_bytes + chance) / stride;
                samples.extend(std::iter::repeat_n(rank, times.min(SAMPLES_PER_BATCH)));
            }
        }
        samples.sort_unstable();
        let mut ends: Vec<Rank> = samples.into_iter().step_by(SAMPLES_PER_BATCH).skip(1).collect();
        ends.dedup();
        ends.push(Rank::LAST);
        Ok(ends)
    }

    /// Reads the shapes with these ranks, and hands over those that pass the filter.
    fn load(
        &self,
        pages: &[RunPage],
        ranks: (Bound<Rank>, Bound<Rank>),
        filter: Filter,
        take: Taker,
    ) -> Result<(), Failure> {
        let (chunk_ids, memory) = (ChunkIds::default(), MemoryCounter::default());
        let mut writer = Writer::new(&chunk_ids, &memory, self.spill.extras);
        let mut ranked = Vec::new();
        let mut bytes = Vec::new();
        for &(first, page) in pages {
            self.budget.check_memory((page.bytes as usize).saturating_mul(FIGURE_COPIES))?;
            let mut reader = self.open(page, &mut bytes)?;
            let mut read = 0;
            while let Some(record) = reader.next_record() {
                read += 1;
                let rank = rank(first, &record);
                if ranks.contains(&rank) {
                    ranked.push((rank, reader.restore(&record, &mut writer)?));
                }
            }
            invariant!(read == page.shapes, "a page of {} shapes gave {read}", page.shapes);
            self.budget.check_memory(memory.bytes())?;
        }
        drop(bytes);
        let mut shapes = Shapes::default();
        writer.drain_into(&mut shapes);
        let scene = self.view.scene.with_shapes(shapes);
        let view = View::new(&scene, &[], self.view.frame);
        let mut pacer = self.budget.pacer();
        let mut kept = 0;
        for at in 0..ranked.len() {
            ranked[kept] = ranked[at];
            kept += usize::from(filter(&view, &scene.shapes.get(ranked[at].1), &mut pacer)?);
        }
        ranked.truncate(kept);
        ranked
            .sort_unstable_by_key(|&(rank, _)| u128::from(rank.z) << 64 | u128::from(rank.number));
        let (ranks, order): (Vec<_>, Vec<_>) = ranked.into_iter().unzip();
        take(&View::new(&scene, &order, self.view.frame), &ranks)
    }
}

#[inline]
fn rank(first: u64, record: &Record) -> Rank {
    Rank { z: sort_key(record.z), number: first + u64::from(record.place) }
}
