//! The library's `stats` module, which only the full build has.

use cfdg::FrontEnd;
use cfdg::stats::{Call, Hit};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::request::Request;
use crate::thrown::{Thrown, require_full, spelled};

/// The same JSON, with every key as JavaScript spells it.
fn in_camel_case(value: Value) -> Value {
    let respell =
        |(key, own): (String, Value)| (FrontEnd::JavaScript.key(&key), in_camel_case(own));
    match value {
        Value::Object(fields) => fields.into_iter().map(respell).collect(),
        Value::Array(members) => members.into_iter().map(in_camel_case).collect(),
        other => other,
    }
}

/// What each rule does, as JSON.
#[wasm_bindgen]
pub fn stats(text: &str, request: Request) -> Result<String, Thrown> {
    require_full!();
    let (frame, design) = (request.one_picture()?, request.load(text)?);
    let stats = match frame {
        Some(_) => design.draw_frame(&request.options, frame)?.stats()?,
        None => design.stats(&request.options)?,
    };
    let mut answer =
        in_camel_case(serde_json::from_str(&stats.to_json()).map_err(Thrown::options)?);
    let failure = stats.failure.as_ref().map(|failure| spelled(failure.diagnostics().to_vec()));
    answer["failure"] = json!(failure.as_ref().and_then(|found| found.first()));
    answer["table"] = stats.to_string().into();
    Ok(answer.to_string())
}

/// The top shape at a pixel as JSON, which is null if none is there.
#[wasm_bindgen]
pub fn shape_at(text: &str, request: Request, x: u32, y: u32) -> Result<String, Thrown> {
    require_full!();
    let (frame, design) = (request.one_picture()?, request.load(text)?);
    let hit = match frame {
        Some(_) => design.draw_frame(&request.options, frame)?.shape_at(x, y)?,
        None => design.shape_at(&request.options, x, y)?,
    };
    let call = |Call { caller, location, times, .. }| {
        let (file, line, column) = (location.file, location.line, location.column);
        json!({ "caller": caller, "file": file, "line": line, "column": column, "times": times })
    };
    let answer = hit.map_or(Value::Null, |Hit { shape, calls, .. }| {
        json!({ "shape": shape, "calls": Value::from_iter(calls.into_iter().map(call)) })
    });
    Ok(answer.to_string())
}
