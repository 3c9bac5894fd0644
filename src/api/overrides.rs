//! Options that were asked for outright, as opposed to left at their defaults.

use super::animation::Animation;
use super::options::{Options, Painter};
use super::print::PrintSize;
use super::profile::Profile;
use super::recipe::{FrameChoice, Recipe};
use super::settings::row::Group;
use super::settings::table::{Settings, TABLE};
use super::shot::Shot;
use crate::base::error::{Error, ErrorKind};
use crate::random::{Chance, Generator};
use crate::syntax::defined_name;

/// Values that win over a recipe or the defaults, as the flags of a command do. Each is named as in
/// [`Options`]. [`Settings::overrides`] also gives those that have no field here.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Overrides {
    /// A recipe that is applied before the other values.
    pub like: Option<Recipe>,
    /// For [`Loader::define`](crate::Loader::define).
    pub definitions: Vec<String>,
    /// The variation code or seed.
    pub chance: Option<Chance>,
    /// The generator behind variation codes.
    pub generator: Option<Generator>,
    /// What paints the pixels.
    pub painter: Option<Painter>,
    /// In pixels.
    pub width: Option<u32>,
    /// In pixels.
    pub height: Option<u32>,
    /// The size on paper, which gives the width and the height. The resolution is then 300 dots an
    /// inch, unless there is one.
    pub print_size: Option<PrintSize>,
    /// The size of the border.
    pub border: Option<f64>,
    /// The size in pixels below which shapes are left out.
    pub minimum_size: Option<f64>,
    /// The maximum of shapes, which also lifts a recipe's [`Options::stop_after`].
    pub max_shapes: Option<u64>,
    /// The exact number of shapes to stop at.
    pub stop_after: Option<u64>,
    /// Whether to trim the side that the design does not fill.
    pub crop: Option<bool>,
    /// The repeats of a tile.
    pub tile: Option<(u32, u32)>,
    /// The print resolution.
    pub dpi: Option<f64>,
    /// The quality of a JPEG or a movie.
    pub quality: Option<u8>,
    /// The film that a gallery or a suite makes of each design, in place of a still picture.
    pub animation: Option<Animation>,
    /// The settings that have no field above. That list of fields no longer grows.
    pub(crate) more: Settings,
    /// Whether a width or a height was given, and lost to a size.
    pub(crate) drops_sides: bool,
}

fn wrong(message: impl Into<String>) -> Error {
    Error::plain(ErrorKind::Options, message)
}

impl Settings {
    /// What it asks of each picture. This reads the recipe of `like`, and the profile.
    ///
    /// # Errors
    /// [`ErrorKind::Io`] if that cannot be read, and [`ErrorKind::Options`] if settings contradict
    /// each other or the profile is wrong.
    pub fn overrides(&self) -> Result<Overrides, Error> {
        self.overrides_like(self.like.as_ref().map(Recipe::read_required).transpose()?)
    }

    /// As [`Settings::overrides`], with this recipe in place of that of `like`.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] if settings contradict each other, or the profile is wrong.
    pub fn overrides_like(&self, like: Option<Recipe>) -> Result<Overrides, Error> {
        if self.variation.is_some() && self.seed.is_some() {
            return Err(wrong("give a variation or a seed, not both"));
        }
        let animation = self.animation(like.as_ref());
        match (self.frame, animation.map(|animation| animation.frames)) {
            (Some(_), None) => {
                return Err(wrong("only an animation has frames").advise("give {frames} too"));
            }
            (Some(number), Some(frames)) if number > frames => {
                let plural = if frames == 1 { "" } else { "s" };
                return Err(wrong(format!("the animation has only {frames} frame{plural}")));
            }
            _ => {}
        }
        let is_kept = |group: Group| group.is_stored() || group == Group::Animation;
        let mut more = self.with_size_apart().only(is_kept);
        more.icc = more.icc.take().map(Profile::loaded).transpose()?;
        if animation.is_some() {
            // A recipe of one frame still gives that frame, unless the frames are counted anew.
            let stored = like.as_ref().filter(|like| like.fps.is_none() && self.frames.is_none());
            let frame = self.frame.or(stored.and_then(|like| Some(like.frame?.number)));
            more = Settings { frame, ..more.only(Group::is_stored) };
        }
        Ok(Overrides {
            like,
            definitions: self.definitions.clone().unwrap_or_default(),
            chance: self.chances().into_iter().next(),
            generator: more.generator.take(),
            painter: more.painter.take(),
            width: more.width.take(),
            height: more.height.take(),
            print_size: more.print_size.take(),
            border: more.border.take(),
            minimum_size: more.minimum_size.take(),
            max_shapes: more.max_shapes.take(),
            stop_after: more.stop_after.take(),
            crop: more.crop.take(),
            tile: more.tile.take(),
            dpi: more.dpi.take(),
            quality: more.quality.take(),
            animation,
            more,
            drops_sides: self.size.is_some() && self.width.or(self.height).is_some(),
        })
    }

