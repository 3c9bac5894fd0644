//! PDF: one page of vector shapes.
//!
//! The page's space is that of the PNG's pixels, and primitives are not dilated. PDF has no
//! `CF::Clear`, `CF::Xor` or `CF::Plus`. So all shapes up to the last with one of those are
//! painted, and lie under the others as one image. In the colours of a profile every blend mode
//! would give another picture, so there all of them are painted.

mod color;
mod content;
mod file;

use std::io::Write;

use pdf_writer::types::BlendMode;
use pdf_writer::{Filter, Name, Rect, Ref, TextStr};

use super::icc::Alpha;
use super::tags::Tags;
use super::vector::{Page, Redrawer};
use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::base::error::Failure;
use crate::base::invariant::invariant;
use crate::base::monitor::Progress;
use crate::model::color::{Blend, Channels, Depth};
use crate::model::geometry::{self, Affine};
use crate::raster::{BandPainter, Bands, Picture, Pixels};
use crate::scene::{PaintingOrder, View};
use color::PageSpace;
use content::{BACKDROP, Content, Transparency};
use file::{File, deflated};

const POINTS_PER_MILLIMETRE: f64 = 72.0 / 25.4;
/// The longest side that viewers take, in the page's units. A longer page gets larger units.
const LONGEST_SIDE: f64 = 14_400.0;

/// Writes a page, and gives warnings about what it cannot hold and what viewers will make of it.
pub fn write(
    page @ Page { view, millimetres, tags, .. }: &Page,
    budget: &Budget,
    writer: &mut dyn Write,
) -> Result<Vec<Problem>, Failure> {
    let order = PaintingOrder::new(view, budget)?;
    let budget = &budget.holding(order.memory());
    let mut count = 0;
    let mut painted = 0;
    order.for_each(&mut |_, shape| {
        count += 1;
        let can_blend = tags.profile().is_none() || shape.blend == Blend::Normal;
        painted = blend_mode(shape.blend).filter(|_| can_blend).map_or(count, |_| painted);
        Ok(())
    })?;

    // Without a resolution, a pixel is a point.
    let points = |(width, height)| (width * POINTS_PER_MILLIMETRE, height * POINTS_PER_MILLIMETRE);
    let (width, height): (f64, f64) =
        millimetres.map_or((page.edges().size().x, page.edges().size().y), points);
    let unit = (width.max(height) / LONGEST_SIDE).ceil();
    let size = (width / unit, height / unit);

    let mut file = File::new(writer)?;
    let metadata = file.add(|chunk, id| drop(chunk.metadata(id, &tags.xmp())))?;
    let space = PageSpace::add_to(&mut file, tags)?;
    let mut content = Content::new(page, size);
    let backdrop = match painted {
        0 => None,
        _ => Some(add_image(&mut file, order.first(painted)?, (tags, space), budget)?),
    };
    content.sheet(page, backdrop.is_some());
    content.background(backdrop.is_some(), page.strip(&order, budget)?);
    let mut redrawer = Redrawer::new(view, budget);
    let mut streams = Vec::new();
    let mut pacer = budget.pacer();
    let mut done = 0;
    order.for_each(&mut |view, shape| {
        done += 1;
        if done <= painted {
            return Ok(());
        }
        let reach = view.drawn_reach(shape, &mut pacer)?;
        for offset in view.offsets_of(shape, reach)? {
            let copy = (Affine::translate(offset) * view.matrix(shape), reach.moved(offset));
            content.shape(view, shape, copy, &mut redrawer, budget, &mut pacer)?;
            if content.text.is_full() {
                let total = u64::from(view.frame.height);
                budget
                    .report(Progress::Painting { done: total * done as u64 / count as u64, total });
                streams.push(file.add_stream(&content.text.take(), budget)?);
            }
        }
        Ok(())
    })?;
    streams.push(file.add_stream(&content.text.take(), budget)?);

    let warnings = [
        backdrop.map(|_| painted_warning(painted, tags)),
        (content.has_translucent_shapes && tags.profile().is_some()).then(mixing_warning),
        content.has_faint_shapes.then(faint_warning),
        (unit > 1.0).then(|| length_warning(width.max(height), unit)),
    ];
    let boxes = page
        .sheet
        .map(|sheet| [sheet.bleed, sheet.trim].map(|area| in_units(area, sheet.page, size)));
    let sheet = Sheet { size, boxes, unit, streams, backdrop, states: content.into_states() };
    let pages = sheet.add_to(&mut file, space)?;
    let catalog = file.add(|chunk, id| {
        let mut catalog = chunk.indirect(id).start::<pdf_writer::writers::Catalog>();
        space.write_intent(catalog.pages(pages).metadata(metadata));
    })?;
    let info = tags.has_credits().then(|| add_info(&mut file, tags)).transpose()?;
    file.finish(catalog, info)?;
    Ok(warnings.into_iter().flatten().collect())
}

