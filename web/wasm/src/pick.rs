//! Choosing among variations, which only the full build does.

use cfdg::{FrontEnd, Monitor, Settings};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::progress;
use crate::request::Request;
use crate::thrown::{Thrown, require_full, spelled};

/// The choice as JSON. `series` is a JSON object with the settings that say what to choose.
#[wasm_bindgen]
pub fn pick(text: &str, mut request: Request, series: &str) -> Result<String, Thrown> {
    require_full!();
    let series = Settings::from_json(series, FrontEnd::Rust)?.series();
    let (frame, design) = (request.one_picture()?, request.load(text)?);
    // The listener hears of the pictures that have been tried, and not of each one's shapes.
    let monitor = Monitor::default();
    request.options.monitor = monitor.clone();
    let choice = design.pick(&request.options, &series, frame, |done, total| {
        if progress::is_ended_after(done, total) {
            monitor.cancel();
        }
    })?;
    let answer = json!({
        "chances": Vec::from_iter(choice.chances.iter().map(ToString::to_string)),
        "tried": choice.tried,
        "blank": choice.blank,
        "failed": choice.failed,
        "cutShort": choice.cut_short,
        "warnings": spelled(choice.warnings),
    });
    Ok(answer.to_string())
}
