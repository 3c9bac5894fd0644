//! Drawing one picture of a gallery, unless it is there already.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::{Mutex, OnceLock, PoisonError};

use sha2::{Digest, Sha256};

use super::manifest::{Entry, Facts, Status};
use super::plan::Task;
use super::record::{self, Output};
use super::settings::Gallery;
use super::thumbnail::{self, THUMBNAIL};
use crate::api::animation::Animation;
use crate::api::design::{Design, Loader};
use crate::api::drawing::Drawing;
use crate::api::options::Options;
use crate::api::recipe::{FrameChoice, Recipe};
use crate::api::shot::Shot;
use crate::base::clock::Stopwatch;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::encode::Format;
use crate::model::color::Channels;
use crate::raster::{Bands, Picture};

/// A larger picture is streamed to its file, and drawn again small for its thumbnail.
const MOST_PIXELS_IN_MEMORY: u64 = 16 << 20;

/// A picture that is in the gallery.
pub struct Drawn {
    pub entry: Entry,
    /// Whether it was there already.
    pub was_current: bool,
    /// What the file cannot hold, or viewers will make of it.
    pub warnings: Vec<Diagnostic>,
}

/// What writing a picture or a film tells about it.
struct Written {
    size: (u32, u32),
    shapes: u64,
    thumbnail: Vec<u8>,
    is_transparent: bool,
    /// A hash of all its pixels, unless there are too many to hold.
    pixels: Option<String>,
    warnings: Vec<Diagnostic>,
}

impl Written {
    /// `small` is the drawing's picture, or a smaller one of the same design.
    fn new(drawing: &Drawing, small: &Picture) -> Result<Self, Error> {
        let has_alpha = small.format().channels == Channels::Rgba;
        Ok(Self {
            size: drawing.size(),
            shapes: drawing.shapes(),
            thumbnail: thumbnail::encode(small)?,
            is_transparent: has_alpha && small.pixels().iter().any(|[.., alpha]| alpha < u16::MAX),
            pixels: None,
            warnings: Vec::new(),
        })
    }
}

fn hash(picture: &Picture) -> String {
    let hasher = Sha256::new_with_prefix(picture.width().to_le_bytes());
    format!("{:x}", hasher.chain_update(picture.bytes()).finalize())
}

/// Draws the pictures of one gallery.
pub struct GalleryRenderer<'a> {
    pub gallery: &'a Gallery,
    pub guard: &'a Guard,
}

