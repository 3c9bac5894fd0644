//! A few thousand numbers that stand for a picture, and how unusually alike two sets of them are.

use super::grid::{add_scaled, dot, squared_distance};
use super::plane::{Anchor, Plane};
use crate::model::math;

/// The cells along a side of the finest grid.
const CELLS: usize = 32;
/// The bands of each anchor, of which the finest comes first.
const BANDS: usize = 5;

/// One grid of a signature.
#[derive(Clone, Debug, PartialEq)]
struct Band {
    values: Vec<f32>,
    /// Whether only its direction counts, and not its strength.
    is_pattern: bool,
}

/// Grids of several finenesses, for each anchor. A sketch may be like its picture in only one: a
/// young tree in the coarsest, and a field of dots in the finest.
#[derive(Clone, Debug)]
pub struct Signature(Vec<Band>);

impl Signature {
    pub fn of(plane: &Plane, anchors: &[Anchor]) -> Self {
        let pattern = |mut values: Vec<f32>| {
            let scale = 1.0 / (dot(&values, &values).sqrt() as f32).max(1e-6);
            values.iter_mut().for_each(|value| *value *= scale);
            Band { values, is_pattern: true }
        };
        let bands = anchors.iter().flat_map(|&anchor| -> [Band; BANDS] {
            let fine = plane.sample(plane.window(anchor), (CELLS, CELLS));
            let medium = fine.halved();
            let coarse = medium.halved().values;
            [
                pattern(fine.detail().values),
                pattern(medium.detail().values),
                pattern(medium.values),
                pattern(coarse.clone()),
                Band { values: coarse, is_pattern: false },
            ]
        });
        Self(bands.collect())
    }

    /// What the variations of a design have in common. It has the bands of `like`, even if there are none.
    pub fn mean(all: &[Self], like: &Self) -> Self {
        let mut mean = like.clone();
        mean.0.iter_mut().for_each(|band| band.values.fill(0.0));
        all.iter().for_each(|own| mean.add(own, 1.0 / all.len() as f32));
        mean
    }

    fn add(&mut self, other: &Self, weight: f32) {
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            add_scaled(&mut own.values, &other.values, weight);
        }
    }

    /// What sets it apart from the mean of pictures that were drawn in the same way. This takes away
    /// both what all variations share and what every sketch lacks.
    pub fn apart_from(mut self, mean: &Self) -> Residual {
        self.add(mean, -1.0);
        let lengths = self.0.iter().map(|band| dot(&band.values, &band.values).sqrt()).collect();
        Residual { bands: self.0, lengths }
    }
}

/// A signature without the mean.
#[derive(Clone, Debug, PartialEq)]
pub struct Residual {
    bands: Vec<Band>,
    lengths: Vec<f64>,
}

impl Residual {
    /// For each band, a number that rises with the likeness, and is about normal among strangers.
    fn likenesses<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = f64> + 'a {
        self.bands.iter().zip(&other.bands).enumerate().map(|(at, (own, theirs))| {
            if own.is_pattern {
                let lengths = self.lengths[at] * other.lengths[at] + 1e-9;
                math::atanh(0.99 * dot(&own.values, &theirs.values) / lengths)
            } else {
                -math::ln(squared_distance(&own.values, &theirs.values) + 1e-3)
            }
        })
    }
}

/// Scores sketches against one picture, by how far they stand out from other sketches.
pub struct Scorer {
    picture: Residual,
    /// For each band, the mean likeness of the others and its standard deviation.
    usual: Vec<(f64, f64)>,
}

impl Scorer {
    pub fn new(picture: Residual, others: &[Residual]) -> Self {
        let mut sums = vec![(0.0, 0.0); picture.bands.len()];
        for other in others {
            for ((sum, squares), likeness) in sums.iter_mut().zip(picture.likenesses(other)) {
                *sum += likeness / others.len() as f64;
                *squares += likeness * likeness / others.len() as f64;
            }
        }
        let spread =
            |(mean, squares): (f64, f64)| (mean, (squares - mean * mean).max(0.0).sqrt() + 0.01);
        Self { picture, usual: sums.into_iter().map(spread).collect() }
    }

    /// The most standard deviations by which any band stands out, and the mean of the finest, which
    /// strangers are the least likely to share.
    pub fn score(&self, sketch: &Residual) -> f64 {
        let likenesses = self.picture.likenesses(sketch).zip(&self.usual);
        let deviations: Vec<f64> =
            likenesses.map(|(own, (mean, spread))| (own - mean) / spread).collect();
        let finest = deviations.iter().step_by(BANDS);
        let mean = finest.clone().sum::<f64>() / finest.len() as f64;
        deviations.into_iter().fold(f64::MIN, f64::max) + mean
    }
}
