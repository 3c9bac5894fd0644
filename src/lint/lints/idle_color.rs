//! A colour term that cannot show anywhere in the design. The compiler finds it.

use crate::lint::context::Lint;

pub const LINT: Lint = Lint {
    name: "idle-color",
    reason: "A hue needs brightness and saturation to show, and shapes start fully opaque.",
    example: "shape Dot { CIRCLE [hue 120 sat 1] }",
    check: None,
};
