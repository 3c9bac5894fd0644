//! The versions of Context Free whose variation codes can be drawn.

use std::fmt;
use std::str::FromStr;

use super::code::Chance;
use crate::base::error::{Error, ErrorKind};

/// The version of Context Free that a variation code was made with. The same code gives an
/// unrelated picture in each.
///
/// ```
/// let design = cfdg::Design::parse("startshape Row  rule Row { 3 * { x 2 } SQUARE { } }")?;
/// let mut options = cfdg::Options::default();
/// options.generator = "2.2".parse()?;
/// assert_eq!(design.draw(&options)?.shapes(), 3);
/// # Ok::<(), cfdg::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Generator {
    /// That of Context Free from 3.1 on, but for 3.4.0. Its name is `standard`.
    #[default]
    Standard,
    /// That of Context Free 3.4.0, which Debian 12 ships. Its name is `3.4.0`.
    V340,
    /// That of Context Free 3.0.9 to 3.0.11. Its name is `3.0.9`.
    V309,
    /// That of Context Free 3.0.8. Its name is `3.0.8`.
    V308,
    /// That of Context Free 2.2, which reads only version 2 designs. Its name is `2.2`.
    V22,
    /// That of Context Free 2.2 on a PowerPC Mac. Its name is `2.2-ppc`.
    V22PowerPc,
}

impl Generator {
    /// Every generator, in the order of their discriminants.
    pub(crate) const ALL: &[Self] =
        &[Self::Standard, Self::V340, Self::V309, Self::V308, Self::V22, Self::V22PowerPc];

    /// Whether it is of a version before 3.1, which also read and framed designs in its own way.
    pub fn is_old(self) -> bool {
        !matches!(self, Self::Standard | Self::V340)
    }

    /// Whether it is of Context Free 2.2, on any processor.
    pub(crate) fn is_2_2(self) -> bool {
        matches!(self, Self::V22 | Self::V22PowerPc)
    }

    /// The one that counts for this chance. A seed gives one picture, whatever the generator.
    pub(crate) fn for_chance(self, chance: &Chance) -> Self {
        if self.is_old() && matches!(chance, Chance::Seed(_)) { Self::Standard } else { self }
    }
}

impl FromStr for Generator {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().copied().find(|generator| generator.to_string() == name);
        found.ok_or_else(|| {
            Error::plain(
                ErrorKind::Options,
                "the generators are `standard`, `3.4.0`, `3.0.9`, `3.0.8`, `2.2` and `2.2-ppc`",
            )
        })
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Standard => "standard",
            Self::V340 => "3.4.0",
            Self::V309 => "3.0.9",
            Self::V308 => "3.0.8",
            Self::V22 => "2.2",
            Self::V22PowerPc => "2.2-ppc",
        })
    }
}
