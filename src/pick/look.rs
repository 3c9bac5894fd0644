//! A signature as a page holds it, to sort pictures by likeness and by colour.

use serde::{Deserialize, Serialize};

use super::features::{ASPECTS, COLOR_MAP, GROUND, HUES, PALETTE, hue_and_chroma};
use super::signature::Signature;

/// The steps around the circle of hues.
const CIRCLE: u64 = HUES as u64 * 256;

/// What a page needs to know of a picture's look.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Look {
    /// A character for each feature, whose code rises by one for four levels.
    pub features: String,
    /// Its place in an order that goes round the hues, and then from light greys to dark ones.
    pub color: u64,
}

impl Look {
    pub fn of(signature: &Signature) -> Self {
        let character = |&feature: &u8| char::from(b'?' + feature / 4);
        let (palette, ground) =
            (&signature.features[PALETTE.bytes], &signature.features[GROUND.bytes]);
        let (hue, chroma) = hue_and_chroma([ground[0], ground[1], ground[2], ground[3]]);
        let of_ground = (chroma >= 16).then_some(hue as u64);
        let blocks = signature.features[COLOR_MAP.bytes].iter().step_by(3);
        let of_greys = CIRCLE + 255
            - blocks.clone().map(|&own| u64::from(own)).sum::<u64>() / blocks.len() as u64;
        let first = main_hue(palette).or(of_ground).unwrap_or(of_greys);
        Self {
            features: signature.features.iter().map(character).collect(),
            color: first * 2 * CIRCLE + of_ground.unwrap_or(of_greys),
        }
    }

    /// What the square of a difference in each feature counts, with spaces between.
    pub fn weights() -> String {
        let each =
            ASPECTS.into_iter().flat_map(|own| own.bytes.map(move |_| own.weight.to_string()));
        each.collect::<Vec<_>>().join(" ")
    }
}

/// The hue that most of the ink is near, unless next to none has a colour.
fn main_hue(palette: &[u8]) -> Option<u64> {
    /// A fiftieth of the ink, as the palette's squares count it.
    const LEAST: u64 = 255 * 255 / 50;
    let share = |hue: usize| {
        [hue % HUES, HUES + hue % HUES].map(|at| u64::from(palette[at]).pow(2)).iter().sum()
    };
    let around = |hue: usize| -> [u64; 3] { [hue + HUES - 1, hue, hue + 1].map(share) };
    let hue = (0..HUES).max_by_key(|&hue| around(hue).iter().sum::<u64>() + share(hue))?;
    let [before, own, after] = around(hue);
    let all = before + own + after;
    // The reds on both sides of 0 stay together.
    (all >= LEAST).then(|| (hue as u64 * 256 + (own + 2 * after) * 256 / all) % CIRCLE)
}
