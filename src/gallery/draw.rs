//! Drawing one picture of a gallery, unless it is there already.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Write};
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use sha2::{Digest, Sha256};

use super::manifest::{Entry, Facts, Status};
use super::output::{Made, Outputs};
use super::plan::Task;
use super::record::{self, Record};
use super::settings::Gallery;
use super::thumbnail::{self, PREVIEW};
use crate::api::animation::Animation;
use crate::api::design::Loader;
use crate::api::drawing::Drawing;
use crate::api::options::Options;
use crate::api::recipe::{FrameChoice, Recipe};
use crate::api::shot::Shot;
use crate::base::clock::Stopwatch;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::{Error, ErrorKind};
use crate::collection::members::Member;
use crate::collection::ownership::{Proof, Survey};
use crate::collection::redraw::Redraw;
use crate::collection::warnings::{Warnings, add_new};
use crate::collection::work::poster;
use crate::encode::{Format, png};
use crate::model::color::Channels;
use crate::pick::Signature;
use crate::pick::look::Look;
use crate::raster::{Bands, Picture};

/// A larger picture is streamed to its file, and drawn again small for its thumbnail.
const MOST_PIXELS_IN_MEMORY: u64 = 16 << 20;

/// What a look at a picture's files has found.
pub enum Standing {
    /// It is there, and up to date.
    Current(Box<Entry>),
    /// It is to be drawn, in place of the file with this hash if there is one.
    Wanted(Option<String>),
}

/// A picture that has been drawn.
pub struct Drawn {
    pub entry: Entry,
    /// Whether the very same file was there already.
    pub is_unchanged: bool,
}

/// A picture that is ready to be drawn.
struct Prepared {
    picture: Redraw,
    recipe: Recipe,
    /// The [key](record::key) of its record.
    key: String,
    /// Those that are known before it is drawn.
    warnings: Warnings,
}

/// What writing a picture or a film tells about it.
#[derive(Default)]
struct Written {
    size: (u32, u32),
    shapes: u64,
    thumbnail: Vec<u8>,
    preview: Option<Vec<u8>>,
    is_transparent: bool,
    look: Option<Look>,
    /// A hash of all its pixels, unless there are too many to hold.
    pixels: Option<String>,
    is_cut_short: bool,
    warnings: Vec<Diagnostic>,
}

impl Written {
    /// What a drawing tells without its pixels.
    fn of(drawing: &Drawing) -> Self {
        Self {
            size: drawing.size(),
            shapes: drawing.shapes(),
            is_cut_short: is_cut_short(drawing),
            ..Self::default()
        }
    }

    /// The same, with the small copies of this picture, which is the drawing's or a smaller one of
    /// the same design.
    fn with_copies(self, picture: &Picture, wants_preview: bool) -> Result<Self, Error> {
        let (thumbnail, preview) = thumbnail::encode(picture, wants_preview)?;
        let is_transparent = picture.format().channels == Channels::Rgba
            && picture.pixels().iter().any(|[.., alpha]| alpha < u16::MAX);
        let look = Some(Look::of(&Signature::of(picture)));
        Ok(Self { thumbnail, preview, is_transparent, look, ..self })
    }
}

/// Whether a number of shapes ended a picture before its rules did.
fn is_cut_short(drawing: &Drawing) -> bool {
    drawing.is_stopped() || drawing.cut_short_at().is_some()
}

/// The hash of a picture that the manifest gives as `pixels`.
fn hash(picture: &Picture) -> String {
    let hasher = Sha256::new_with_prefix(picture.width().to_le_bytes());
    format!("{:x}", hasher.chain_update(picture.bytes()).finalize())
}

/// Whether a suite wrote a file. A golden's recipe is stored nowhere else, so a gallery spares it.
fn is_golden(path: &Path) -> bool {
    let file = path.is_file().then(|| File::open(path).ok()).flatten();
    file.and_then(|file| png::read_header(BufReader::new(file)).ok())
        .is_some_and(|header| header.source.is_some())
}

/// Draws the pictures of one gallery.
pub struct GalleryRenderer<'a> {
    pub gallery: &'a Gallery,
    pub outputs: &'a Outputs<'a>,
    /// The limits that all pictures share.
    pub run: &'a Options,
}

