//! Choosing a film's 256 colours, and giving each pixel one of them.

use std::cmp::Reverse;

use color_quant::NeuQuant;

use super::histogram::{Bin, Histogram, Rgb, colors};
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::raster::Picture;

const ENTRIES: usize = 256;
/// The commonest colours stay exact, so that flat areas neither shift nor are dithered.
const EXACT_ENTRIES: usize = 32;
/// The network that learns the other colours needs about this many samples to settle.
const SAMPLES: f64 = 60_000.0;
/// How many colours' mixtures are remembered while a frame is dithered.
const CACHED_MIXTURES: usize = 1 << 14;
/// Two entries further apart than this, squared, would show as a pattern and not as a colour
/// between them.
const WIDEST_MIXTURE: i32 = 48 * 48;

/// The colours of a film.
#[derive(Debug)]
pub struct Palette {
    /// The opaque ones.
    colors: Vec<Rgb>,
    /// Whether one more entry stands for clear pixels.
    has_clear: bool,
}

/// The two entries that stand for a colour.
#[derive(Clone, Copy)]
struct Mixture {
    nearest: u8,
    second: u8,
    /// How many of 64 pixels get the second.
    share: u8,
}

/// The step from one colour to another.
#[inline]
fn difference(from: Rgb, to: Rgb) -> [i32; 3] {
    let along = |channel: usize| i32::from(to[channel]) - i32::from(from[channel]);
    [along(0), along(1), along(2)]
}

#[inline]
fn dot(first: [i32; 3], second: [i32; 3]) -> i32 {
    first[0] * second[0] + first[1] * second[1] + first[2] * second[2]
}

/// A pixel's rank, from 0 to 63, in Bayer's matrix of 8 × 8.
fn bayer(x: usize, y: usize) -> u8 {
    (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1) as u8
}

/// So many colours that stand for these bins. A bin weighs as the root of its count, which serves
/// edges and shading as well as large areas.
fn learn(bins: &[Bin], count: usize) -> Vec<Rgb> {
    let total: f64 = bins.iter().map(|bin| (bin.count as f64).sqrt()).sum();
    let samples = bins.iter().flat_map(|bin| {
        let [red, green, blue] = bin.mean();
        std::iter::repeat_n(
            [red, green, blue, u8::MAX],
            ((bin.count as f64).sqrt() / total * SAMPLES).ceil() as usize,
        )
    });
    NeuQuant::new(1, count, &samples.flatten().collect::<Vec<u8>>())
        .color_map_rgb()
        .as_chunks()
        .0
        .to_vec()
}

impl Palette {
    /// Chooses the colours for the pixels that have been counted.
    pub fn new(histogram: &Histogram, budget: &Budget) -> Result<Self, Failure> {
        let room = ENTRIES - usize::from(histogram.has_clear);
        let mut bins: Vec<Bin> = histogram.bins().collect();
        bins.sort_by_key(|bin| Reverse(bin.count));
        let (exact, others) =
            bins.split_at(if bins.len() <= room { bins.len() } else { EXACT_ENTRIES });
        let mut palette = Self {
            colors: exact.iter().map(Bin::flat_color).collect(),
            has_clear: histogram.has_clear,
        };
        if others.is_empty() {
            return Ok(palette);
        }
        palette.colors.extend(learn(others, room - EXACT_ENTRIES));
        // Each learnt entry then moves to the mean of the pixels that it stands for.
        let mut members = vec![Bin::default(); room];
        for bin in others {
            members[palette.nearest(bin.mean())].add(*bin);
        }
        for (color, members) in palette.colors.iter_mut().zip(members).skip(EXACT_ENTRIES) {
            if members.count > 0 {
                *color = members.mean();
            }
        }
        budget.check().map(|()| palette)
    }

    /// The table as a file holds it.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.colors
            .iter()
            .copied()
            .chain(self.has_clear.then_some([u8::MAX; 3]))
            .flatten()
            .collect()
    }

    /// The entry for clear pixels, if there are any.
    pub fn clear_index(&self) -> Option<u8> {
        self.has_clear.then_some(self.colors.len() as u8)
    }

    /// The opaque entry that is closest to a colour.
    fn nearest(&self, color: Rgb) -> usize {
        let distance = |&index: &usize| {
            let apart = difference(self.colors[index], color);
            dot(apart, apart)
        };
        invariant!(!self.colors.is_empty(), "an opaque pixel was not counted");
        (0..self.colors.len()).min_by_key(distance).unwrap_or(0)
    }

    /// The nearest entry, and the other one that brings their mean closest to the colour.
    fn mixture(&self, color: Rgb) -> Mixture {
        let nearest = self.nearest(color);
        let base = self.colors.get(nearest).copied().unwrap_or(color);
        let error = difference(base, color);
        let mut best = (0, Mixture { nearest: nearest as u8, second: nearest as u8, share: 0 });
        for (second, &other) in self.colors.iter().enumerate() {
            let step = difference(base, other);
            let along = dot(error, step);
            let length = dot(step, step);
            if along > 0 && length <= WIDEST_MIXTURE {
                // This is how much of the squared error the mixture removes, less a little for a
                // coarse pattern.
                let gain = 64 * i64::from(along) * i64::from(along) / i64::from(length)
                    - i64::from(2 * along);
                if gain > best.0 {
                    best = (
                        gain,
                        Mixture {
                            second: second as u8,
                            share: (64 * along / length) as u8,
                            ..best.1
                        },
                    );
                }
            }
        }
        best.1
    }

    /// Each pixel's entry, by ordered dithering.
    pub fn dither(&self, picture: &Picture, budget: &Budget) -> Result<Vec<u8>, Failure> {
        let width = picture.width() as usize;
        let mut indexes = Vec::with_capacity(width * picture.height() as usize);
        let mut cache: Vec<Option<(Rgb, Mixture)>> = vec![None; CACHED_MIXTURES];
        for pixels in picture.runs(budget) {
            for color in colors(pixels?) {
                let Some(color) = color else {
                    invariant!(self.has_clear, "a clear pixel was not counted");
                    indexes.push(self.colors.len() as u8);
                    continue;
                };
                let hash = u32::from_be_bytes([0, color[0], color[1], color[2]])
                    .wrapping_mul(0x9E37_79B9)
                    >> 16;
                let slot = &mut cache[hash as usize % CACHED_MIXTURES];
                let mixture = match *slot {
                    Some((cached, mixture)) if cached == color => mixture,
                    _ => slot.insert((color, self.mixture(color))).1,
                };
                let takes_second = mixture.share > 0
                    && bayer(indexes.len() % width, indexes.len() / width) < mixture.share;
                indexes.push(if takes_second { mixture.second } else { mixture.nearest });
            }
        }
        Ok(indexes)
    }
}
