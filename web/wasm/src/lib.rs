//! The library for JavaScript. Requests, answers and errors cross as JSON, and `web/package` gives
//! them their types.
//!
//! It is built twice. Without the feature `full`, it has only what a page needs for its first
//! picture and for each keystroke. All else starts with `require_full!`.

mod analysis;
mod imports;
mod lint;
mod pick;
mod picture;
mod progress;
mod questions;
mod request;
mod stats;
mod thrown;
mod tidy;

use cfdg::{Recipe, Variable};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use request::Request;
use thrown::{Thrown, require_full, spelled};

/// Grows the memory once, by what a heavy design needs. The allocator would grow it in thousands of
/// small steps, each of which makes the host collect its garbage. Untouched pages cost nothing.
#[wasm_bindgen(start)]
fn reserve_memory() {
    const BYTES: usize = 100 << 20;
    let mut block = Vec::<u8>::new();
    let _ = block.try_reserve_exact(BYTES);
    std::hint::black_box(block);
}

/// A variable as JSON. It has each flag only if that is set.
fn variable(Variable { name, value, range, is_derived, is_color, .. }: Variable) -> Value {
    let mut variable = json!({ "name": name, "value": value, "range": range });
    for (flag, is_set) in [("isDerived", is_derived), ("isColor", is_color)] {
        if is_set {
            variable[flag] = true.into();
        }
    }
    variable
}

/// A design's variables and diagnostics, and whether it is animated.
#[wasm_bindgen]
pub fn inspect(text: &str, request: Request) -> Result<String, Thrown> {
    let design = request.load(text)?;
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

/// The recipe in the bytes of a picture as JSON, which is null if it has none.
#[wasm_bindgen]
pub fn recipe(picture: &[u8]) -> Result<String, Thrown> {
    require_full!();
    Ok(Recipe::from_bytes(picture)?.map_or("null".to_owned(), |recipe| recipe.to_json()))
}
