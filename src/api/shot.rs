//! What is drawn of a design: one picture, or a whole film.

use super::animation::Animation;
use super::recipe::{FrameChoice, Recipe};

/// What a file shows of its design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shot {
    /// The still picture, or one frame.
    Picture(Option<FrameChoice>),
    Film(Animation),
}

impl Shot {
    pub const STILL: Self = Self::Picture(None);

    pub fn of(recipe: &Recipe) -> Self {
        match recipe.frame.zip(recipe.fps) {
            Some((FrameChoice { frames, zoom, .. }, fps)) => {
                Self::Film(Animation { frames, fps, zoom, plays: recipe.plays })
            }
            None => Self::Picture(recipe.frame),
        }
    }

    /// The recipe of a still picture, changed to be that of this shot.
    pub fn in_recipe(self, mut recipe: Recipe) -> Recipe {
        match self {
            Self::Picture(frame) => recipe.frame = frame,
            Self::Film(animation) => {
                recipe.frame = Some(animation.frame(1));
                recipe.fps = Some(animation.fps);
                recipe.plays = animation.plays;
            }
        }
        recipe
    }
}
