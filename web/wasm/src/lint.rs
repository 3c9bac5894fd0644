//! The library's `lint` module, which only the full build has.

use cfdg::ErrorKind;
use cfdg::lint::{Finding, Linter};
use cfdg::tidy::DesignFile;
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::request::Request;
use crate::thrown::{Thrown, front_end, require_full};

/// What a strict check finds, with the design's mistakes, as JSON.
#[wasm_bindgen]
pub fn lint(text: &str, request: Request) -> Result<String, Thrown> {
    require_full!();
    let design = request.loader().read(&request.name, text.as_bytes());
    let mut findings = match design.and_then(|design| Linter::new().check(&design)) {
        Err(error) if error.kind() == ErrorKind::Design => {
            error.diagnostics().iter().cloned().map(Finding::from).collect()
        }
        outcome => outcome?,
    };
    for finding in &mut findings {
        finding.diagnostic = finding.diagnostic.clone().spelled_for(front_end());
    }
    Ok(json!(findings).to_string())
}

/// The text with every safe fix applied, and the titles of those, as JSON.
#[wasm_bindgen]
pub fn fix(text: &str, request: Request) -> Result<String, Thrown> {
    require_full!();
    let file = DesignFile::read(&request.loader(), &request.name, text.as_bytes())?;
    let fixed = Linter::new().fix(&file)?;
    let text = String::from_utf8_lossy(fixed.rewrite.bytes());
    Ok(json!({ "text": text, "titles": fixed.titles }).to_string())
}
