//! What a search has come to.

use std::ffi::OsString;
use std::fmt;
use std::path::Path;

use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::collection::command::{as_argument, flags, line};
use crate::collection::inputs::Inputs;
use crate::random::{Chance, Generator};

/// What a search has come to.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The variation that draws the picture, if one was confirmed.
    pub found: Option<Candidate>,
    /// If none was, the few that come nearest, the best first.
    pub nearest: Vec<Candidate>,
    /// What in the file gave the code, if anything did.
    pub clue: Option<Clue>,
    /// How many pairs of a code and a generator were tried.
    pub tried: usize,
    /// How many of those failed to draw.
    pub failed: usize,
    /// Whether the design's variations can differ. If not, one was compared, and no others tried.
    pub is_random: bool,
    /// Whether the picture is all one colour, so that nothing was tried.
    pub is_blank: bool,
    /// Whether [`Monitor::finish_early`](crate::Monitor::finish_early) ended the search.
    pub is_stopped: bool,
}

/// Where a picture's file tells its code. It displays as `recipe` or `name`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clue {
    /// In the recipe that it carries.
    Recipe,
    /// In its name.
    Name,
}

impl fmt::Display for Clue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Recipe => "recipe",
            Self::Name => "name",
        })
    }
}

/// A variation that has been drawn at size and compared with the picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// Its code. Only a recipe can give a seed.
    pub chance: Chance,
    /// The generator behind the code.
    pub generator: Generator,
    /// How alike their detail is, from 0 for not at all to 1 for the same, in steps of a thousandth.
    pub likeness: f64,
    /// What draws it, at the size that is most like the picture.
    pub recipe: Recipe,
}

impl Candidate {
    pub(super) fn new(recipe: Recipe, options: &Options, likeness: f64) -> Self {
        let likeness = (likeness.clamp(0.0, 1.0) * 1000.0).round() / 1000.0;
        Self { chance: options.chance.clone(), generator: options.generator, likeness, recipe }
    }

    /// The shell command that draws it with these imports. It always names the generator of a code.
    pub fn command(&self, inputs: &Inputs, design: &Path, output: &Path) -> String {
        let mut flags = flags(&self.recipe);
        if self.generator == Generator::default() && matches!(self.chance, Chance::Variation(_)) {
            flags.splice(..0, ["--generator".to_owned(), self.generator.to_string()]);
        }
        let paths =
            [design, output].map(|own| if own == "-" { own.into() } else { as_argument(own) });
        line(flags.into_iter().map(OsString::from).chain(inputs.flags()).chain(paths))
    }
}
