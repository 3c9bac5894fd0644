//! A picture as ink on an endless background, any rectangle of which can be sampled.

use super::bitmap::{Bitmap, Color, difference};
use super::grid::Grid;
use crate::model::geometry::{Point, Rect, point};

/// The lane of a sum that holds the ink: how far a pixel is from the background, in any direction.
const INK: usize = 3;

/// A summed-area table of the differences from the background in red, green and blue, and of the ink.
pub struct Plane {
    width: usize,
    height: usize,
    is_grey: bool,
    /// It has one more row and column than the picture, which are zeros.
    sums: Vec<[i32; 4]>,
}

/// A way to lay a rectangle over a picture, so that it covers the same part of the design whatever
/// the size and the margins are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// Around all but the outermost ink.
    Extent,
    /// By the centre and the spread of the ink, which a few outlying shapes hardly move.
    Moments,
    /// The whole picture.
    Canvas,
}

impl Plane {
    /// The bytes that it takes for each pixel.
    pub const BYTES_PER_PIXEL: usize = size_of::<[i32; 4]>();

    /// The bitmap must be opaque. Differences up to `noise` are no ink.
    pub fn new(bitmap: &Bitmap, background: Color, noise: u8, is_grey: bool) -> Self {
        let (width, height) = (bitmap.width, bitmap.height);
        let mut sums = vec![[0; 4]; (width + 1) * (height + 1)];
        for (y, row) in bitmap.pixels().chunks(width).enumerate() {
            let (above, own) = sums[y * (width + 1) + 1..].split_at_mut(width + 1);
            let mut run = [0; 4];
            for ((sum, above), &[red, green, blue, _]) in own.iter_mut().zip(&*above).zip(row) {
                let color = [red, green, blue];
                if color != background {
                    (0..3)
                        .for_each(|at| run[at] += i32::from(color[at]) - i32::from(background[at]));
                    run[INK] += i32::from(difference(color, background).saturating_sub(noise));
                }
                *sum = [0, 1, 2, 3].map(|lane| above[lane] + run[lane]);
            }
        }
        Self { width, height, is_grey, sums }
    }

    pub fn canvas(&self) -> Rect {
        Rect { min: Point::ORIGIN, max: point(self.width as f64, self.height as f64) }
    }

    /// The rectangle of an anchor. Without ink it is the canvas.
    pub fn window(&self, anchor: Anchor) -> Rect {
        let stride = self.width + 1;
        let last_row = &self.sums[self.height * stride..];
        let steps = |sums: Vec<i32>| -> Vec<f64> {
            sums.array_windows().map(|[before, after]| f64::from(after - before)).collect()
        };
        let span = match anchor {
            _ if last_row[self.width][INK] == 0 => return self.canvas(),
            Anchor::Canvas => return self.canvas(),
            Anchor::Extent => extent,
            Anchor::Moments => moments,
        };
        let (left, right) = span(&steps(last_row.iter().map(|sum| sum[INK]).collect()));
        let last_column = self.sums[self.width..].iter().step_by(stride);
        let (top, bottom) = span(&steps(last_column.map(|sum| sum[INK]).collect()));
        // A straight line has no width that two pictures could agree on.
        let size = point(right - left, bottom - top);
        let least = size.x.max(size.y) / 8.0;
        let centre = point(left + right, top + bottom) * 0.5;
        Rect::around(centre, point(size.x.max(least), size.y.max(least)) * 0.5)
    }

    /// The means of the cells of a window, row by row.
    fn means(&self, window: Rect, (columns, rows): (usize, usize)) -> Vec<[f32; 4]> {
        let edges = |from: f64, length: f64, cells: usize, pixels: usize| -> Vec<(usize, f64)> {
            let edge = |cell: usize| {
                let at = (from + length * cell as f64 / cells as f64).clamp(0.0, pixels as f64);
                let pixel = (at as usize).min(pixels - 1);
                (pixel, at - pixel as f64)
            };
            (0..=cells).map(edge).collect()
        };
        let size = window.size();
        let across = edges(window.min.x, size.x, columns, self.width);
        let per_pixel = (columns * rows) as f64 / (size.x * size.y);
        let mut means = Vec::with_capacity(columns * rows);
        let (mut upper, mut lower) = (Vec::<[f64; 4]>::new(), Vec::new());
        for (y, down) in edges(window.min.y, size.y, rows, self.height) {
            let (above, below) = self.sums[y * (self.width + 1)..].split_at(self.width + 1);
            lower.clear();
            lower.extend(across.iter().map(|&(x, right)| {
                let [a, b, c, d] = [above[x], above[x + 1], below[x], below[x + 1]];
                [0, 1, 2, 3].map(|lane| {
                    let [a, b, c, d] = [a[lane], b[lane], c[lane], d[lane]].map(f64::from);
                    let (top, bottom) = (a + (b - a) * right, c + (d - c) * right);
                    top + (bottom - top) * down
                })
            }));
            means.extend(upper.array_windows().zip(lower.array_windows()).map(
                |([a, b], [c, d]): (&[[f64; 4]; 2], &[[f64; 4]; 2])| {
                    [0, 1, 2, 3].map(|at| ((d[at] - c[at] - b[at] + a[at]) * per_pixel) as f32)
                },
            ));
            std::mem::swap(&mut upper, &mut lower);
        }
        means
    }

    /// A window in so many columns and rows. Strong ink is weakened, to about its square root, since
    /// the tone of fine shapes depends on the size at which they were drawn, and their place does not.
    pub fn sample(&self, window: Rect, (width, height): (usize, usize)) -> Grid {
        let means = self.means(window, (width, height));
        let ink: f64 = means.iter().map(|mean| f64::from(mean[INK])).sum();
        let knee = (0.25 * ink / means.len() as f64) as f32 + 0.01;
        let gains: Vec<f32> =
            means.iter().map(|mean| 1.0 / (mean[INK].abs() + knee).sqrt()).collect();
        let mut values = Vec::with_capacity(3 * means.len());
        for channel in 0..if self.is_grey { 1 } else { 3 } {
            values.extend(means.iter().zip(&gains).map(|(mean, gain)| mean[channel] * gain));
        }
        Grid { width, height, values }
    }
}

/// Where the ink along one axis starts and ends. Roots let thin ends count, and specks still do not.
fn extent(ink: &[f64]) -> (f64, f64) {
    const LEFT_OUT: f64 = 0.01;
    let roots: Vec<f64> = ink.iter().map(|ink| ink.sqrt()).collect();
    let total: f64 = roots.iter().sum();
    let place_of = |share: f64| {
        let mut left = share * total;
        for (at, &own) in roots.iter().enumerate() {
            if own >= left {
                return at as f64 + left / own;
            }
            left -= own;
        }
        roots.len() as f64
    };
    let (start, end) = (place_of(LEFT_OUT), place_of(1.0 - LEFT_OUT));
    let margin = 0.04 * (end - start);
    (start - margin, end + margin)
}

/// Two standard deviations to each side of the centre of the ink along one axis.
fn moments(ink: &[f64]) -> (f64, f64) {
    let total: f64 = ink.iter().sum();
    let mean_of = |value: &dyn Fn(f64) -> f64| {
        ink.iter().enumerate().map(|(at, ink)| ink * value(at as f64 + 0.5)).sum::<f64>() / total
    };
    let centre = mean_of(&|at| at);
    // The ink of one pixel is spread over its width.
    let spread = (mean_of(&|at| (at - centre) * (at - centre)) + 1.0 / 12.0).sqrt();
    (centre - 2.0 * spread, centre + 2.0 * spread)
}
