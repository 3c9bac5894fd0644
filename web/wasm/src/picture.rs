//! Still pictures, films, and the frames of animations.

use cfdg::{Animation, Design, Diagnostic, Drawing, Format};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::request::Request;
use crate::thrown::{Thrown, plain_diagnostic, require_full};

/// The most bytes of raw pixels. They are held beside the picture, and for a moment twice.
const MOST_RAW_BYTES: u64 = 512 << 20;

/// The format with this name, if this build can write it. Raw pixels have none.
fn format_named(name: &str) -> Result<Option<Format>, Thrown> {
    let writable = || Format::ALL.iter().filter(|format| !format.is_movie());
    match name.parse::<Format>() {
        _ if name == "rgba" => Ok(None),
        Ok(format @ (Format::Png | Format::Svg)) => Ok(Some(format)),
        Ok(format) if !format.is_movie() => {
            require_full!();
            Ok(Some(format))
        }
        parsed => {
            let names: String = writable().map(|own| format!("`{}`, ", own.name())).collect();
            let hint = parsed.is_ok().then_some("movies need the command, and `ffmpeg`");
            Err(Thrown::plain("Options", format!("the formats are {names}and `rgba`"), hint))
        }
    }
}

/// The bytes of a drawing's file, or its raw pixels.
fn encode(drawing: &Drawing, format: Option<Format>) -> Result<Vec<u8>, Thrown> {
    let (width, height) = drawing.size();
    // These two formats are named at their calls, so that the small build has no other encoder.
    Ok(match format {
        Some(Format::Png) => drawing.to_bytes(Format::Png)?,
        Some(Format::Svg) => drawing.to_bytes(Format::Svg)?,
        Some(other) => {
            require_full!();
            drawing.to_bytes(other)?
        }
        None if u64::from(width) * u64::from(height) * 4 > MOST_RAW_BYTES => {
            let most = MOST_RAW_BYTES >> 20;
            return Err(Thrown::options(format!("raw pixels may take at most {most} MB")));
        }
        None => drawing.pixels()?.to_rgba8(),
    })
}

/// A picture's bytes, and what is known about it.
#[wasm_bindgen]
pub struct Picture {
    bytes: Vec<u8>,
    facts: Value,
}

#[wasm_bindgen]
impl Picture {
    /// A file that shows this drawing, or starts with it.
    fn new(bytes: Vec<u8>, drawing: &Drawing, warnings: &[Diagnostic]) -> Self {
        let (width, height) = drawing.size();
        let facts = json!({
            "width": width,
            "height": height,
            "shapes": drawing.shapes(),
            "warnings": warnings,
            "isStopped": drawing.is_stopped(),
        });
        Self { bytes, facts }
    }

    /// One still picture or frame.
    fn of(
        drawing: &Drawing,
        design: &Design,
        request: &Request,
        format: Option<Format>,
    ) -> Result<Self, Thrown> {
        let bytes = encode(drawing, format)?;
        Ok(Self::new(bytes, drawing, &request.warnings(design, format, drawing.diagnostics())))
    }

    /// A whole animation as one file.
    fn film(
        animation: Animation,
        design: &Design,
        request: &Request,
        format: Format,
    ) -> Result<Self, Thrown> {
        require_full!();
        let reel = design.animate(&request.options, animation)?;
        let bytes = reel.to_bytes(format)?;
        let warnings = request.warnings(design, Some(format), reel.diagnostics());
        Ok(Self::new(bytes, &reel.frame(1)?, &warnings))
    }

    /// Adds a warning that the package itself has.
    fn warn(&mut self, message: &str, hint: &str) {
        if let Some(all) = self.facts["warnings"].as_array_mut() {
            all.push(plain_diagnostic("warning", message, Some(hint)));
        }
    }

    /// Its size, shapes and warnings, as JSON.
    pub fn facts(&self) -> String {
        self.facts.to_string()
    }

    /// Its bytes. This frees the picture.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

/// Draws a still picture, the one frame that the request names, or a film.
#[wasm_bindgen]
pub fn draw(text: &str, request: Request, format: &str) -> Result<Picture, Thrown> {
    let format = format_named(format)?;
    let Request { settings, overrides, options, .. } = &request;
    if let Some((animation, format)) = overrides.film().zip(format.filter(|own| own.is_film())) {
        return Picture::film(animation, &request.load(text)?, &request, format);
    }
    if settings.has("frames") && !settings.has("frame") {
        let hint = "give `frame` too, or the format `gif` or `apng`, or call `animate`";
        return Err(Thrown::plain("Options", "that format holds only one frame", Some(hint)));
    }
    let design = request.load(text)?;
    Picture::of(&design.draw_frame(options, overrides.frame())?, &design, &request, format)
}

/// An animation that gives any of its frames.
#[wasm_bindgen]
pub struct Reel {
    request: Request,
    design: Design,
    reel: cfdg::Reel,
    /// How many frames it has.
    #[wasm_bindgen(readonly)]
    pub frames: u32,
}

#[wasm_bindgen]
impl Reel {
    /// `format` is the one that its frames will mostly have.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, request: Request, format: &str) -> Result<Self, Thrown> {
        format_named(format)?;
        let animation = request.overrides.animation.or(request.overrides.film());
        let animation = animation.ok_or_else(|| Thrown::options("an animation needs `frames`"))?;
        let design = request.load(text)?;
        let reel = design.animate(&request.options, animation)?;
        Ok(Self { request, design, frames: reel.length(), reel })
    }

    /// One frame, counted from 1.
    pub fn frame(&self, number: u32, format: &str) -> Result<Picture, Thrown> {
        let Self { request, design, reel, .. } = self;
        let format = format_named(format)?;
        // A cancel or a stop is for one frame, and not for the reel.
        request.options.monitor.reset();
        let mut picture = Picture::of(&reel.frame(number)?, design, request, format)?;
        if request.settings.has("frame") {
            picture.warn("a reel has all the frames", "leave out `frame`");
        }
        Ok(picture)
    }
}
