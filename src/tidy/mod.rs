//! Rewriting a design's text: into the one style, and from version 2 into version 3.
//!
//! [`format()`] takes text. A [`DesignFile`] takes a file in any encoding, and its [`Rewrite`] can
//! be saved in its place. [`decode`] and [`encode`] serve an editor that must keep a file's encoding.
//!
//! ```
//! use cfdg::tidy::{self, DesignFile};
//! use cfdg::{Loader, Options};
//!
//! assert_eq!(tidy::format("shape Dot{CIRCLE[ s .5 ]}")?, "shape Dot { CIRCLE [s .5] }\n");
//!
//! let old = "startshape Row\nrule Row { 3 * { x 1 } CIRCLE { } }";
//! let file = DesignFile::read(&Loader::new(), "row.cfdg", old.as_bytes())?;
//! let upgrade = file.upgraded(&Options::default())?.unwrap();
//! assert_eq!(upgrade.rewrite.text(), "startshape Row\nshape Row { loop 3 [x 1] CIRCLE [] }\n");
//! assert!(upgrade.keeps_codes);
//! # Ok::<(), cfdg::Error>(())
//! ```

mod difference;
mod encoding;
mod file;
mod format;
mod parsed;
mod rewrite;
mod upgrade;

pub use encoding::{decode, encode};
pub use file::DesignFile;
pub use rewrite::Rewrite;
pub use upgrade::Upgrade;

use crate::api::design::Loader;
use crate::base::error::Error;

/// A design's text in the one style, with its own line ends.
///
/// # Errors
/// As [`DesignFile::formatted`].
pub fn format(text: &str) -> Result<String, Error> {
    let rewrite = DesignFile::read(&Loader::new(), "<text>", text.as_bytes())?.formatted()?;
    Ok(String::from_utf8_lossy(rewrite.bytes()).into_owned())
}