impl GalleryRenderer<'_> {
    /// Loads a picture's design with its swept values. `share` is its part of the limits.
    fn prepare(&self, task: &Task, share: &Options) -> Result<Prepared, Error> {
        let Member { found, work, .. } = task.subject.member;
        let loaded = task.subject.loaded.as_ref().map_err(Error::clone)?;
        let mut options = work.picture_options(share, self.run);
        options.chance = task.variant.chance.clone();
        let design = match &loaded.design {
            Some(design) if task.variant.definitions.is_empty() => design.clone(),
            _ => {
                let loader = work.loader(&options, self.outputs.guard);
                found.load(task.variant.definitions.iter().fold(loader, Loader::define))?
            }
        };
        let swept = (!task.variant.definitions.is_empty()).then(|| design.diagnostics());
        let own = swept.filter(|own| *own != *loaded.diagnostics).map(Into::into);
        let mut warnings =
            Warnings::of_design(own.as_ref().unwrap_or(&loaded.diagnostics), &options);
        let recipe = work.shot().in_recipe(design.recipe(&options));
        warnings.add(work.overrides.changed_design(&recipe));
        warnings.add(work.overrides.unused_by_design(&design));
        // H.264 and ProRes share an extension.
        let codec = if work.format == Format::ProRes { "prores" } else { "" };
        let key = record::key(&(recipe.to_json() + codec));
        let picture = Redraw { design, options, shot: work.shot(), format: work.format };
        Ok(Prepared { picture, recipe, key, warnings })
    }

    fn entry(&self, task: &Task, status: Status, prepared: Option<Prepared>) -> Entry {
        let Member { found, work, name, .. } = task.subject.member;
        let (recipe, warnings) = prepared.map(|own| (own.recipe, own.warnings)).unzip();
        Entry {
            source: task.subject.source.clone(),
            name: name.clone(),
            label: task.variant.labels.join(" "),
            work: work.clone(),
            status,
            command: recipe.as_ref().map(|recipe| {
                task.command(
                    work.imports.as_ref().unwrap_or(&self.gallery.inputs),
                    recipe,
                    found.path(),
                )
            }),
            recipe,
            facts: None,
            look: None,
            error: None,
            warnings: warnings.unwrap_or_default(),
            cause: None,
        }
    }

    /// The entry of a picture that is in the folder with this record.
    fn recorded(&self, task: &Task, prepared: Prepared, record: Record) -> Entry {
        let mut entry = self.entry(task, Status::Drawn, Some(prepared));
        entry.warnings.of_picture.extend(record.warnings.into_iter().map(Diagnostic::from));
        entry.look = record.look;
        entry.facts = record.facts.map(|facts| Facts {
            picture: task.picture.clone(),
            thumbnail: self.outputs.at(&task.picture).thumbnail(),
            preview: record.preview_sha256.map(|_| self.outputs.at(&task.picture).preview()),
            sha256: record.sha256,
            ..facts
        });
        entry
    }

    /// The entry of a picture that could not be drawn.
    pub fn undrawn(&self, task: &Task, error: &Error) -> Entry {
        if error.kind() == ErrorKind::NoStartShape {
            return self.entry(task, Status::Skipped, None);
        }
        let mut entry = self.entry(task, Status::Failed, self.prepare(task, self.run).ok());
        entry.warnings = entry.warnings.beside(error);
        let error = &error.spelled_for(self.run.front_end);
        // The long form quotes the line at fault.
        entry.error =
            Some(if self.gallery.shows_source { format!("{error:#}") } else { error.to_string() });
        entry.cause = Some(error.clone());
        entry
    }

    /// Looks whether a picture is up to date, and if not adds its files to the survey.
    pub fn inspect(
        &self,
        task: &Task,
        share: &Options,
        survey: &Survey,
    ) -> Result<Standing, Error> {
        let output = self.outputs.at(&task.picture);
        if !task.subject.is_drawable() {
            return Ok(Standing::Wanted(None));
        }
        if !output.paths()[0].exists() {
            return output.survey(survey, output.record().as_ref(), &[]).map(Standing::Wanted);
        }
        let prepared = match self.prepare(task, share) {
            Ok(prepared) => prepared,
            Err(error)
                if error.kind() == ErrorKind::Memory && share.max_memory < self.run.max_memory =>
            {
                return Err(error);
            }
            // Drawing it fails in the same way, and writes nothing.
            Err(_) => return Ok(Standing::Wanted(None)),
        };
        let is_whole = |record: &Record| {
            record.version == record::VERSION && record.facts.is_some() && record.look.is_some()
        };
        if let Some(record) = output.current_record(&prepared.key).filter(is_whole) {
            return Ok(Standing::Current(Box::new(self.recorded(task, prepared, record))));
        }
        let Member { found, work, .. } = task.subject.member;
        let load = |recipe: &Recipe| {
            let mut options = work.limits(share, self.run);
            recipe.apply_to(&mut options);
            let loader = Loader::new().limited_as(&options);
            let design = found.load(recipe.definitions.iter().fold(loader, Loader::define))?;
            Ok(Redraw { design, options, shot: Shot::of(recipe), format: work.format })
        };
        let record = output.record();
        let has_hash = record.as_ref().is_some_and(|record| record.sha256.is_some());
        let length = output.paths()[0].metadata().map_or(0, |file| file.len());
        let may_be_same = record.as_ref().is_none_or(|record| length <= record.bytes);
        let by_recipe =
            (!has_hash && !is_golden(&output.paths()[0])).then_some(Proof::Recipe(&load));
        let by_bytes = may_be_same.then_some(Proof::Bytes(&prepared.picture));
        let further: Vec<Proof> = by_recipe.into_iter().chain(by_bytes).collect();
        output.survey(survey, record.as_ref(), &further).map(Standing::Wanted)
    }

    /// Draws a picture, in place of the file with the `surveyed` hash.
    pub fn draw(
        &self,
        task: &Task,
        share: &Options,
        surveyed: Option<&str>,
    ) -> Result<Drawn, Error> {
        let stopwatch = Stopwatch::start();
        let prepared = self.prepare(task, share)?;
        let output = self.outputs.at(&task.picture);
        let earlier = surveyed.and_then(|_| output.current_record(&prepared.key));
        let record = output.write(prepared.key.clone(), surveyed, |writer| {
            let written = match prepared.picture.shot {
                Shot::Picture(frame) => write_picture(&prepared.picture, frame, writer),
                Shot::Film(animation) => write_film(&prepared.picture, animation, writer),
            }?;
            let facts = Facts {
                picture: task.picture.clone(),
                thumbnail: output.thumbnail(),
                preview: written.preview.is_some().then(|| output.preview()),
                width: written.size.0,
                height: written.size.1,
                shapes: written.shapes,
                seconds: (stopwatch.elapsed().as_secs_f64() * 1e3).round() / 1e3,
                transparent: written.is_transparent,
                pixels: written.pixels,
                cut_short: written.is_cut_short,
                sha256: None,
            };
            Ok(Made {
                facts: Some(facts),
                look: written.look,
                thumbnail: Some(written.thumbnail),
                preview: written.preview,
                warnings: written.warnings,
            })
        })?;
        let is_unchanged = earlier.is_some_and(|earlier| earlier.sha256 == record.sha256);
        Ok(Drawn { entry: self.recorded(task, prepared, record), is_unchanged })
    }
}

