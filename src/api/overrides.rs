//! Options that were asked for outright, as opposed to left at their defaults.

use super::animation::Animation;
use super::options::{Options, Painter};
use super::print::{DEFAULT_DPI, PrintSize};
use super::recipe::Recipe;
use super::shot::Shot;
use crate::random::{Chance, Generator};
use crate::syntax::{self, Head};

/// Values that win over a recipe or the defaults, as the flags of a command do. Each is named as in
/// [`Options`].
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
    /// The quality of a JPEG.
    pub quality: Option<u8>,
    /// The film that a gallery or a suite makes of each design, in place of a still picture.
    pub animation: Option<Animation>,
}

impl Overrides {
    /// Sets the options that it has values for.
    pub fn apply_to(&self, options: &mut Options) {
        if let Some(recipe) = &self.like {
            recipe.apply_to(options);
        }
        options.chance = self.chance.clone().unwrap_or_else(|| options.chance.clone());
        options.generator = self.generator.unwrap_or(options.generator);
        options.painter = self.painter.unwrap_or(options.painter);
        // A print keeps its size on paper at another resolution.
        let has_pixels = self.width.or(self.height).is_some();
        options.print_size = self.print_size.or(options.valid_print_size().filter(|_| !has_pixels));
        options.dpi = self.dpi.or(options.dpi);
        if let Some(size) = options.print_size {
            (options.width, options.height) = size.pixels(*options.dpi.get_or_insert(DEFAULT_DPI));
        }
        options.width = self.width.unwrap_or(options.width);
        options.height = self.height.unwrap_or(options.height);
        options.border = self.border.unwrap_or(options.border);
        options.minimum_size = self.minimum_size.unwrap_or(options.minimum_size);
        options.max_shapes = self.max_shapes.or(options.max_shapes);
        options.stop_after =
            self.stop_after.or(options.stop_after.filter(|_| self.max_shapes.is_none()));
        options.crop = self.crop.unwrap_or(options.crop);
        options.tile = self.tile.or(options.tile);
        options.quality = self.quality.unwrap_or(options.quality);
    }

    /// The definitions of [`Overrides::like`], and then its own.
    pub fn all_definitions(&self) -> impl Iterator<Item = &String> {
        self.like.iter().flat_map(|recipe| &recipe.definitions).chain(&self.definitions)
    }

    /// Its animation, or else what [`Overrides::like`] shows.
    pub(crate) fn shot(&self) -> Option<Shot> {
        self.animation.map(Shot::Film).or(self.like.as_ref().map(Shot::of))
    }

    /// Its definitions of names that a recipe does not define.
    pub(crate) fn definitions_beyond(&self, recipe: &Recipe) -> impl Iterator<Item = &String> {
        let stored: Vec<_> = recipe.definitions.iter().map(|stored| name_of(stored)).collect();
        self.all_definitions().filter(move |own| !stored.contains(&name_of(own)))
    }

    /// What it asks for that would give other pixels than this recipe does, in words.
    pub(crate) fn conflicts_with(&self, recipe: &Recipe) -> Vec<String> {
        let mut stored = Options::default();
        recipe.apply_to(&mut stored);
        let mut asked = stored.clone();
        self.apply_to(&mut asked);
        let options = [
            ("variation or seed", asked.chance != stored.chance),
            ("generator", asked.generator != stored.generator),
            ("painter", asked.painter != stored.painter),
            ("size", (asked.width, asked.height) != (stored.width, stored.height)),
            ("border", asked.border != stored.border),
            ("minimum size", asked.minimum_size != stored.minimum_size),
            (
                "maximum of shapes",
                (asked.max_shapes, asked.stop_after) != (stored.max_shapes, stored.stop_after),
            ),
            ("cropping", asked.crop != stored.crop),
            ("tile repeats", asked.tile != stored.tile),
            ("animation", self.shot().is_some_and(|shot| shot != Shot::of(recipe))),
        ];
        let definitions = self
            .all_definitions()
            .filter(|own| !recipe.definitions.contains(own))
            .filter_map(|own| name_of(own));
        let replaced = definitions.filter(|name| {
            recipe.definitions.iter().any(|stored| name_of(stored).as_ref() == Some(name))
        });
        let differing =
            options.into_iter().filter(|(_, differs)| *differs).map(|(name, _)| name.to_owned());
        differing.chain(replaced.map(|name| format!("`{name}`"))).collect()
    }
}

/// The name that a definition defines.
fn name_of(definition: &str) -> Option<String> {
    syntax::head(definition).and_then(Head::into_name)
}
