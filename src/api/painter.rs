//! The choice of what turns shapes into pixels.

use std::fmt;
use std::str::FromStr;
use std::sync::OnceLock;

use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind, Failure};
use crate::raster::{Picture, skia};
use crate::scene::View;

/// What paints a whole picture at once.
type Paint = fn(View, &Budget) -> Result<Picture, Failure>;

/// The second painter, once [`Painter::link_all`] has been called.
static LINKED: OnceLock<Paint> = OnceLock::new();

/// The second painter. It is large, so WebAssembly has it only if the program asks for it.
pub(super) fn second_painter() -> Result<Paint, Failure> {
    if !cfg!(target_family = "wasm") {
        return Ok(skia::paint);
    }
    let missing = || Failure::render("the `skia` painter is not built for WebAssembly");
    LINKED.get().copied().ok_or_else(missing)
}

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

    /// Makes every painter part of a program for WebAssembly, and highlights too. It is for the npm
    /// package.
    #[doc(hidden)]
    pub fn link_all() {
        LINKED.get_or_init(|| skia::paint);
        crate::expand::trace::link_highlights();
        crate::compile::link_old_editions();
    }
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
