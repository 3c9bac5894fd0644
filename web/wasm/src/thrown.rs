//! Errors and diagnostics on their way to JavaScript.

use std::cell::Cell;
use std::fmt::Display;

use cfdg::{Diagnostic, FrontEnd};
use serde_json::{Value, json};
use wasm_bindgen::JsValue;
use wasm_bindgen::prelude::wasm_bindgen;

thread_local! {
    static FRONT_END: Cell<FrontEnd> = const { Cell::new(FrontEnd::JavaScript) };
}

/// Leaves options out of all hints from now on, since the playground's visitors can set none.
#[wasm_bindgen]
pub fn serve_playground() {
    FRONT_END.set(FrontEnd::Playground);
}

/// Whose spelling of settings the hints get.
pub fn front_end() -> FrontEnd {
    FRONT_END.get()
}

/// Diagnostics with that spelling.
pub fn spelled(found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    found.into_iter().map(|diagnostic| diagnostic.spelled_for(front_end())).collect()
}

/// A diagnostic that has no place in a design, as JSON.
pub fn plain_diagnostic(severity: &str, message: &str, hint: Option<&str>) -> Value {
    json!({ "severity": severity, "message": message, "hint": hint, "imported_from": [] })
}

/// An error as JSON, with `kind`, `message` and `diagnostics`. It is thrown as text.
pub struct Thrown(Value);

impl Thrown {
    /// One of this kind that has no place in a design.
    pub fn plain(kind: &str, cause: impl Display, hint: Option<&str>) -> Self {
        let diagnostic = plain_diagnostic("error", &cause.to_string(), hint);
        let hint = hint.map_or(String::new(), |hint| format!("\n  = hint: {hint}"));
        let message = format!("error: {cause}{hint}");
        Self(json!({ "kind": kind, "message": message, "diagnostics": [diagnostic] }))
    }

    /// For a request that makes no sense.
    pub fn options(cause: impl Display) -> Self {
        Self::plain("Options", cause, None)
    }

    /// For a request that only the full build can serve. The package then asks that one.
    pub fn needs_full() -> Self {
        let hint = "give `format` to `animate` too, which then loads its encoder";
        Self::plain("NeedsFull", "only `png`, `svg` and `rgba` are loaded", Some(hint))
    }
}

/// Returns an error in the small build. It is a macro, so that the compiler sees that the code after
/// it is never reached there, and leaves that out.
macro_rules! require_full {
    () => {
        if !cfg!(feature = "full") {
            return Err($crate::thrown::Thrown::needs_full());
        }
    };
}

pub(crate) use require_full;

impl From<cfdg::Error> for Thrown {
    fn from(error: cfdg::Error) -> Self {
        let error = error.spelled_for(front_end());
        let kind = format!("{:?}", error.kind());
        Self(
            json!({ "kind": kind, "message": format!("{error:#}"), "diagnostics": error.diagnostics() }),
        )
    }
}

impl From<Thrown> for JsValue {
    fn from(thrown: Thrown) -> Self {
        thrown.0.to_string().into()
    }
}
