//! The names of the settings.

use crate::base::diagnostic::Problem;
use crate::syntax::tree::Name;

/// The setting that `startshape` also gives.
pub const START_SHAPE: &str = "CF::StartShape";

/// A setting that must be constant, because compiling depends on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Switch {
    Impure,
    AllowOverlap,
    MaxNatural,
    Color,
    Alpha,
    ColorDepth,
    Frame,
    FrameTime,
    Looped,
}

impl Switch {
    const NAMED: [(&str, Self); 9] = [
        ("CF::Impure", Self::Impure),
        ("CF::AllowOverlap", Self::AllowOverlap),
        ("CF::MaxNatural", Self::MaxNatural),
        ("CF::Color", Self::Color),
        ("CF::Alpha", Self::Alpha),
        ("CF::ColorDepth", Self::ColorDepth),
        ("CF::Frame", Self::Frame),
        ("CF::FrameTime", Self::FrameTime),
        ("CF::Looped", Self::Looped),
    ];

    /// The switch of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMED.into_iter().find(|&(known, _)| known == name).map(|(_, switch)| switch)
    }
}

/// The settings whose values may be computed when the design runs.
const OTHER_SETTINGS: [&str; 10] = [
    START_SHAPE,
    "CF::Background",
    "CF::Size",
    "CF::Tile",
    "CF::Time",
    "CF::Symmetry",
    "CF::MinimumSize",
    "CF::MaxShapes",
    "CF::BorderFixed",
    "CF::BorderDynamic",
];

/// The names of all settings.
pub fn setting_names<'a>() -> impl Iterator<Item = &'a str> {
    Switch::NAMED.into_iter().map(|(name, _)| name).chain(OTHER_SETTINGS)
}

/// Words that people use for a setting in place of its name. The first that fits counts.
const OTHER_WORDS: [(&str, &str); 24] = [
    ("loop", "CF::Looped"),
    ("transparen", "CF::Alpha"),
    ("opacity", "CF::Alpha"),
    ("alpha", "CF::Alpha"),
    ("back", "CF::Background"),
    ("bg", "CF::Background"),
    ("depth", "CF::ColorDepth"),
    ("colo", "CF::Color"),
    ("natural", "CF::MaxNatural"),
    ("start", START_SHAPE),
    ("shapes", "CF::MaxShapes"),
    ("dynamic", "CF::BorderDynamic"),
    ("border", "CF::BorderFixed"),
    ("margin", "CF::BorderFixed"),
    ("min", "CF::MinimumSize"),
    ("size", "CF::Size"),
    ("width", "CF::Size"),
    ("height", "CF::Size"),
    ("til", "CF::Tile"),
    ("symmetr", "CF::Symmetry"),
    ("overlap", "CF::AllowOverlap"),
    ("pur", "CF::Impure"),
    ("duration", "CF::Time"),
    ("time", "CF::Time"),
];

/// The warning for a `CF::` name that is no setting, with a hint at the one that was meant.
pub fn unknown_setting(name: &Name) -> Problem {
    let problem = Problem::warning(name.span, format!("there is no setting `{}`", name.text))
        .lint("ignored-setting")
        .suggest(&name.text, setting_names());
    let written = name.text.to_lowercase();
    match OTHER_WORDS.iter().find(|(word, _)| written.contains(word)) {
        Some((_, meant)) if problem.hint.is_none() => problem.respell(&name.text, meant),
        _ => problem,
    }
}
