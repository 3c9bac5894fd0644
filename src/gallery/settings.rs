//! What a gallery is asked to hold.

use std::path::PathBuf;

use super::shard::Shard;
use crate::api::options::Options;
use crate::api::overrides::Overrides;
use crate::api::shot::Shot;
use crate::collection::inputs::Inputs;
use crate::collection::series::Series;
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
    /// PNG by default. An [animation](Overrides::animation) needs the format of a film.
    pub format: Format,
    /// Which pictures each design has.
    pub series: Series,
    /// The page's heading, in place of the input's name.
    pub title: Option<String>,
    /// Whether the page holds the text of the designs, as it does by default.
    pub shows_source: bool,
    /// Whether the pictures of earlier runs that this one does not have are deleted.
    pub prune: bool,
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
            series: Series::default(),
            title: None,
            shows_source: true,
            prune: false,
            sheets: false,
            shard: None,
            force: false,
        }
    }

    /// What each file shows. A still format gets the first frame of a film that it is to be like.
    pub(super) fn shot(&self) -> Shot {
        match self.overrides.shot() {
            Some(Shot::Film(film)) if !self.format.is_film() => Shot::Picture(Some(film.frame(1))),
            Some(Shot::Film(mut film)) if !self.format.uses_plays() => {
                film.plays = 0;
                Shot::Film(film)
            }
            shot => shot.unwrap_or(Shot::STILL),
        }
    }
}
