//! The settings that compiling depends on, and what the design's terms add to them.

use super::names::Switch;
use crate::base::diagnostic::{Problem, Span, Topic};
use crate::compile::problems::Problems;
use crate::model::color::{Channel, Channels, Depth, PixelFormat};
use crate::program::{Features, Settings};
use crate::syntax::tree::{Term, TermKind};

/// The value of each [`Switch`], and the features that the design has used so far. Together they decide
/// the picture's channels.
#[derive(Default)]
pub struct Switches {
    is_impure: bool,
    allows_overlap: bool,
    max_natural: Option<f64>,
    color: Option<bool>,
    has_alpha: bool,
    depth: Depth,
    frame: f64,
    frame_time: f64,
    is_looped: bool,
    features: Features,
    uses_saturation: bool,
    uses_blend: bool,
    /// The first `h` with three or four values.
    long_hue: Option<Span>,
}

impl Switches {
    /// Gives a switch the number that the expression at `span` has.
    pub fn set(&mut self, switch: Switch, number: f64, span: Span, problems: &mut Problems) {
        let is_on = number != 0.0;
        match switch {
            Switch::Impure => self.is_impure = is_on,
            Switch::AllowOverlap => self.allows_overlap = is_on,
            Switch::MaxNatural => self.max_natural = Some(number),
            Switch::Color => self.color = Some(is_on),
            Switch::Alpha => self.has_alpha = is_on,
            Switch::Frame => self.frame = number,
            Switch::FrameTime => self.frame_time = number,
            Switch::Looped => self.is_looped = is_on,
            Switch::ColorDepth if number == 16.0 => self.depth = Depth::Sixteen,
            Switch::ColorDepth if number == 8.0 => {}
            Switch::ColorDepth => problems.report(
                Problem::warning(span, "`CF::ColorDepth` must be 8 or 16, so it stays 8")
                    .lint("ignored-setting"),
            ),
        }
    }

    /// Lets the background decide whether the picture has an alpha channel, whatever `CF::Alpha` says.
    pub fn set_alpha(&mut self, has_alpha: bool) {
        self.has_alpha = has_alpha;
    }

    /// Whether the purity rules are lifted.
    pub fn is_impure(&self) -> bool {
        self.is_impure
    }

    /// The greatest natural number.
    pub fn max_natural(&self) -> f64 {
        self.max_natural.unwrap_or(1000.0)
    }

    /// Whether a switch turns this problem off. A switch also covers what stands before it, and
    /// `may_be_set` tells those that a syntax error may hide.
    pub fn silences(&self, problem: &Problem, may_be_set: impl Fn(&str) -> bool) -> bool {
        match problem.topic {
            Some(Topic::Impurity) => {
                self.is_impure || may_be_set("CF::Impure") || may_be_set("CF::MaxNatural")
            }
            Some(Topic::Redefinition) => self.allows_overlap || may_be_set("CF::AllowOverlap"),
            _ => false,
        }
    }

    /// Notes a call of `frame()` or `ftime()`.
    pub fn note_frames(&mut self) {
        self.features.frames = true;
    }

    /// Notes what a term with so many values uses.
    pub fn note_term(&mut self, term: &Term, values: usize) {
        let features = &mut self.features;
        match term.kind {
            TermKind::Z => features.z = true,
            TermKind::X | TermKind::Size => features.z |= values == 3,
            TermKind::Time | TermKind::TimeScale => features.time = true,
            TermKind::Blend => self.uses_blend = true,
            TermKind::Color(channel)
            | TermKind::ColorTowardTarget(channel)
            | TermKind::Target(channel) => {
                features.color = true;
                features.target |= matches!(term.kind, TermKind::Target(_));
                self.uses_saturation |= channel == Channel::Saturation;
                self.long_hue = self.long_hue.or((values > 2).then_some(term.span));
            }
            _ => {}
        }
    }

    /// What the design uses anywhere.
    pub fn features(&self) -> Features {
        self.features
    }

    /// The picture's channels.
    fn channels(&self) -> Channels {
        match self.color {
            _ if self.has_alpha || self.uses_blend => Channels::Rgba,
            Some(true) => Channels::Rgb,
            None if self.uses_saturation => Channels::Rgb,
            _ => Channels::Grey,
        }
    }

    /// Warns if only `h` with several values gives colour, which leaves the picture grey.
    pub fn warn_if_grey(&self, problems: &mut Problems) {
        if let (Channels::Grey, None, Some(span)) = (self.channels(), self.color, self.long_hue) {
            problems.report(
                Problem::warning(span, "the picture is grey, because no `sat` term appears")
                    .lint("idle-color")
                    .hint("add `CF::Color = 1` for colour"),
            );
        }
    }

    /// The program's settings, given those that are computed when it runs.
    pub fn complete(&self, computed: Settings) -> Settings {
        Settings {
            frame: self.frame,
            frame_time: self.frame_time,
            is_looped: self.is_looped,
            format: PixelFormat { channels: self.channels(), depth: self.depth },
            ..computed
        }
    }
}
