//! The pixels of one band, and their way out as rows of bytes.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x16};

use super::bands::STRIP;
use super::unroll::unrolled;
use crate::model::color::{Channels, Depth, PixelFormat, Rgba};

/// One channel of one column of a strip: premultiplied whole numbers up to the depth's full value.
/// Floats hold those exactly, and spare every blend its widening and narrowing.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lane(pub [f32; STRIP]);

impl Lane {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, values: f32x16<S>) {
        values.store_array(&mut self.0);
    }
}

/// Columns are cleared in tiles of this many, and only once something is painted there.
const TILE: usize = 16;

/// The pixels of one band, kept in small tiles of which only the touched ones are filled.
pub struct Canvas {
    width: usize,
    /// Tiles in a strip. There is one to spare, so that painting may run a little past the right
    /// edge.
    tiles: usize,
    format: PixelFormat,
    background: [f32; 4],
    /// A tile's row of untouched pixels, as it is written out.
    blank: Vec<u8>,
    lanes: Vec<Lane>,
    is_touched: Vec<bool>,
}

/// A colour as a canvas of this format holds it. Alpha is last whatever the channels.
#[inline(always)]
pub fn premultiply(color: Rgba, format: PixelFormat) -> [f32; 4] {
    let full = u32::from(format.depth.full());
    let alpha = u32::from(color.0[3]);
    let [red, green, blue, _] =
        if format.channels == Channels::Grey { [color.grey(); 4] } else { color.0 };
    let scaled = |value: u16| match format.depth {
        _ if alpha == full => u32::from(value),
        Depth::Eight => (u32::from(value) * alpha + 127) / 255,
        Depth::Sixteen => (u32::from(value) * alpha + 32767) / 65535,
    };
    [scaled(red), scaled(green), scaled(blue), alpha].map(|value| value as i32 as f32)
}

impl Canvas {
    pub fn new(width: usize, strips: usize, format: PixelFormat, background: Rgba) -> Self {
        let tiles = width.div_ceil(TILE) + 1;
        let channels = format.channels as usize;
        let (lanes, is_touched) =
            (vec![Lane::default(); strips * tiles * TILE * channels], vec![false; strips * tiles]);
        let mut canvas = Self {
            width,
            tiles,
            format,
            background: premultiply(background, format),
            blank: Vec::new(),
            lanes,
            is_touched,
        };
        canvas.touch(0, 0..1);
        let mut blank = vec![0; TILE.min(width) * format.bytes()];
        dispatch!(Level::baseline(), simd => canvas.write_tile(simd, 0, 0, &mut blank));
        canvas.clear();
        Self { blank, ..canvas }
    }

    pub fn background_pixel(&self) -> &[u8] {
        &self.blank[..self.format.bytes()]
    }

    pub fn clear(&mut self) {
        self.is_touched.fill(false);
    }

    /// These columns of a strip, ready to paint on. `C` is the number of channels.
    #[inline(always)]
    pub fn columns<const C: usize>(
        &mut self,
        strip: usize,
        columns: Range<usize>,
    ) -> &mut [[Lane; C]] {
        let tiles = strip * self.tiles + columns.start / TILE
            ..=strip * self.tiles + (columns.end - 1) / TILE;
        if columns.len() > TILE
            || !(self.is_touched[*tiles.start()] & self.is_touched[*tiles.end()])
        {
            self.touch(strip, columns.clone());
        }
        &mut self.lanes.as_chunks_mut().0[strip * self.tiles * TILE..][columns]
    }

    #[inline(never)]
    fn touch(&mut self, strip: usize, columns: Range<usize>) {
        let channels = self.format.channels as usize;
        for tile in strip * self.tiles + columns.start / TILE
            ..strip * self.tiles + columns.end.div_ceil(TILE)
        {
            if !std::mem::replace(&mut self.is_touched[tile], true) {
                for column in self.lanes[tile * TILE * channels..][..TILE * channels]
                    .chunks_exact_mut(channels)
                {
                    column
                        .iter_mut()
                        .zip(self.background)
                        .for_each(|(lane, value)| *lane = Lane([value; STRIP]));
                }
            }
        }
    }

