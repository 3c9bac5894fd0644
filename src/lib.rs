//! A fast renderer for CFDG, the design grammar of Context Free Art.
//!
//! A [`Design`] is loaded once and drawn with any [`Options`]. The [`Drawing`] gives pixels, or
//! writes a file.
//!
//! ```
//! use cfdg::{Design, Format, Options};
//!
//! let design = Design::parse(
//!     "shape Spiral {
//!          CIRCLE [hue 0..60 sat 1 b 0.9]
//!          Spiral [x 1 r 20 s 0.97]
//!      }",
//! )?;
//! let mut options = Options::default();
//! (options.width, options.height) = (200, 100);
//! options.chance = "ABC".parse::<cfdg::Variation>()?.into();
//!
//! let drawing = design.draw(&options)?;
//! assert_eq!(drawing.pixels()?.to_rgba8().len(), 200 * 100 * 4);
//!
//! let mut png = Vec::new();
//! drawing.write(Format::Png, &mut png)?;
//! assert!(png.starts_with(b"\x89PNG"));
//! # Ok::<(), cfdg::Error>(())
//! ```
//!
//! The same design and options give the same bytes on any number of threads and on any processor.
//! No design makes the library panic or run for ever: it returns an [`Error`], whose
//! [`Diagnostic`]s name the file, the line and the cause.
//!
//! ```
//! let error = cfdg::Design::parse("shape Box { SQUARE [rotat 45] }").unwrap_err();
//! assert_eq!(error.kind(), cfdg::ErrorKind::Design);
//! assert_eq!(error.to_string(), "<text>:1:21: error: `rotat` is neither an adjustment nor a variable");
//! assert_eq!(error.diagnostics()[0].hint.as_deref(), Some("did you mean `rotate`?"));
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | set variables, or serve imports from elsewhere | [`Loader`] and [`Imports`] |
//! | take options by name, as flags or from a file | [`Settings`] |
//! | follow or cancel a render | [`Monitor`] |
//! | animate | [`Design::animate`] |
//! | draw a picture again | [`Recipe`] |
//! | compare with stored pictures in a test | [`golden`] |
//! | draw many designs into a folder with a page | [`gallery`] |
//! | run a project file | [`Project`] |
//! | give an editor problems, completions and more | [`ide`] |
//! | format a design, or upgrade it to version 3 | [`tidy`] |
//! | write a file without risking a design | [`Guard`] |
//!
//! # The stages
//!
//! ```text
//! bytes → source → syntax → compile → expand → raster → encode → file
//!         text     tree     Program   Scene    rows
//! ```
//!
//! The default feature `cli` builds the `cfdg` command. Without it, none of the command's
//! dependencies are built.

// The command names the library as any other program does.
#[cfg(feature = "cli")]
extern crate self as cfdg;

mod api;
mod base;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod collection;
mod compile;
mod encode;
mod expand;
pub mod find;
pub mod gallery;
pub mod golden;
pub mod ide;
pub mod lint;
mod model;
pub mod pick;
mod program;
mod project;
mod random;
mod raster;
mod reach;
mod scene;
mod source;
pub mod stats;
mod syntax;
pub mod tidy;
mod vm;

pub use api::animation::{Animation, Reel};
pub use api::design::{Design, Loader};
pub use api::drawing::Drawing;
pub use api::length::{Length, Margin};
pub use api::morph::Morph;
pub use api::options::{Options, Painter};
pub use api::overrides::Overrides;
pub use api::print::PrintSize;
pub use api::profile::Profile;
pub use api::recipe::{FrameChoice, Recipe};
pub use api::settings::front_end::FrontEnd;
pub use api::settings::table::Settings;
pub use api::sweep::Sweep;
pub use api::value::Value;
pub use api::variables::Variable;
pub use api::view::View;
pub use base::diagnostic::{Diagnostic, Location, Severity, Topic};
pub use base::error::{Error, ErrorKind};
/// For the command and the packages. It is no part of the API.
#[doc(hidden)]
pub use base::files::paths;
pub use base::files::{Guard, write_atomically};
pub use base::monitor::{Monitor, Progress, Timings};
pub use collection::inputs::{Found, Inputs};
pub use collection::series::Series;
pub use collection::work::Work;
pub use encode::Format;
pub use model::background::Background;
pub use project::{Project, Subject};
pub use random::{Chance, Generator, Seed, Variation};
pub use raster::Picture;
pub use scene::Fit;
pub use source::{Folders, Imports};

/// The table of settings, for the project's own front ends and generated files. It is no part of
/// the library's API.
#[doc(hidden)]
pub use api::settings::exported as settings;

/// Runs the Rust examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
