//! A name in an `allow` comment that no lint has. The fix writes the name that was meant.

use crate::base::diagnostic::{Span, closest};
use crate::lint::context::{Context, Lint};
use crate::lint::remark::Remark;

pub const LINT: Lint = Lint {
    name: "unknown-lint",
    reason: "A comment with a misspelt name allows nothing.",
    example: "shape Dot { CIRCLE [] } // allow(unused-shap)",
    check: Some(check),
};

fn check(context: &Context) -> Vec<Remark> {
    let known = &context.lint_names;
    let remark = |&(name, span): &(&str, Span)| {
        let message = format!("there is no lint `{name}`");
        match closest(name, known.iter().copied()) {
            Some(meant) => Remark::new(span, message, format!("did you mean `{meant}`?")).repaired(
                format!("Write `{meant}` for `{name}`"),
                true,
                vec![(span, meant.to_owned())],
            ),
            None => Remark::new(span, message, format!("the lints are {}", known.join(", "))),
        }
    };
    context.comments.names.iter().filter(|(name, _)| !known.contains(name)).map(remark).collect()
}
