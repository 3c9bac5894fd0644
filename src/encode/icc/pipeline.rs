//! The curves, matrices and tables by which a profile gives a device's values for a colour.

use moxcms::{
    ColorProfile, DataColorSpace, LutDataType, LutMultidimensionalType, LutStore, LutType,
    LutWarehouse, ProfileVersion, ToneReprCurve,
};

use super::srgb;
use crate::model::math::pow;

/// A function from 0..1 to 0..1.
pub enum Curve {
    /// Two or more values at even steps.
    Samples(Vec<f64>),
    /// `(a x + b) ^ g + e` from `d` on, and `c x + f` below, as `[g, a, b, c, d, e, f]`.
    Parametric([f64; 7]),
}

/// The step at or below a value from 0 to 1, among so many points, and the share of the next.
fn locate(value: f64, points: usize) -> (usize, f64) {
    let place = value.clamp(0.0, 1.0) * (points - 1) as f64;
    let step = (place as usize).min(points - 2);
    (step, place - step as f64)
}

impl Curve {
    /// The curve of a profile, unless it is damaged.
    pub fn new(curve: &ToneReprCurve) -> Option<Self> {
        let power = |g| Self::Parametric([g, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
        Some(match curve {
            ToneReprCurve::Lut(values) => match values[..] {
                [] => Self::Samples(vec![0.0, 1.0]),
                [gamma] => power(f64::from(gamma) / 256.0),
                _ => {
                    Self::Samples(values.iter().map(|&value| f64::from(value) / 65535.0).collect())
                }
            },
            ToneReprCurve::Parametric(values) => {
                match values.iter().map(|&value| f64::from(value)).collect::<Vec<_>>()[..] {
                    [g] => power(g),
                    [g, a, b] => Self::Parametric([g, a, b, 0.0, -b / a, 0.0, 0.0]),
                    [g, a, b, c] => Self::Parametric([g, a, b, 0.0, -b / a, c, c]),
                    [g, a, b, c, d] => Self::Parametric([g, a, b, c, d, 0.0, 0.0]),
                    [g, a, b, c, d, e, f] => Self::Parametric([g, a, b, c, d, e, f]),
                    _ => return None,
                }
            }
        })
    }

    /// A function as so many samples.
    pub fn sampled(points: usize, function: impl Fn(f64) -> f64) -> Self {
        Self::Samples((0..points).map(|at| function(at as f64 / (points - 1) as f64)).collect())
    }

    /// Its value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        match *self {
            Self::Samples(ref values) => {
                let (step, share) = locate(x, values.len());
                values[step] + (values[step + 1] - values[step]) * share
            }
            Self::Parametric([g, a, b, c, d, e, f]) => {
                let x = x.clamp(0.0, 1.0);
                let y = if x >= d { pow((a * x + b).max(0.0), g) + e } else { c * x + f };
                y.clamp(0.0, 1.0)
            }
        }
    }

    /// Where a rising curve has the value `y`. Of a flat end it gives the inner edge.
    pub fn inverse_at(&self, y: f64) -> f64 {
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..20 {
            let middle = (low + high) / 2.0;
            let value = self.at(middle);
            if value < y || value == y && y < 0.5 { low = middle } else { high = middle }
        }
        (low + high) / 2.0
    }
}

/// One step from a colour to a device's values, all of which go from 0 to 1.
enum Stage {
    Curves(Vec<Curve>),
    /// By rows, and then an offset.
    Matrix([[f64; 3]; 3], [f64; 3]),
    /// So many channels at each point of a grid, whose last axis runs fastest.
    Table {
        points: [usize; 3],
        channels: usize,
        values: Vec<f64>,
    },
}

impl Stage {
    fn table(points: [u8; 3], channels: usize, store: &LutStore) -> Option<Self> {
        let (points, values) = (points.map(usize::from), shares(store));
        let is_whole = values.len() == points.iter().product::<usize>() * channels;
        (is_whole && points.iter().all(|&count| count >= 2)).then_some(Self::Table {
            points,
            channels,
            values,
        })
    }

    /// So many curves of equal length, one after another.
    fn sampled_curves(count: usize, store: &LutStore) -> Option<Self> {
        let values = shares(store);
        let length = Some(values.len() / count).filter(|&length| length >= 2)?;
        let curves = values.chunks_exact(length).map(|own| Curve::Samples(own.to_vec()));
        Some(Self::Curves(curves.collect()))
    }

    fn curves(curves: &[ToneReprCurve]) -> Option<Self> {
        curves.iter().map(Curve::new).collect::<Option<_>>().map(Self::Curves)
    }

