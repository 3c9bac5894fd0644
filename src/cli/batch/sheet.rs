//! Contact sheets: all the pictures of one design on one page, each with its label.

use std::path::Path;

use image::codecs::png::PngEncoder;
use image::{Rgba, RgbaImage, imageops};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

use super::draw::THUMBNAIL;
use super::plan::Task;
use super::record::{self, Entry, Sheet, Status};
use crate::inputs::{Fault, save, side_by_side};

const FONT: (FontWeight, RasterHeight) = (FontWeight::Regular, RasterHeight::Size16);
const LETTER: u32 = get_raster_width(FONT.0, FONT.1) as u32;
const LINE: u32 = FONT.1.val() as u32 + 2;
const GAP: u32 = 14;
const PAPER: Rgba<u8> = Rgba([246, 244, 239, 255]);
/// A sheet's pixels. With more pictures than fit, they are shown smaller.
const MOST_PIXELS: f64 = 64e6;

pub fn write_all(out: &Path, tasks: &[Task], entries: &[Entry], threads: usize) -> Result<Vec<Sheet>, Fault> {
    let pairs: Vec<(&Task, &Entry)> = tasks.iter().zip(entries).collect();
    let mut designs: Vec<&[(&Task, &Entry)]> =
        pairs.chunk_by(|first, second| std::ptr::eq(first.0.subject, second.0.subject)).collect();
    designs.retain(|pictures| pictures.iter().any(|(_, entry)| entry.status == Status::Drawn));
    side_by_side(&designs, threads, 0, |pictures, _| write(out, pictures)).into_iter().collect()
}

fn write(out: &Path, pictures: &[(&Task, &Entry)]) -> Result<Sheet, Fault> {
    let (first, entries) = (pictures[0].0, pictures.iter().map(|&(_, entry)| entry).collect::<Vec<_>>());
    let sheet = Sheet {
        source: first.subject.found.relative.clone(),
        picture: format!("{}@contact-sheet.png", first.subject.found.stem.replace('@', "@@")),
    };
    let contents: Vec<_> = entries.iter().map(|entry| (&entry.label, entry.status, &entry.recipe)).collect();
    let key = record::key(&[&serde_json::json!([contents, first.row]).to_string()]);
    if record::recall::<()>(out, &sheet.picture, &key).is_none() {
        let mut file = Vec::new();
        compose(out, &sheet.source, &entries, first.row)?
            .write_with_encoder(PngEncoder::new(&mut file))
            .map_err(Fault::plain)?;
        save(&out.join(&sheet.picture), &file)?;
        record::note(out, &sheet.picture, key, ())?;
    }
    Ok(sheet)
}

fn compose(out: &Path, title: &str, entries: &[&Entry], row: Option<usize>) -> Result<RgbaImage, Fault> {
    let count = entries.len() as u32;
    let columns = row.map_or_else(|| f64::from(count).sqrt().ceil() as u32, |row| row as u32);
    let side = THUMBNAIL.min((MOST_PIXELS / f64::from(count)).sqrt() as u32).max(LETTER);
    let letters = (side / LETTER) as usize;
    let lines =
        entries.iter().map(|entry| entry.label.chars().count().div_ceil(letters)).max().unwrap_or(1).min(4) as u32;
    let (cell_width, cell_height, top) = (side + GAP, side + 4 + lines * LINE + GAP, 2 * GAP + LINE);
    let mut sheet =
        RgbaImage::from_pixel(GAP + columns * cell_width, top + count.div_ceil(columns) * cell_height, PAPER);
    print(&mut sheet, title.chars(), GAP, GAP);
    for (entry, place) in entries.iter().zip(0..) {
        let (x, y) = (GAP + place % columns * cell_width, top + place / columns * cell_height);
        match &entry.facts {
            Some(facts) => {
                let image = image::open(out.join(&facts.thumbnail))
                    .map_err(|cause| Fault::plain(format!("cannot read `{}`: {cause}", facts.thumbnail)))?;
                let image = if image.width().max(image.height()) > side { image.thumbnail(side, side) } else { image }
                    .into_rgba8();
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

/// The font has Latin-1. Any other letter shows as `?`.
fn print(sheet: &mut RgbaImage, text: impl Iterator<Item = char>, left: u32, top: u32) {
    let glyphs =
        text.filter_map(|letter| get_raster(letter, FONT.0, FONT.1).or_else(|| get_raster('?', FONT.0, FONT.1)));
    for (glyph, left) in glyphs.zip((left..sheet.width()).step_by(LETTER as usize)) {
        let ink = RgbaImage::from_fn(LETTER, glyph.height() as u32, |x, y| {
            Rgba([31, 29, 26, glyph.pixel(x as usize, y as usize).unwrap_or(0)])
        });
        imageops::overlay(sheet, &ink, left.into(), top.into());
    }
}
