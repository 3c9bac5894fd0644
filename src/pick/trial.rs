//! Trying one picture of a series: small for its look, or at its full size for its shapes.

use super::signature::{self, Signature};
use super::small::{CLOSEST, LEVELS, Level};
use crate::api::design::Design;
use crate::api::drawing::Drawing;
use crate::api::options::Options;
use crate::api::recipe::FrameChoice;
use crate::base::error::{Error, ErrorKind};
use crate::collection::series::Series;

/// A small picture with more shapes is taken to have no end, unless a maximum is set. So a runaway
/// is dropped after the same work on every machine, and not when it has filled the memory.
pub const MOST_TRIAL_SHAPES: u64 = 5_000_000;
/// With fewer shapes than this, more detail costs a trial next to nothing.
const MOST_LIGHT_SHAPES: u64 = 20_000;

/// What is asked of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// How it looks at this one of the [`LEVELS`].
    Look(usize),
    /// Whether it is whole at its full size, and has the shapes that are asked for.
    Shapes,
}

/// What a test has found. Stored trials hold these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed = 0,
    Blank = 1,
    Failed = 2,
    CutShort = 3,
    /// It has a shape that it should not have, or lacks one.
    Unwanted = 4,
    /// It met a limit on time, memory or disk, and may pass elsewhere. That is never stored.
    OverLimit = 5,
}

/// The outcome of one test.
#[derive(Clone, Debug)]
pub struct Trial {
    pub verdict: Verdict,
    pub signature: Option<Signature>,
    /// Whether it has few shapes.
    pub is_light: bool,
}

impl From<Verdict> for Trial {
    fn from(verdict: Verdict) -> Self {
        Self { verdict, signature: None, is_light: true }
    }
}

impl From<Error> for Trial {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::Timeout | ErrorKind::Memory | ErrorKind::Io => Verdict::OverLimit.into(),
            _ => Verdict::Failed.into(),
        }
    }
}

/// Loads a design again with swept values, within some limits.
pub type Redefine<'a> = dyn Fn(&[String], &Options) -> Result<Design, Error> + Sync + 'a;

/// The pictures of one design among which to choose.
#[derive(Clone, Copy)]
pub struct Candidates<'a> {
    pub design: &'a Design,
    pub redefine: &'a Redefine<'a>,
    pub series: &'a Series,
    /// The options of the first picture, within a share of the limits.
    pub options: &'a (dyn Fn(&Options) -> Options + Sync),
    /// The limits that all tests share.
    pub run: &'a Options,
    pub frame: Option<FrameChoice>,
}

impl Candidates<'_> {
    /// The code or the seed of a picture and its swept values, as people read them.
    pub fn label(&self, index: usize) -> String {
        self.series.candidate(index, &(self.options)(self.run).chance).labels.join(" ")
    }

    /// All that decides the outcome of a test for each index. The number of variations does not.
    pub fn key(&self, test: Test) -> String {
        let [title, author, copyright] = Default::default();
        let options = Options { title, author, copyright, ..(self.options)(self.run) };
        let mut series = Series { variations: 1, pick: None, near: None, ..self.series.clone() };
        let level = match test {
            Test::Look(level) => {
                (series.with, series.without) = Default::default();
                Some((LEVELS[level].side, LEVELS[level].detail, signature::VERSION))
            }
            Test::Shapes => None,
        };
        let recipe = self.design.recipe(&options).to_json();
        let renderer = env!("CARGO_PKG_VERSION");
        serde_json::json!([renderer, recipe, self.frame, options.max_work, series.flags(), level])
            .to_string()
    }

    /// Tests the picture with this index, within a share of the limits.
    pub fn test(&self, test: Test, index: usize, share: &Options) -> Result<Trial, Error> {
        let mut options = (self.options)(share);
        let variant = self.series.candidate(index, &options.chance);
        options.chance = variant.chance;
        let design = match &variant.definitions[..] {
            [] => self.design.clone(),
            swept => (self.redefine)(swept, &options)?,
        };
        match test {
            Test::Look(level) => self.look(&design, &options, LEVELS[level]),
            Test::Shapes => self.shapes(&design, &options).map(Trial::from),
        }
    }

    fn look(&self, design: &Design, options: &Options, level: Level) -> Result<Trial, Error> {
        let has_maximum = design.job(options)?.program.settings.max_shapes.is_some();
        let guards = !has_maximum && options.max_shapes.is_none();
        let mut small = level.of(options);
        small.max_shapes = options.max_shapes.or(guards.then_some(MOST_TRIAL_SHAPES));
        let drawing = design.draw_frame(&small, self.frame)?;
        if guards && drawing.cut_short_at().is_some() {
            return Ok(Trial { is_light: false, ..Verdict::CutShort.into() });
        }
        let is_blank = |drawing: &Drawing| {
            drawing.diagnostics().iter().any(|own| own.message.starts_with("the picture is blank"))
        };
        let signature = (!is_blank(&drawing)).then(|| drawing.pixels().map(Signature::of));
        match signature.transpose()?.filter(|own| !own.is_blank()) {
            Some(signature) => Ok(Trial {
                verdict: if is_cut_short(&drawing) { Verdict::CutShort } else { Verdict::Passed },
                signature: Some(signature),
                is_light: drawing.shapes() <= MOST_LIGHT_SHAPES,
            }),
            // Its shapes may all be below the minimum size of so small a picture.
            None if level != CLOSEST && options.width.max(options.height) > level.side => {
                drop(drawing);
                self.look(design, options, CLOSEST)
            }
            None => Ok(Verdict::Blank.into()),
        }
    }

    fn shapes(&self, design: &Design, options: &Options) -> Result<Verdict, Error> {
        let Series { with, without, .. } = self.series;
        let verdict = |is_cut| if is_cut { Verdict::CutShort } else { Verdict::Passed };
        let stats = match self.frame {
            _ if with.is_empty() && without.is_empty() => {
                return Ok(verdict(is_cut_short(&design.draw_frame(options, self.frame)?)));
            }
            Some(_) => design.draw_frame(options, self.frame)?.stats()?,
            None => design.stats(options)?,
        };
        let shows = |name: &String| stats.shows(name) == Some(true);
        match &stats.failure {
            Some(failure) => Err(failure.clone()),
            None if !with.iter().all(shows) || without.iter().any(shows) => Ok(Verdict::Unwanted),
            None => Ok(verdict(stats.cut_short_at.or(stats.stopped_after).is_some())),
        }
    }
}

fn is_cut_short(drawing: &Drawing) -> bool {
    drawing.is_stopped() || drawing.cut_short_at().is_some()
}
