//! Contact sheets: the pictures of one design side by side, each with its label.

use std::path::Path;

use image::{Rgba, RgbaImage, imageops};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

use super::manifest::{Entry, Sheet, Status};
use super::output::{Made, Outputs};
use super::plan::Task;
use super::record;
use super::thumbnail::{self, THUMBNAIL};
use crate::api::options::Options;
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::collection::parallel::side_by_side;
use crate::encode::png;
use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::Picture;

const FONT: (FontWeight, RasterHeight) = (FontWeight::Regular, RasterHeight::Size16);
const LETTER: u32 = get_raster_width(FONT.0, FONT.1) as u32;
const LINE: u32 = FONT.1.val() as u32 + 2;
const GAP: u32 = 14;
const PAPER: Rgba<u8> = Rgba([246, 244, 239, 255]);

/// One page of a design's sheet. Most have only one.
struct Page<'a> {
    pictures: &'a [(&'a Task<'a>, &'a Entry)],
    path: String,
    /// Counted from 1.
    number: usize,
}

/// A sheet, or its path and why it could not be written.
type Outcome = Result<Sheet, (String, Error)>;

/// Writes the sheet of each design that has a picture, unless it is up to date. `entries` lie
/// beside `tasks`. A sheet that fails stops no other.
pub fn write_all(
    outputs: &Outputs,
    tasks: &[Task],
    entries: &[Entry],
    options: &Options,
) -> Result<Vec<Outcome>, Error> {
    let pairs: Vec<(&Task, &Entry)> = tasks.iter().zip(entries).collect();
    let mut designs: Vec<&[(&Task, &Entry)]> =
        pairs.chunk_by(|first, second| std::ptr::eq(first.0.subject, second.0.subject)).collect();
    designs.retain(|pictures| pictures.iter().any(|(_, entry)| entry.status == Status::Drawn));
    let mut pages = Vec::new();
    for pictures in designs {
        let subject = pictures[0].0.subject;
        let own = pictures.chunks(subject.sheet_page().0).zip(subject.sheets()).zip(1..);
        pages.extend(own.map(|((pictures, path), number)| Page { pictures, path, number }));
    }
    let results =
        side_by_side(&pages, options, &|_, _| {}, |page, options| write(outputs, page, options))?;
    let name =
        |(page, result): (Page, Result<Sheet, Error>)| result.map_err(|error| (page.path, error));
    Ok(pages.into_iter().zip(results).map(name).collect())
}

fn write(outputs: &Outputs, page: &Page, options: &Options) -> Result<Sheet, Error> {
    let subject = page.pictures[0].0.subject;
    let entries: Vec<&Entry> = page.pictures.iter().map(|&(_, entry)| entry).collect();
    let picture = page.path.clone();
    let (_, row) = subject.sheet_page();
    let title = match subject.sheets().len() {
        1 => subject.name.clone(),
        pages => format!("{}, page {} of {pages}", subject.name, page.number),
    };
    let describe = |entry: &&Entry| {
        (
            entry.label.clone(),
            entry.status,
            entry.recipe.as_ref().map(|recipe| record::key(&recipe.to_json())),
        )
    };
    let key = record::key(
        &serde_json::json!([title, entries.iter().map(describe).collect::<Vec<_>>(), row])
            .to_string(),
    );
    let output = outputs.at(&picture);
    let mut record = output.current_record(&key);
    if record.is_none() {
        let budget = Budget::start(options.monitor.clone(), options.timeout, options.max_memory);
        let image = compose(outputs.folder, &title, &entries, row, &budget)?;
        let format = PixelFormat { channels: Channels::Rgba, depth: Depth::Eight };
        let picture = Picture::new(image.width(), image.height(), format, image.into_raw());
        record = Some(output.write(key, None, |writer| {
            png::write(&picture, png::Metadata::default(), &budget, writer)?;
            Ok(Made::default())
        })?);
    }
    Ok(Sheet {
        source: subject.source.clone(),
        name: subject.member.name.clone(),
        page: page.number,
        sha256: record.and_then(|record| record.sha256),
        picture,
    })
}

/// Lays out the thumbnails under a title. `row` is the number of columns, if the pictures form a
/// grid.
fn compose(
    folder: &Path,
    title: &str,
    entries: &[&Entry],
    row: Option<usize>,
    budget: &Budget,
) -> Result<RgbaImage, Error> {
    let count = entries.len() as u32;
    let columns = row.map_or_else(|| f64::from(count).sqrt().ceil() as u32, |row| row as u32);
    let side = THUMBNAIL;
    let letters = (side / LETTER) as usize;
    let lines = entries
        .iter()
        .map(|entry| entry.label.chars().count().div_ceil(letters))
        .max()
        .unwrap_or(1)
        .min(4) as u32;
    let cell_width = side + GAP;
    let cell_height = side + 4 + lines * LINE + GAP;
    let top = 2 * GAP + LINE;
    let (width, height) = (GAP + columns * cell_width, top + count.div_ceil(columns) * cell_height);
    budget.check_memory((width as usize).saturating_mul(height as usize).saturating_mul(4))?;
    let mut sheet = RgbaImage::from_pixel(width, height, PAPER);
    print(&mut sheet, title.chars(), GAP, GAP);
    for (entry, place) in entries.iter().zip(0..) {
        let (x, y) = (GAP + place % columns * cell_width, top + place / columns * cell_height);
        budget.check()?;
        match &entry.facts {
            Some(facts) => {
                let image =
                    thumbnail::shrunk(thumbnail::read(&folder.join(&facts.thumbnail))?, side);
                imageops::overlay(
                    &mut sheet,
                    &image,
                    (x + (side - image.width()) / 2).into(),
                    (y + (side - image.height()) / 2).into(),
                );
            }
            None => print(&mut sheet, "failed".chars().take(letters), x, y + side / 2),
        }
        for line in 0..lines {
            print(
                &mut sheet,
                entry.label.chars().skip(line as usize * letters).take(letters),
                x,
                y + side + 4 + line * LINE,
            );
        }
    }
    Ok(sheet)
}

/// Draws a line of text. The font has Latin-1. Any other letter shows as `?`.
fn print(sheet: &mut RgbaImage, text: impl Iterator<Item = char>, left: u32, top: u32) {
    let glyphs = text.filter_map(|letter| {
        get_raster(letter, FONT.0, FONT.1).or_else(|| get_raster('?', FONT.0, FONT.1))
    });
    for (glyph, left) in glyphs.zip((left..sheet.width()).step_by(LETTER as usize)) {
        let ink = RgbaImage::from_fn(LETTER, glyph.height() as u32, |x, y| {
            Rgba([31, 29, 26, glyph.pixel(x as usize, y as usize).unwrap_or(0)])
        });
        imageops::overlay(sheet, &ink, left.into(), top.into());
    }
}
