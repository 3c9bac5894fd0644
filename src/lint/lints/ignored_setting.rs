//! A setting that does not exist, or a value that it cannot take. The compiler finds it.

use crate::lint::context::Lint;

pub const LINT: Lint = Lint {
    name: "ignored-setting",
    reason: "The picture is drawn as if it were not there.",
    example: "CF::Backgrund = [b -0.5]  shape Dot { CIRCLE [] }",
    check: None,
};
