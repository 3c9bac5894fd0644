//! Things in a design that are allowed, but seldom meant.
//!
//! A [`Linter`] gives what `cfdg check --strict` shows, and applies the fixes that change no
//! picture. [`LINTS`] lists the lints, and `// allow(NAME)` in a design allows one.
//!
//! ```
//! use cfdg::lint::Linter;
//! use cfdg::tidy::DesignFile;
//! use cfdg::{Design, Loader};
//!
//! let text = "startshape Dot\nspare = 3\nshape Dot { CIRCLE [] }\n";
//! let findings = Linter::new().check(&Design::parse(text)?)?;
//! assert_eq!(findings[0].diagnostic.lint, Some("unused-variable"));
//!
//! let file = DesignFile::read(&Loader::new(), "dot.cfdg", text.as_bytes())?;
//! let fixed = Linter::new().fix(&file)?;
//! assert_eq!(fixed.rewrite.text(), "startshape Dot\nshape Dot { CIRCLE [] }\n");
//! # Ok::<(), cfdg::Error>(())
//! ```

mod comments;
mod context;
mod finding;
mod fixing;
mod linter;
mod lints;
mod outside;
mod remark;
mod removal;
mod review;
mod survey;
mod users;

pub use context::Lint;
pub use finding::{Edit, Finding, Fix};
pub use linter::{Fixed, Linter};
pub use lints::LINTS;
pub(crate) use {
    comments::allowance,
    remark::{Remark, Repair},
    review::review,
};
