//! The library for JavaScript. Requests, answers and errors cross as JSON, and `web/package` gives
//! them their types.
//!
//! It is built twice. Without the feature `full`, it leaves out what most pages never need: every
//! format but PNG and SVG, reading recipes, the second painter, formatting and upgrading.

mod analysis;
mod imports;
mod picture;
mod progress;
mod request;
mod thrown;
mod tidy;

use cfdg::Variable;
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

use request::Request;
use thrown::{Thrown, spelled};

/// Grows the memory once, by what a heavy design needs. The allocator would grow it in thousands of
/// small steps, each of which makes the host collect its garbage. Untouched pages cost nothing.
#[wasm_bindgen(start)]
fn reserve_memory() {
    const BYTES: usize = 100 << 20;
    let mut block = Vec::<u8>::new();
    let _ = block.try_reserve_exact(BYTES);
    std::hint::black_box(block);
}

/// A design's variables and diagnostics, and whether it is animated.
#[wasm_bindgen]
pub fn inspect(text: &str, request: Request) -> Result<String, Thrown> {
    let design = request.load(text)?;
    let variable = |Variable { name, value, range, .. }| json!({ "name": name, "value": value, "range": range });
    let variables: Vec<_> = design.variables().into_iter().map(variable).collect();
    let diagnostics = spelled(design.diagnostics());
    let answer = json!({ "variables": variables, "diagnostics": diagnostics, "isAnimated": design.is_animated() });
    Ok(answer.to_string())
}

/// The variation code or the seed that comes so many steps after the request's.
#[wasm_bindgen]
pub fn step(request: Request, steps: i64) -> String {
    request.options.chance.offset(steps).to_string()
}
