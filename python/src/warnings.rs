//! The warnings that the plain command would give.

use cfdg::{Design, Diagnostic, Format, Options, Overrides, Severity, Topic};
use serde_json::Value;

use crate::run::diagnostics;

/// What a drawing or a reel was asked to be.
#[derive(Clone)]
pub struct Context {
    pub design: Design,
    /// The format that the settings name for its files.
    pub format: Option<Format>,
    overrides: Overrides,
    /// Whether a number of shapes ends it, so that endless recursion is no mistake.
    is_bounded: bool,
}

impl Context {
    /// That of a design which is drawn with these overrides and options.
    pub fn new(
        design: Design,
        overrides: Overrides,
        options: &Options,
        format: Option<Format>,
    ) -> Self {
        let is_bounded = options.max_shapes.is_some() || options.stop_after.is_some();
        Self { design, format, overrides, is_bounded }
    }

    /// The warnings about the design, about settings that it or a format has no use for, and then
    /// those of the picture, as JSON.
    pub fn warnings(&self, format: Option<Format>, of_picture: Vec<Diagnostic>) -> Value {
        let of_settings = self.overrides.warnings(&self.design, format.or(self.format));
        let all = [self.design.diagnostics(), of_settings, of_picture].concat();
        diagnostics(all.into_iter().filter(|found| {
            let is_meant = self.is_bounded && found.topic == Some(Topic::EndlessRecursion);
            found.severity == Severity::Warning && !is_meant
        }))
    }
}
