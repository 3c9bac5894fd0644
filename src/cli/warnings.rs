//! When a design's warnings are printed, so that none is said again as an error.

use cfdg::{Design, Diagnostic, Options, Topic};

use crate::cli::terminal;

/// The warnings that the render may turn into its error.
pub struct HeldBack(Vec<Diagnostic>);

/// Prints a design's warnings, but for those that have to wait for the render's outcome.
pub fn warn_before_render(design: &Design, options: &Options) -> HeldBack {
    let is_stopped = options.max_shapes.is_some() || options.stop_after.is_some();
    let mut warnings = design.diagnostics();
    warnings.retain(|warning| !(is_stopped && warning.topic == Some(Topic::EndlessRecursion)));
    let may_fail = |warning: &Diagnostic| {
        matches!(warning.topic, Some(Topic::UndefinedShape | Topic::SilentRecursion))
    };
    let (held, now): (Vec<_>, Vec<_>) = warnings.into_iter().partition(may_fail);
    terminal::warn(&now);
    HeldBack(held)
}

impl HeldBack {
    /// Prints the warnings that the render's error, if it has one, does not repeat.
    pub fn warn(mut self, error: Option<&cfdg::Error>) {
        let errors = error.map_or(&[][..], cfdg::Error::diagnostics);
        self.0.retain(|warning| errors.iter().all(|error| error.message != warning.message));
        terminal::warn(&self.0);
    }
}
