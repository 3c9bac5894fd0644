//! Galleries: many designs, variations and values, drawn into one folder with a page that shows
//! them.
//!
//! ```
//! # let folder = tempfile::tempdir()?;
//! # let (design, out) = (folder.path().join("dot.cfdg"), folder.path().join("gallery"));
//! # std::fs::write(&design, "shape Dot { CIRCLE [s 1..2 1] }")?;
//! use cfdg::{Inputs, gallery::Gallery};
//!
//! let mut gallery = Gallery::new(Inputs::new([design]), &out);
//! gallery.series.variations = 3;
//! assert_eq!(gallery.render(|_, _| {})?.drawn, 3);
//! assert_eq!(gallery.render(|_, _| {})?.unchanged, 3);
//! assert!(out.join("dot@C.png").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod draw;
mod manifest;
mod output;
mod page;
mod plan;
mod privacy;
mod record;
mod render;
mod settings;
mod sheet;
mod stale;
mod thumbnail;
mod trials;

pub use render::Summary;
pub use settings::Gallery;

pub use crate::collection::shard::Shard;
