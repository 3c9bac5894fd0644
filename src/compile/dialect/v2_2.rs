//! What is left to ask of Context Free 2.2, whose adjustments, calls and loops have a walk of their
//! own.

use super::hooks::Dialect;
use crate::model::flags::Flags;

/// Context Free 2.2.
pub struct V22;

impl Dialect for V22 {
    fn operation_flags(&self) -> Flags {
        Flags::EXACT_END
    }
}
