//! A definition from outside the design that nothing reads. The compiler finds it.

use crate::lint::context::Lint;

pub const LINT: Lint = Lint {
    name: "unused-definition",
    reason: "A definition from the command line or a project file changes nothing unless the design reads it.",
    example: "shape Dot { CIRCLE [] } // with -D radius=3",
    check: None,
};