    /// Writes its pixels as rows of bytes. `rows` may hold fewer than the canvas has.
    pub fn write_rows(&self, level: Level, rows: &mut [u8]) {
        let row_bytes = self.width * self.format.bytes();
        let tile_bytes = TILE * self.format.bytes();
        for (strip, rows) in rows.chunks_mut(STRIP * row_bytes).enumerate() {
            let is_touched = &self.is_touched[strip * self.tiles..][..self.width.div_ceil(TILE)];
            if is_touched.contains(&false) {
                rows[..row_bytes]
                    .chunks_mut(tile_bytes)
                    .for_each(|tile| tile.copy_from_slice(&self.blank[..tile.len()]));
                (row_bytes..rows.len())
                    .step_by(row_bytes)
                    .for_each(|start| rows.copy_within(..row_bytes, start));
            }
            dispatch!(level, simd => self.write_strip(simd, strip, is_touched, rows));
        }
    }

    #[inline(always)]
    fn write_strip<S: Simd>(&self, simd: S, strip: usize, is_touched: &[bool], rows: &mut [u8]) {
        for (tile, _) in is_touched.iter().enumerate().filter(|(_, is_touched)| **is_touched) {
            self.write_tile(simd, strip, tile, &mut rows[tile * TILE * self.format.bytes()..]);
        }
    }

    /// Writes the pixels of one tile. `rows` starts at the tile's first pixel.
    #[inline(always)]
    fn write_tile<S: Simd>(&self, simd: S, strip: usize, tile: usize, rows: &mut [u8]) {
        match (self.format.channels, self.format.depth) {
            (Channels::Grey, Depth::Eight) => self.transpose::<S, 1, 1>(simd, strip, tile, rows),
            (Channels::Rgb, Depth::Eight) => self.transpose::<S, 3, 3>(simd, strip, tile, rows),
            (Channels::Rgba, Depth::Eight) => self.transpose::<S, 4, 4>(simd, strip, tile, rows),
            (Channels::Grey, Depth::Sixteen) => self.transpose::<S, 1, 2>(simd, strip, tile, rows),
            (Channels::Rgb, Depth::Sixteen) => self.transpose::<S, 3, 6>(simd, strip, tile, rows),
            (Channels::Rgba, Depth::Sixteen) => self.transpose::<S, 4, 8>(simd, strip, tile, rows),
        }
    }

    /// For pixels of `C` channels in `BYTES` bytes.
    #[inline(always)]
    fn transpose<S: Simd, const C: usize, const BYTES: usize>(
        &self,
        simd: S,
        strip: usize,
        tile: usize,
        rows: &mut [u8],
    ) {
        let columns = &self.lanes.as_chunks::<C>().0[(strip * self.tiles + tile) * TILE..][..TILE];
        // Each pixel's bytes, packed into one or two little-endian words, by column and then row.
        let mut words = [[[0i32; STRIP]; 2]; TILE];
        for (column, words) in columns.iter().zip(&mut words) {
            let mut packed = [i32x16::splat(simd, 0); 2];
            unrolled!(channel < C, {
                let mut value = column[channel].load(simd);
                if C == 4 && channel < 3 {
                    let full = f32::from(self.format.depth.full());
                    // Rounded down, as in Context Free; the addend only makes up for the division's
                    // rounding.
                    value = (value / column[C - 1].load(simd).max(1.0) * full + 0.002).min(full);
                }
                let mut value: i32x16<S> = value.to_int();
                if BYTES > C {
                    value = (value >> 8) | ((value & 0xff) << 8);
                }
                let offset = channel * (BYTES / C);
                packed[offset / 4] |= value << (8 * (offset % 4) as u32);
            });
            packed[0].store_array(&mut words[0]);
            if BYTES > 4 {
                packed[1].store_array(&mut words[1]);
            }
        }
        let length = TILE.min(self.width - tile * TILE) * BYTES;
        for (row, bytes) in rows.chunks_mut(self.width * BYTES).take(STRIP).enumerate() {
            let pixel = |words: &[[i32; STRIP]; 2]| {
                (u64::from(words[0][row] as u32) | u64::from(words[1][row] as u32) << 32)
                    .to_le_bytes()
            };
            let pixels = bytes[..length].as_chunks_mut::<BYTES>().0;
            // The same loop twice: with a known length it is unrolled.
            if let Ok(pixels) = <&mut [[u8; BYTES]; TILE]>::try_from(&mut *pixels) {
                pixels
                    .iter_mut()
                    .zip(&words)
                    .for_each(|(to, words)| to.copy_from_slice(&pixel(words)[..BYTES]));
            } else {
                pixels
                    .iter_mut()
                    .zip(&words)
                    .for_each(|(to, words)| to.copy_from_slice(&pixel(words)[..BYTES]));
            }
        }
    }
}
