//! A variable or function that is defined twice. The compiler finds it.

use crate::lint::context::Lint;

pub const LINT: Lint = Lint {
    name: "redefined-name",
    reason: "One of the two definitions hides the other.",
    example: "n = 1  n = n + 1  shape Dot { CIRCLE [s n] }",
    check: None,
};
