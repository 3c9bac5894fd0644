//! What a picture looks like, in a few hundred bytes.

use std::fmt;

use super::cells::Cells;
use super::features::{self, ASPECTS, COUNT};
use crate::base::limits;
use crate::model::color::{Channels, Depth};
use crate::raster::{Bands, Picture};

/// The version of a signature's bytes. It rises whenever a picture would get others.
pub(crate) const VERSION: u8 = 1;

/// What the square of a difference counts, in each of the [`ASPECTS`].
pub(super) type Weights = [u64; ASPECTS.len()];

/// A picture's layout, colours and texture, whatever its size.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    pub(super) features: [u8; COUNT],
    is_blank: bool,
}

impl fmt::Debug for Signature {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Signature").field("is_blank", &self.is_blank).finish_non_exhaustive()
    }
}

impl Signature {
    /// That of a picture.
    pub fn of(picture: &Picture) -> Self {
        let (size, format) = (picture.size(), picture.format());
        match (format.channels, format.depth) {
            (Channels::Grey, Depth::Eight) => Self::new::<1>(size, picture.bytes()),
            (Channels::Rgb, Depth::Eight) => Self::new::<3>(size, picture.bytes()),
            _ => Self::new::<4>(size, &picture.to_rgba8()),
        }
    }

    /// That of pixels as [`Picture::to_rgba8`] gives them, unless they are not those of a picture
    /// of this size.
    pub fn of_rgba8(width: u32, height: u32, pixels: &[u8]) -> Option<Self> {
        let is_size = [width, height].iter().all(|side| (1..=limits::PICTURE_SIDE).contains(side));
        (is_size && pixels.len() as u64 == u64::from(width) * u64::from(height) * 4)
            .then(|| Self::new::<4>((width, height), pixels))
    }

    fn new<const N: usize>(size: (u32, u32), bytes: &[u8]) -> Self {
        let pixels = bytes.as_chunks::<N>().0;
        let is_clear = |pixel: &[u8; N]| pixel.get(3) == Some(&0);
        Self {
            features: features::measure(&Cells::new(size.0 as usize, pixels), size),
            is_blank: pixels.iter().all(|pixel| *pixel == pixels[0]) || pixels.iter().all(is_clear),
        }
    }

    /// Whether all of its picture's pixels are the same.
    pub fn is_blank(&self) -> bool {
        self.is_blank
    }

    /// How unlike two pictures look. It is 0 for the same picture, and seldom above 3,000.
    pub fn distance(&self, other: &Self) -> u32 {
        self.squared_distance(other, &ASPECTS.map(|aspect| aspect.weight.into())).isqrt() as u32
    }

    pub(super) fn squared_distance(&self, other: &Self, weights: &Weights) -> u64 {
        self.squares(other).iter().zip(weights).map(|(sum, weight)| sum * weight).sum()
    }

    /// The sum of the squared differences in each aspect.
    pub(super) fn squares(&self, other: &Self) -> [u64; ASPECTS.len()] {
        ASPECTS.map(|aspect| {
            let pairs =
                self.features[aspect.bytes.clone()].iter().zip(&other.features[aspect.bytes]);
            pairs.map(|(&own, &other)| u32::from(own.abs_diff(other)).pow(2)).sum::<u32>().into()
        })
    }

    /// Its bytes, to be stored or sent. They start with a version.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&[VERSION, self.is_blank.into()], &self.features[..]].concat()
    }

    /// The signature with these bytes, unless they are none or are of another version.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let [VERSION, blank @ 0..=1, features @ ..] = bytes else { return None };
        Some(Self { features: features.try_into().ok()?, is_blank: *blank == 1 })
    }
}
