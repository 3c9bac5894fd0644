//! What a gallery is asked to hold.

use std::path::PathBuf;

use crate::api::options::Options;
use crate::api::overrides::Overrides;
use crate::api::shot::Shot;
use crate::base::diagnostic::Problem;
use crate::base::error::{Error, ErrorKind};
use crate::collection::inputs::Inputs;
use crate::collection::origin::Origin;
use crate::collection::series::Series;
use crate::collection::shard::Shard;
use crate::collection::work::Work;
use crate::encode::Format;

/// The pictures of a gallery, and its folder. [`Gallery::render`] draws those that are not there
/// yet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gallery {
    /// The designs that get the gallery's own overrides, format and series, and the imports that
    /// all designs may have. There need be no paths if there are works.
    pub inputs: Inputs,
    /// Designs with settings of their own. They follow those of the inputs, in this order.
    pub works: Vec<Work>,
    /// The folder of designs that the gallery mirrors, where they have no name. By default it is the
    /// deepest that holds them all.
    pub root: Option<PathBuf>,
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
    /// Words for the top of the page, and for a preview of a link to it.
    pub description: Option<String>,
    /// The address at which the folder is published, which such a preview needs.
    pub url: Option<String>,
    /// Whether the page holds the text of the designs, as it does by default.
    pub shows_source: bool,
    /// Whether the pictures of earlier runs that this one does not have are deleted.
    pub prune: bool,
    /// Whether each design also gets a contact sheet. A shard makes none.
    pub sheets: bool,
    /// The share of the pictures to draw, if not all.
    pub shard: Option<Shard>,
    /// Whether files that are not as cfdg wrote them may be replaced, and pruned.
    pub force: bool,
    /// The project that listed its works, if one did.
    pub(crate) origin: Option<Origin>,
}

impl Gallery {
    /// One PNG of each design, with the default options.
    pub fn new(inputs: Inputs, folder: impl Into<PathBuf>) -> Self {
        Self {
            inputs,
            works: Vec::new(),
            root: None,
            folder: folder.into(),
            options: Options::default(),
            overrides: Overrides::default(),
            format: Format::Png,
            series: Series::default(),
            title: None,
            description: None,
            url: None,
            shows_source: true,
            prune: false,
            sheets: false,
            shard: None,
            force: false,
            origin: None,
        }
    }

    /// The settings that the designs of the inputs share.
    pub(super) fn work_of_inputs(&self) -> Work {
        Work {
            overrides: self.overrides.clone(),
            series: self.series.clone(),
            format: self.format,
            ..Work::new("")
        }
    }

    /// Whether this run makes contact sheets.
    pub(super) fn makes_sheets(&self) -> bool {
        self.sheets && self.shard.is_none()
    }

    /// Checks all settings, and gives a warning for each that has no effect.
    pub(super) fn validate(&self) -> Result<Vec<Problem>, Error> {
        if self.prune && self.shard.is_some() {
            let message =
                "a shard cannot be pruned, since it does not know the other shards' pictures";
            return Err(Error::plain(ErrorKind::Options, message));
        }
        let mut warnings = Vec::new();
        if self.sheets && !self.makes_sheets() {
            let warning = Problem::warning(None, "a shard makes no contact sheets");
            warnings.push(warning.advise("the last run, without {shard}, makes them"));
        }
        if self.works.is_empty() || !self.inputs.paths.is_empty() {
            warnings.extend(self.validate_work(&self.work_of_inputs())?);
        }
        for work in &self.works {
            warnings.extend(self.validate_work(work).map_err(|error| work.blame(error))?);
        }
        Ok(warnings)
    }

    /// Checks the settings of one work, and gives a warning for each that has no effect.
    pub(crate) fn validate_work(&self, work: &Work) -> Result<Vec<Problem>, Error> {
        work.validate(&self.options)?;
        let Work { overrides, format, .. } = work;
        let is_film = matches!(work.shot(), Shot::Film(_));
        if overrides.animation.and(overrides.film()).is_some() && !is_film {
            let message =
                "an animation needs the format of a film: gif, apng, mp4, mov, prores or webm";
            return Err(Error::plain(ErrorKind::Options, message));
        }
        if !is_film && format.is_film() && *format != Format::Gif {
            let error = Error::plain(ErrorKind::Options, "that is the format of a film");
            return Err(error.advise("say how many frames it has, with {frames}"));
        }
        work.picture_options(&self.options, &self.options).icc.check(*format)?;
        let first_frame =
            (!is_film && matches!(overrides.shot(), Some(Shot::Film(_)))).then(|| {
                let message = format!(
                    "{format} holds only the first frame of the film that it is to be like"
                );
                Problem::warning(None, message).advise("{format=gif} holds them all")
            });
        let unused = overrides.unused_in(Some(*format)).into_iter();
        Ok(unused.chain(first_frame).chain(work.sweep_warnings()).collect())
    }
}
