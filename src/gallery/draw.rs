//! Drawing one picture of a gallery, unless it is there already.

use std::path::Path;

use super::manifest::{Entry, Facts, Status};
use super::plan::Task;
use super::record::{self, Output};
use super::settings::Gallery;
use super::thumbnail::{self, THUMBNAIL};
use crate::api::design::{Design, Loader};
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::base::clock::Stopwatch;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;

/// A larger picture is streamed to its file, and drawn again small for its thumbnail.
const MOST_PIXELS_IN_MEMORY: u64 = 16 << 20;

/// A picture that is in the gallery.
pub struct Drawn {
    pub entry: Entry,
    /// Whether it was there already.
    pub was_current: bool,
    /// What viewers will make of an SVG.
    pub warnings: Vec<Diagnostic>,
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
            Some(design) if task.definitions.is_empty() => design.clone(),
            _ => task.subject.found.load(
                task.definitions
                    .iter()
                    .fold(self.gallery.loader(options, self.guard), Loader::define),
            )?,
        };
        let options = Options { chance: task.chance.clone(), ..options.clone() };
        let mut recipe = design.recipe(&options);
        recipe.frame = self.gallery.overrides.frame();
        Ok((design, options, recipe))
    }

    fn entry(&self, task: &Task, status: Status, recipe: Option<Recipe>) -> Entry {
        let file_name = Path::new(task.picture.rsplit('/').next().unwrap_or_default());
        let command = recipe.as_ref().map(|recipe| {
            self.gallery.inputs.command_for(recipe, task.subject.found.path(), file_name)
        });
        Entry {
            source: task.subject.name.clone(),
            label: task.label.clone(),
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
        Entry { error: Some(format!("{error:#}")), ..self.entry(task, Status::Failed, recipe) }
    }

    pub fn draw(&self, task: &Task, options: &Options) -> Result<Drawn, Error> {
        let stopwatch = Stopwatch::start();
        let (design, options, recipe) = self.prepare(task, options)?;
        let output = Output { folder: &self.gallery.folder, picture: &task.picture };
        let key = record::key(&recipe.to_json());
        let frame = recipe.frame;
        let entry = self.entry(task, Status::Drawn, Some(recipe));
        if let Some(facts @ Some(_)) = output.recall(&key) {
            return Ok(Drawn {
                entry: Entry { facts, ..entry },
                was_current: true,
                warnings: Vec::new(),
            });
        }
        let drawing = design.draw_frame(&options, frame)?;
        let (width, height) = drawing.size();
        let small = if u64::from(width) * u64::from(height) > MOST_PIXELS_IN_MEMORY {
            thumbnail::encode(
                design.draw_frame(&reduced(&options, width.max(height)), frame)?.pixels()?,
            )?
        } else {
            thumbnail::encode(drawing.pixels()?)?
        };
        let facts = output.write(key, Some(&small), self.guard, |writer| {
            drawing.write(self.gallery.format, writer)?;
            let seconds = (stopwatch.elapsed().as_secs_f64() * 1e3).round() / 1e3;
            let picture = task.picture.clone();
            Ok(Some(Facts {
                picture,
                thumbnail: output.thumbnail(),
                width,
                height,
                shapes: drawing.shapes(),
                seconds,
            }))
        })?;
        let warnings = drawing.svg_diagnostics();
        Ok(Drawn { entry: Entry { facts, ..entry }, was_current: false, warnings })
    }
}

/// The options for the same picture at four times a thumbnail's size.
fn reduced(options: &Options, longer_side: u32) -> Options {
    let shrink = |side: u32| {
        (u64::from(side) * u64::from(4 * THUMBNAIL) / u64::from(longer_side)).max(1) as u32
    };
    Options { width: shrink(options.width), height: shrink(options.height), ..options.clone() }
}
