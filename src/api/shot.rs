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

impl Recipe {
    /// The animation that its picture is, or is a frame of.
    pub(crate) fn animation(&self) -> Option<Animation> {
        let FrameChoice { frames, zoom, .. } = self.frame?;
        let plain = Animation::new(frames);
        Some(Animation { fps: self.fps.unwrap_or(plain.fps), zoom, plays: self.plays, ..plain })
    }
}

impl Shot {
    pub const STILL: Self = Self::Picture(None);

    pub fn of(recipe: &Recipe) -> Self {
        let film = recipe.animation().filter(|_| recipe.fps.is_some());
        film.map_or(Self::Picture(recipe.frame), Self::Film)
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
