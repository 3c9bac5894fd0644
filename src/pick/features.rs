//! What is measured of a picture. Each feature is one byte.

use std::ops::Range;

use super::cells::{Cell, Cells, SIDE, lightness};

/// The blocks along each side of the fine map of ink, of the coarse one, and of the map of colours.
const FINE: usize = 10;
const COARSE: usize = 5;
const TINTS: usize = 4;
pub const HUES: usize = 12;
const GREYS: usize = 4;
const DIRECTIONS: usize = 8;
const RINGS: usize = 6;
/// Ink that is fainter than this does not count towards the extent.
const FAINTEST: u8 = 8;

/// Features that belong together.
pub struct Aspect {
    pub bytes: Range<usize>,
    /// What the square of a difference in one of them counts.
    pub weight: u32,
    /// Whether each is about one place in the picture.
    pub is_local: bool,
}

impl Aspect {
    const fn then(&self, length: usize, weight: u32, is_local: bool) -> Self {
        Self { bytes: self.bytes.end..self.bytes.end + length, weight, is_local }
    }
}

const FINE_INK: Aspect = Aspect { bytes: 0..FINE * FINE, weight: 2, is_local: true };
const COARSE_INK: Aspect = FINE_INK.then(COARSE * COARSE, 8, true);
pub const COLOR_MAP: Aspect = COARSE_INK.then(3 * TINTS * TINTS, 8, true);
pub const PALETTE: Aspect = COLOR_MAP.then(2 * HUES + GREYS, 16, false);
pub const GROUND: Aspect = PALETTE.then(4, 32, false);
const FORM: Aspect = GROUND.then(7 + RINGS, 12, false);
const TEXTURE: Aspect = FORM.then(3 + DIRECTIONS, 24, false);

/// In the order of their bytes.
pub const ASPECTS: [Aspect; 7] = [FINE_INK, COARSE_INK, COLOR_MAP, PALETTE, GROUND, FORM, TEXTURE];
/// How many features there are.
pub const COUNT: usize = TEXTURE.bytes.end;

/// The features of a picture with this size.
pub fn measure(cells: &Cells, size: (u32, u32)) -> [u8; COUNT] {
    let ink = |blocks: usize| {
        let whole = 255 * (SIDE / blocks).pow(2) as u64;
        block_sums(&cells.ink, blocks).into_iter().map(move |sum| root_share(sum, whole))
    };
    let all = ink(FINE).chain(ink(COARSE)).chain(color_map(cells)).chain(palette(cells));
    let all = all.chain(cells.ground).chain(form(&cells.ink, size)).chain(texture(&cells.ink));
    let mut features = [0; COUNT];
    features.iter_mut().zip(all).for_each(|(feature, value)| *feature = value);
    features
}

/// A share as a byte.
fn share(part: u64, whole: u64) -> u8 {
    (part * 255).checked_div(whole).map_or(0, |share| share.min(255) as u8)
}

/// The square root of a share as a byte, in which a little still differs from none.
fn root_share(part: u64, whole: u64) -> u8 {
    (part * 255 * 255).checked_div(whole).map_or(0, |share| share.isqrt().min(255) as u8)
}

fn total(values: &[u8]) -> u64 {
    values.iter().map(|&value| u64::from(value)).sum()
}

/// The sums of the cells' values in so many blocks along each side.
fn block_sums(values: &[u8], blocks: usize) -> Vec<u64> {
    let side = SIDE / blocks;
    let mut sums = vec![0; blocks * blocks];
    for (y, row) in values.chunks_exact(SIDE).enumerate() {
        let parts = sums[y / side * blocks..].iter_mut().zip(row.chunks_exact(side));
        parts.for_each(|(sum, part)| *sum += total(part));
    }
    sums
}

/// Each block's lightness, and how red against green and how yellow against blue it is.
fn color_map(cells: &Cells) -> impl Iterator<Item = u8> {
    let channel = |at: usize| {
        let values: Vec<u8> = cells.colors.iter().map(|cell| cell[at]).collect();
        block_sums(&values, TINTS)
    };
    let [reds, greens, blues] = [0, 1, 2].map(channel);
    (0..TINTS * TINTS).flat_map(move |block| {
        let sums = [reds[block], greens[block], blues[block]];
        let [red, green, blue] = sums.map(|sum| (sum / (SIDE / TINTS).pow(2) as u64) as u8);
        let against = |first: u8, second: u8| first.midpoint(255 - second);
        [lightness([red, green, blue, 0]), against(red, green), against(red.midpoint(green), blue)]
    })
}

/// A colour's hue in 256ths of a twelfth of the circle, and its chroma.
pub fn hue_and_chroma(cell: Cell) -> (usize, u64) {
    let [red, green, blue, _] = cell.map(i32::from);
    let most = red.max(green).max(blue);
    let chroma = most - red.min(green).min(blue);
    let (sixth, towards) = match most {
        _ if chroma == 0 => return (0, 0),
        _ if most == red => (6, green - blue),
        _ if most == green => (2, blue - red),
        _ => (4, red - green),
    };
    ((sixth * 512 + towards * 512 / chroma) as usize % (HUES * 256), chroma as u64)
}

