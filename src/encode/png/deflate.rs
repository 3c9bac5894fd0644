//! A picture's rows as one zlib stream, filtered and compressed in sections that do not depend on each other.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use zlib_rs::{Deflate, DeflateFlush};

use super::filter::filter;
use crate::base::error::Failure;
use crate::base::monitor::{Budget, Progress};
use crate::base::per_thread::PerThread;
use crate::raster::Bands;

/// A section has at least this many bytes, so that starting afresh costs little in size.
const SECTION_BYTES: usize = 160 << 10;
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

struct Buffers {
    rows: Vec<u8>,
    filtered: Vec<u8>,
    compressed: Vec<u8>,
    deflate: Deflate,
}

/// Rows in each section but the last: a whole number of bands.
fn section_rows(picture: &impl Bands) -> usize {
    SECTION_BYTES.div_ceil(picture.band_rows() * picture.row_bytes()) * picture.band_rows()
}

impl Buffers {
    fn new() -> Self {
        // Higher levels take half as long again, and save one or two bytes in a hundred.
        const LEVEL: i32 = 2;
        Self { rows: Vec::new(), filtered: Vec::new(), compressed: Vec::new(), deflate: Deflate::new(LEVEL, false, 15) }
    }

    fn section(&mut self, picture: &impl Bands, index: usize) -> Result<Section, Failure> {
        let Self { rows, filtered, compressed, deflate } = self;
        let (top, row_bytes, started) = (index * section_rows(picture), picture.row_bytes(), Instant::now());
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
        deflate.reset();
        deflate
            .compress(filtered, compressed, DeflateFlush::SyncFlush)
            .map_err(|error| Failure::io(format!("cannot compress the picture: {}", error.as_str())))?;
        let (adler, length) = (zlib_rs::adler32::adler32(1, filtered), filtered.len() as u64);
        Ok(Section {
            compressed: compressed[..deflate.total_out() as usize].to_vec(),
            adler,
            length,
            times: [painting, started.elapsed() - painting],
        })
    }
}

/// Paints and compresses a picture in parallel, and hands over its stream piece by piece.
pub fn compress(
    picture: &impl Bands,
    budget: &Budget,
    mut write: impl FnMut(&[u8]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    /// Sections that each thread does between two writes. Only their compressed bytes wait.
    const WINDOW: usize = 32;
    let (height, rows, started) = (picture.size().1 as usize, section_rows(picture), Instant::now());
    let (count, window, done) = (height.div_ceil(rows), WINDOW * rayon::current_num_threads(), AtomicUsize::new(0));
    let (buffers, mut adler, mut times) = (PerThread::default(), 1, [Duration::ZERO; 2]);
    let section = |index| {
        budget.check()?;
        let section = buffers.with(Buffers::new, |buffers| buffers.section(picture, index));
        budget.report(Progress::Painting {
            done: height.min(done.fetch_add(rows, Relaxed) + rows) as u64,
            total: height as u64,
        });
        section
    };
    for first in (0..count).step_by(window) {
        let sections: Result<Vec<_>, _> =
            (first..count.min(first + window)).into_par_iter().with_max_len(1).map(section).collect();
        // One piece for each section, so that the pieces do not depend on the number of threads.
        for (mut section, index) in sections?.into_iter().zip(first..) {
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
    let painting = started.elapsed().mul_f64(times[0].as_secs_f64() / (times[0] + times[1]).as_secs_f64().max(1e-9));
    budget.add_time(|timings| &mut timings.paint, painting);
    budget.add_time(|timings| &mut timings.encode, started.elapsed().saturating_sub(painting));
    Ok(())
}
