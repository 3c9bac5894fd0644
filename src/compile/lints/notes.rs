//! Notes on what compiles here but not in Context Free, where the text alone shows it.
//!
//! The parser notes the extensions of the syntax, and `checks` those that depend on names or on the
//! purity rules. All were found by running both programs on generated designs.

use crate::base::diagnostic::{Problem, Span};
use crate::compile::problems::Problems;
use crate::compile::value::ExprValue;
use crate::model::flags::Flags;
use crate::program::Type;
use crate::syntax::tree::{Name, Segment, TermKind, Version};

/// Notes a function or an indexed vector whose name is a term in version 2, such as `p` or
/// `width`.
pub fn note_v2_term_name(problems: &mut Problems, name: &Name, role: &str) {
    if TermKind::from_name(&name.text, Version::Two).is_some() {
        problems.note_extension(name.span, &format!("`{}` as the name of {role}", name.text));
    }
}

/// Notes a variable of `let` that holds a vector and is not constant.
pub fn note_let_vector(problems: &mut Problems, name: &Name, value: &ExprValue) {
    if value.kind == Type::Number && value.slots.len() > 1 && !value.is_constant {
        problems.report(Problem::note(
            name.span,
            "Context Free 3.4.0 does not accept a computed vector in `let`",
        ));
    }
}

/// Notes flags that mean nothing to a path operation.
pub fn note_operation_flags(problems: &mut Problems, segment: Segment, flags: Flags, span: Span) {
    let meaningful = match segment {
        Segment::Move | Segment::Line => Flags::NONE,
        Segment::Arc => Flags::ARC_CLOCKWISE | Flags::ARC_LARGE,
        Segment::Curve => Flags::CONTINUOUS,
        Segment::Close => Flags::ALIGN,
    };
    if flags | meaningful != meaningful {
        problems.note_extension(span, "a flag that means nothing to this operation");
    }
}

/// Notes flags of a stroke on a `FILL`.
pub fn note_fill_flags(problems: &mut Problems, flags: Flags, span: Span) {
    let of_strokes = [
        Flags::ROUND_JOIN,
        Flags::BEVEL_JOIN,
        Flags::ROUND_CAP,
        Flags::SQUARE_CAP,
        Flags::ISO_WIDTH,
    ];
    if of_strokes.into_iter().any(|flag| flags.has(flag)) {
        problems.note_extension(span, "a flag of strokes on `FILL`");
    }
}
