//! The options of a small picture that stands for a large one.

use crate::api::options::{Options, Painter};

/// The longer side of a trial. It is a whole number of pixels for each cell of a signature.
pub(super) const TRIAL_SIDE: u32 = 120;

/// The options for a quick, small copy of a picture that is large enough for its
/// [`Signature`](super::Signature). It has no margin, bleed or marks.
pub fn trial_options(options: &Options) -> Options {
    reduced(options, TRIAL_SIDE)
}

/// As [`trial_options`], with a longer side of at most this length.
pub(super) fn reduced(options: &Options, side: u32) -> Options {
    let mut small = options.clone();
    let room = options.layout().map(|layout| (layout.room.size(), layout.fit));
    let (width, height) = room.map_or((options.width, options.height), |(size, _)| {
        (size.x.max(1.0) as u32, size.y.max(1.0) as u32)
    });
    let longer = width.max(height).max(1);
    let shrunk =
        |own: u32| (u64::from(own) * u64::from(side.min(longer)) / u64::from(longer)) as u32;
    (small.width, small.height) = (shrunk(width).max(1), shrunk(height).max(1));
    small.fit = room.and_then(|(_, fit)| fit);
    (small.margin, small.bleed, small.marks) = (None, None, false);
    (small.dpi, small.print_size, small.painter) = (None, None, Painter::Exact);
    if options.view.is_none() {
        // A border is so many pixels, and would take a larger share of a small picture.
        small.border = options.border.min(1.0) * f64::from(side.min(longer)) / f64::from(longer);
    }
    small
}
