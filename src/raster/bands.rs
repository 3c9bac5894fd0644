//! The way in which pixels pass from a painter to an encoder.

use crate::base::error::Failure;
use crate::base::threads;
use crate::model::color::PixelFormat;

/// Rows in a strip, and lanes in a vector.
pub const STRIP: usize = 16;

/// A picture that is handed over in bands of rows, in any order and from any thread.
pub trait Bands: Sync {
    /// Width and height.
    fn size(&self) -> (u32, u32);
    fn format(&self) -> PixelFormat;
    /// Rows in each band but the last. It never depends on the number of threads.
    fn band_rows(&self) -> usize;
    /// Writes the rows of one band, which fill `rows` exactly.
    fn write_band(&self, band: usize, rows: &mut [u8]) -> Result<(), Failure>;

    fn row_bytes(&self) -> usize {
        self.size().0 as usize * self.format().bytes()
    }

    /// Writes the bands from `first` on, as many as fill `rows`, in parallel.
    fn write_bands(&self, first: usize, rows: &mut [u8]) -> Result<(), Failure> {
        let bands = rows.chunks_mut(self.band_rows() * self.row_bytes()).enumerate();
        threads::try_map(bands, |(index, rows)| self.write_band(first + index, rows))?;
        Ok(())
    }
}
