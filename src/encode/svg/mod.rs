//! SVG that shows what the PNG shows, in pixel coordinates and with primitives not dilated.

mod elements;
mod survey;
mod viewers;

use std::io::Write;

use super::metadata::SVG_TAG;
use super::tags::{as_xml, escaped};
use super::text::Text;
use super::vector::{BOX_DECIMALS, Page, Strip};
use crate::base::budget::{Budget, Pacer};
use crate::base::diagnostic::Problem;
use crate::base::error::Failure;
use crate::base::monitor::Progress;
use crate::model::color::Blend;
use crate::model::geometry::Affine;
use crate::scene::{Finished, PaintingOrder, Region, View};
use elements::{Elements, Surroundings, open_window, rectangle};
use survey::{Layer, Survey};
use viewers::Hazards;

/// Writes a page, and gives warnings about what viewers will make of it.
pub fn write(
    page @ Page { view, millimetres, tags, .. }: &Page,
    budget: &Budget,
    writer: &mut dyn Write,
) -> Result<Vec<Problem>, Failure> {
    /// The levels around and inside the layers: the root, its group, a group of one colour, a
    /// definition and its path.
    const OTHER_LEVELS: usize = 5;
    let order = PaintingOrder::new(view, budget)?;
    let mut survey = Survey::new(&order, &budget.holding(order.memory()))?;
    let strip = page.strip(&order, budget)?;
    let layers = &survey.layers;
    let hazards = Hazards {
        levels: layers.len() + OTHER_LEVELS + usize::from(page.sheet.is_some()),
        has_filters: layers.iter().any(|layer| layer.blend != Blend::Clear),
        has_merged_xor: layers
            .iter()
            .any(|layer| layer.blend == Blend::Xor && layer.shapes.len() > 1),
        has_cut_mitres: survey.has_cut_mitres,
        ..Hazards::default()
    };
    let elements = Elements::new(view, std::mem::take(&mut survey.shared_figures), hazards, budget);
    let (width, height) = (view.frame.width, view.frame.height);
    let whole = &format!(r#"x="0" y="0" width="{width}" height="{height}""#);
    let mut document = Document {
        survey: &survey,
        whole,
        elements,
        text: Text::default(),
        budget,
        pacer: budget.pacer(),
        writer,
        done: 0,
        layers_done: 0,
        around: Surroundings::default(),
        is_in_color_run: false,
    };

    let (text, size) = (&mut document.text, page.edges().size());
    text.add("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    text.add(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" "#,
    );
    match *millimetres {
        Some((across, down)) => {
            text.add("width=\"").number(across, 3).add("mm\" height=\"").number(down, 3).add("mm\"")
        }
        None => text.add(&format!("width=\"{}\" height=\"{}\"", size.x, size.y)),
    };
    text.add(" viewBox=\"0 0 ").point(size, BOX_DECIMALS);
    // The pixels were rounded from the size on paper, and a sheet must reach all its edges.
    text.add(if page.sheet.is_some() { "\" preserveAspectRatio=\"none\"" } else { "\"" });
    text.add(if tags.states_space() { " color-interpolation=\"sRGB\">\n" } else { ">\n" });
    if !tags.title.is_empty() {
        text.add("<title>").add(&escaped(tags.title)).add("</title>\n");
    }
    if tags.has_credits() {
        text.add("<metadata>").add(&tags.rdf(None)).add("</metadata>\n");
    }
    text.add(SVG_TAG).add(&as_xml(&tags.recipe)).add("</metadata>\n");
    if let Some(sheet) = page.sheet {
        let corner = sheet.page.min * -1.0;
        text.add("<g transform=\"translate(").point(corner, BOX_DECIMALS).add(")\">\n");
        for patch in page.underlay(!layers.is_empty()) {
            document.elements.patch(patch, text);
        }
        open_window(text, sheet.window);
    } else if page.is_bare && view.scene.bounds.framing.region != Region::Free {
        open_window(text, strip.map_or(view.picture(), |strip| strip.inside));
    } else if let Some(Strip { inside, beside }) = strip {
        // One box under the whole leaves no seam, but would show where shapes clear the strip.
        let is_opaque = view.scene.background.0[3] == view.scene.format.depth.full();
        let under = if is_opaque && layers.is_empty() { &[view.picture()][..] } else { &beside };
        under.iter().for_each(|&area| document.elements.background(area, text));
        rectangle(text.add("<clipPath id=\"edge\">"), inside);
        text.add("/></clipPath>\n<g clip-path=\"url(#edge)\" style=\"isolation:isolate\">\n");
    } else if view.scene.bounds.framing.region == Region::Free {
        text.add("<g style=\"isolation:isolate\">\n");
    } else {
        text.add(&format!("<clipPath id=\"edge\"><rect {whole}/></clipPath>\n<g clip-path=\"url(#edge)\" style=\"isolation:isolate\">\n"));
    }
    for (number, layer) in layers.iter().enumerate().rev() {
        text.add(&format!(
            "<g {}=\"url(#l{number})\">",
            if layer.blend == Blend::Clear { "mask" } else { "filter" }
        ));
    }
    document.elements.background(view.picture(), text);
    order.for_each(&mut |view, shape| document.shape(view, shape))?;
    document.text.add(if page.sheet.is_some() { "</g></g>\n</svg>\n" } else { "</g>\n</svg>\n" });
    document.flush(view)?;
    document.writer.flush()?;
    Ok(document.elements.hazards.warnings())
}

/// A document that is being written, a shape at a time.
struct Document<'a> {
    survey: &'a Survey,
    /// The attributes of a box around the whole picture.
    whole: &'a str,
    elements: Elements<'a>,
    text: Text,
    budget: &'a Budget,
    pacer: Pacer<'a>,
    writer: &'a mut dyn Write,
    /// How many shapes and layers are written.
    done: usize,
    layers_done: usize,
    around: Surroundings,
    /// Whether the next shape has the colour of the last, and is in the same layer or in none.
    is_in_color_run: bool,
}

