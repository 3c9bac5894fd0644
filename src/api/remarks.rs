//! Warnings of settings that were given, and that have no effect.

use super::design::Design;
use super::options::Options;
use super::overrides::Overrides;
use super::recipe::Recipe;
use crate::base::diagnostic::{Diagnostic, Problem};
use crate::encode::Format;
use crate::random::{Chance, Generator};
use crate::scene::Fit;
use crate::syntax::defined_name;

impl Overrides {
    /// A warning for each of its values that this design, or a file of this format, makes no use
    /// of. There is also one if the design is not the one that [`Overrides::like`] was drawn from.
    pub fn warnings(&self, design: &Design, format: Option<Format>) -> Vec<Diagnostic> {
        let changed = self.changed_design(&design.recipe(&Options::default()));
        let all = self.unused_in(format).into_iter().chain(changed);
        all.chain(self.unused_by_design(design)).map(Diagnostic::from).collect()
    }

    /// The warnings that hold for any design, in a file of this format if that is known.
    pub(crate) fn unused_in(&self, format: Option<Format>) -> Vec<Problem> {
        let of_format = format.map_or(Vec::new(), |format| self.unused_by_format(format));
        [self.unused_together(), of_format].concat()
    }

    /// The warning that the design of a new recipe is not that of [`Overrides::like`].
    pub(crate) fn changed_design(&self, new: &Recipe) -> Option<Problem> {
        let message = "the design has changed since the picture that it is to be like was drawn, \
                       so this one may differ";
        let has_changed = self.like.as_ref().is_some_and(|like| like.source != new.source);
        has_changed.then(|| Problem::warning(None, message))
    }

    /// Whether it asks for frames in which this variable morphs, by itself or by its recipe.
    pub(crate) fn morphs(&self, name: &str) -> bool {
        let mut options = Options::default();
        self.apply_to(&mut options);
        self.frame().is_some() && options.morph.iter().any(|morph| morph.name == name)
    }

    fn unused_together(&self) -> Vec<Problem> {
        let stored = self.like.as_ref().map(|like| like.chance());
        let has_seed = matches!(self.chance.as_ref().or(stored), Some(Chance::Seed(_)));
        let (more, is_still) = (&self.more, self.frame().is_none());
        let morphs = more.morph.as_ref().is_some_and(|morphs| !morphs.is_empty());
        // Whoever gives both a morph and a definition may want the definition for stills.
        let loses_to_recipe = more.morph.is_none()
            && self.like.is_some()
            && self
                .definitions
                .iter()
                .filter_map(|own| defined_name(own))
                .any(|own| self.morphs(&own));
        unused([
            (
                loses_to_recipe,
                "the recipe's morph wins over the definition of its variable",
                "give {morph} other values",
            ),
            (self.drops_sides, "the size wins over the width and the height", "leave out {size}"),
            (
                has_seed && self.generator.is_some_and(|own| own != Generator::default()),
                "the generator has no effect on a seed",
                "leave out {generator}, or give {variation}",
            ),
            (
                self.crop == Some(true) && (more.fit.is_some() || more.margin.is_some()),
                "a picture with a fit or a margin has exactly its size, and is not cropped",
                "leave out {crop}",
            ),
            (
                self.border.is_some_and(|border| border > 0.0) && more.fit == Some(Fit::Cover),
                "a design that covers the picture has no border",
                "give {margin} in place of {border}",
            ),
            (is_still && morphs, "a still picture does not morph", "give {frames} too"),
            (
                is_still && more.view.is_some_and(|view| view.is_flight()),
                "a still picture shows only the first view of a flight",
                "give {frames} too",
            ),
            (
                is_still && (more.bounce == Some(true) || more.hold.is_some_and(|hold| hold > 0.0)),
                "a still picture neither bounces nor rests",
                "give {frames} too",
            ),
            (
                self.animation.is_some_and(|own| own.zoom) && (morphs || more.view.is_some()),
                "the framing of a view or a morph does not follow the shapes",
                "leave out {zoom}",
            ),
            (more.fps.is_some(), "a still picture has no frame rate", "give {frames} too"),
            (more.zoom == Some(true), "a still picture does not zoom", "give {frames} too"),
            (
                more.plays.is_some_and(|plays| plays > 0),
                "a still picture has no number of plays",
                "give {frames} too",
            ),
        ])
    }

    /// The warnings about values that a design's own settings win over.
    pub(crate) fn unused_by_design(&self, design: &Design) -> Vec<Problem> {
        let own = &design.program().settings;
        let has_border = own.border_fixed.is_some() || own.border_dynamic.is_some();
        unused([
            (
                self.minimum_size.is_some() && own.minimum_size.is_some(),
                "the design's `CF::MinimumSize` wins over the minimum size that was given",
                "replace it with {definitions}",
            ),
            (
                self.border.is_some() && has_border,
                "the design's `CF::BorderFixed` or `CF::BorderDynamic` wins over the border that \
                 was given",
                "replace it with {definitions}",
            ),
            (
                self.animation.is_some_and(|animation| animation.zoom) && own.size.is_some(),
                "a design with `CF::Size` keeps that framing, and does not zoom",
                "leave out {zoom}",
            ),
        ])
    }

    fn unused_by_format(&self, format: Format) -> Vec<Problem> {
        let stored = self.like.as_ref();
        let mut options = Options::default();
        self.apply_to(&mut options);
        // The resolution also turns lengths on paper into pixels.
        let is_print =
            options.print_size.is_some() || options.marks || options.has_lengths_on_paper();
        let has_stored_profile = stored.is_some_and(|like| like.profile().is_some());
        let plays = self.animation.map_or(0, |animation| animation.plays);
        let has_own_plays = plays > 0 && stored.is_none_or(|like| like.plays != plays);
        unused([
            (
                self.quality.is_some() && !format.uses_quality(),
                &format!("the quality has no effect on {format} files"),
                "leave out {quality}",
            ),
            (
                has_stored_profile && self.more.icc.is_none() && !format.uses_profile(),
                &format!("{format} files are always sRGB, so the recipe's profile is left out"),
                "give {icc=none} to say so, or write a TIFF, a JPEG or a PDF",
            ),
            (
                self.dpi.is_some() && !is_print && !format.uses_dpi(),
                &format!("{format} files state no resolution"),
                "leave out {dpi}",
            ),
            (
                has_own_plays && !(format.uses_plays() && self.film().is_some()),
                "only a whole GIF states how often it plays",
                "leave out {plays}",
            ),
        ])
    }
}

/// A warning, with its advice, for each case that holds.
fn unused<const N: usize>(cases: [(bool, &str, &'static str); N]) -> Vec<Problem> {
    let warning = |(_, message, advice): (bool, &str, &'static str)| {
        Problem::warning(None, message).advise(advice)
    };
    cases.into_iter().filter(|case| case.0).map(warning).collect()
}
