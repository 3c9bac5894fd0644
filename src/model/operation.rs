//! The operations from which paths are built.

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

    #[inline]
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::NAMED.into_iter().map(|(name, ..)| name)
    }

    #[inline]
    pub fn from_name(word: &str) -> Option<Self> {
        Self::NAMED
            .into_iter()
            .find(|(name, ..)| *name == word)
            .map(|(_, segment, is_relative)| Self { segment, is_relative })
    }

    #[inline]
    pub fn name(self) -> &'static str {
        Self::names().find(|name| Self::from_name(name) == Some(self)).unwrap_or_default()
    }
}
