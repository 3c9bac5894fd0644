//! Rules whose percentages add up to less than 100. The compiler finds it.

use crate::lint::context::Lint;

pub const LINT: Lint = Lint {
    name: "short-percentages",
    reason: "The last rule gets the rest, which is more than it says.",
    example: "shape Dot  rule 30% { CIRCLE [] }  rule 30% { SQUARE [] }",
    check: None,
};
