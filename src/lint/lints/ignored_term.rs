//! A term or flag that has no effect where it stands. The compiler finds it.

use crate::lint::context::Lint;

pub const LINT: Lint = Lint {
    name: "ignored-term",
    reason: "It is dropped, as when another of its kind follows in the same `[ ]`.",
    example: "shape Dot { CIRCLE [s 2 s 3] }",
    check: None,
};
