//! From sRGB to a profile's colours with the perceptual intent, quickly enough for each pixel.

use moxcms::ColorProfile;

use super::pipeline::{Curve, Pipeline};
use super::srgb;

/// The points along each side of the grid, as many as Little CMS has.
const POINTS: usize = 33;
/// The samples of a tone curve.
const SAMPLES: usize = 4097;
const FULL: u32 = u16::MAX as u32;

/// The conversion to one profile.
pub enum Transform {
    /// For a profile with tables: its colours at the points of a grid over sRGB.
    Grid(Vec<[u16; 4]>),
    /// For a profile with three primaries and their tone curves.
    Primaries(Box<Primaries>),
}

/// The way from sRGB to three other primaries.
pub struct Primaries {
    to_linear: Curve,
    /// How much of each new primary there is in red, in green and in blue.
    mixes: [[f64; 3]; 3],
    /// The values for the square root of an amount of light, which is less steep near black.
    from_roots: [Curve; 3],
}

/// A share from 0 to 1, at 16 bits.
fn level(share: f64) -> u16 {
    (share * 65535.0 + 0.5) as u16
}

/// The volume that three vectors span, with its sign.
fn determinant([a, b, c]: [[f64; 3]; 3]) -> f64 {
    a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0])
        + a[2] * (b[0] * c[1] - b[1] * c[0])
}

impl Transform {
    /// The conversion to a profile, or the reason why there is none.
    pub fn new(profile: &ColorProfile, is_cmyk: bool) -> Result<Self, &'static str> {
        match &profile.lut_b_to_a_perceptual {
            Some(table) => Pipeline::new(profile, table, if is_cmyk { 4 } else { 3 })
                .map(|pipeline| Self::Grid(grid(&pipeline, is_cmyk)))
                .ok_or("its table for the perceptual intent is damaged"),
            None => Primaries::new(profile)
                .filter(|_| !is_cmyk)
                .map(|primaries| Self::Primaries(Box::new(primaries)))
                .ok_or("it does not say how to convert colours to it"),
        }
    }

    /// The profile's values for a colour.
    pub fn apply(&self, rgb: [u16; 3]) -> [u16; 4] {
        match self {
            Self::Grid(nodes) => interpolate(nodes, rgb),
            Self::Primaries(primaries) => primaries.apply(rgb),
        }
    }
}

/// A pipeline's values at each point of the grid. Blue runs fastest.
fn grid(pipeline: &Pipeline, is_cmyk: bool) -> Vec<[u16; 4]> {
    let linear: [f64; POINTS] =
        std::array::from_fn(|at| srgb::to_linear(at as f64 / (POINTS - 1) as f64));
    let node = |index: usize| {
        let steps = [index / POINTS / POINTS, index / POINTS % POINTS, index % POINTS];
        // White is bare paper, though a table's rounding may leave a trace of ink there.
        if is_cmyk && steps == [POINTS - 1; 3] {
            return [0; 4];
        }
        pipeline.apply(srgb::to_xyz(steps.map(|step| linear[step]))).map(level)
    };
    (0..POINTS * POINTS * POINTS).map(node).collect()
}

/// Mixes the four points of the grid whose tetrahedron holds a colour. A grey has only grey ones.
fn interpolate(nodes: &[[u16; 4]], rgb: [u16; 3]) -> [u16; 4] {
    const STRIDES: [usize; 3] = [POINTS * POINTS, POINTS, 1];
    let mut index = 0;
    let mut axes = [0, 1, 2].map(|axis| {
        let place = u32::from(rgb[axis]) * (POINTS as u32 - 1);
        let step = (place / FULL).min(POINTS as u32 - 2);
        index += step as usize * STRIDES[axis];
        (place - step * FULL, STRIDES[axis])
    });
    for (first, second) in [(0, 1), (1, 2), (0, 1)] {
        if axes[first].0 < axes[second].0 {
            axes.swap(first, second);
        }
    }
    let (mut sum, mut left) = ([FULL / 2; 4], FULL);
    for (share, stride) in [axes[0], axes[1], axes[2], (0, 0)] {
        sum.iter_mut()
            .zip(nodes[index])
            .for_each(|(sum, own)| *sum += u32::from(own) * (left - share));
        (index, left) = (index + stride, share);
    }
    sum.map(|sum| (sum / FULL) as u16)
}

impl Primaries {
    /// Those of a profile, if it has three that span a space, each with a rising curve.
    fn new(profile: &ColorProfile) -> Option<Self> {
        let own = [profile.red_colorant, profile.green_colorant, profile.blue_colorant]
            .map(|primary| [primary.x, primary.y, primary.z]);
        let volume = Some(determinant(own)).filter(|volume| volume.abs() > 1e-6)?;
        // Cramer's rule.
        let mix = |linear: [f64; 3]| {
            [0, 1, 2].map(|primary| {
                let mut replaced = own;
                replaced[primary] = srgb::to_xyz(linear);
                determinant(replaced) / volume
            })
        };
        let [red, green, blue] =
            [&profile.red_trc, &profile.green_trc, &profile.blue_trc].map(|own| {
                let curve =
                    Curve::new(own.as_ref()?).filter(|curve| curve.at(0.0) < curve.at(1.0))?;
                Some(Curve::sampled(SAMPLES, |root| curve.inverse_at(root * root)))
            });
        Some(Self {
            to_linear: Curve::sampled(SAMPLES, srgb::to_linear),
            mixes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(mix),
            from_roots: [red?, green?, blue?],
        })
    }

    fn apply(&self, rgb: [u16; 3]) -> [u16; 4] {
        let linear = rgb.map(|value| self.to_linear.at(f64::from(value) / 65535.0));
        let channel = |primary: usize| {
            let light: f64 = (0..3).map(|at| linear[at] * self.mixes[at][primary]).sum();
            level(self.from_roots[primary].at(light.max(0.0).sqrt()))
        };
        [channel(0), channel(1), channel(2), 0]
    }
}