/// A box in the units of a page that has these edges in pixels, and this size in its units.
fn in_units(area: geometry::Rect, edges: geometry::Rect, (width, height): (f64, f64)) -> Rect {
    let x = |x: f64| ((x - edges.min.x) / edges.size().x * width) as f32;
    let y = |y: f64| ((edges.max.y - y) / edges.size().y * height) as f32;
    Rect::new(x(area.min.x), y(area.max.y), x(area.max.x), y(area.min.y))
}

/// Adds the credits for viewers that do not read XMP.
fn add_info(file: &mut File, tags: &Tags) -> Result<Ref, Failure> {
    file.add(|chunk, id| {
        let mut info = chunk.indirect(id).dict();
        for (key, text) in tags.credits(["Title", "Author", "Copyright"]) {
            info.pair(Name(key.as_bytes()), TextStr(text));
        }
    })
}

/// The warning that shapes are converted before they are mixed, and not after as pixels are.
fn mixing_warning() -> Problem {
    let message = "the PDF mixes its translucent shapes in the profile's colours, so their tints \
                   differ from those on screen";
    Problem::warning(None, message).hint("a TIFF is mixed first, and converted afterwards")
}

/// The warning of shapes that viewers round to nothing.
fn faint_warning() -> Problem {
    let message = "the PDF has shapes that show only at 16 bits a channel, and viewers have 8";
    Problem::warning(None, message).hint("a PNG shows the same everywhere")
}

/// The warning of a page whose side of so many points needs a larger unit, which some viewers ignore.
fn length_warning(points: f64, unit: f64) -> Problem {
    let message = format!(
        "the PDF's page is {:.1} inches long, and past 200 some viewers, such as Chrome's and those \
         based on Poppler, show it at 1/{unit} of its size",
        points / 72.0
    );
    Problem::warning(None, message)
        .hint("make the page smaller, and have it enlarged when it is printed")
}

/// The warning that so many shapes are stored as pixels.
fn painted_warning(shapes: usize, tags: &Tags) -> Problem {
    let reason = match tags.profile() {
        Some(_) => "blend modes work differently in a profile's colours",
        None => "PDF has no `CF::Clear`, `CF::Xor` or `CF::Plus`",
    };
    let message = format!(
        "{reason}, so the shapes up to the last with one of \
         them, {shapes} in all, are stored as pixels"
    );
    Problem::warning(None, message).advise("a print size such as {size=A4} makes enough of them")
}

/// All that the page refers to.
struct Sheet {
    size: (f64, f64),
    /// The bleed box and the trim box, if it has them.
    boxes: Option<[Rect; 2]>,
    /// The points in one of its units.
    unit: f64,
    streams: Vec<Ref>,
    backdrop: Option<Ref>,
    states: Vec<Transparency>,
}

