//! Drawing one picture of a batch, unless it is there already.

use std::time::Instant;

use cfdg::{Design, Drawing, ErrorKind, Loader, Options, write_atomically};
use image::codecs::webp::WebPEncoder;
use image::{DynamicImage, RgbaImage};

use super::plan::Task;
use super::record::{self, Entry, Facts, Status};
use crate::args::BatchArgs;
use crate::flags::command_for;
use crate::inputs::{Fault, make_folder_for, save};

/// The longer side of a thumbnail.
pub const THUMBNAIL: u32 = 250;
/// A larger picture is streamed to its file, and drawn again small for its thumbnail.
const MOST_PIXELS_IN_MEMORY: u64 = 16 << 20;

pub struct Drawn {
    pub entry: Entry,
    pub was_current: bool,
}

pub struct Studio<'a> {
    pub args: &'a BatchArgs,
    pub options: &'a Options,
}

impl Studio<'_> {
    fn prepare(&self, task: &Task) -> Result<(Design, Options), Fault> {
        let mut options = self.options.clone();
        options.chance = task.chance.clone();
        let design = match task.definitions.as_slice() {
            [] => task.subject.design.clone()?,
            definitions => {
                definitions.iter().fold(task.subject.loader.clone(), Loader::define).load(&task.subject.found.path)?
            }
        };
        Ok((design, options))
    }

    fn picture(&self, task: &Task) -> String {
        format!("{}.{}", task.stem, self.args.format.extension())
    }

    fn entry(&self, task: &Task, status: Status, prepared: Option<&(Design, Options)>) -> Entry {
        let (found, picture) = (task.subject.found, self.picture(task));
        let recipe = prepared.map(|(design, options)| design.recipe(options));
        let command = |recipe| {
            command_for(
                recipe,
                &self.args.picture.source.folders,
                &found.path,
                picture.rsplit('/').next().unwrap_or_default(),
            )
        };
        Entry {
            source: found.relative.clone(),
            label: task.label.clone(),
            status,
            recipe: recipe.as_ref().and_then(|recipe| serde_json::from_str(&recipe.to_json()).ok()),
            command: recipe.as_ref().map(command),
            facts: None,
            error: None,
        }
    }

    pub fn undrawn(&self, task: &Task, fault: Fault) -> Entry {
        match fault.kind {
            Some(ErrorKind::NoStartShape) => self.entry(task, Status::Skipped, None),
            _ => {
                Entry { error: Some(fault.text), ..self.entry(task, Status::Failed, self.prepare(task).ok().as_ref()) }
            }
        }
    }

    pub fn draw(&self, task: &Task, memory: u64) -> Result<Drawn, Fault> {
        let (started, out, picture) = (Instant::now(), &self.args.out, self.picture(task));
        let mut prepared = self.prepare(task)?;
        prepared.1.max_memory = memory;
        let (design, options) = &prepared;
        let key = record::key(&[&design.recipe(options).to_json(), &format!("{:?} {}", options.dpi, options.quality)]);
        let drawn = |facts, was_current| Drawn {
            entry: Entry { facts: Some(facts), ..self.entry(task, Status::Drawn, Some(&prepared)) },
            was_current,
        };
        if let Some(facts) =
            record::recall::<Facts>(out, &picture, &key).filter(|facts| out.join(&facts.thumbnail).is_file())
        {
            return Ok(drawn(facts, true));
        }
        let drawing = design.draw(options)?;
        let (width, height) = drawing.size();
        let is_large = u64::from(width) * u64::from(height) > MOST_PIXELS_IN_MEMORY;
        let small = if is_large {
            thumbnail(&design.draw(&reduced(options, width.max(height)))?)
        } else {
            thumbnail(&drawing)
        }?;
        record::forget(out, &picture);
        make_folder_for(&out.join(&picture))?;
        write_atomically(out.join(&picture), |writer| drawing.write(self.args.format, writer))?;
        let thumbnail = record::thumbnail_of(&picture);
        save(&out.join(&thumbnail), &small)?;
        let seconds = (started.elapsed().as_secs_f64() * 1e3).round() / 1e3;
        let facts = Facts { picture: picture.clone(), thumbnail, width, height, shapes: drawing.shapes(), seconds };
        record::note(out, &picture, key, &facts)?;
        Ok(drawn(facts, false))
    }
}

/// The options for the same picture at four times a thumbnail's size.
fn reduced(options: &Options, longer_side: u32) -> Options {
    let shrink = |side: u32| (u64::from(side) * u64::from(4 * THUMBNAIL) / u64::from(longer_side)).max(1) as u32;
    let mut reduced = options.clone();
    (reduced.width, reduced.height) = (shrink(options.width), shrink(options.height));
    reduced
}

fn thumbnail(drawing: &Drawing) -> Result<Vec<u8>, Fault> {
    let pixels = drawing.pixels()?;
    let mut image =
        DynamicImage::from(RgbaImage::from_raw(pixels.width(), pixels.height(), pixels.to_rgba8()).unwrap_or_default());
    if pixels.width().max(pixels.height()) > THUMBNAIL {
        image = image.thumbnail(THUMBNAIL, THUMBNAIL);
    }
    let mut file = Vec::new();
    image.write_with_encoder(WebPEncoder::new_lossless(&mut file)).map_err(Fault::plain)?;
    Ok(file)
}