/// The share of the ink that has each hue, dark and then light, and each grey. A colour between two
/// of those counts for both.
fn palette(cells: &Cells) -> impl Iterator<Item = u8> {
    let mut bins = [0u64; 2 * HUES + GREYS];
    for (&cell, &ink) in cells.colors.iter().zip(&cells.ink).filter(|(_, ink)| **ink > 0) {
        let (ink, light) = (u64::from(ink), u64::from(lightness(cell)));
        let (hue, chroma) = hue_and_chroma(cell);
        // A thin red line on white makes pale cells, and is red all the same.
        let colored = ink.min(chroma * 3 / 2);
        let (first, past) = (hue / 256, hue as u64 % 256);
        for (bin, part) in [(first, 256 - past), ((first + 1) % HUES, past)] {
            bins[bin] += colored * part * (255 - light) / 255;
            bins[HUES + bin] += colored * part * light / 255;
        }
        let level = light as usize * (GREYS - 1);
        let (first, past) = (2 * HUES + level / 256, level as u64 % 256);
        bins[first] += (ink - colored) * (256 - past);
        bins[first + 1] += (ink - colored) * past;
    }
    let whole = bins.iter().sum();
    bins.into_iter().map(move |bin| root_share(bin, whole))
}

/// The proportions, the amount and the extent of the ink, its three symmetries, and its share in
/// each ring around the middle.
fn form(ink: &[u8], (width, height): (u32, u32)) -> impl Iterator<Item = u8> + use<> {
    let last = SIDE - 1;
    let (mut columns, mut rows) = ([0u8; SIDE], [0u8; SIDE]);
    let (mut mirrored, mut rings) = ([0u64; 3], [0u64; RINGS]);
    for (place, &own) in ink.iter().enumerate().filter(|(_, own)| **own > 0) {
        let (x, y) = (place % SIDE, place / SIDE);
        (columns[x], rows[y]) = (columns[x].max(own), rows[y].max(own));
        let images = [(last - x, y), (x, last - y), (last - x, last - y)];
        for (sum, (x, y)) in mirrored.iter_mut().zip(images) {
            *sum += u64::from(own.min(ink[y * SIDE + x]));
        }
        let radius = ((2 * x).abs_diff(last).pow(2) + (2 * y).abs_diff(last).pow(2)).isqrt();
        rings[(radius * (RINGS - 1) / SIDE).min(RINGS - 1)] += u64::from(own);
    }
    let extent = |line: [u8; SIDE]| {
        let shows = |ink: &u8| *ink >= FAINTEST;
        let ends = line.iter().position(shows).zip(line.iter().rposition(shows));
        share(ends.map_or(0, |(first, last)| last + 1 - first) as u64, SIDE as u64)
    };
    let all = total(ink);
    let proportions = share(width.into(), u64::from(width) + u64::from(height));
    [proportions, root_share(all, 255 * ink.len() as u64), extent(columns), extent(rows)]
        .into_iter()
        .chain(mirrored.map(|sum| share(sum, all)))
        .chain(rings.map(|sum| root_share(sum, all)))
}

/// Which of eight directions a slope is nearest to.
fn direction(across: i32, down: i32) -> usize {
    /// The tangents of the angles between the directions, in 256ths.
    const TANGENTS: [i32; 4] = [51, 171, 383, 1287];
    let steps = TANGENTS.iter().filter(|&&own| down.abs() * 256 > across.abs() * own).count();
    if (across < 0) == (down < 0) { steps } else { (DIRECTIONS - steps) % DIRECTIONS }
}

/// How strong the ink is, how much edge it has, how fine its grain is, and the share of its edges
/// that run in each direction.
fn texture(ink: &[u8]) -> impl Iterator<Item = u8> + use<> {
    let mut directions = [0u64; DIRECTIONS];
    let mut grain = 0;
    for y in 1..SIDE - 1 {
        let row = |y: usize| ink[y * SIDE..][..SIDE].windows(3);
        for ((above, level), below) in row(y - 1).zip(row(y)).zip(row(y + 1)) {
            // Scharr's weights, which favour no direction.
            let weighed =
                |[a, b, c]: [u8; 3]| 3 * i32::from(a) + 10 * i32::from(b) + 3 * i32::from(c);
            let column = |x: usize| weighed([above[x], level[x], below[x]]);
            let line = |cells: &[u8]| weighed([cells[0], cells[1], cells[2]]);
            let (across, down) = (column(2) - column(0), line(below) - line(above));
            if (across, down) != (0, 0) {
                let (x, y) = (across.unsigned_abs(), down.unsigned_abs());
                directions[direction(across, down)] += u64::from(x.max(y) + x.min(y) * 3 / 8);
            }
            let around: u32 = [above[1], level[0], level[2], below[1]].map(u32::from).iter().sum();
            grain += u64::from(around.abs_diff(4 * u32::from(level[1])));
        }
    }
    let (all, edges) = (total(ink), directions.iter().sum());
    let squares = ink.iter().map(|&own| u64::from(own).pow(2)).sum();
    [share(squares, 255 * all), root_share(edges, 40 * all), root_share(grain, 6 * all)]
        .into_iter()
        .chain(directions.map(|sum| root_share(sum, edges)))
}