/// Draws and writes a still picture, or one frame.
fn write_picture(
    Redraw { design, options, format, .. }: &Redraw,
    frame: Option<FrameChoice>,
    writer: &mut (dyn Write + Send),
) -> Result<Written, Error> {
    let drawing = design.draw_frame(options, frame)?;
    let (width, height) = drawing.size();
    let wants_preview = !thumbnail::is_light(*format, drawing.size(), drawing.shapes());
    let mut written = Written::of(&drawing);
    let is_held = u64::from(width) * u64::from(height) <= MOST_PIXELS_IN_MEMORY;
    if is_held {
        written.pixels = Some(hash(drawing.pixels()?));
        written = written.with_copies(drawing.pixels()?, wants_preview)?;
    }
    drawing.write(*format, writer)?;
    written.warnings = drawing.diagnostics();
    if is_held {
        return Ok(written);
    }
    // Each of the two drawings may take all that the limits allow.
    drop(drawing);
    let small = design.draw_frame(&reduced(options, width.max(height)), frame)?;
    written.with_copies(small.pixels()?, wants_preview)
}

/// Draws and writes a film.
fn write_film(
    Redraw { design, options, format, .. }: &Redraw,
    animation: Animation,
    writer: &mut (dyn Write + Send),
) -> Result<Written, Error> {
    let poster = poster(animation, design);
    let written = OnceLock::new();
    let frames = Mutex::new(BTreeMap::new());
    let observe = |number, drawing: &Drawing| {
        let frame = (hash(drawing.pixels()?), drawing.diagnostics(), is_cut_short(drawing));
        frames.lock().unwrap_or_else(PoisonError::into_inner).insert(number, frame);
        if number == poster && written.get().is_none() {
            let _ = written.set(Written::of(drawing).with_copies(drawing.pixels()?, true)?);
        }
        Ok(())
    };
    let reel = design.animate(options, animation)?;
    reel.write_observed(*format, writer, &mut |_| {}, &observe)?;
    let (mut pixels, mut warnings, mut has_cut_frame) = (Sha256::new(), reel.diagnostics(), false);
    for (hash, own, is_cut) in
        frames.into_inner().unwrap_or_else(PoisonError::into_inner).into_values()
    {
        pixels.update(hash);
        add_new(&mut warnings, own);
        has_cut_frame |= is_cut;
    }
    let no_frames = || Error::plain(ErrorKind::Render, "the film has no frames");
    Ok(Written {
        pixels: Some(format!("{:x}", pixels.finalize())),
        warnings,
        is_cut_short: has_cut_frame,
        ..written.into_inner().ok_or_else(no_frames)?
    })
}

/// The options for the same picture at the size of a preview.
fn reduced(options: &Options, longer_side: u32) -> Options {
    let shrink =
        |side: u32| (u64::from(side) * u64::from(PREVIEW) / u64::from(longer_side)).max(1) as u32;
    let mut reduced = options.clone();
    reduced.resize(shrink(options.width), shrink(options.height));
    reduced
}
