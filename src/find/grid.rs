//! Small pictures of floating-point numbers, and the filters and sums that compare them.

/// One or three channels, one after another, each row by row.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    pub width: usize,
    pub height: usize,
    pub values: Vec<f32>,
}

/// The sum of products. Its order is fixed, so it is the same on every processor.
pub fn dot(a: &[f32], b: &[f32]) -> f64 {
    /// Single precision is exact enough for so many terms.
    const RUN: usize = 1024;
    let run = |(a, b): (&[f32], &[f32])| {
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
        let mut sums = [0.0f32; 8];
        for (a, b) in a.iter().zip(b) {
            (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
        }
        let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
        f64::from(sums.into_iter().chain(rest).sum::<f32>())
    };
    a.chunks(RUN).zip(b.chunks(RUN)).map(run).sum()
}

/// The cosine of the angle between two lists, or 0 if one has only zeros.
pub fn correlation(a: &[f32], b: &[f32]) -> f64 {
    let lengths = (dot(a, a) * dot(b, b)).sqrt();
    if lengths > 0.0 { dot(a, b) / lengths } else { 0.0 }
}

/// The sum of the squared differences.
pub fn squared_distance(a: &[f32], b: &[f32]) -> f64 {
    let differences: Vec<f32> = a.iter().zip(b).map(|(a, b)| a - b).collect();
    dot(&differences, &differences)
}

impl Grid {
    /// Filters each channel across and down with a kernel of odd length. The edges are repeated.
    fn convolved<const TAPS: usize>(&self, kernel: [f32; TAPS]) -> Self {
        let Self { width, height, .. } = *self;
        let reach = TAPS / 2;
        let mut values = vec![0.0; self.values.len()];
        let mut padded = vec![0.0; width + 2 * reach];
        for (channel, filtered) in
            self.values.chunks(width * height).zip(values.chunks_mut(width * height))
        {
            for (y, row) in filtered.chunks_mut(width).enumerate() {
                padded.fill(0.0);
                for (tap, weight) in kernel.into_iter().enumerate() {
                    let from = (y + tap).saturating_sub(reach).min(height - 1) * width;
                    add_scaled(&mut padded[reach..], &channel[from..][..width], weight);
                }
                let (first, last) = (padded[reach], padded[reach + width - 1]);
                padded[..reach].fill(first);
                padded[reach + width..].fill(last);
                for (tap, weight) in kernel.into_iter().enumerate() {
                    add_scaled(row, &padded[tap..], weight);
                }
            }
        }
        Self { width, height, values }
    }

    /// Without its finest detail, which depends on the filter that shrank a picture.
    pub fn softened(&self) -> Self {
        self.convolved([0.25, 0.5, 0.25])
    }

    /// What each cell differs by from those around it.
    pub fn detail(&self) -> Self {
        let mut detail = self.convolved([0.2; 5]);
        detail.values.iter_mut().zip(&self.values).for_each(|(mean, own)| *mean = own - *mean);
        detail
    }

    /// The means of squares of four cells. Both sides must be even.
    pub fn halved(&self) -> Self {
        let mut values = Vec::with_capacity(self.values.len() / 4);
        for rows in self.values.chunks(2 * self.width) {
            let (upper, lower) = rows.split_at(self.width);
            let pairs = upper.as_chunks::<2>().0.iter().zip(lower.as_chunks::<2>().0);
            values.extend(pairs.map(|(a, b)| (a[0] + a[1] + b[0] + b[1]) * 0.25));
        }
        Self { width: self.width / 2, height: self.height / 2, values }
    }
}

#[inline]
pub fn add_scaled(sums: &mut [f32], values: &[f32], weight: f32) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * weight);
}
