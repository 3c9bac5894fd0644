//! Pixels of eight bits, at no more than the size that comparing needs.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use crate::model::color::Rgba;
use crate::raster::Picture;

/// A longer side is reduced by a whole factor. The sums of a plane then fit 32 bits.
const LONGEST_SIDE: usize = 1024;

/// Red, green and blue.
pub type Color = [u8; 3];

/// The largest difference in any channel.
#[inline]
pub fn difference(a: Color, b: Color) -> u8 {
    a[0].abs_diff(b[0]).max(a[1].abs_diff(b[1])).max(a[2].abs_diff(b[2]))
}

/// Colours that differ by no more than this count as one. JPEG moves a flat colour about as far.
pub const SAME_COLOR: u8 = 8;

/// Red, green, blue and alpha, premultiplied.
#[derive(Clone, Debug)]
pub struct Bitmap {
    pub width: usize,
    pub height: usize,
    /// How many pixels of the original lie along the side of one of these.
    pub reduction: usize,
    bytes: Vec<u8>,
}

impl Bitmap {
    /// Takes pixels that are not premultiplied.
    pub fn new(width: usize, height: usize, mut bytes: Vec<u8>) -> Self {
        for pixel in bytes.as_chunks_mut::<4>().0.iter_mut().filter(|pixel| pixel[3] < u8::MAX) {
            let alpha = pixel[3];
            pixel[..3].iter_mut().for_each(|value| *value = scaled(*value, alpha));
        }
        let whole = Self { width, height, reduction: 1, bytes };
        match width.max(height).div_ceil(LONGEST_SIDE) {
            ..=1 => whole,
            factor => whole.reduced(factor),
        }
    }

    pub fn of(picture: &Picture) -> Self {
        Self::new(picture.width() as usize, picture.height() as usize, picture.to_rgba8())
    }

    /// The means of squares with this side.
    fn reduced(&self, factor: usize) -> Self {
        let (width, height) = (self.width.div_ceil(factor), self.height.div_ceil(factor));
        let mut bytes = Vec::with_capacity(width * height * 4);
        for band in self.pixels().chunks(self.width * factor) {
            let mut sums = vec![([0u64; 4], 0u64); width];
            for row in band.chunks(self.width) {
                for ((sum, count), run) in sums.iter_mut().zip(row.chunks(factor)) {
                    for pixel in run {
                        (0..4).for_each(|channel| sum[channel] += u64::from(pixel[channel]));
                    }
                    *count += run.len() as u64;
                }
            }
            let means = sums.iter().map(|(sum, count)| sum.map(|own| (own + count / 2) / count));
            bytes.extend(means.flatten().map(|mean| mean as u8));
        }
        Self { width, height, reduction: factor, bytes }
    }

    /// Row by row from the top.
    pub fn pixels(&self) -> &[[u8; 4]] {
        self.bytes.as_chunks().0
    }

    #[inline]
    pub fn color(&self, x: usize, y: usize) -> Color {
        let [red, green, blue, _] = self.pixels()[y * self.width + x];
        [red, green, blue]
    }

    pub fn is_opaque(&self) -> bool {
        self.pixels().iter().all(|pixel| pixel[3] == u8::MAX)
    }

    pub fn is_grey(&self) -> bool {
        self.pixels().iter().all(|&[red, green, blue, _]| red == green && green == blue)
    }

    /// Whether all its pixels are the same.
    pub fn is_blank(&self) -> bool {
        self.pixels().array_windows().all(|[a, b]| a == b)
    }

    /// A number that is the same for the same pixels.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (self.width, &self.bytes).hash(&mut hasher);
        hasher.finish()
    }

    /// Lays it over a colour, and turns it grey if that is asked.
    pub fn flattened(mut self, matte: Color, turns_grey: bool) -> Self {
        for pixel in self.bytes.as_chunks_mut::<4>().0 {
            let clear = u8::MAX - pixel[3];
            if clear > 0 {
                (0..3)
                    .for_each(|at| pixel[at] = pixel[at].saturating_add(scaled(matte[at], clear)));
                pixel[3] = u8::MAX;
            }
            if turns_grey {
                let grey = Rgba(pixel.map(u16::from)).grey();
                pixel[..3].fill(grey as u8);
            }
        }
        self
    }

    /// These columns and rows, which must not be empty.
    pub fn cropped(&self, columns: Range<usize>, rows: Range<usize>) -> Self {
        let part = |y: usize| &self.pixels()[y * self.width..][columns.clone()];
        let bytes = rows.clone().flat_map(part).flatten().copied().collect();
        Self { width: columns.len(), height: rows.len(), reduction: self.reduction, bytes }
    }

    /// The colour that most of its outermost pixels have, if there is one.
    pub fn border(&self) -> Option<Color> {
        let across = (0..self.width).flat_map(|x| [(x, 0), (x, self.height - 1)]);
        let down = (0..self.height).flat_map(|y| [(0, y), (self.width - 1, y)]);
        let edge: Vec<Color> = across.chain(down).map(|(x, y)| self.color(x, y)).collect();
        let median = [0, 1, 2].map(|channel| {
            let mut values: Vec<u8> = edge.iter().map(|color| color[channel]).collect();
            *values.select_nth_unstable(edge.len() / 2).1
        });
        let alike = edge.iter().filter(|&&color| difference(color, median) <= SAME_COLOR).count();
        (5 * alike >= 3 * edge.len()).then_some(median)
    }

    /// What lies inside a margin of this colour, unless that is all or nothing of it.
    pub fn trimmed(&self, margin: Color) -> Option<Self> {
        let differs = |x, y| difference(self.color(x, y), margin) > 3 * SAME_COLOR;
        // A few pixels of JPEG's ringing do not end the margin.
        let span = |length: usize, across: usize, differs: &dyn Fn(usize, usize) -> bool| {
            let is_inside =
                |&at: &usize| 8 * (0..across).filter(|&on| differs(at, on)).count() > across;
            Some((0..length).find(is_inside)?..(0..length).rfind(is_inside)? + 1)
        };
        let columns = span(self.width, self.height, &differs)?;
        let rows = span(self.height, self.width, &|y, x| differs(x, y))?;
        let is_smaller = (columns.len(), rows.len()) != (self.width, self.height);
        (is_smaller && columns.len().min(rows.len()) > 8).then(|| self.cropped(columns, rows))
    }
}

/// A value times a share in 255ths.
#[inline]
fn scaled(value: u8, share: u8) -> u8 {
    ((u32::from(value) * u32::from(share) + 127) / 255) as u8
}