impl Document<'_> {
    /// Writes out the text so far, and reports the progress.
    fn flush(&mut self, view: &View) -> Result<(), Failure> {
        self.budget.check()?;
        let total = u64::from(view.frame.height);
        let done = total * self.done as u64 / self.survey.shapes.max(1) as u64;
        self.budget.report(Progress::Painting { done, total });
        self.elements.hazards.elements += self.text.drain_into(&mut self.writer)?;
        Ok(())
    }

    /// Writes the next shape, with the groups that start and end at it.
    fn shape(&mut self, view: &View, shape: &Finished) -> Result<(), Failure> {
        let survey = self.survey;
        let layer = survey.layers.get(self.layers_done);
        if let Some(layer) = layer.filter(|layer| layer.shapes.start == self.done) {
            self.open_layer(layer);
        }
        let is_in_layer = self.around.layer.is_some();
        let edge = layer.map_or(
            survey.shapes,
            |Layer { shapes, .. }| if is_in_layer { shapes.end } else { shapes.start },
        );
        let continues = |number: usize| number < edge && survey.repeats_color(number);
        // Three or more neighbours of one colour share a group that states it.
        if !self.is_in_color_run && continues(self.done + 1) && continues(self.done + 2) {
            self.around.is_grouped =
                self.elements.open_group(shape.color, self.around.layer, &mut self.text);
        }
        let reach = view.drawn_reach(shape, &mut self.pacer)?;
        for offset in view.offsets_of(shape, reach)? {
            let copy = (Affine::translate(offset) * view.matrix(shape), reach.moved(offset));
            self.elements.shape(view, shape, copy, self.around, &mut self.text)?;
            if self.text.is_full() {
                self.flush(view)?;
            }
        }
        self.done += 1;
        self.is_in_color_run = continues(self.done);
        if !self.is_in_color_run && std::mem::take(&mut self.around.is_grouped) {
            self.text.add("</g>\n");
        }
        if let Some(blend) = self.around.layer.take_if(|_| self.done == edge) {
            self.close_layer(blend);
        }
        Ok(())
    }

    /// Ends the group that a layer acts on, and starts its mask or the source of its filter.
    fn open_layer(&mut self, layer: &Layer) {
        let (number, whole) = (self.layers_done, self.whole);
        self.around.layer = Some(layer.blend);
        self.text.add(&if layer.blend == Blend::Clear {
            format!("</g><mask id=\"l{number}\" maskUnits=\"userSpaceOnUse\" {whole}><rect {whole} fill=\"#fff\"/>\n")
        } else {
            format!("</g><defs><g id=\"s{number}\">\n")
        });
    }

    /// Ends a mask, or adds the filter that blends a layer.
    fn close_layer(&mut self, blend: Blend) {
        let (number, whole) = (self.layers_done, self.whole);
        self.layers_done += 1;
        if blend == Blend::Clear {
            self.text.add("</mask>\n");
            return;
        }
        let operator =
            if blend == Blend::Xor { r#""xor""# } else { r#""arithmetic" k2="1" k3="1""# };
        self.text.add(&format!("</g></defs><filter id=\"l{number}\" filterUnits=\"userSpaceOnUse\" {whole} color-interpolation-filters=\"sRGB\">"));
        self.text.add(&format!("<feImage xlink:href=\"#s{number}\" {whole}/><feComposite in2=\"SourceGraphic\" operator={operator}/></filter>\n"));
    }
}
