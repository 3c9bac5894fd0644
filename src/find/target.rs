//! The sought picture in each way that it may show the design, and how like it a drawing is.

use super::alignment::{Overlay, Template};
use super::bitmap::{Bitmap, Color, SAME_COLOR, difference};
use super::plane::{Anchor, Plane};
use super::signature::Signature;
use super::sought::Sought;
use super::tiling;
use crate::base::budget::Budget;
use crate::base::error::Failure;

/// What transparent pictures are laid over. Black, white and grey shapes all show on it.
const MATTE: Color = [64, 160, 112];
/// How far JPEG moves the pixels of a flat background.
const JPEG_NOISE: u8 = 2;
/// The weight of tone in a likeness. It only parts drawings whose detail is the same.
const TONE_WEIGHT: f64 = 0.1;

/// One drawing of a design, which tells what all its pictures are like.
pub struct Specimen {
    pub bitmap: Bitmap,
    /// The width over the height, if the design fixes that.
    pub aspect: Option<f64>,
    /// Whether it repeats across, and down.
    pub repeats: (bool, bool),
}

/// One guess at which part of the picture is the design's, and at what is background there.
pub struct Reading {
    pub template: Template,
    pub signature: Signature,
    /// The size of that part in the file's pixels.
    pub size: (u32, u32),
    /// How often it is repeated, if it is one tile of several.
    pub tile: Option<(u32, u32)>,
}

/// How a drawing compares with the picture.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// Which reading of the picture it is most like.
    pub reading: usize,
    pub overlay: Overlay,
    /// As [`Sample::tone_error`](super::alignment::Sample::tone_error).
    pub tone_error: f64,
    /// About 0 for strangers, and 1 for the same picture.
    pub likeness: f64,
}

/// The picture, as the drawings of one design are compared with it.
pub struct Target {
    pub readings: Vec<Reading>,
    matte: Color,
    is_grey: bool,
    /// That of the design, for a picture whose edge does not show it.
    background: Color,
    anchors: &'static [Anchor],
}

impl Target {
    pub fn new(sought: &Sought, specimen: &Specimen, budget: &Budget) -> Result<Self, Failure> {
        let (picture, drawn) = (&sought.bitmap, &specimen.bitmap);
        // Beside the plane there are a few copies of the pixels, and the samples of its template.
        budget.check_memory(picture.pixels().len() * 4 * Plane::BYTES_PER_PIXEL)?;
        let matte = match (picture.is_opaque(), drawn.is_opaque()) {
            (true, _) => picture.border().unwrap_or([u8::MAX; 3]),
            (false, true) => drawn.border().unwrap_or(MATTE),
            (false, false) => MATTE,
        };
        let is_grey = picture.is_grey();
        let flat = |bitmap: &Bitmap| bitmap.clone().flattened(matte, is_grey);
        let anchors: &[Anchor] = match specimen.aspect {
            Some(_) => &[Anchor::Extent, Anchor::Moments, Anchor::Canvas],
            None => &[Anchor::Extent, Anchor::Moments],
        };
        let background = flat(drawn).border().unwrap_or([128; 3]);
        let mut target = Self { readings: Vec::new(), matte, is_grey, background, anchors };
        let whole = flat(picture);
        let noise = if sought.is_lossy { JPEG_NOISE } else { 0 };
        target.add(&whole, whole.border(), noise, None);
        target.readings[0].size = sought.size;
        let margin = whole.border();
        let is_foreign = margin.is_some_and(|own| difference(own, background) > SAME_COLOR);
        if is_foreign {
            target.add(&whole, None, noise, None);
        }
        let may_be_framed = is_foreign || specimen.repeats != (false, false);
        let inner = margin.filter(|_| may_be_framed).and_then(|margin| whole.trimmed(margin));
        if let Some(inner) = &inner {
            target.add(inner, inner.border(), noise, None);
        }
        for (part, tile) in parts(&whole, inner.as_ref().unwrap_or(&whole), specimen) {
            budget.check()?;
            target.add(&part, part.border(), noise, tile);
        }
        Ok(target)
    }

    fn add(&mut self, part: &Bitmap, border: Option<Color>, noise: u8, tile: Option<(u32, u32)>) {
        let plane = Plane::new(part, border.unwrap_or(self.background), noise, self.is_grey);
        let in_file = |pixels: usize| (pixels * part.reduction) as u32;
        self.readings.push(Reading {
            template: Template::new(&plane),
            signature: self.signature(&plane),
            size: (in_file(part.width), in_file(part.height)),
            tile,
        });
    }

    /// A drawing in the colours in which the picture is compared.
    pub fn plane(&self, drawing: Bitmap) -> Plane {
        let flat = drawing.flattened(self.matte, self.is_grey);
        Plane::new(&flat, flat.border().unwrap_or(self.background), 0, self.is_grey)
    }

    pub fn signature(&self, plane: &Plane) -> Signature {
        Signature::of(plane, self.anchors)
    }

    /// Aligns a drawing through so many levels, with this reading or else with the likeliest.
    pub fn compare(&self, plane: &Plane, reading: Option<usize>, levels: usize) -> Comparison {
        let rough = |at: usize| (at, self.readings[at].template.align_roughly(plane));
        let others = (1..self.readings.len()).filter(|_| reading.is_none()).map(rough);
        let (reading, overlay) = others.fold(rough(reading.unwrap_or(0)), |best, own| {
            // The earlier readings are the plainer ones.
            if own.1.correlation > best.1.correlation + 0.02 { own } else { best }
        });
        let template = &self.readings[reading].template;
        let overlay = template.align_finely(plane, overlay, levels);
        let tone_error = template.sample(levels).tone_error(&overlay.sample);
        let likeness = overlay.correlation * (1.0 - TONE_WEIGHT * tone_error);
        Comparison { reading, overlay, tone_error, likeness }
    }
}

/// The parts of a picture that may be the design's own canvas, each with its repeats. `inner` is the
/// picture without any margin.
fn parts(whole: &Bitmap, inner: &Bitmap, specimen: &Specimen) -> Vec<(Bitmap, Option<(u32, u32)>)> {
    let mut parts = Vec::new();
    let (width, height) = (whole.width as f64, whole.height as f64);
    if let Some(aspect) = specimen.aspect.filter(|own| (width / height / own - 1.0).abs() > 0.02) {
        let size = (width.min(height * aspect), height.min(width / aspect));
        parts.extend(tiling::parts(whole, size).into_iter().take(1).map(|part| (part, None)));
    }
    let period = |repeats: bool, is_across| repeats.then(|| tiling::period(inner, is_across))?;
    let periods = (period(specimen.repeats.0, true), period(specimen.repeats.1, false));
    // A slanted lattice repeats along one axis only after several tiles.
    let (source, size) = match (periods, specimen.aspect) {
        ((None, None), _) => return parts,
        ((across, down), None) => (whole, (across.unwrap_or(width), down.unwrap_or(height))),
        ((across, down), Some(aspect)) => {
            let widths = across.into_iter().chain(down.map(|down| down * aspect));
            let width = widths.fold(f64::MAX, f64::min);
            (inner, (width, width / aspect))
        }
    };
    let count = |all: usize, one: f64| (all as f64 / one).round().max(1.0) as u32;
    let tile = Some((count(source.width, size.0), count(source.height, size.1)));
    parts.extend(tiling::parts(source, size).into_iter().map(|part| (part, tile)));
    parts
}
