//! The one table of the ways in which the versions of Context Free expand and frame a design.

use crate::random::Generator;

/// The area of a finished shape that the minimum size is held against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Measure {
    /// That of its box, which has a margin for a primitive. `FILL` is never too small.
    #[default]
    BoxWithMargin,
    /// That of its box. Here and below, no box has a margin, and `FILL` can be too small.
    Box,
    /// That inside its outline.
    Outline,
    /// That of its matrix, in single precision. Each command of a path is a shape of its own.
    Matrix,
}

/// What a program's version does while it runs. The default is today's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conventions {
    pub measure: Measure,
    /// Whether finished and queued shapes count toward the maximum together, and must exceed it.
    pub counts_together: bool,
    /// Whether the shapes outside `CF::Size` are kept and counted.
    pub keeps_outside: bool,
    /// Whether boxes join the bounds as they are, whatever the border.
    pub never_enlarges: bool,
    /// Whether of equal areas the one that was queued last is expanded first.
    pub takes_latest_tie: bool,
}

impl Conventions {
    /// Those of a generator.
    pub fn of(generator: Generator) -> Self {
        let old = Self { counts_together: true, keeps_outside: true, ..Self::default() };
        match generator {
            Generator::Standard | Generator::V340 => Self::default(),
            Generator::V309 => Self { measure: Measure::Box, ..old },
            Generator::V308 => Self { measure: Measure::Outline, ..old },
            Generator::V22 | Generator::V22PowerPc => Self {
                measure: Measure::Matrix,
                never_enlarges: true,
                takes_latest_tie: true,
                ..old
            },
        }
    }

    /// Whether the boxes of primitives have a margin.
    pub fn has_margins(&self) -> bool {
        self.measure == Measure::BoxWithMargin
    }
}
