//! The choice of what turns shapes into pixels.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};

/// What turns shapes into pixels. It parses from its name, and displays as that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Painter {
    /// Exact area coverage, as in Context Free. Its name is `exact`.
    #[default]
    Exact,
    /// tiny-skia, for every shape. Its name is `skia`. It is slower, needs the whole picture in
    /// memory, and refuses 16 bits a channel, very long paths and very large shapes.
    Skia,
}

impl Painter {
    /// Every painter.
    pub(crate) const ALL: &[Self] = &[Self::Exact, Self::Skia];
}

impl FromStr for Painter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().copied().find(|painter| painter.to_string() == name);
        found.ok_or_else(|| Error::plain(ErrorKind::Options, "the painters are `exact` and `skia`"))
    }
}

impl fmt::Display for Painter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "exact",
            Self::Skia => "skia",
        })
    }
}
