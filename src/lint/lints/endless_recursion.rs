//! A shape or function that always leads back to itself. The compiler finds it.

use crate::lint::context::Lint;

pub const LINT: Lint = Lint {
    name: "endless-recursion",
    reason: "Nothing ends it, so the render runs until it meets a limit.",
    example: "shape Main { SQUARE [] Main [r 5] }",
    check: None,
};
