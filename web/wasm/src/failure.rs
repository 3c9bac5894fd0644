//! Errors on their way to JavaScript.

use std::fmt::Display;

use serde_json::{Value, json};
use wasm_bindgen::JsValue;

/// An error as JSON, with `kind`, `message` and `diagnostics`. It is thrown as text.
pub struct Failure(Value);

impl Failure {
    /// For a request that makes no sense.
    pub fn options(cause: impl Display) -> Self {
        let diagnostic = json!({ "severity": "error", "message": cause.to_string(), "hint": null, "imported_from": [] });
        Self(
            json!({ "kind": "Options", "message": format!("error: {cause}"), "diagnostics": [diagnostic] }),
        )
    }
}

impl From<cfdg::Error> for Failure {
    fn from(error: cfdg::Error) -> Self {
        let kind = format!("{:?}", error.kind());
        Self(
            json!({ "kind": kind, "message": format!("{error:#}"), "diagnostics": error.diagnostics() }),
        )
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        failure.0.to_string().into()
    }
}
