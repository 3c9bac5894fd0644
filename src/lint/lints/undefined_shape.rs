//! A shape that is called but has no rules. The compiler finds it.

use crate::lint::context::Lint;

pub const LINT: Lint = Lint {
    name: "undefined-shape",
    reason: "The render fails if it comes to that call.",
    example: "shape Main { CIRCLE [] Leaf [] }",
    check: None,
};
