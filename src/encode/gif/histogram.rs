//! Counting the colours of a film in bounded memory.

use std::collections::BTreeMap;

use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::raster::{Picture, Pixels};

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// The most bins. Past this, neighbouring colours share one.
const MOST_BINS: usize = 1 << 15;

/// Each pixel as GIF can show it: over white, or none if it is more transparent than not.
pub fn colors(pixels: Pixels) -> Vec<Option<Rgb>> {
    let over_white = pixels.over_white();
    let with_alpha = over_white.as_chunks().0.iter().zip(pixels.iter());
    with_alpha.map(|(&rgb, [.., alpha])| (alpha >= 0x8000).then_some(rgb)).collect()
}

/// The pixels of one colour, or of a few that are nearly the same.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bin {
    pub count: u64,
    sums: [u64; 3],
    /// The length and the colour of the longest run of equal pixels, which is that of any flat
    /// area.
    longest_run: (u64, Rgb),
}

impl Bin {
    /// So many pixels of one colour.
    pub fn of(color: Rgb, count: u64) -> Self {
        Self {
            count,
            sums: color.map(|value| u64::from(value) * count),
            longest_run: (count, color),
        }
    }

    /// Takes in the pixels of another bin.
    pub fn add(&mut self, other: Self) {
        self.count += other.count;
        self.sums = [0, 1, 2].map(|channel| self.sums[channel] + other.sums[channel]);
        self.longest_run = self.longest_run.max(other.longest_run);
    }

    /// The mean colour of its pixels.
    pub fn mean(&self) -> Rgb {
        self.sums.map(|sum| ((sum + self.count / 2) / self.count.max(1)) as u8)
    }

    /// The colour of its longest run of equal pixels.
    pub fn flat_color(&self) -> Rgb {
        self.longest_run.1
    }
}

/// How often each colour occurs. The result does not depend on the order in which pictures are
/// added.
#[derive(Debug, Default)]
pub struct Histogram {
    /// By their colour, without its lowest `dropped_bits`.
    bins: BTreeMap<u32, Bin>,
    dropped_bits: u32,
    /// Whether any pixel is clear.
    pub has_clear: bool,
}

impl Histogram {
    /// Counts the colours of one picture.
    pub fn of(picture: &Picture, budget: &Budget) -> Result<Self, Failure> {
        let mut histogram = Self::default();
        for pixels in picture.runs(budget) {
            for run in colors(pixels?).chunk_by(|first, second| first == second) {
                match run[0] {
                    Some(color) => histogram.add(Bin::of(color, run.len() as u64)),
                    None => histogram.has_clear = true,
                }
            }
        }
        Ok(histogram)
    }

    /// Takes in the counts of another.
    pub fn merge(&mut self, other: Self) {
        self.has_clear |= other.has_clear;
        self.coarsen(other.dropped_bits);
        other.bins.into_values().for_each(|bin| self.add(bin));
    }

    /// The bins, in the order of their colours.
    pub fn bins(&self) -> impl Iterator<Item = Bin> {
        self.bins.values().copied()
    }

    /// Counts some pixels, and merges bins if they become too many.
    fn add(&mut self, bin: Bin) {
        let [red, green, blue] = bin.flat_color().map(|value| value >> self.dropped_bits);
        self.bins.entry(u32::from_be_bytes([0, red, green, blue])).or_default().add(bin);
        if self.bins.len() > MOST_BINS {
            // With five bits a channel all colours fit, so this goes at most three deep.
            self.coarsen(self.dropped_bits + 1);
        }
    }

    /// Merges the bins whose colours differ only in so many low bits.
    fn coarsen(&mut self, dropped_bits: u32) {
        if dropped_bits > self.dropped_bits {
            self.dropped_bits = dropped_bits;
            std::mem::take(&mut self.bins).into_values().for_each(|bin| self.add(bin));
        }
    }
}
