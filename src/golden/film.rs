//! Comparing an animation with its golden, frame by frame.

use std::fs::File;
use std::io::BufReader;

use super::compare::{Outcome, Tolerance, Verdict, compare};
use crate::api::animation::Reel;
use crate::api::drawing::Drawing;
use crate::base::error::Error;
use crate::collection::warnings::add_new;
use crate::encode::png::Frames;
use crate::raster::{Bands, Picture};

/// The most frames whose pictures are kept for the report.
const MOST_SHOWN: u64 = 6;

/// Compares each frame that both have. One that cannot be read ends that with `damaged`. The kept
/// pictures take at most about a quarter of `max_memory`.
pub fn compare_frames(
    reel: &Reel,
    mut golden: Frames<BufReader<File>>,
    tolerance: Tolerance,
    max_memory: u64,
    damaged: impl Fn(png::DecodingError) -> Error + Sync,
) -> Result<Outcome, Error> {
    let lengths = (golden.count(), reel.length());
    let numbers: Vec<u32> = (1..=lengths.0.min(lengths.1)).collect();
    let mut whole = Outcome::missing(reel.frame(1)?.pixels()?.clone());
    let pixels = u64::from(whole.actual.size().0) * u64::from(whole.actual.size().1);
    // A shown frame is held as three pictures of up to 8 bytes a pixel, and again in the report.
    let room = (max_memory / 4 / (48 * pixels).max(1)).clamp(1, MOST_SHOWN) as usize;
    // Past that many, every second one is dropped, so that those shown span the whole film.
    let mut stride = 1;
    let paint = |_, drawing: &Drawing| Ok((drawing.pixels()?.clone(), drawing.diagnostics()));
    reel.for_each(&numbers, paint, |number, (actual, warnings): (Picture, _)| {
        add_new(&mut whole.warnings, warnings);
        let frame = compare(golden.read().map_err(&damaged)?, actual, tolerance);
        whole.largest = whole.largest.max(frame.largest);
        let differs = frame.verdict == Verdict::Changed;
        if number == 1 || (differs && whole.frames.is_empty()) {
            whole.expected.clone_from(&frame.expected);
            whole.actual.clone_from(&frame.actual);
        }
        if differs {
            whole.pixels += frame.pixels;
            if whole.frames.len().is_multiple_of(stride) {
                whole.shown.push((number, frame));
            }
            whole.frames.push(number);
        }
        if whole.shown.len() > room {
            whole.shown = std::mem::take(&mut whole.shown).into_iter().step_by(2).collect();
            stride *= 2;
        }
        Ok::<_, Error>(())
    })?;
    let is_same = whole.frames.is_empty() && lengths.0 == lengths.1;
    whole.verdict = if is_same { Verdict::Same } else { Verdict::Changed };
    whole.lengths = lengths;
    Ok(whole)
}