impl Sheet {
    /// Adds the page, and gives the tree of pages that holds it.
    fn add_to(self, file: &mut File, space: PageSpace) -> Result<Ref, Failure> {
        let mut states = Vec::new();
        for state in &self.states {
            let id = file.add(|chunk, id| {
                let mode = blend_mode(state.blend);
                invariant!(mode.is_some(), "a shape that PDF cannot blend was not painted");
                let mut graphics = chunk.ext_graphics(id);
                graphics
                    .non_stroking_alpha(state.alpha)
                    .stroking_alpha(state.alpha)
                    .blend_mode(mode.unwrap_or(BlendMode::Normal));
            })?;
            states.push(id);
        }
        let pages = file.id_after_next();
        let page = file.add(|chunk, id| {
            let mut page = chunk.page(id);
            let edges = Rect::new(0.0, 0.0, self.size.0 as f32, self.size.1 as f32);
            page.parent(pages).media_box(edges).contents_array(self.streams);
            if let Some([bleed, trim]) = self.boxes {
                page.bleed_box(bleed).trim_box(trim);
            }
            if self.unit > 1.0 {
                page.user_unit(self.unit as f32);
            }
            // Shapes blend with each other, and not with the paper.
            space.write(page.group().transparency().isolated(true).color_space());
            let mut resources = page.resources();
            if let PageSpace::Rgb(_) = space {
                space.write(resources.color_spaces().insert(Name(b"DefaultRGB")).start());
            }
            resources.x_objects().pairs(self.backdrop.map(|id| (Name(BACKDROP.as_bytes()), id)));
            let mut named = resources.ext_g_states();
            for (number, id) in states.into_iter().enumerate() {
                named.pair(Name(Transparency::name(number).as_bytes()), id);
            }
        })?;
        file.add(|chunk, id| {
            chunk.pages(id).kids([page]).count(1);
        })
    }
}

/// Paints a view, and adds it as an image.
fn add_image(
    file: &mut File,
    view: View,
    (tags, space): (&Tags, PageSpace),
    budget: &Budget,
) -> Result<Ref, Failure> {
    /// Bytes for each pixel beside the picture: its colours, their compressed form, and a copy.
    const WORKING_BYTES: usize = 10;
    let working_bytes = tags.profile().map_or(WORKING_BYTES, |own| 3 * own.channels() + 1);
    let painter = BandPainter::new(view, budget)?;
    Picture::check_memory(painter.size(), painter.format().bytes() + working_bytes, budget)?;
    let picture = Picture::gather(&painter, budget)?;
    let mut add = |channels: std::ops::Range<usize>, mask: Option<Ref>| {
        let pick = |pixels: Pixels| {
            let rgba = pixels.to_rgba8();
            rgba.chunks(4).flat_map(|pixel| &pixel[channels.clone()]).copied().collect()
        };
        let samples = match tags.profile().filter(|_| channels.len() > 1) {
            Some(profile) => {
                let convert = |pixels| profile.convert(pixels, Alpha::Dropped, Depth::Eight);
                picture.converted(profile.channels(), budget, convert)
            }
            None => picture.converted(channels.len(), budget, pick),
        };
        let samples = deflated(&samples?, budget)?;
        file.add(|chunk, id| {
            let mut image = chunk.image_xobject(id, &samples);
            image.filter(Filter::FlateDecode);
            image
                .width(picture.width() as i32)
                .height(picture.height() as i32)
                .bits_per_component(8);
            if channels.len() == 1 {
                image.color_space().device_gray()
            } else {
                space.write(image.color_space())
            }
            if let Some(mask) = mask {
                image.s_mask(mask);
            }
        })
    };
    let has_alpha = picture.format().channels == Channels::Rgba;
    let mask = has_alpha.then(|| add(3..4, None)).transpose()?;
    add(0..3, mask)
}

/// The blend mode of PDF that is the same, if there is one.
fn blend_mode(blend: Blend) -> Option<BlendMode> {
    Some(match blend {
        Blend::Clear | Blend::Xor | Blend::Plus => return None,
        Blend::Normal => BlendMode::Normal,
        Blend::Multiply => BlendMode::Multiply,
        Blend::Screen => BlendMode::Screen,
        Blend::Overlay => BlendMode::Overlay,
        Blend::Darken => BlendMode::Darken,
        Blend::Lighten => BlendMode::Lighten,
        Blend::ColorDodge => BlendMode::ColorDodge,
        Blend::ColorBurn => BlendMode::ColorBurn,
        Blend::HardLight => BlendMode::HardLight,
        Blend::SoftLight => BlendMode::SoftLight,
        Blend::Difference => BlendMode::Difference,
        Blend::Exclusion => BlendMode::Exclusion,
    })
}
