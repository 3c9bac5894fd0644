//! The `CF::` flags that designs pass to paths, `blend` and symmetry lists.

use crate::model::color::Blend;
use crate::model::symmetry::Group;

/// Path options as bits, above them a blend mode, above that a symmetry group; each of those two
/// counts from 1. The whole fits a register exactly.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u32);

const BLEND_SHIFT: u32 = 12;
const GROUP_SHIFT: u32 = 16;

impl Flags {
    pub const NONE: Self = Self(0);
    pub const ROUND_JOIN: Self = Self(1);
    pub const BEVEL_JOIN: Self = Self(1 << 1);
    pub const ROUND_CAP: Self = Self(1 << 2);
    pub const SQUARE_CAP: Self = Self(1 << 3);
    pub const ISO_WIDTH: Self = Self(1 << 4);
    pub const EVEN_ODD: Self = Self(1 << 5);
    pub const ARC_CLOCKWISE: Self = Self(1 << 6);
    pub const ARC_LARGE: Self = Self(1 << 7);
    pub const CONTINUOUS: Self = Self(1 << 8);
    pub const ALIGN: Self = Self(1 << 9);
    /// A figure that ends next to its start is not moved onto it. No design can name this flag.
    pub const EXACT_END: Self = Self(1 << 10);

    const FOR_PATHS: [(&str, Self); 13] = [
        ("None", Self::NONE),
        ("MiterJoin", Self::NONE),
        ("RoundJoin", Self::ROUND_JOIN),
        ("BevelJoin", Self::BEVEL_JOIN),
        ("ButtCap", Self::NONE),
        ("RoundCap", Self::ROUND_CAP),
        ("SquareCap", Self::SQUARE_CAP),
        ("IsoWidth", Self::ISO_WIDTH),
        ("EvenOdd", Self::EVEN_ODD),
        ("ArcCW", Self::ARC_CLOCKWISE),
        ("ArcLarge", Self::ARC_LARGE),
        ("Continuous", Self::CONTINUOUS),
        ("Align", Self::ALIGN),
    ];

    /// Every flag with its name after `CF::`.
    pub fn named() -> impl Iterator<Item = (&'static str, Self)> {
        let blends = Blend::NAMED
            .into_iter()
            .map(|(blend, name)| (name, Self((blend as u32 + 1) << BLEND_SHIFT)));
        let groups = Group::NAMED
            .into_iter()
            .map(|(group, name)| (name, Self((group as u32 + 1) << GROUP_SHIFT)));
        Self::FOR_PATHS.into_iter().chain(blends).chain(groups)
    }

    /// The flags that a register holds.
    #[inline]
    pub fn from_number(number: f64) -> Self {
        Self(number as u32)
    }

    /// The flags as a register holds them.
    pub fn to_number(self) -> f64 {
        f64::from(self.0)
    }

    /// Whether a path option is set.
    #[inline]
    pub fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }

    /// The blend mode among them, if any.
    pub fn blend(self) -> Option<Blend> {
        Blend::from_index(((self.0 >> BLEND_SHIFT & 0xf) as usize).checked_sub(1)?)
    }

    /// The symmetry group among them, if any.
    pub fn group(self) -> Option<Group> {
        Group::NAMED
            .get(((self.0 >> GROUP_SHIFT) as usize).checked_sub(1)?)
            .map(|&(group, _)| group)
    }
}

impl std::ops::BitOr for Flags {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