    /// The animation that it asks for, with a recipe's values for what it leaves open.
    fn animation(&self, like: Option<&Recipe>) -> Option<Animation> {
        if self.only(|group| group == Group::Animation) == Self::default() {
            return None;
        }
        let stored = like.and_then(Recipe::animation);
        let frames = self.frames.or(stored.map(|stored| stored.frames))?;
        let lower = stored.unwrap_or(Animation::new(frames));
        Some(Animation {
            frames,
            fps: self.fps.unwrap_or(lower.fps),
            zoom: self.zoom.unwrap_or(lower.zoom),
            plays: self.plays.unwrap_or(lower.plays),
        })
    }

    /// The options of one picture or film: its limits, and then its overrides.
    ///
    /// # Errors
    /// [`ErrorKind::Options`] if it asks for several pictures, or as [`Options::validate`].
    pub fn options(&self, overrides: &Overrides) -> Result<Options, Error> {
        let is_series = self.variations.is_some_and(|count| count > 1)
            || self.sweep.as_ref().is_some_and(|sweeps| !sweeps.is_empty());
        if is_series || self.chances().len() > 1 {
            let error = wrong("one picture has one variation or seed, and no sweep");
            return Err(error.hint("a gallery takes several"));
        }
        let mut options = self.limits();
        overrides.apply_to(&mut options);
        options.validate().map(|()| options)
    }
}

impl Overrides {
    /// Sets the options that it has values for.
    pub fn apply_to(&self, options: &mut Options) {
        if let Some(recipe) = &self.like {
            recipe.apply_to(options);
        }
        self.settings().apply_to(options);
    }

    /// Its own values for the chance and the options, as settings.
    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings {
            generator: self.generator,
            painter: self.painter,
            width: self.width,
            height: self.height,
            print_size: self.print_size,
            border: self.border,
            minimum_size: self.minimum_size,
            max_shapes: self.max_shapes,
            stop_after: self.stop_after,
            crop: self.crop,
            tile: self.tile,
            dpi: self.dpi,
            quality: self.quality,
            ..self.more.clone()
        };
        self.chance.iter().for_each(|chance| settings.set_chance(chance));
        settings
    }

    /// The definitions of [`Overrides::like`], and then its own.
    pub fn all_definitions(&self) -> impl Iterator<Item = &String> {
        self.like.iter().flat_map(|recipe| &recipe.definitions).chain(&self.definitions)
    }

    /// The whole film that it asks for, or else that [`Overrides::like`] is.
    pub fn film(&self) -> Option<Animation> {
        match self.shot()? {
            Shot::Film(animation) => Some(animation),
            Shot::Picture(_) => None,
        }
    }

    /// The frame that a single picture shows: the one that it asks for, or else that of
    /// [`Overrides::like`], which is the first of a film.
    pub fn frame(&self) -> Option<FrameChoice> {
        match self.shot()? {
            Shot::Film(animation) => Some(animation.frame(1)),
            Shot::Picture(frame) => frame,
        }
    }

    /// Its film or frame, or else what [`Overrides::like`] shows.
    pub(crate) fn shot(&self) -> Option<Shot> {
        let own = self.animation.map(|animation| match self.more.frame {
            Some(number) => Shot::Picture(Some(animation.frame(number))),
            None => Shot::Film(animation),
        });
        own.or(self.like.as_ref().map(Shot::of))
    }

    /// Its definitions of names that a recipe does not define.
    pub(crate) fn definitions_beyond(&self, recipe: &Recipe) -> impl Iterator<Item = &String> {
        let stored: Vec<_> = recipe.definitions.iter().map(|stored| defined_name(stored)).collect();
        self.all_definitions().filter(move |own| !stored.contains(&defined_name(own)))
    }

    /// What it asks for that would give other pixels than this recipe does, in words.
    pub(crate) fn conflicts_with(&self, recipe: &Recipe) -> Vec<String> {
        let mut stored = Options::default();
        recipe.apply_to(&mut stored);
        let mut asked = stored.clone();
        self.apply_to(&mut asked);
        let [new, old] = [&asked, &stored].map(Settings::stated_in);
        let rows = TABLE.iter().filter(|setting| {
            setting.group == Group::Pixels && (setting.json)(&new) != (setting.json)(&old)
        });
        let labels = rows.map(|setting| match setting.name {
            "width" | "height" => "size".to_owned(),
            _ => setting.label(),
        });
        // The resolution, which is otherwise only stated, measures out margins, bleed and marks.
        let finer = Options { dpi: asked.dpi, ..stored.clone() };
        let labels = labels.chain((finer.layout() != stored.layout()).then(|| "dpi".to_owned()));
        let chance = (asked.chance != stored.chance).then(|| "variation or seed".to_owned());
        let shot = self.shot().filter(|&shot| shot != Shot::of(recipe)).map(|_| "animation".into());
        let definitions = self
            .all_definitions()
            .filter(|own| !recipe.definitions.contains(own))
            .filter_map(|own| defined_name(own));
        let replaced = definitions.filter(|name| {
            recipe.definitions.iter().any(|stored| defined_name(stored).as_ref() == Some(name))
        });
        let replaced = replaced.map(|name| format!("`{name}`"));
        let mut conflicts: Vec<_> =
            chance.into_iter().chain(labels).chain(shot).chain(replaced).collect();
        conflicts.dedup();
        conflicts
    }
}