    /// A table over Lab mixes all eight points around a colour. One over XYZ, whose greys lie on the
    /// diagonal, mixes the four of a tetrahedron.
    fn apply(&self, mut color: [f64; 4], is_lab: bool) -> [f64; 4] {
        match self {
            Self::Curves(curves) => {
                color.iter_mut().zip(curves).for_each(|(value, curve)| *value = curve.at(*value));
                color
            }
            Self::Matrix(rows, offset) => {
                let row = |at: usize| {
                    (0..3).map(|own| rows[at][own] * color[own]).sum::<f64>() + offset[at]
                };
                [row(0), row(1), row(2), 0.0]
            }
            Self::Table { points, channels, values } => {
                let places = [0, 1, 2].map(|axis| locate(color[axis], points[axis]));
                let mut sum = [0.0; 4];
                for corner in 0..8 {
                    let (mut index, mut volume, mut least_next, mut most_other) =
                        (0, 1.0, 1.0, 0.0);
                    for (axis, (step, share)) in places.into_iter().enumerate() {
                        let is_next = corner >> axis & 1 == 1;
                        index = index * points[axis] + step + usize::from(is_next);
                        if is_next {
                            (volume, least_next) = (volume * share, share.min(least_next));
                        } else {
                            (volume, most_other) = (volume * (1.0 - share), share.max(most_other));
                        }
                    }
                    let weight = if is_lab { volume } else { (least_next - most_other).max(0.0) };
                    let own = &values[index * channels..][..*channels];
                    sum.iter_mut().zip(own).for_each(|(sum, value)| *sum += value * weight);
                }
                sum
            }
        }
    }
}

/// Stored values, from 0 to 1.
fn shares(store: &LutStore) -> Vec<f64> {
    match store {
        LutStore::Store8(all) => all.iter().map(|&value| f64::from(value) / 255.0).collect(),
        LutStore::Store16(all) => all.iter().map(|&value| f64::from(value) / 65535.0).collect(),
    }
}

/// A profile's way from XYZ to a device's values.
pub struct Pipeline {
    /// The XYZ that black is lifted to.
    black: [f64; 3],
    /// If it takes Lab and not XYZ, the share of the whole range that this fills.
    lab_range: Option<f64>,
    stages: Vec<Stage>,
}

impl Pipeline {
    /// That of one of a profile's tables, unless it is damaged or lacks so many channels.
    pub fn new(profile: &ColorProfile, table: &LutWarehouse, channels: usize) -> Option<Self> {
        /// The black of the perceptual intent, which version 4 has fixed.
        const PERCEPTUAL_BLACK: [f64; 3] = [0.00336, 0.0034731, 0.00287];
        let (stages, range) = match table {
            LutWarehouse::Lut(table) if table.lut_type == LutType::Lut16 => {
                (plain_stages(table, channels)?, 65280.0 / 65535.0)
            }
            LutWarehouse::Lut(table) => (plain_stages(table, channels)?, 1.0),
            LutWarehouse::Multidimensional(table) => (version_4_stages(table, channels)?, 1.0),
        };
        let lab_range = match profile.pcs {
            DataColorSpace::Lab => Some(range),
            DataColorSpace::Xyz => None,
            _ => return None,
        };
        let is_version_4 = profile.version() as u32 >= ProfileVersion::V4_0 as u32;
        Some(Self {
            black: if is_version_4 { PERCEPTUAL_BLACK } else { [0.0; 3] },
            lab_range,
            stages,
        })
    }

    /// The device's values for a colour.
    pub fn apply(&self, xyz: [f64; 3]) -> [f64; 4] {
        let white = srgb::white();
        let xyz = [0, 1, 2].map(|at| self.black[at] + xyz[at] * (1.0 - self.black[at] / white[at]));
        let [first, second, third] = match self.lab_range {
            Some(range) => {
                let [x, y, z] = [0, 1, 2].map(|at| match xyz[at] / white[at] {
                    share if share > 216.0 / 24389.0 => pow(share, 1.0 / 3.0),
                    share => share * 841.0 / 108.0 + 4.0 / 29.0,
                });
                let (a, b) = (500.0 * (x - y), 200.0 * (y - z));
                [1.16 * y - 0.16, (a + 128.0) / 255.0, (b + 128.0) / 255.0].map(|own| own * range)
            }
            None => xyz.map(|value| value * 32768.0 / 65535.0),
        };
        self.stages.iter().fold([first, second, third, 0.0], |color, stage| {
            stage.apply(color, self.lab_range.is_some())
        })
    }
}

/// The stages of a `lut8` or `lut16` table.
fn plain_stages(table: &LutDataType, channels: usize) -> Option<Vec<Stage>> {
    if (table.num_input_channels, usize::from(table.num_output_channels)) != (3, channels) {
        return None;
    }
    Some(vec![
        Stage::Matrix(table.matrix.v, [0.0; 3]),
        Stage::sampled_curves(3, &table.input_table)?,
        Stage::table([table.num_clut_grid_points; 3], channels, &table.clut_table)?,
        Stage::sampled_curves(channels, &table.output_table)?,
    ])
}

/// The stages of a `lutBToA` table.
fn version_4_stages(table: &LutMultidimensionalType, channels: usize) -> Option<Vec<Stage>> {
    let is_fit =
        (table.num_input_channels, usize::from(table.num_output_channels)) == (3, channels);
    if !is_fit || table.clut.is_none() && channels != 3 {
        return None;
    }
    let mut stages = vec![
        Stage::curves(&table.b_curves)?,
        Stage::Matrix(table.matrix.v, table.bias.v),
        Stage::curves(&table.m_curves)?,
    ];
    if let Some(store) = &table.clut {
        stages.push(Stage::table(*table.grid_points.first_chunk()?, channels, store)?);
    }
    stages.push(Stage::curves(&table.a_curves)?);
    Some(stages)
}
