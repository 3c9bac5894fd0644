//! The options of a small picture that stands for a large one.

use crate::api::options::{Options, Painter};

/// How closely a small picture follows the large one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Level {
    /// Its longer side, which is a whole number of pixels for each cell of a signature.
    pub side: u32,
    /// It has all the shapes that a picture with this longer side has.
    pub detail: u32,
}

/// From the quickest to the most faithful. `CF::MinimumSize` overrules the detail, so the side grows
/// too.
pub(super) const LEVELS: [Level; 4] = [
    Level { side: 120, detail: 120 },
    Level { side: 120, detail: 480 },
    Level { side: 480, detail: 480 },
    Level { side: 960, detail: 1920 },
];

/// For a picture that is blank while it is small.
pub(super) const CLOSEST: Level = Level { side: 3840, detail: u32::MAX };

/// The options for a quick, small copy of a picture that is large enough for its
/// [`Signature`](super::Signature). It has no margin, bleed or marks.
pub fn trial_options(options: &Options) -> Options {
    LEVELS[0].of(options)
}

impl Level {
    /// The options of a copy that is no larger than the picture, and has no more shapes.
    pub fn of(self, options: &Options) -> Options {
        let layout = options.layout();
        let (width, height) = layout.map_or((options.width, options.height), |layout| {
            (layout.room.size().x as u32, layout.room.size().y as u32)
        });
        let longer = width.max(height).max(1);
        let (side, detail) = (self.side.min(longer), self.detail.min(longer));
        let shrunk =
            |own: u32| (u64::from(own) * u64::from(side) / u64::from(longer)).max(1) as u32;
        let mut small = options.clone();
        (small.width, small.height) = (shrunk(width), shrunk(height));
        small.fit = layout.and_then(|layout| layout.fit);
        (small.margin, small.bleed, small.marks) = (None, None, false);
        (small.dpi, small.print_size, small.painter) = (None, None, Painter::Exact);
        let minimum = Some(options.minimum_size).filter(|&own| own > 0.0);
        let minimum = minimum.unwrap_or(f64::from(0.3f32));
        small.minimum_size = minimum * f64::from(side) / f64::from(detail);
        match &mut small.view {
            // A close-up enlarges any change in the framing, so that is found at the full size.
            Some(view) if layout.is_none() => view.size = view.size.or(Some((width, height))),
            Some(_) => {}
            // A border is so many pixels, and would take a larger share of a small picture. One
            // that grows with the shapes cannot be made narrower, so no level has that.
            None => {
                small.border = options.border.min(1.0) * f64::from(side) / f64::from(longer);
            }
        }
        small
    }
}