impl GalleryRenderer<'_> {
    /// A picture's design with its swept values, its options and its recipe.
    fn prepare(&self, task: &Task, options: &Options) -> Result<(Design, Options, Recipe), Error> {
        let design = match &task.subject.loaded.as_ref().map_err(Error::clone)?.design {
            Some(design) if task.variant.definitions.is_empty() => design.clone(),
            _ => task.subject.found.load(
                task.variant
                    .definitions
                    .iter()
                    .fold(self.gallery.loader(options, self.guard), Loader::define),
            )?,
        };
        let options = Options { chance: task.variant.chance.clone(), ..options.clone() };
        let recipe = self.gallery.shot().in_recipe(design.recipe(&options));
        Ok((design, options, recipe))
    }

    fn entry(&self, task: &Task, status: Status, recipe: Option<Recipe>) -> Entry {
        let command = recipe.as_ref().map(|recipe| {
            self.gallery.command(&self.gallery.inputs, recipe, task.subject.found.path(), task)
        });
        Entry {
            source: task.subject.name.clone(),
            label: task.variant.labels.join(" "),
            status,
            recipe,
            command,
            facts: None,
            error: None,
        }
    }

    /// The entry of a picture that could not be drawn.
    pub fn undrawn(&self, task: &Task, options: &Options, error: &Error) -> Entry {
        if error.kind() == ErrorKind::NoStartShape {
            return self.entry(task, Status::Skipped, None);
        }
        let recipe = self.prepare(task, options).ok().map(|(.., recipe)| recipe);
        let error = error.spelled_for(self.gallery.options.front_end);
        // The long form quotes the line at fault.
        let error =
            if self.gallery.shows_source { format!("{error:#}") } else { error.to_string() };
        Entry { error: Some(error), ..self.entry(task, Status::Failed, recipe) }
    }

    pub fn draw(&self, task: &Task, options: &Options) -> Result<Drawn, Error> {
        let stopwatch = Stopwatch::start();
        let (design, options, recipe) = self.prepare(task, options)?;
        let output = Output { folder: &self.gallery.folder, picture: &task.picture };
        // H.264 and ProRes share an extension.
        let codec = if self.gallery.format == Format::ProRes { "prores" } else { "" };
        let key = record::key(&(recipe.to_json() + codec));
        let entry = self.entry(task, Status::Drawn, Some(recipe));
        if let Some(facts @ Some(_)) = output.recall(&key) {
            return Ok(Drawn {
                entry: Entry { facts, ..entry },
                was_current: true,
                warnings: Vec::new(),
            });
        }
        let mut warnings = Vec::new();
        let facts = output.write(key, self.guard, |writer| {
            let written = match self.gallery.shot() {
                Shot::Picture(frame) => self.write_picture(&design, &options, frame, writer),
                Shot::Film(animation) => self.write_film(&design, &options, animation, writer),
            }?;
            warnings = written.warnings;
            let facts = Facts {
                picture: task.picture.clone(),
                thumbnail: output.thumbnail(),
                width: written.size.0,
                height: written.size.1,
                shapes: written.shapes,
                seconds: (stopwatch.elapsed().as_secs_f64() * 1e3).round() / 1e3,
                transparent: written.is_transparent,
                pixels: written.pixels,
            };
            Ok(Some((facts, written.thumbnail)))
        })?;
        Ok(Drawn { entry: Entry { facts, ..entry }, was_current: false, warnings })
    }

    fn write_picture(
        &self,
        design: &Design,
        options: &Options,
        frame: Option<FrameChoice>,
        writer: &mut (dyn Write + Send),
    ) -> Result<Written, Error> {
        let drawing = design.draw_frame(options, frame)?;
        let (width, height) = drawing.size();
        let written = if u64::from(width) * u64::from(height) > MOST_PIXELS_IN_MEMORY {
            let small = design.draw_frame(&reduced(options, width.max(height)), frame)?;
            Written::new(&drawing, small.pixels()?)?
        } else {
            let picture = drawing.pixels()?;
            Written { pixels: Some(hash(picture)), ..Written::new(&drawing, picture)? }
        };
        drawing.write(self.gallery.format, writer)?;
        Ok(Written { warnings: drawing.vector_diagnostics(), ..written })
    }

    fn write_film(
        &self,
        design: &Design,
        options: &Options,
        animation: Animation,
        writer: &mut (dyn Write + Send),
    ) -> Result<Written, Error> {
        // The thumbnail shows a design that grows when it is whole, and any other halfway through.
        let poster = animation.frames.div_ceil(if design.is_animated() { 2 } else { 1 });
        let written = OnceLock::new();
        let hashes = Mutex::new(BTreeMap::new());
        let observe = |number, drawing: &Drawing| {
            let hash = hash(drawing.pixels()?);
            hashes.lock().unwrap_or_else(PoisonError::into_inner).insert(number, hash);
            if number == poster && written.get().is_none() {
                let _ = written.set(Written::new(drawing, drawing.pixels()?)?);
            }
            Ok(())
        };
        let reel = design.animate(options, animation)?;
        reel.write_observed(self.gallery.format, writer, &mut |_| {}, &observe)?;
        let hashes = hashes.into_inner().unwrap_or_else(PoisonError::into_inner);
        let pixels = hashes.values().fold(Sha256::new(), Sha256::chain_update).finalize();
        let no_frames = || Error::plain(ErrorKind::Render, "the film has no frames");
        Ok(Written {
            pixels: Some(format!("{pixels:x}")),
            warnings: reel.diagnostics(),
            ..written.into_inner().ok_or_else(no_frames)?
        })
    }
}

/// The options for the same picture at four times a thumbnail's size.
fn reduced(options: &Options, longer_side: u32) -> Options {
    let shrink = |side: u32| {
        (u64::from(side) * u64::from(4 * THUMBNAIL) / u64::from(longer_side)).max(1) as u32
    };
    Options { width: shrink(options.width), height: shrink(options.height), ..options.clone() }
}
