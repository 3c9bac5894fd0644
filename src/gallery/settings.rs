//! What a gallery is asked to hold.

use std::path::PathBuf;

use super::shard::Shard;
use super::sweep::Sweep;
use crate::api::options::Options;
use crate::api::overrides::Overrides;
use crate::collection::inputs::Inputs;
use crate::encode::Format;

/// The pictures of a gallery, and its folder. [`Gallery::render`] draws those that are not there
/// yet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gallery {
    /// The designs.
    pub inputs: Inputs,
    /// The gallery's folder.
    pub folder: PathBuf,
    /// The options of each picture. The memory limit is for all together, and the time limit for
    /// each.
    pub options: Options,
    /// They win over the options, and bring definitions.
    pub overrides: Overrides,
    /// Any format of a still picture; PNG by default.
    pub format: Format,
    /// Pictures of each design, counting up from the options' variation or seed; 1 by default.
    pub variations: u32,
    /// Each applies to the designs that define its variable. Several make a grid.
    pub sweeps: Vec<Sweep>,
    /// Whether each design also gets a contact sheet. A shard makes none.
    pub sheets: bool,
    /// The share of the pictures to draw, if not all.
    pub shard: Option<Shard>,
    /// Whether files that cfdg did not write may be replaced.
    pub force: bool,
}

impl Gallery {
    /// One PNG of each design, with the default options.
    pub fn new(inputs: Inputs, folder: impl Into<PathBuf>) -> Self {
        Self {
            inputs,
            folder: folder.into(),
            options: Options::default(),
            overrides: Overrides::default(),
            format: Format::Png,
            variations: 1,
            sweeps: Vec::new(),
            sheets: false,
            shard: None,
            force: false,
        }
    }
}
