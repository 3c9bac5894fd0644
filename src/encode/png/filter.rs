//! PNG's row filters. A section's first row never looks at the row above it.

use fearless_simd::{Level, dispatch};

use crate::base::tuning::ROW_COPY_BYTES;

const NONE: u8 = 0;
const SUB: u8 = 1;
const PAETH: u8 = 4;

/// Writes each row after the byte that names its filter.
pub fn filter(rows: &[u8], row_bytes: usize, pixel_bytes: usize, filtered: &mut [u8]) {
    // The loops are left to the compiler, which vectorises them for each level.
    dispatch!(Level::new(), _ => filter_rows(rows, row_bytes, pixel_bytes, filtered));
}

/// The body of [`filter`]. Only what is inlined into that gets the SIMD level, without which this
/// takes 2.6 times the instructions of AVX2.
#[inline(always)]
fn filter_rows(rows: &[u8], row_bytes: usize, pixel_bytes: usize, filtered: &mut [u8]) {
    let is_line_art = is_line_art(rows, row_bytes, pixel_bytes, &mut filtered[..row_bytes]);
    let mut above = None;
    for (row, line) in rows.chunks_exact(row_bytes).zip(filtered.chunks_exact_mut(row_bytes + 1)) {
        let (kind, line) = line.split_at_mut(1);
        kind[0] = match above.replace(row) {
            _ if is_line_art => {
                copy_row(row, line);
                NONE
            }
            None => {
                line.copy_from_slice(row);
                for (to, &left) in line[pixel_bytes..].iter_mut().zip(row) {
                    *to = to.wrapping_sub(left);
                }
                SUB
            }
            Some(above) => {
                paeth_row(row, above, pixel_bytes, line);
                PAETH
            }
        };
    }
}

/// Copies a row in pieces of [`ROW_COPY_BYTES`].
#[inline]
fn copy_row(row: &[u8], line: &mut [u8]) {
    for (from, to) in row.chunks(ROW_COPY_BYTES).zip(line.chunks_mut(ROW_COPY_BYTES)) {
        to.copy_from_slice(from);
    }
}

/// Whether these rows are sharp marks on flat ground, which filtering makes larger: it turns each
/// mark into two changes. Every eighth row is sampled, and `line` is overwritten. Not inlined, it
/// adds a third to the instructions of filtering.
#[inline(always)]
fn is_line_art(rows: &[u8], row_bytes: usize, pixel_bytes: usize, line: &mut [u8]) -> bool {
    let mut bytes = 0;
    let mut changes = 0;
    let mut residuals = 0;
    let mut residual_size = 0;
    for pair in rows.chunks(8 * row_bytes).filter_map(|rows| rows.get(..2 * row_bytes)) {
        let (above, row) = pair.split_at(row_bytes);
        paeth_row(row, above, pixel_bytes, line);
        bytes += row_bytes as u64;
        changes += u64::from(
            row.iter()
                .zip(&row[pixel_bytes..])
                .map(|(left, value)| u32::from(left != value))
                .sum::<u32>(),
        );
        residuals += u64::from(line.iter().map(|&residual| u32::from(residual != 0)).sum::<u32>());
        residual_size += u64::from(
            line.iter().map(|&residual| u32::from((residual as i8).unsigned_abs())).sum::<u32>(),
        );
    }
    bytes > 0
        && changes * 3 < bytes
        && changes * 9 <= residuals * 10
        && residual_size >= residuals * 12
}

/// Writes what is left of each byte of a row after its Paeth prediction.
#[inline]
fn paeth_row(row: &[u8], above: &[u8], pixel_bytes: usize, line: &mut [u8]) {
    let (first, rest) = line.split_at_mut(pixel_bytes);
    for ((to, &value), &up) in first.iter_mut().zip(row).zip(above) {
        *to = value.wrapping_sub(up);
    }
    for ((((to, &value), &left), &up), &corner) in
        rest.iter_mut().zip(&row[pixel_bytes..]).zip(row).zip(&above[pixel_bytes..]).zip(above)
    {
        *to = value.wrapping_sub(paeth(left, up, corner));
    }
}

/// The Paeth predictor, in bytes and without branches.
#[inline]
fn paeth(left: u8, up: u8, corner: u8) -> u8 {
    let (to_left, to_up) = (up.abs_diff(corner), left.abs_diff(corner));
    // If `left` and `up` lie on one side of the corner, the corner cannot be the nearest.
    let to_corner =
        if (left < corner) == (up < corner) { u8::MAX } else { to_left.abs_diff(to_up) };
    if to_left <= to_up.min(to_corner) {
        left
    } else if to_up <= to_corner {
        up
    } else {
        corner
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn paeth_is_the_standards_for_every_input() {
        for [_, left, up, corner] in (0..1u32 << 24).map(u32::to_be_bytes) {
            let estimate = i32::from(left) + i32::from(up) - i32::from(corner);
            let nearest = [left, up, corner]
                .into_iter()
                .min_by_key(|&value| (estimate - i32::from(value)).abs());
            assert_eq!(Some(super::paeth(left, up, corner)), nearest);
        }
    }
}
