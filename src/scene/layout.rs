//! What is asked of a picture's sheet, in pixels.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};
use crate::model::geometry::{Point, Rect, point};

/// How a design is fitted to exactly the size that was asked for. It parses from its name, and
/// displays as that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// All of the design shows, and the background pads it. Its name is `contain`.
    Contain,
    /// The design fills the size. It is cropped, or repeated if it is a tile. Its name is `cover`.
    Cover,
}

impl Fit {
    /// Every fit.
    pub(crate) const ALL: &[Self] = &[Self::Contain, Self::Cover];
}

impl FromStr for Fit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().copied().find(|fit| fit.to_string() == name);
        found.ok_or_else(|| Error::plain(ErrorKind::Options, "the fits are `contain` and `cover`"))
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Contain => "contain",
            Self::Cover => "cover",
        })
    }
}

/// The measures of crop marks, in whole pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Marks {
    /// From the edge of the bleed to a mark.
    pub gap: f64,
    pub length: f64,
    /// How far a mark reaches to each side of the line of the cut.
    pub half_width: f64,
}

/// How a design lies on its sheet, as far as that is known before any shape is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    /// Without one, the design decides the size after trimming, as it does with no layout.
    pub fit: Option<Fit>,
    /// The size that was asked for.
    pub size: Point,
    /// The part of that inside the margins, in whole pixels.
    pub room: Rect,
    /// The width of the bleed, which is not rounded.
    pub bleed: f64,
    pub marks: Option<Marks>,
    /// How many times a tile shows across and down.
    pub repeats: Point,
}

impl Layout {
    /// The bleed in whole pixels. One that is not zero has at least one.
    pub fn whole_bleed(&self) -> f64 {
        if self.bleed > 0.0 { self.bleed.round().max(1.0) } else { 0.0 }
    }

    /// The width of the strip around the bleed that holds the marks.
    pub fn slug(&self) -> f64 {
        self.marks.map_or(0.0, |marks| marks.gap + marks.length)
    }

    /// The size of the whole file, at most.
    pub fn largest_page(&self) -> Point {
        let repeats = if self.fit.is_some() { point(1.0, 1.0) } else { self.repeats };
        let around = 2.0 * (self.whole_bleed() + self.slug());
        point(self.size.x * repeats.x + around, self.size.y * repeats.y + around)
    }

    /// What a design in the middle of the room must span to fill that, and the bleed of each side
    /// that has no margin.
    pub(super) fn span_to_cover(&self) -> Point {
        let Rect { min, max } = self.room;
        let bleeds = |has_edge: bool| if has_edge { 2.0 * self.bleed.ceil() } else { 0.0 };
        let across = bleeds(min.x == 0.0 || max.x == self.size.x);
        self.room.size() + point(across, bleeds(min.y == 0.0 || max.y == self.size.y))
    }
}
