//! A picture of any size, reduced to a square grid of colours.

use std::ops::Range;

/// The cells along each side.
pub const SIDE: usize = 60;
/// The grey that transparent pixels lie over, on which both black and white show.
const BACKDROP: u64 = 128;

/// Red, green and blue over the backdrop, and alpha.
pub type Cell = [u8; 4];

/// A picture that is stretched to a square.
pub struct Cells {
    /// Row by row from the top.
    pub colors: Vec<Cell>,
    /// The background, which is taken to be the median of the outermost cells.
    pub ground: Cell,
    /// How far each cell is from the background.
    pub ink: Vec<u8>,
}

/// The pixels that a cell covers along a side of this length. It has at least one.
fn span(cell: usize, length: usize) -> Range<usize> {
    let start = cell * length / SIDE;
    start..((cell + 1) * length / SIDE).max(start + 1)
}

impl Cells {
    /// Reduces pixels of `N` bytes: grey, RGB, or RGBA that is not premultiplied. There must be at
    /// least one.
    pub fn new<const N: usize>(width: usize, pixels: &[[u8; N]]) -> Self {
        let height = pixels.len() / width;
        let mut colors = Vec::with_capacity(SIDE * SIDE);
        let mut columns = vec![[0u32; N]; width];
        for row in 0..SIDE {
            let rows = span(row, height);
            columns.fill([0; N]);
            for line in pixels[rows.start * width..rows.end * width].chunks_exact(width) {
                add_line(&mut columns, line);
            }
            let cell = |column| mean(&columns[span(column, width)], rows.len());
            colors.extend((0..SIDE).map(cell));
        }
        let ground = median_of_edge(&colors);
        let ink = |cell: &Cell| (0..4).map(|at| cell[at].abs_diff(ground[at])).fold(0, u8::max);
        Self { ink: colors.iter().map(ink).collect(), colors, ground }
    }
}

/// Adds a line of pixels to the sums of their columns. Colours are weighted by their alpha.
fn add_line<const N: usize>(columns: &mut [[u32; N]], line: &[[u8; N]]) {
    for (sums, pixel) in columns.iter_mut().zip(line) {
        let alpha = pixel.get(3).map_or(255, |&alpha| u32::from(alpha));
        for (channel, (sum, &value)) in sums.iter_mut().zip(pixel).enumerate() {
            *sum += u32::from(value) * if channel < 3 { alpha } else { 255 };
        }
    }
}

/// The colour of some columns, each of which is the sum of so many rows.
fn mean<const N: usize>(columns: &[[u32; N]], rows: usize) -> Cell {
    let whole = (columns.len() * rows) as u64 * 255;
    let sum = |channel: usize| columns.iter().map(|sums| u64::from(sums[channel])).sum::<u64>();
    let alpha = if N == 4 { sum(3) } else { whole * 255 };
    let behind = (whole * 255 - alpha) * BACKDROP / 255;
    let rounded = |sum: u64| ((sum + whole / 2) / whole) as u8;
    let color = |channel| rounded(sum(channel) + behind);
    let [red, green, blue] = if N == 1 { [color(0); 3] } else { [0, 1, 2].map(color) };
    [red, green, blue, rounded(alpha)]
}

fn median_of_edge(colors: &[Cell]) -> Cell {
    let last = SIDE - 1;
    let places =
        (0..last).flat_map(|at| [at, at * SIDE + last, last * SIDE + at + 1, (at + 1) * SIDE]);
    let mut edge: Vec<Cell> = places.map(|place| colors[place]).collect();
    let middle = edge.len() / 2;
    *edge.select_nth_unstable_by_key(middle, |&cell| (lightness(cell), cell)).1
}

/// From 0 for black to 255 for white.
pub fn lightness([red, green, blue, _]: Cell) -> u8 {
    ((5 * u32::from(red) + 9 * u32::from(green) + 2 * u32::from(blue)) / 16) as u8
}
