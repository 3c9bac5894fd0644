//! A finished tile, laid out several times across and down.

use super::bands::Bands;
use super::canvas::Canvas;
use super::picture::Picture;
use crate::base::error::Failure;
use crate::model::color::{PixelFormat, Rgba};
use crate::scene::Repeats;

/// A picture that is made of copies of one tile.
pub struct Repeated {
    tile: Picture,
    /// One pixel, for beside a frieze.
    background: Vec<u8>,
    repeats: Repeats,
}

impl Repeated {
    /// Lays a tile out over this background.
    pub fn new(tile: Picture, background: Rgba, repeats: Repeats) -> Self {
        let background = Canvas::new(1, 1, tile.format(), background).background_pixel().to_vec();
        Self { tile, background, repeats }
    }

    /// Bytes held.
    pub fn memory(&self) -> usize {
        self.tile.bytes().len()
    }
}

impl Bands for Repeated {
    fn size(&self) -> (u32, u32) {
        (self.repeats.width, self.repeats.height)
    }

    fn format(&self) -> PixelFormat {
        self.tile.format()
    }

    fn band_rows(&self) -> usize {
        super::bands::STRIP
    }

    fn write_band(&self, band: usize, rows: &mut [u8]) -> Result<(), Failure> {
        let pixel_bytes = self.format().bytes();
        let tile_row_bytes = self.tile.row_bytes();
        for (mut row, y) in
            rows.chunks_exact_mut(self.row_bytes()).zip((band * self.band_rows()) as i64..)
        {
            let mut x = 0;
            while !row.is_empty() {
                let (column, tile_row, is_covered) = self.repeats.in_tile(x, y);
                let source = &self.tile.bytes()[tile_row * tile_row_bytes..]
                    [column * pixel_bytes..tile_row_bytes];
                let (run, rest) = row.split_at_mut(source.len().min(row.len()));
                if is_covered {
                    run.copy_from_slice(&source[..run.len()]);
                } else {
                    run.chunks_exact_mut(pixel_bytes)
                        .for_each(|pixel| pixel.copy_from_slice(&self.background));
                }
                x += (run.len() / pixel_bytes) as i64;
                row = rest;
            }
        }
        Ok(())
    }
}
