//! Finding one tile in a picture that may show several.

use super::bitmap::{Bitmap, difference};

/// The most times that a tile is looked for along a side.
const MOST_REPEATS: usize = 12;
/// About so many lines of the picture are compared.
const LINES: usize = 48;

/// The least shift, across or else down, after which the picture repeats, in pixels.
pub fn period(bitmap: &Bitmap, is_across: bool) -> Option<f64> {
    let (length, breadth) =
        if is_across { (bitmap.width, bitmap.height) } else { (bitmap.height, bitmap.width) };
    let color = |at, line| if is_across { bitmap.color(at, line) } else { bitmap.color(line, at) };
    let lines: Vec<Vec<_>> = (0..breadth)
        .step_by(breadth.div_ceil(LINES))
        .map(|line| (0..length).map(|at| color(at, line)).collect())
        .collect();
    let error = |shift: usize| {
        let pairs = lines.iter().flat_map(|line| line.iter().zip(&line[shift..]));
        let sum: u64 = pairs.map(|(&a, &b)| u64::from(difference(a, b))).sum();
        sum as f64 / (length - shift) as f64
    };
    let first = (length / MOST_REPEATS).max(4) - 1;
    let errors: Vec<f64> = (first..length * 4 / 5).map(error).collect();
    let usual = errors.iter().sum::<f64>() / errors.len() as f64;
    let least = errors.iter().copied().fold(f64::MAX, f64::min);
    // A period that is no whole number of pixels fits less well than one of its multiples may.
    let low = (least + 0.35 * (usual - least)).min(0.6 * usual);
    let is_dip = |&[before, own, after]: &[f64; 3]| own < low && own <= before && own < after;
    let (at, [before, own, after]) =
        errors.array_windows().enumerate().find(|(_, own)| is_dip(own))?;
    // The error rises in straight lines to both sides of the true period.
    Some((first + at + 1) as f64 + (before - after) / (2.0 * (before.max(*after) - own)))
}

/// The part with this size in the middle, and that in the top left corner if it is another. Context
/// Free puts a whole tile in the middle, and other programs start in the corner.
pub fn parts(bitmap: &Bitmap, (width, height): (f64, f64)) -> Vec<Bitmap> {
    let side = |wanted: f64, all: usize| (wanted.round() as usize).clamp(1, all);
    let (width, height) = (side(width, bitmap.width), side(height, bitmap.height));
    let (left, top) = ((bitmap.width - width) / 2, (bitmap.height - height) / 2);
    let mut corners = vec![(left, top), (0, 0)];
    corners.dedup();
    corners.into_iter().map(|(x, y)| bitmap.cropped(x..x + width, y..y + height)).collect()
}
