//! A picture's rows as one zlib stream, filtered and compressed in sections that do not depend on
//! each other.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use crate::base::threads;
use zlib_rs::{Deflate, DeflateFlush};

use super::filter::filter;
use crate::base::budget::Budget;
use crate::base::clock::Stopwatch;
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::base::monitor::Progress;
use crate::base::per_thread::PerThread;
use crate::base::tuning::{DEFLATE_LEVEL, SECTION_BYTES, SECTIONS_PER_WRITE};
use crate::raster::Bands;

const ZLIB_HEADER: [u8; 2] = [0x78, 0x5e];
/// An empty final block with fixed codes.
const LAST_BLOCK: [u8; 2] = [0x03, 0x00];

/// Whole deflate blocks, ending on a byte.
#[derive(Clone, Debug, Default)]
struct Section {
    compressed: Vec<u8>,
    /// The checksum and the length of the filtered rows.
    adler: u32,
    length: u64,
    /// What painting and compressing it took.
    times: [Duration; 2],
}

/// What one thread needs to compress a section, kept from one section to the next.
#[derive(Default)]
struct Buffers {
    rows: Vec<u8>,
    filtered: Vec<u8>,
    compressed: Vec<u8>,
}

thread_local! {
    /// This thread's compressor, kept from one picture to the next. Its memory is aligned, and glibc
    /// often cannot use such a block again once it is freed: a new one for each picture made a
    /// gallery of 10,000 take 1.6 GB.
    static COMPRESSOR: Cell<Option<Deflate>> = const { Cell::new(None) };
}

/// Rows in each section but the last: a whole number of bands.
fn section_rows(picture: &impl Bands) -> usize {
    SECTION_BYTES.div_ceil(picture.band_rows() * picture.row_bytes()) * picture.band_rows()
}

impl Buffers {
    /// Paints, filters and compresses the section with this index.
    fn section(&mut self, picture: &impl Bands, index: usize) -> Result<Section, Failure> {
        let Self { rows, filtered, compressed } = self;
        let top = index * section_rows(picture);
        let row_bytes = picture.row_bytes();
        let started = Stopwatch::start();
        let count = section_rows(picture).min(picture.size().1 as usize - top);
        rows.resize(count * row_bytes, 0);
        picture.write_bands(top / picture.band_rows(), rows)?;
        let painting = started.elapsed();
        filtered.resize(count * (row_bytes + 1), 0);
        filter(rows, row_bytes, picture.format().bytes(), filtered);

        // Fresh zeroed memory costs nothing until it is written, and most of this never is.
        let most = filtered.len() + filtered.len() / 8 + 1024;
        if compressed.len() < most {
            *compressed = vec![0; most];
        }
        let mut deflate =
            COMPRESSOR.take().unwrap_or_else(|| Deflate::new(DEFLATE_LEVEL, false, 15));
        deflate.reset();
        deflate.compress(filtered, compressed, DeflateFlush::SyncFlush).map_err(|error| {
            Failure::io(format!("cannot compress the picture: {}", error.as_str()))
        })?;
        invariant!(deflate.total_in() == filtered.len() as u64, "a section did not fit its buffer");
        let compressed = compressed[..deflate.total_out() as usize].to_vec();
        COMPRESSOR.set(Some(deflate));
        let adler = zlib_rs::adler32::adler32(1, filtered);
        let length = filtered.len() as u64;
        Ok(Section { compressed, adler, length, times: [painting, started.elapsed() - painting] })
    }
}

/// Paints and compresses a picture in parallel, and hands over its stream piece by piece.
pub fn compress(
    picture: &impl Bands,
    budget: &Budget,
    mut write: impl FnMut(&[u8]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let started = Stopwatch::start();
    let height = picture.size().1 as usize;
    let rows = section_rows(picture);
    let count = height.div_ceil(rows);
    // Each thread has three buffers of a section's size, and a section that waits is at most as
    // large.
    let section_bytes = rows.min(height) * picture.row_bytes();
    let buffer_bytes = 3 * threads::count().min(count) * section_bytes;
    budget.check_memory(buffer_bytes)?;
    let room = (budget.free_memory() - buffer_bytes) / 2 / section_bytes;
    let window = (SECTIONS_PER_WRITE * threads::count()).min(room).max(1);
    let done = AtomicUsize::new(0);
    let (buffers, mut adler, mut times) = (PerThread::default(), 1, [Duration::ZERO; 2]);
    let section = |index| {
        budget.check()?;
        let section = buffers.with(Buffers::default, |buffers| buffers.section(picture, index));
        budget.report(Progress::Painting {
            done: height.min(done.fetch_add(rows, Relaxed) + rows) as u64,
            total: height as u64,
        });
        section
    };
    for first in (0..count).step_by(window) {
        let sections = threads::try_map(first..count.min(first + window), section)?;
        // One piece for each section, so that the pieces do not depend on the number of threads.
        for (mut section, index) in sections.into_iter().zip(first..) {
            adler = zlib_rs::adler32::adler32_combine(adler, section.adler, section.length);
            if index == 0 {
                section.compressed.splice(..0, ZLIB_HEADER);
            }
            if index + 1 == count {
                section.compressed.extend(LAST_BLOCK.into_iter().chain(adler.to_be_bytes()));
            }
            write(&section.compressed)?;
            times = [times[0] + section.times[0], times[1] + section.times[1]];
        }
    }
    let painting = started
        .elapsed()
        .mul_f64(times[0].as_secs_f64() / (times[0] + times[1]).as_secs_f64().max(1e-9));
    budget.add_time(|timings| &mut timings.paint, painting);
    budget.add_time(|timings| &mut timings.encode, started.elapsed().saturating_sub(painting));
    Ok(())
}
