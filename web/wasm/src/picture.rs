//! Still pictures and the frames of animations.

use std::io::{self, Write};

use cfdg::{Design, Diagnostic, Drawing, Format, Monitor, Severity};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::Failure;
use crate::request::Request;

/// The longest file that is made. It is held whole, and for a moment twice.
const LONGEST_FILE: usize = 512 << 20;

/// A file in memory, which fails instead of outgrowing it.
#[derive(Default)]
struct BoundedFile(Vec<u8>);

impl Write for BoundedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.len() > LONGEST_FILE - self.0.len() || self.0.try_reserve(bytes.len()).is_err() {
            return Err(io::Error::other(format!(
                "it does not fit in memory, where a file may have {} MB",
                LONGEST_FILE >> 20
            )));
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A picture's bytes, and what is known about it.
#[wasm_bindgen]
pub struct Picture {
    bytes: Vec<u8>,
    facts: String,
}

#[wasm_bindgen]
impl Picture {
    fn new(design: &Design, drawing: &Drawing, format: &str) -> Result<Self, Failure> {
        // Each format is named at its own call, so that the encoders of the others are left out.
        let mut file = BoundedFile::default();
        let bytes = match format {
            "png" => drawing.write(Format::Png, &mut file).map(|()| file.0)?,
            "svg" => drawing.write(Format::Svg, &mut file).map(|()| file.0)?,
            "rgba" => {
                let (width, height) = drawing.size();
                if u64::from(width) * u64::from(height) * 4 > LONGEST_FILE as u64 {
                    return Err(Failure::options(format!(
                        "raw pixels may take at most {} MB",
                        LONGEST_FILE >> 20
                    )));
                }
                drawing.pixels()?.to_rgba8()
            }
            _ => return Err(Failure::options("the formats are `png`, `svg` and `rgba`")),
        };
        let mut warnings: Vec<Diagnostic> = [design.diagnostics(), drawing.diagnostics()].concat();
        warnings.retain(|found| found.severity == Severity::Warning);
        let (width, height) = drawing.size();
        let facts = json!({
            "width": width,
            "height": height,
            "shapes": drawing.shapes(),
            "warnings": warnings,
            "isStopped": drawing.is_stopped(),
        });
        Ok(Self { bytes, facts: facts.to_string() })
    }

    /// Its size, shapes and warnings, as JSON.
    pub fn facts(&self) -> String {
        self.facts.clone()
    }

    /// Its bytes. This frees the picture.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// Draws a still picture, or the one frame that the request names.
#[wasm_bindgen]
pub fn draw(text: &str, request: &str, format: &str) -> Result<Picture, Failure> {
    let request = Request::parse(request)?;
    let options = request.options()?;
    let design = request.load(text, &options)?;
    let drawing = match (request.animation(), request.frame) {
        (Some(animation), Some(number)) => design.animate(&options, animation)?.frame(number)?,
        (None, None) => design.draw(&options)?,
        _ => return Err(Failure::options("`frame` and `frames` go together")),
    };
    Picture::new(&design, &drawing, format)
}

/// An animation that gives any of its frames.
#[wasm_bindgen]
pub struct Reel {
    design: Design,
    reel: cfdg::Reel,
    monitor: Monitor,
}

#[wasm_bindgen]
impl Reel {
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, request: &str) -> Result<Self, Failure> {
        let request = Request::parse(request)?;
        let animation =
            request.animation().ok_or_else(|| Failure::options("an animation needs `frames`"))?;
        let options = request.options()?;
        let design = request.load(text, &options)?;
        Ok(Self { reel: design.animate(&options, animation)?, design, monitor: options.monitor })
    }

    pub fn frame(&self, number: u32, format: &str) -> Result<Picture, Failure> {
        // A cancel ends one frame, and not the reel.
        self.monitor.reset();
        Picture::new(&self.design, &self.reel.frame(number)?, format)
    }
}
