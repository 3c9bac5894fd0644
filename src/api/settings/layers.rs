//! How layers of settings merge. From the bottom they are the defaults, a recipe, a project's
//! defaults, one of its works, and the caller.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::row::Group;
use super::size_kinds::Size;
use super::table::{Options, Settings, TABLE};
use crate::api::print::DEFAULT_DPI;
use crate::encode::Format;
use crate::random::Chance;

impl Settings {
    /// These settings, with those of a lower layer wherever they have none. Definitions and sweeps
    /// merge by name, and the folders for imports add up.
    #[must_use]
    pub fn over(&self, lower: &Self) -> Self {
        let sizing = if self.size.is_some() || self.print_size.is_some() || self.has_side() {
            self
        } else {
            lower
        };
        let (mut merged, mut lower) = (self.with_size_apart(), lower.with_size_apart());
        if merged.variation.is_some() || merged.seed.is_some() {
            (lower.variation, lower.seed) = (None, None);
        }
        // A list of codes or seeds cannot also be counted up, so the upper one says which it is.
        if merged.chances().len() > 1 {
            lower.variations = None;
        } else if merged.variations.is_some() {
            lower.variation.iter_mut().for_each(|codes| codes.truncate(1));
            lower.seed.iter_mut().for_each(|seeds| seeds.truncate(1));
        }
        if self.size.is_some() || merged.print_size.is_some() {
            (lower.width, lower.height, lower.print_size) = (None, None, None);
        }
        if merged.frames.is_some() {
            lower.frame = None;
        }
        if merged.max_shapes.is_some() {
            lower.stop_after = None;
        }
        merged.fill_from(&lower);
        // A side that loses to the size in its own layer stays, so that it gets its warning.
        if sizing.size.is_some() && sizing.has_side() {
            (merged.size, merged.print_size) = (sizing.size, None);
            (merged.width, merged.height) = (sizing.width, sizing.height);
        }
        merged
    }

    fn has_side(&self) -> bool {
        self.width.or(self.height).is_some()
    }

    /// The same settings, with `size` as the two sides or as the size on paper. It wins over sides
    /// that are given with it, as in Context Free.
    pub(crate) fn with_size_apart(&self) -> Self {
        let mut apart = Self { size: None, ..self.clone() };
        (apart.width, apart.height, apart.print_size) = match self.size {
            Some(Size::Pixels(width, height)) => (Some(width), Some(height), None),
            Some(Size::Print(size)) => (None, None, Some(size)),
            None => return apart,
        };
        apart
    }

    /// Sets the options that it has values for. Of several codes or seeds, it takes the first.
    pub(crate) fn apply_to(&self, options: &mut Options) {
        let own = self.with_size_apart();
        // A print keeps its size on paper at another resolution.
        let has_pixels = own.width.or(own.height).is_some();
        options.print_size = own.print_size.or(options.valid_print_size().filter(|_| !has_pixels));
        options.dpi = own.dpi.or(options.dpi);
        if let Some(size) = options.print_size {
            (options.width, options.height) = size.pixels(*options.dpi.get_or_insert(DEFAULT_DPI));
        }
        if own.max_shapes.is_some() {
            options.stop_after = None;
        }
        own.copy_to(options);
        if options.has_lengths_on_paper() {
            options.dpi.get_or_insert(DEFAULT_DPI);
        }
        if let Some(first) = own.chances().into_iter().next() {
            options.chance = first;
        }
    }

    /// Its variation codes or its seeds.
    pub fn chances(&self) -> Vec<Chance> {
        let codes = self.variation.iter().flatten().map(|&code| code.into());
        codes.chain(self.seed.iter().flatten().map(|seed| seed.clone().into())).collect()
    }

    /// Gives it this one code or seed.
    pub(crate) fn set_chance(&mut self, chance: &Chance) {
        (self.variation, self.seed) = match chance {
            Chance::Variation(code) => (Some(vec![*code]), None),
            Chance::Seed(seed) => (None, Some(vec![seed.clone()])),
        };
    }

    /// The default options, with its limits and its number of threads.
    pub fn limits(&self) -> Options {
        let mut options = Options::default();
        self.only(|group| group == Group::Limit).copy_to(&mut options);
        options
    }

    /// The generator that counts for its first code or seed, for
    /// [`Loader::generator`](crate::Loader::generator).
    pub fn generator(&self) -> crate::random::Generator {
        let named = self.generator.unwrap_or_default();
        self.chances().first().map_or(named, |chance| named.for_chance(chance))
    }

    /// Its definitions, for [`Loader::define`](crate::Loader::define).
    pub fn definitions(&self) -> &[String] {
        self.definitions.as_deref().unwrap_or_default()
    }

    /// The format that it names.
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// Takes out its number of threads, for a caller that starts them itself.
    #[doc(hidden)]
    pub fn take_threads(&mut self) -> Option<NonZeroUsize> {
        self.threads.take()
    }

    /// Replaces each of its paths.
    pub(crate) fn change_paths(&mut self, mut change: impl FnMut(&Path) -> PathBuf) {
        for setting in TABLE {
            (setting.paths)(self).iter_mut().for_each(|path| *path = change(path));
        }
    }
}
