//! The library's `tidy` module. The small build has only `decode` of it.

use cfdg::tidy::{self, DesignFile};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::request::Request;
use crate::thrown::{Thrown, require_full};

/// The text of a design's file.
#[wasm_bindgen]
pub fn decode(bytes: &[u8]) -> String {
    tidy::decode(bytes)
}

/// The file for an edited text, in the encoding of the original one.
#[wasm_bindgen]
pub fn encode(text: &str, original: &[u8]) -> Result<Vec<u8>, Thrown> {
    require_full!();
    Ok(tidy::encode(text, original))
}

/// A design's text in the one style.
#[wasm_bindgen]
pub fn format(text: &str, request: Request) -> Result<String, Thrown> {
    require_full!();
    let file = DesignFile::read(&request.loader(), &request.name, text.as_bytes())?;
    Ok(String::from_utf8_lossy(file.formatted()?.bytes()).into_owned())
}

/// A design in version 3 as JSON, which is null if it is that already.
#[wasm_bindgen]
pub fn upgrade(text: &str, request: Request) -> Result<String, Thrown> {
    require_full!();
    let file = DesignFile::read(&request.loader(), &request.name, text.as_bytes())?;
    let answer = file.upgraded(&request.options)?.map_or(Value::Null, |upgrade| {
        let imports: Vec<_> = upgrade.old_imports.iter().map(|own| own.to_string_lossy()).collect();
        json!({
            "text": upgrade.rewrite.text(),
            "keepsCodes": upgrade.keeps_codes,
            "remarks": upgrade.remarks,
            "oldImports": imports,
        })
    });
    Ok(answer.to_string())
}
