//! The lints, each in a file with its name, its reason, an example and its fix.
//!
//! A finding on a design that is fine is a fault, so each of them errs toward silence.

mod bare_sum;
mod endless_recursion;
mod idle_color;
mod ignored_setting;
mod ignored_term;
mod invisible_shape;
mod out_of_range;
mod redefined_name;
mod short_percentages;
mod undefined_shape;
mod unknown_lint;
mod unused_definition;
mod unused_import;
mod unused_shape;
mod unused_variable;
mod zero_weight;

use super::context::Lint;

/// Every lint, in the order in which their fixes are applied.
pub const LINTS: &[Lint] = &[
    unknown_lint::LINT,
    unused_shape::LINT,
    unused_variable::LINT,
    unused_import::LINT,
    invisible_shape::LINT,
    out_of_range::LINT,
    zero_weight::LINT,
    undefined_shape::LINT,
    endless_recursion::LINT,
    idle_color::LINT,
    ignored_term::LINT,
    ignored_setting::LINT,
    redefined_name::LINT,
    short_percentages::LINT,
    bare_sum::LINT,
    unused_definition::LINT,
];

/// The name of the lint for a misspelt name in a comment.
pub const UNKNOWN_LINT: &str = unknown_lint::LINT.name;
