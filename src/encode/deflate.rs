//! A picture's rows as one zlib stream, filtered and compressed in sections that do not depend on each other.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use fearless_simd::{Level, Simd, dispatch};
use rayon::prelude::*;
use zlib_rs::{Deflate, DeflateConfig, DeflateFlush, Strategy};

use crate::error::Failure;
use crate::monitor::{Progress, Watchdog};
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

/// Compresses sections, and keeps its buffers from one to the next.
#[derive(Default)]
struct Compressor(Mutex<Vec<Buffers>>);

/// Rows in each section but the last: a whole number of bands.
fn section_rows(picture: &impl Bands) -> usize {
    SECTION_BYTES.div_ceil(picture.band_rows() * picture.row_bytes()) * picture.band_rows()
}

fn env(name: &str, default: i32) -> i32 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

impl Compressor {
    fn section(&self, picture: &impl Bands, index: usize) -> Result<Section, Failure> {
        let spare = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut buffers = spare.unwrap_or_else(|| {
            let strategy = [Strategy::Default, Strategy::Filtered, Strategy::Rle][env("ST", 0) as usize];
            let deflate = Deflate::new_with_config(DeflateConfig {
                level: env("LV", 2),
                window_bits: -15,
                strategy,
                ..DeflateConfig::default()
            });
            Buffers { rows: Vec::new(), filtered: Vec::new(), compressed: Vec::new(), deflate }
        });
        let Buffers { rows, filtered, compressed, deflate } = &mut buffers;
        let (top, row_bytes) = (index * section_rows(picture), picture.row_bytes());
        let count = section_rows(picture).min(picture.size().1 as usize - top);
        rows.resize(count * row_bytes, 0);
        let started = Instant::now();
        picture.write_bands(top / picture.band_rows(), rows)?;
        let painting = started.elapsed();
        filtered.resize(count * (row_bytes + 1), 0);
        dispatch!(Level::new(), simd => filter(simd, rows, row_bytes, picture.format().bytes(), filtered));

        compressed.resize(filtered.len() + filtered.len() / 8 + 1024, 0);
        deflate.reset();
        deflate
            .compress(filtered, compressed, DeflateFlush::SyncFlush)
            .map_err(|error| Failure::io(format!("cannot compress the picture: {}", error.as_str())))?;
        let section = Section {
            compressed: compressed[..deflate.total_out() as usize].to_vec(),
            adler: zlib_rs::adler32::adler32(1, filtered),
            length: filtered.len() as u64,
            times: [painting, started.elapsed() - painting],
        };
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(buffers);
        Ok(section)
    }
}

/// Paints and compresses a picture in parallel, and hands over its stream piece by piece.
pub fn compress(
    picture: &impl Bands,
    watchdog: &Watchdog,
    mut write: impl FnMut(&[u8]) -> Result<(), Failure>,
) -> Result<(), Failure> {
    /// Sections that each thread does between two writes. Only their compressed bytes wait.
    const WINDOW: usize = 32;
    let (height, rows, started) = (picture.size().1 as usize, section_rows(picture), Instant::now());
    let (count, window, done) = (height.div_ceil(rows), WINDOW * rayon::current_num_threads(), AtomicUsize::new(0));
    let (compressor, mut adler, mut times) = (Compressor::default(), 1, [Duration::ZERO; 2]);
    let section = |index| {
        watchdog.check()?;
        let section = compressor.section(picture, index);
        watchdog.report(Progress::Painting {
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
    watchdog.add_time(|timings| &mut timings.paint, painting);
    watchdog.add_time(|timings| &mut timings.encode, started.elapsed().saturating_sub(painting));
    Ok(())
}

#[inline(always)]
fn filter<S: Simd>(_: S, rows: &[u8], row_bytes: usize, pixel_bytes: usize, filtered: &mut [u8]) {
    const SUB: u8 = 1;
    const UP: u8 = 2;
    const PAETH: u8 = 4;
    let mode = env("FI", 4);
    let mut above = None::<&[u8]>;
    for (row, line) in rows.chunks_exact(row_bytes).zip(filtered.chunks_exact_mut(row_bytes + 1)) {
        let (kind, line) = line.split_at_mut(1);
        let (first, rest) = line.split_at_mut(pixel_bytes);
        match above.replace(row).filter(|_| mode > 1) {
            _ if mode == 0 => {
                kind[0] = 0;
                line.copy_from_slice(row);
            }
            None => {
                kind[0] = SUB;
                first.copy_from_slice(&row[..pixel_bytes]);
                for ((to, &value), &left) in rest.iter_mut().zip(&row[pixel_bytes..]).zip(row) {
                    *to = value.wrapping_sub(left);
                }
            }
            Some(above) if mode == 2 => {
                kind[0] = UP;
                for ((to, &value), &up) in line.iter_mut().zip(row).zip(above) {
                    *to = value.wrapping_sub(up);
                }
            }
            Some(above) => {
                kind[0] = PAETH;
                for ((to, &value), &up) in first.iter_mut().zip(row).zip(above) {
                    *to = value.wrapping_sub(up);
                }
                for ((((to, &value), &left), &up), &corner) in
                    rest.iter_mut().zip(&row[pixel_bytes..]).zip(row).zip(&above[pixel_bytes..]).zip(above)
                {
                    *to = value.wrapping_sub(paeth(left, up, corner));
                }
            }
        }
    }
}

/// PNG's Paeth predictor, in bytes and without branches so that it is vectorised.
#[inline(always)]
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let (to_left, to_up) = (up.abs_diff(corner), left.abs_diff(corner));
    // With both on one side of the corner, it is at least as far as either; 255 says so.
    let to_corner = if (left < corner) == (up < corner) { u8::MAX } else { to_left.abs_diff(to_up) };
    if to_left <= to_up.min(to_corner) {
        left
    } else if to_up <= to_corner {
        up
    } else {
        corner
    }
}
