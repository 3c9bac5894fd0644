//! A sum in an adjustment that has no parentheses. The compiler finds it.

use crate::lint::context::Lint;

pub const LINT: Lint = Lint {
    name: "bare-sum",
    reason: "In an adjustment, `+` and `-` are signs, so this is two values.",
    example: "n = 1  shape Dot { CIRCLE [x n+1] }",
    check: None,
};
