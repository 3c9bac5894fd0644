//! The operations from which paths are built.

use crate::model::flags::Flags;

/// A path operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operation {
    pub segment: Segment,
    pub is_relative: bool,
}

/// What a path operation adds to a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Segment {
    Move,
    Line,
    Arc,
    Curve,
    Close,
}

impl Operation {
    const NAMED: [(&str, Segment, bool); 9] = [
        ("MOVETO", Segment::Move, false),
        ("MOVEREL", Segment::Move, true),
        ("LINETO", Segment::Line, false),
        ("LINEREL", Segment::Line, true),
        ("ARCTO", Segment::Arc, false),
        ("ARCREL", Segment::Arc, true),
        ("CURVETO", Segment::Curve, false),
        ("CURVEREL", Segment::Curve, true),
        ("CLOSEPOLY", Segment::Close, false),
    ];

    /// How many numbers it may take with these flags, and how to say so.
    pub fn signature(self, flags: Flags) -> (&'static [usize], &'static str) {
        match self.segment {
            Segment::Move | Segment::Line => (&[2], "x and y"),
            Segment::Arc => (&[3, 5], "x, y and a radius, or x, y, two radii and an angle"),
            Segment::Curve if flags.has(Flags::CONTINUOUS) => {
                (&[2, 4], "x, y and at most one control point with `CF::Continuous`")
            }
            Segment::Curve => (&[4, 6], "x, y and one or two control points"),
            Segment::Close => (&[0], "no numbers"),
        }
    }

    /// The name of every operation.
    #[inline]
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::NAMED.into_iter().map(|(name, ..)| name)
    }

    /// The operation that a word names.
    #[inline]
    pub fn from_name(word: &str) -> Option<Self> {
        Self::NAMED
            .into_iter()
            .find(|(name, ..)| *name == word)
            .map(|(_, segment, is_relative)| Self { segment, is_relative })
    }

    /// Its name, such as `LINETO`.
    #[inline]
    pub fn name(self) -> &'static str {
        Self::names().find(|name| Self::from_name(name) == Some(self)).unwrap_or_default()
    }
}
